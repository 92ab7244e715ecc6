# Defines meniscus::<name> if the library behind that optional component is found. The target brings the core
# with it, and defines MENISCUS_WITH_<NAME>. The source tree and the installed package share this file.
macro(meniscus_find_component name)
  if("${name}" STREQUAL "zlib")
    find_package(ZLIB QUIET)
    set(_meniscus_library ZLIB::ZLIB)
  elseif("${name}" STREQUAL "png")
    find_package(PNG QUIET)
    set(_meniscus_library PNG::PNG)
  elseif("${name}" STREQUAL "hdf5")
    enable_language(C)  # FindHDF5 probes with a C program.
    find_package(HDF5 QUIET COMPONENTS C)
    set(_meniscus_library HDF5::HDF5)
  elseif("${name}" STREQUAL "mpi")
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI QUIET COMPONENTS CXX)
    set(_meniscus_library MPI::MPI_CXX)
  else()
    message(FATAL_ERROR "Meniscus has no component \"${name}\"; choose from zlib, png, hdf5 and mpi")
  endif()

  if(TARGET ${_meniscus_library} AND NOT TARGET meniscus::${name})
    string(TOUPPER "MENISCUS_WITH_${name}" _meniscus_macro)
    add_library(meniscus::${name} INTERFACE IMPORTED ${_meniscus_scope})
    target_link_libraries(meniscus::${name} INTERFACE meniscus::meniscus ${_meniscus_library})
    target_compile_definitions(meniscus::${name} INTERFACE ${_meniscus_macro})
  endif()
endmacro()

# Debian 12's xsimd target names xtl, which it neither finds nor needs; CMake would take that for a library.
if(TARGET xsimd AND NOT TARGET xtl)
  set_property(TARGET xsimd PROPERTY INTERFACE_LINK_LIBRARIES "")
endif()
