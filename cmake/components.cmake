# The targets beside meniscus::meniscus. The source tree and the installed package share this file.

set(_meniscus_components zlib png tiff hdf5 mpi)

# Defines meniscus::<name> if the library behind that optional component is found. The target brings the core
# with it, and defines MENISCUS_WITH_<NAME>. We ask for CMake's own find modules, because the libraries'
# configuration files name their targets differently from version to version.
macro(meniscus_find_component name)
  set(_meniscus_library "")
  if("${name}" STREQUAL "zlib")
    find_package(ZLIB MODULE QUIET)
    set(_meniscus_library ZLIB::ZLIB)
  elseif("${name}" STREQUAL "png")
    find_package(PNG MODULE QUIET)
    set(_meniscus_library PNG::PNG)
  elseif("${name}" STREQUAL "tiff")
    find_package(TIFF 4.5 MODULE QUIET)
    set(_meniscus_library TIFF::TIFF)
  elseif("${name}" STREQUAL "hdf5")
    meniscus_find_hdf5()
    set(_meniscus_library HDF5::HDF5)
  elseif("${name}" STREQUAL "mpi")
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI MODULE QUIET COMPONENTS CXX)
    set(_meniscus_library MPI::MPI_CXX)
  endif()

  if(TARGET "${_meniscus_library}" AND NOT TARGET meniscus::${name})
    string(TOUPPER "MENISCUS_WITH_${name}" _meniscus_macro)
    add_library(meniscus::${name} INTERFACE IMPORTED ${_meniscus_scope})
    target_link_libraries(meniscus::${name} INTERFACE meniscus::meniscus ${_meniscus_library})
    target_compile_definitions(meniscus::${name} INTERFACE ${_meniscus_macro})
  endif()
endmacro()

# FindHDF5 knows the most installations, but probes with a C program. Without a C compiler, we look for the
# header and the library.
macro(meniscus_find_hdf5)
  if(NOT TARGET HDF5::HDF5)
    include(CheckLanguage)
    check_language(C)
    get_filename_component(_meniscus_c_compiler "${CMAKE_C_COMPILER}" PROGRAM)
    if(CMAKE_C_COMPILER AND EXISTS "${_meniscus_c_compiler}")
      enable_language(C)
      find_package(HDF5 MODULE QUIET COMPONENTS C)
    else()
      find_path(MENISCUS_HDF5_INCLUDE_DIR hdf5.h HINTS ${HDF5_ROOT} ENV HDF5_ROOT PATH_SUFFIXES include hdf5/serial)
      find_library(MENISCUS_HDF5_LIBRARY hdf5 HINTS ${HDF5_ROOT} ENV HDF5_ROOT PATH_SUFFIXES lib lib64 hdf5/serial)
      if(MENISCUS_HDF5_INCLUDE_DIR AND MENISCUS_HDF5_LIBRARY)
        add_library(HDF5::HDF5 INTERFACE IMPORTED)
        target_include_directories(HDF5::HDF5 INTERFACE ${MENISCUS_HDF5_INCLUDE_DIR})
        target_link_libraries(HDF5::HDF5 INTERFACE ${MENISCUS_HDF5_LIBRARY})
      endif()
    endif()
  endif()
endmacro()

# meniscus::tuned is the core with the flags for a fast kernel: the vector instructions of this processor, and
# -O3 if the project has no build type.
function(meniscus_add_tuned)
  if(TARGET meniscus::tuned)
    return()
  endif()
  set(MENISCUS_ARCH "native" CACHE STRING "Value of -march in meniscus::tuned; empty for the compiler's default")
  add_library(meniscus::tuned INTERFACE IMPORTED ${_meniscus_scope})
  target_link_libraries(meniscus::tuned INTERFACE meniscus::meniscus)
  target_compile_options(meniscus::tuned INTERFACE
    $<$<COMPILE_LANGUAGE:CXX>:$<$<CONFIG:>:-O3>>
    $<$<COMPILE_LANGUAGE:CXX>:$<$<BOOL:${MENISCUS_ARCH}>:-march=${MENISCUS_ARCH}>>)
endfunction()
