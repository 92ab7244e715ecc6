include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74 CONFIG)
find_dependency(fmt 9)
find_dependency(xsimd)
find_dependency(OpenMP COMPONENTS CXX)

include(${CMAKE_CURRENT_LIST_DIR}/meniscus-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/components.cmake)

foreach(_meniscus_component IN LISTS meniscus_FIND_COMPONENTS)
  meniscus_find_component(${_meniscus_component})
  if(TARGET meniscus::${_meniscus_component})
    set(meniscus_${_meniscus_component}_FOUND TRUE)
  elseif(meniscus_FIND_REQUIRED_${_meniscus_component})
    set(meniscus_FOUND FALSE)
    set(meniscus_NOT_FOUND_MESSAGE
        "the component ${_meniscus_component} needs the development files of that library; install them")
  endif()
endforeach()
