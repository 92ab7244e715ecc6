find_package(benchmark QUIET)
if(NOT benchmark_FOUND)
  message(STATUS "The benchmarks are left out: they need Google Benchmark")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(bench ${sources})
target_link_libraries(bench PRIVATE meniscus_catalogue benchmark::benchmark)
