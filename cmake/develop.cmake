# Settings for our own programs. None of them reaches a user of the library.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Kind of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(MENISCUS_ARCH "native" CACHE STRING "Value of -march for our own programs; empty for the compiler's default")
set(MENISCUS_PYTHON "/usr/bin/python3" CACHE FILEPATH "A Python that has VTK, h5py and matplotlib")

find_program(MENISCUS_CCACHE ccache)
if(MENISCUS_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With a base folder, several checkouts share one cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${MENISCUS_CCACHE})
endif()

# The library with each component that was found, our warnings, and the instructions of this processor.
add_library(meniscus_develop INTERFACE)
target_link_libraries(meniscus_develop INTERFACE meniscus::meniscus)
target_compile_options(meniscus_develop INTERFACE -Wall -Wextra -Wpedantic -Wshadow
                       $<$<BOOL:${MENISCUS_ARCH}>:-march=${MENISCUS_ARCH}>)
foreach(component IN LISTS MENISCUS_COMPONENTS)
  target_link_libraries(meniscus_develop INTERFACE $<TARGET_NAME_IF_EXISTS:meniscus::${component}>)
endforeach()
