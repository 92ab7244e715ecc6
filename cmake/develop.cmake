# Settings for our own programs. None of them reaches a user of the library.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Kind of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(MENISCUS_PYTHON "/usr/bin/python3" CACHE FILEPATH "A Python that has VTK, h5py and matplotlib")

find_program(MENISCUS_CCACHE ccache)
if(MENISCUS_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With a base folder, several checkouts share one cache. The sloppiness lets it cache precompiled headers.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
      CCACHE_SLOPPINESS=pch_defines,time_macros ${MENISCUS_CCACHE})
endif()

set(meniscus_warnings -Wall -Wextra -Wpedantic -Wshadow)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # It warns of its own AVX-512 intrinsics. core/simd.hpp silences that, but not through a precompiled header.
  list(APPEND meniscus_warnings -Wno-uninitialized -Wno-maybe-uninitialized)
endif()

# The runtime with each component that was found, our warnings, and the instructions of this processor.
add_library(meniscus_develop INTERFACE)
target_link_libraries(meniscus_develop INTERFACE meniscus::runtime)
target_compile_options(meniscus_develop INTERFACE ${meniscus_warnings})
foreach(component IN LISTS MENISCUS_COMPONENTS)
  target_link_libraries(meniscus_develop INTERFACE $<TARGET_NAME_IF_EXISTS:meniscus::${component}>)
endforeach()

# Adds the target `name`, whose precompiled headers serve each program that links `library`. They are the part
# of Meniscus that holds no model, and the further arguments.
function(meniscus_add_precompiled_headers name library)
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "\n")
  add_library(${name} OBJECT ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  target_link_libraries(${name} PRIVATE ${library})
  target_precompile_headers(${name} PRIVATE <meniscus/geometry/combinations.hpp> <meniscus/measure/measure.hpp>
                            <meniscus/simulation/any_simulation.hpp> ${ARGN})
endfunction()
