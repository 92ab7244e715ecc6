# A project of its own: copy this folder anywhere. README.md has the commands.
cmake_minimum_required(VERSION 3.21)
project(meniscus_examples LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Kind of build" FORCE)
endif()

find_package(meniscus 1 REQUIRED COMPONENTS png)

# Each source file is one program. meniscus::tuned brings the vector instructions of this processor.
file(GLOB drivers CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS drivers)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE meniscus::tuned meniscus::png)
endforeach()
