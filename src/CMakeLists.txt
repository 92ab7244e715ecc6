# The catalogue of models and their cache, for the apps, Python, the benchmarks and the tests. The sources in runtime/
# belong to cmake/runtime.cmake, since an installed package may have to compile them too.
find_package(tomlplusplus QUIET)
if(NOT tomlplusplus_FOUND)
  set(level STATUS)
  if(SKBUILD)
    set(level FATAL_ERROR)
  endif()
  message(${level} "The apps, the Python package, the tests and the benchmarks are left out: they need toml++")
  return()
endif()

add_library(meniscus_catalogue STATIC catalogue/cache.cpp catalogue/catalogue.cpp)
target_include_directories(meniscus_catalogue PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(meniscus_catalogue PUBLIC meniscus_develop PRIVATE tomlplusplus::tomlplusplus ${CMAKE_DL_LIBS})
set_target_properties(meniscus_catalogue PROPERTIES POSITION_INDEPENDENT_CODE ON)
# These are set on the files, because the models get the options and the definitions of the target.
set_source_files_properties(catalogue/cache.cpp catalogue/catalogue.cpp PROPERTIES
  COMPILE_OPTIONS $<$<CONFIG:Release>:-O0>
  COMPILE_DEFINITIONS "MENISCUS_BUILD_DIR=\"${PROJECT_BINARY_DIR}\";MENISCUS_MODEL_DIR=\"${CMAKE_CURRENT_SOURCE_DIR}/catalogue/models\"")

# The cache compiles with a Makefile that holds this build's compiler and flags. That links the sweep into each model,
# and looks for it in the folder above its own.
set_target_properties(meniscus_sweep PROPERTIES ARCHIVE_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)
string(TOUPPER "${CMAKE_BUILD_TYPE}" configuration)
set(configuration_flags ${CMAKE_CXX_FLAGS_${configuration}})
list(TRANSFORM CMAKE_CXX_COMPILER_LAUNCHER REPLACE ".+" "\"\\0\"" OUTPUT_VARIABLE launcher)
list(JOIN launcher " " launcher)
include(${PROJECT_SOURCE_DIR}/cmake/processor.cmake)
configure_file(catalogue/Makefile.in Makefile.in @ONLY)
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/compositions/Makefile
     INPUT ${CMAKE_CURRENT_BINARY_DIR}/Makefile.in CONDITION $<COMPILE_LANGUAGE:CXX>)

# The common models once more, as shared objects in common_models/ that the cache loads. Nothing is compiled for them.
add_custom_target(common_models)
get_target_property(identifiers meniscus_common_models MENISCUS_IDENTIFIERS)
file(CONFIGURE OUTPUT empty.cpp CONTENT "\n")
foreach(name IN LISTS identifiers)
  add_library(${name} MODULE ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
  target_link_libraries(${name} PRIVATE meniscus_common_models)
  target_link_options(${name} PRIVATE LINKER:-u,${name})
  set_target_properties(${name} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/common_models>)
  add_dependencies(common_models ${name})
endforeach()
