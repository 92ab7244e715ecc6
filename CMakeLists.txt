cmake_minimum_required(VERSION 3.21)
project(meniscus VERSION 1.10.0 LANGUAGES CXX
        DESCRIPTION "Multiphase lattice Boltzmann flow in two and three dimensions")

option(MENISCUS_DEVELOP "Build the apps, tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(MENISCUS_INSTALL "Install the headers and the CMake package" ${PROJECT_IS_TOP_LEVEL})
set(MENISCUS_COMPONENTS "zlib;png;tiff;hdf5;mpi" CACHE STRING "Optional components to look for")

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/components.cmake)
include(cmake/runtime.cmake)

meniscus_find_dependencies(find_package REQUIRED)

add_library(meniscus INTERFACE)
add_library(meniscus::meniscus ALIAS meniscus)
target_compile_features(meniscus INTERFACE cxx_std_20)
target_include_directories(meniscus INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# The installed package finds its dependencies again, in the project that uses it.
target_link_libraries(meniscus INTERFACE "$<BUILD_INTERFACE:${_meniscus_dependencies}>")

set(_meniscus_scope GLOBAL)  # A parent project sees these targets too.
meniscus_add_tuned()
foreach(component IN LISTS MENISCUS_COMPONENTS)
  if(NOT component IN_LIST _meniscus_components)
    message(FATAL_ERROR "Meniscus has no component \"${component}\"; choose from zlib, png, tiff, hdf5 and mpi")
  endif()
  meniscus_find_component(${component})
endforeach()

if(MENISCUS_DEVELOP)
  include(cmake/develop.cmake)
endif()
# After the settings for our own build, which apply to the runtime too.
meniscus_add_runtime(${PROJECT_SOURCE_DIR}/src/runtime ${PROJECT_SOURCE_DIR}/include "")
meniscus_add_checkpoints(${PROJECT_SOURCE_DIR}/src/runtime)

if(MENISCUS_INSTALL)
  include(cmake/install.cmake)
endif()

if(MENISCUS_DEVELOP)
  foreach(library IN ITEMS meniscus_sweep meniscus_runtime meniscus_common_models meniscus_checkpoints)
    if(TARGET ${library})
      target_compile_options(${library} PRIVATE ${meniscus_warnings})
    endif()
  endforeach()
  enable_testing()
  add_subdirectory(src)
  set(folders apps python tests bench)
  if(SKBUILD) # pip builds the Python package alone.
    set(folders python)
  endif()
  foreach(folder IN LISTS folders)
    if(TARGET meniscus_catalogue AND EXISTS ${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt)
      add_subdirectory(${folder})
    endif()
  endforeach()
endif()
