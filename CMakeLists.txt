cmake_minimum_required(VERSION 3.21)
project(meniscus VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Multiphase lattice Boltzmann flow in two and three dimensions")

option(MENISCUS_DEVELOP "Build the examples, tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
set(MENISCUS_COMPONENTS "zlib;png;hdf5;mpi" CACHE STRING "Optional components to look for")

include(GNUInstallDirs)

find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt 9 REQUIRED)
find_package(xsimd REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

add_library(meniscus INTERFACE)
add_library(meniscus::meniscus ALIAS meniscus)
target_compile_features(meniscus INTERFACE cxx_std_20)
target_include_directories(meniscus INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# Our own programs link the compiled fmt, which saves a second for each source file. Users need no library.
target_link_libraries(meniscus INTERFACE Boost::headers xsimd OpenMP::OpenMP_CXX
  $<BUILD_INTERFACE:$<IF:$<BOOL:${MENISCUS_DEVELOP}>,fmt::fmt,fmt::fmt-header-only>>
  $<INSTALL_INTERFACE:fmt::fmt-header-only>)

include(cmake/components.cmake)
set(_meniscus_scope GLOBAL)  # A parent project sees the components too.
foreach(component IN LISTS MENISCUS_COMPONENTS)
  meniscus_find_component(${component})
endforeach()

include(cmake/install.cmake)

if(MENISCUS_DEVELOP)
  include(cmake/develop.cmake)
  enable_testing()
  foreach(folder apps tests bench)
    if(EXISTS ${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt)
      add_subdirectory(${folder})
    endif()
  endforeach()
endif()
