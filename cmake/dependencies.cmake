# What the core needs. The source tree and the installed package share this file.

set(MENISCUS_FMT "" CACHE STRING "The target of fmt to link, such as fmt::fmt; empty to let Meniscus choose")

# Sets `_meniscus_dependencies` to the targets that the core links. `find` is the command that looks for a
# package, and gets the further arguments. A target that the user's project has already is taken as it is.
macro(meniscus_find_dependencies find)
  if(NOT TARGET Boost::headers)
    cmake_language(CALL ${find} Boost 1.74 CONFIG ${ARGN})
  endif()
  if(NOT TARGET fmt::fmt AND NOT TARGET fmt::fmt-header-only)
    cmake_language(CALL ${find} fmt 9 ${ARGN})
  endif()
  if(NOT TARGET xsimd)
    cmake_language(CALL ${find} xsimd ${ARGN})
  endif()
  cmake_language(CALL ${find} OpenMP COMPONENTS CXX ${ARGN})

  # Debian 12's xsimd target names xtl, which it neither finds nor needs; CMake would take that for a library.
  if(TARGET xsimd AND NOT TARGET xtl)
    set_property(TARGET xsimd PROPERTY INTERFACE_LINK_LIBRARIES "")
  endif()
  meniscus_choose_fmt(_meniscus_fmt)
  set(_meniscus_dependencies Boost::headers xsimd OpenMP::OpenMP_CXX ${_meniscus_fmt})
endmacro()

# An installed fmt is used header-only, so that a program needs no library. A project that compiles its own fmt
# gets that one, and so do our own programs, where it saves seconds for each source file.
function(meniscus_choose_fmt result)
  if(TARGET fmt::fmt)
    get_target_property(is_installed fmt::fmt IMPORTED)
  endif()
  if(MENISCUS_FMT)
    set(${result} ${MENISCUS_FMT} PARENT_SCOPE)
  elseif(TARGET fmt::fmt AND (MENISCUS_DEVELOP OR NOT is_installed OR NOT TARGET fmt::fmt-header-only))
    set(${result} fmt::fmt PARENT_SCOPE)
  else()
    set(${result} fmt::fmt-header-only PARENT_SCOPE)
  endif()
endfunction()
