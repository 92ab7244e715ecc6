add_custom_target(examples)
find_package(CLI11 QUIET)
find_package(tomlplusplus QUIET)
find_package(nlohmann_json QUIET)
if(NOT (CLI11_FOUND AND tomlplusplus_FOUND AND nlohmann_json_FOUND AND TARGET meniscus::png
        AND TARGET meniscus::zlib))
  message(STATUS "The examples are left out: they need CLI11, toml++, nlohmann-json, libpng and zlib")
  return()
endif()

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support EXCLUDE REGEX "/compositions\\.cpp$")
add_library(example_support STATIC ${support})
target_link_libraries(example_support PUBLIC compositions
                      PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json)
target_compile_definitions(example_support PRIVATE MENISCUS_EXAMPLES_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
# The kernels are compiled apart, so the examples need less optimisation, and their parsers none.
target_compile_options(example_support PUBLIC $<$<CONFIG:Release>:-O1>)
foreach(parser catalogue command_line plot results settings source toml)
  set_property(SOURCE support/${parser}.cpp PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O0>)
endforeach()

# These files spend their compile time on the same headers, so they share one unit.
set_target_properties(example_support PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(support/example.cpp support/run.cpp support/shear.cpp PROPERTIES UNITY_GROUP simulation)

meniscus_add_precompiled_headers(example_headers example_support)

# Each source file in this folder is one program.
file(GLOB programs CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS programs)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE example_support)
  target_precompile_headers(${name} REUSE_FROM example_headers)
  # Scripts know the programs as build/examples/NAME.
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)
  add_dependencies(examples ${name})
endforeach()
