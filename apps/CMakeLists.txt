add_custom_target(apps)
find_package(CLI11 QUIET)
find_package(tomlplusplus QUIET)
find_package(nlohmann_json QUIET)
if(NOT (CLI11_FOUND AND nlohmann_json_FOUND AND TARGET meniscus::png AND TARGET meniscus::zlib))
  message(STATUS "The apps are left out: they need CLI11, nlohmann-json, libpng and zlib")
  return()
endif()

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(app_support STATIC ${support})
target_include_directories(app_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(app_support PUBLIC meniscus_catalogue
                      PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json)
target_compile_definitions(app_support PRIVATE MENISCUS_APPS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
# The kernels are compiled apart, so the apps need less optimisation, and their parsers none.
target_compile_options(app_support PUBLIC $<$<CONFIG:Release>:-O1>)

# These files spend their compile time on the same headers, so each group shares one unit.
set(parsers command_line defaults output_folder plot results settings source)
set(simulation app ranks restarts run shear signals)
set_target_properties(app_support PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(group IN ITEMS parsers simulation)
  list(TRANSFORM ${group} REPLACE ".+" "support/\\0.cpp")
  set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP ${group})
endforeach()
set_source_files_properties(support/toml.cpp ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/app_support.dir/Unity/unity_parsers_cxx.cxx
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O0>)

meniscus_add_precompiled_headers(app_headers app_support ${CMAKE_CURRENT_SOURCE_DIR}/support/app.hpp)

# Each source file in this folder is one program.
file(GLOB programs CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS programs)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE app_support)
  target_precompile_headers(${name} REUSE_FROM app_headers)
  # Scripts know the programs as build/examples/NAME.
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)
  add_dependencies(apps ${name})
endforeach()
