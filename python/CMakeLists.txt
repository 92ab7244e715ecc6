# The Python package. `python_package` lays it out in python/meniscus/ of the build folder, and pip installs it.
if(NOT SKBUILD)
  set(Python_EXECUTABLE ${MENISCUS_PYTHON})
endif()
find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG QUIET)
endif()
if(NOT (pybind11_FOUND AND TARGET meniscus::png AND TARGET meniscus::zlib))
  set(level STATUS)
  if(SKBUILD)
    set(level FATAL_ERROR)
  endif()
  message(${level} "The Python package is left out: it needs Python 3.11 with its headers, pybind11, libpng and zlib")
  return()
endif()
set(meniscus_python_headers ${Python_INCLUDE_DIRS} ${pybind11_INCLUDE_DIR} PARENT_SCOPE)

set(package ${CMAKE_CURRENT_BINARY_DIR}/meniscus)
file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${sources})
target_link_libraries(_core PRIVATE compositions)
# The kernels are compiled apart, and these files spend their compile time on the same headers.
target_compile_options(_core PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(_core PROPERTIES UNITY_BUILD ON LIBRARY_OUTPUT_DIRECTORY $<1:${package}>)

file(MAKE_DIRECTORY ${package})
file(GLOB scripts CONFIGURE_DEPENDS meniscus/*.py)
foreach(source IN LISTS scripts ITEMS ${PROJECT_SOURCE_DIR}/apps/models)
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
endforeach()

add_custom_command(OUTPUT common_models DEPENDS _core VERBATIM COMMENT "Compiling the common models"
  COMMAND ${Python_EXECUTABLE} -B -c "from meniscus import _models; _models.compile_common()"
  COMMAND ${CMAKE_COMMAND} -E touch common_models)
add_custom_target(python_package DEPENDS common_models)

if(SKBUILD)
  install(TARGETS _core DESTINATION meniscus)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/apps/models DESTINATION meniscus)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/compositions/ DESTINATION meniscus/compiled FILES_MATCHING PATTERN *.so)
  # What it takes to compile any other model.
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/include DESTINATION meniscus/kit)
  install(FILES ${PROJECT_BINARY_DIR}/compositions/Makefile $<TARGET_FILE:meniscus_sweep> DESTINATION meniscus/kit)
endif()
