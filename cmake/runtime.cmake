# The optional compiled runtime. The source tree and the installed package share this file.

# meniscus::runtime is meniscus::tuned with the code that all models share compiled once. It is built inside the
# project that links it, because it must have the compiler and the vector instructions of that project's kernels.
function(meniscus_add_runtime)
  if(TARGET meniscus_runtime)
    return()
  endif()
  set(sources ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/runtime)
  add_library(meniscus_sweep STATIC EXCLUDE_FROM_ALL ${sources}/sweep_double.cpp ${sources}/sweep_float.cpp)
  target_link_libraries(meniscus_sweep PUBLIC meniscus::tuned)
  target_compile_definitions(meniscus_sweep PUBLIC MENISCUS_WITH_RUNTIME)
  # Header-only fmt costs seconds in each source file, and a program that links the runtime can link fmt too.
  if(NOT MENISCUS_FMT AND TARGET fmt::fmt)
    target_link_libraries(meniscus_sweep PUBLIC fmt::fmt)
    target_compile_options(meniscus_sweep PUBLIC $<$<COMPILE_LANGUAGE:CXX>:-UFMT_HEADER_ONLY>)
  endif()

  add_library(meniscus_runtime STATIC EXCLUDE_FROM_ALL
              ${sources}/geometry.cpp ${sources}/measure.cpp ${sources}/output.cpp ${sources}/simulation.cpp)
  target_link_libraries(meniscus_runtime PUBLIC meniscus_sweep)
  # Without fused multiply-adds, a cell gets the same bits in a vector loop as in the remainder of that loop.
  target_compile_options(meniscus_runtime PRIVATE -ffp-contract=off)
  set_target_properties(meniscus_sweep meniscus_runtime PROPERTIES
                        POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
  add_library(meniscus::runtime ALIAS meniscus_runtime)
endfunction()

# meniscus_compile_models(<target> MODELS <type>... [HEADERS <header>...])
#
# Compiles the kernel of each model in a source file of its own, and precompiles <meniscus/meniscus.hpp>, so that
# an edit to the sources of <target> compiles neither again. A type is looked up as after `using namespace
# meniscus`. HEADERS are further files that declare the models, relative to the current source folder.
function(meniscus_compile_models target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "MODELS;HEADERS")
  if(NOT given_MODELS OR given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "Call meniscus_compile_models(<target> MODELS <type>... [HEADERS <header>...])")
  endif()
  set(includes "#include <meniscus/meniscus.hpp>\n")
  foreach(header IN LISTS given_HEADERS)
    cmake_path(ABSOLUTE_PATH header)
    string(APPEND includes "#include \"${header}\"\n")
  endforeach()

  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${target}_models)
  set(declarations "")
  foreach(model IN LISTS given_MODELS)
    set(instance "template std::shared_ptr<const scheme> scheme_of<${model}>();")
    string(APPEND declarations "extern ${instance}\n")
    string(MAKE_C_IDENTIFIER "${model}" name)
    string(MD5 hash "${model}")
    string(SUBSTRING ${name} 0 60 name)
    string(SUBSTRING ${hash} 0 8 hash)
    set(source ${folder}/${name}${hash}.cpp)
    file(CONFIGURE OUTPUT ${source} CONTENT "@includes@namespace meniscus {\n@instance@\n}\n" @ONLY)
    target_sources(${target} PRIVATE ${source})
    set_property(SOURCE ${source} TARGET_DIRECTORY ${target} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
  endforeach()
  file(CONFIGURE OUTPUT ${folder}/models.hpp CONTENT "@includes@namespace meniscus {\n@declarations@}\n" @ONLY)
  target_precompile_headers(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:${folder}/models.hpp>)
endfunction()
