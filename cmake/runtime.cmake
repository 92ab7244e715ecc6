# The optional compiled runtime. The source tree and the installed package share this file.

# Adds a static library from the further arguments. It is built only if something links it.
function(meniscus_add_library name)
  add_library(${name} STATIC EXCLUDE_FROM_ALL ${ARGN})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
endfunction()

# Writes a source file that compiles the model `type`, with `more` code behind it.
function(meniscus_write_model_source path includes type more)
  file(CONFIGURE OUTPUT ${path} @ONLY CONTENT
       "@includes@namespace meniscus {\ntemplate std::shared_ptr<const scheme> scheme_of<@type@>();\n@more@}\n")
endfunction()

# One source file for each line of models/common.hpp. Its entry function lets the catalogue load it as a shared object.
function(meniscus_add_common_models sources headers)
  set(list_file ${headers}/meniscus/models/common.hpp)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${list_file})
  file(READ ${list_file} text)
  string(REGEX MATCHALL "\n  X\\([^)]*\\)" lines "${text}")
  meniscus_add_library(meniscus_common_models ${sources}/common_model.cpp)
  target_precompile_headers(meniscus_common_models PRIVATE <meniscus/models/common.hpp>)
  foreach(line IN LISTS lines)
    string(REGEX REPLACE "\n  X\\(([a-z_0-9]+), (.*)\\)" "models::\\1<\\2>" type "${line}")
    string(REPLACE " " "" name "${type}")
    string(MAKE_C_IDENTIFIER "${name}" name)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/meniscus_common_models/${name}.cpp)
    meniscus_write_model_source(${source} "#include <meniscus/models/common.hpp>\n" "${type}"
      "extern \"C\" [[gnu::visibility(\"default\")]] void ${name}(std::shared_ptr<const scheme>* result) { *result = scheme_of<${type}>(); }\n")
    target_sources(meniscus_common_models PRIVATE ${source})
    set_property(TARGET meniscus_common_models APPEND PROPERTY MENISCUS_IDENTIFIERS ${name})
  endforeach()
endfunction()

# Sets `result` to a hash of all that compiled code must share with the project that links it: the compiler, its
# standard library, the processor's instructions, flags that define a macro, and the versions of fmt and xsimd. It
# hashes the macros that the compiler defines. If the project has its own fmt, or chooses one, `result` is empty.
function(meniscus_tool_chain_hash result)
  set(${result} "" PARENT_SCOPE)
  if(TARGET fmt::fmt)
    get_target_property(is_installed fmt::fmt IMPORTED)
  endif()
  if(MENISCUS_FMT OR NOT is_installed)
    return()
  endif()
  string(TOUPPER "${CMAKE_BUILD_TYPE}" configuration)
  separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${configuration}}")
  if(MENISCUS_ARCH)
    list(APPEND flags -march=${MENISCUS_ARCH})
  endif()
  # The last flags win, so the level of optimisation makes no difference.
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} ${flags} -std=c++20 -O2 -g0 -fPIC -DNDEBUG -include version -dM -E -x c++ /dev/null
                  OUTPUT_VARIABLE macros RESULT_VARIABLE status ERROR_QUIET)
  if(status EQUAL 0)
    string(REPLACE "\n" ";" macros "${macros}")
    list(SORT macros)
    string(SHA256 hash "${macros} fmt ${fmt_VERSION} xsimd ${xsimd_VERSION}")
    set(${result} ${hash} PARENT_SCOPE)
  endif()
endfunction()

# Whether the libraries that an installation has in the folder `built` suit this project.
function(meniscus_is_ready_built result built)
  set(${result} FALSE PARENT_SCOPE)
  if(built AND EXISTS ${built}/tool_chain.txt)
    file(READ ${built}/tool_chain.txt theirs)
    meniscus_tool_chain_hash(ours)
    if(ours AND ours STREQUAL theirs)
      set(${result} TRUE PARENT_SCOPE)
    else()
      message(STATUS "The runtime of Meniscus was built with another compiler, processor, flags or fmt, so this project compiles its own")
    endif()
  endif()
endfunction()

