# Each folder but support/ is one program, test_<folder>, and one entry of ctest. The longest cases are in long/,
# which `./run validate quick` runs and the target `tests` leaves out.
find_package(doctest QUIET)
find_package(rapidcheck QUIET)
if(NOT doctest_FOUND OR NOT rapidcheck_FOUND)
  message(STATUS "The tests are left out: they need doctest and RapidCheck")
  return()
endif()

add_library(test_main STATIC main.cpp)
target_link_libraries(test_main PUBLIC meniscus_catalogue doctest::doctest rapidcheck)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/apps)
target_compile_definitions(test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS
  MENISCUS_PYTHON="${MENISCUS_PYTHON}"
  MENISCUS_MPIEXEC="${MPIEXEC_EXECUTABLE}"
  MENISCUS_TEST_DIR="${CMAKE_CURRENT_SOURCE_DIR}"
  MENISCUS_BUILD_DIR="${PROJECT_BINARY_DIR}")
# The kernels and the runtime, in which tests spend their time, are compiled apart with full optimisation.
target_compile_options(test_main PUBLIC $<$<CONFIG:Release>:-O0>)

meniscus_add_precompiled_headers(test_headers test_main <doctest/doctest.h> <meniscus/compiled.hpp> <support/model_contract.hpp>)
set(areas_with_own_flags fast_math long rock unoptimised)

add_custom_target(tests)
add_dependencies(tests common_models)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cpp)
list(FILTER sources EXCLUDE REGEX "^support/")
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH area)
  if(NOT TARGET test_${area})
    add_executable(test_${area})
    target_link_libraries(test_${area} PRIVATE test_main)
    if(NOT area IN_LIST areas_with_own_flags)
      target_precompile_headers(test_${area} REUSE_FROM test_headers)
    endif()
    # The files of an area use the same helpers, so they share one unit.
    set_target_properties(test_${area} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    if(NOT area STREQUAL long)
      add_dependencies(tests test_${area})
    endif()
    add_test(NAME ${area} COMMAND test_${area} --test-suite-exclude=sleeping,long)
    # Tests run side by side, so a thread that waits must give up its core.
    set_tests_properties(${area} PROPERTIES TIMEOUT 3600 ENVIRONMENT "OMP_WAIT_POLICY=passive;RC_PARAMS=seed=1")
  endif()
  target_sources(test_${area} PRIVATE ${source})
endforeach()

# These areas also have cases that are marked as long, mostly since each compiles a model of its own.
foreach(area IN ITEMS boundary extras motion n_phase)
  add_dependencies(test_long test_${area})
  add_test(NAME long/${area} COMMAND test_${area} --test-suite=long)
  set_tests_properties(long/${area} PROPERTIES TIMEOUT 3600 ENVIRONMENT "OMP_WAIT_POLICY=passive")
endforeach()

# Ranks that wait for each other crawl beside a busy program, so they run alone. One case only sleeps, and need not.
add_test(NAME ranks/sleeping COMMAND test_ranks --test-suite=sleeping)
set_tests_properties(ranks PROPERTIES RUN_SERIAL ON)

# Its calls name their models, which would otherwise be compiled here, without optimisation.
target_link_libraries(test_rock PRIVATE meniscus_common_models)
# Header-only, so that the library itself is compiled with that flag.
target_compile_options(test_fast_math PRIVATE -ffast-math -UMENISCUS_WITH_RUNTIME)
# An option of a source file comes after those of its target, and wins.
file(GLOB optimised CONFIGURE_DEPENDS fast_math/*.cpp long/*.cpp)
set_property(SOURCE ${optimised} PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
set_property(SOURCE unoptimised/warning.cpp PROPERTY COMPILE_OPTIONS -O0)
set_property(TEST checkpoint APPEND PROPERTY ENVIRONMENT
             "LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/checkpoint/leaks.txt'")

# The apps, the examples and the manual are tested from outside, in Python. Each script is one entry of ctest.
if(TARGET app_support)
  add_custom_target(test_examples)
  add_dependencies(test_examples apps)
  if(TARGET meniscus_ready_built)
    add_dependencies(test_examples meniscus_ready_built)
  endif()
  add_dependencies(tests test_examples)
  file(GLOB scripts CONFIGURE_DEPENDS examples/test_*.py long/test_*.py)
  foreach(script IN LISTS scripts)
    string(REGEX REPLACE ".*/(.*)/test_(.*)\\.py" "\\1/\\2" name ${script})
    cmake_path(GET script PARENT_PATH folder)
    add_test(NAME ${name} COMMAND ${MENISCUS_PYTHON} -B -m unittest ${script} WORKING_DIRECTORY ${folder})
    set_tests_properties(${name} PROPERTIES TIMEOUT 3600 ENVIRONMENT
      "OMP_NUM_THREADS=1;MENISCUS_BUILD_DIR=${PROJECT_BINARY_DIR};MENISCUS_CXX=${CMAKE_CXX_COMPILER};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/examples")
  endforeach()
endif()

if(TARGET python_package AND TARGET app_support)
  add_custom_target(test_python)
  add_dependencies(test_python python_package drop)
  add_dependencies(tests test_python)
  add_test(NAME python COMMAND ${MENISCUS_PYTHON} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python PROPERTIES TIMEOUT 3600 ENVIRONMENT
    "OMP_NUM_THREADS=1;MENISCUS_BUILD_DIR=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_BINARY_DIR}/python;MPLBACKEND=agg")
endif()

# What it takes to parse any of our files, one flag a line, for the checks that run outside the build.
# They see the library header-only.
set(folders "$<FILTER:$<REMOVE_DUPLICATES:$<TARGET_PROPERTY:test_main,INCLUDE_DIRECTORIES>;${meniscus_python_headers}>,EXCLUDE,^/usr/include$>")
set(macros "$<FILTER:$<TARGET_PROPERTY:test_main,COMPILE_DEFINITIONS>,EXCLUDE,^MENISCUS_WITH_RUNTIME$>")
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/flags.txt CONTENT
     "-std=c++20\n-fopenmp\n-I$<JOIN:${folders},\n-I>\n-D$<JOIN:${macros},\n-D>\n-DMENISCUS_APPS_DIR=\"apps\"\n-DMENISCUS_MODEL_DIR=\"models\"\n")
