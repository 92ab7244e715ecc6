# Models are compiled on demand, by a Makefile that holds this build's compiler and flags.
add_library(compositions STATIC ${PROJECT_SOURCE_DIR}/apps/support/compositions.cpp)
target_include_directories(compositions PUBLIC ${PROJECT_SOURCE_DIR}/apps)
target_link_libraries(compositions PUBLIC meniscus_develop PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(compositions PROPERTIES POSITION_INDEPENDENT_CODE ON)
# That Makefile links the sweep into each model, and looks for it in the folder above its own.
set_target_properties(meniscus_sweep PROPERTIES ARCHIVE_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)
set_property(SOURCE ${PROJECT_SOURCE_DIR}/apps/support/compositions.cpp
             PROPERTY COMPILE_DEFINITIONS MENISCUS_BUILD_DIR="${PROJECT_BINARY_DIR}")

string(TOUPPER "${CMAKE_BUILD_TYPE}" configuration)
set(configuration_flags ${CMAKE_CXX_FLAGS_${configuration}})
list(TRANSFORM CMAKE_CXX_COMPILER_LAUNCHER REPLACE ".+" "\"\\0\"" OUTPUT_VARIABLE launcher)
list(JOIN launcher " " launcher)
configure_file(${PROJECT_SOURCE_DIR}/cmake/compositions.make.in compositions.make.in @ONLY)
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/compositions/Makefile
     INPUT ${CMAKE_CURRENT_BINARY_DIR}/compositions.make.in CONDITION $<COMPILE_LANGUAGE:CXX>)