# meniscus::runtime is meniscus::tuned with the code that all models share compiled once, and meniscus::common_models
# adds the common models. Both are taken from the folder `built` if that suits the project, and the runtime then has
# the common models too. Otherwise the project compiles what it links, from the folders `sources` and `headers`.
function(meniscus_add_runtime sources headers built)
  if(TARGET meniscus::runtime)
    return()
  endif()
  meniscus_is_ready_built(is_ready "${built}")
  if(is_ready)
    set(scope INTERFACE)
    foreach(name IN ITEMS meniscus_sweep meniscus_runtime meniscus_common_models)
      add_library(${name} STATIC IMPORTED GLOBAL)
      set_target_properties(${name} PROPERTIES IMPORTED_LOCATION
                            ${built}/${CMAKE_STATIC_LIBRARY_PREFIX}${name}${CMAKE_STATIC_LIBRARY_SUFFIX})
    endforeach()
    add_library(meniscus::runtime ALIAS meniscus_common_models)
  else()
    set(scope PUBLIC)
    meniscus_add_library(meniscus_sweep ${sources}/sweep_double.cpp ${sources}/sweep_float.cpp
                         ${sources}/sweep_reference.cpp ${sources}/coefficients.cpp)
    meniscus_add_library(meniscus_runtime ${sources}/simulation.cpp ${sources}/measure.cpp ${sources}/geometry.cpp
                         ${sources}/output.cpp)
    # Without fused multiply-adds, a cell is rounded alike in a vector loop and in the remainder of that loop.
    target_compile_options(meniscus_runtime PRIVATE -ffp-contract=off)
    meniscus_add_common_models(${sources} ${headers})
    add_library(meniscus::runtime ALIAS meniscus_runtime)
  endif()
  add_library(meniscus::common_models ALIAS meniscus_common_models)

  target_link_libraries(meniscus_sweep ${scope} meniscus::tuned)
  target_compile_definitions(meniscus_sweep ${scope} MENISCUS_WITH_RUNTIME)
  # Header-only fmt costs seconds in each source file, and a program that links the runtime can link fmt too.
  if(NOT MENISCUS_FMT AND TARGET fmt::fmt)
    target_link_libraries(meniscus_sweep ${scope} fmt::fmt)
    target_compile_options(meniscus_sweep ${scope} $<$<COMPILE_LANGUAGE:CXX>:-UFMT_HEADER_ONLY>)
  endif()
  target_link_libraries(meniscus_runtime ${scope} meniscus_sweep)
  target_link_libraries(meniscus_common_models ${scope} meniscus_runtime)
  target_compile_definitions(meniscus_common_models INTERFACE MENISCUS_WITH_COMMON_MODELS)
endfunction()

# With both the runtime and HDF5, checkpoints are compiled once too: always by the project, against its own HDF5.
function(meniscus_add_checkpoints sources)
  if(TARGET meniscus_runtime AND TARGET meniscus::hdf5 AND NOT TARGET meniscus_checkpoints)
    meniscus_add_library(meniscus_checkpoints ${sources}/checkpoint.cpp)
    target_compile_options(meniscus_checkpoints PRIVATE -ffp-contract=off $<$<CONFIG:Release>:-O1>)
    target_link_libraries(meniscus_checkpoints PRIVATE meniscus_runtime meniscus::hdf5)
    set_property(TARGET meniscus_runtime APPEND PROPERTY INTERFACE_LINK_LIBRARIES meniscus_checkpoints)
  endif()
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
    string(APPEND declarations "extern template std::shared_ptr<const scheme> scheme_of<${model}>();\n")
    string(MAKE_C_IDENTIFIER "${model}" name)
    string(MD5 hash "${model}")
    string(SUBSTRING ${name} 0 60 name)
    string(SUBSTRING ${hash} 0 8 hash)
    set(source ${folder}/${name}${hash}.cpp)
    meniscus_write_model_source(${source} "${includes}" "${model}" "")
    target_sources(${target} PRIVATE ${source})
    set_property(SOURCE ${source} TARGET_DIRECTORY ${target} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
  endforeach()
  file(CONFIGURE OUTPUT ${folder}/models.hpp CONTENT "@includes@namespace meniscus {\n@declarations@}\n" @ONLY)
  target_precompile_headers(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:${folder}/models.hpp>)
endfunction()
