# A project of its own that uses Meniscus. Copy this folder anywhere, and configure it with one of
#   cmake -B build -DCMAKE_PREFIX_PATH=<where Meniscus is installed>
#   cmake -B build -DMENISCUS_GIT_URL=<URL or path of the repository>
cmake_minimum_required(VERSION 3.21)
project(downstream LANGUAGES CXX)

set(MENISCUS_GIT_URL "" CACHE STRING "Fetch Meniscus from here, and do not look for an installed one")
set(MENISCUS_GIT_TAG "HEAD" CACHE STRING "The commit, tag or branch to fetch")
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Kind of build" FORCE)
endif()

if(MENISCUS_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(meniscus GIT_REPOSITORY ${MENISCUS_GIT_URL} GIT_TAG ${MENISCUS_GIT_TAG})
  FetchContent_MakeAvailable(meniscus)
else()
  find_package(meniscus 1 REQUIRED)
endif()

# meniscus::tuned is meniscus::meniscus with the vector instructions of this processor.
add_executable(downstream main.cpp)
target_link_libraries(downstream PRIVATE meniscus::tuned)
