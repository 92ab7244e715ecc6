# The installed package: find_package(meniscus [COMPONENTS zlib png tiff hdf5 mpi runtime]).
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/meniscus)

write_basic_package_version_file(meniscus-config-version.cmake COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(TARGETS meniscus EXPORT meniscus-targets)
install(EXPORT meniscus-targets NAMESPACE meniscus:: DESTINATION ${package_folder})
install(DIRECTORY include/meniscus TYPE INCLUDE)
# Where the package finds the headers and the ready-built runtime, from its own folder.
set(runtime_folder ${CMAKE_INSTALL_LIBDIR}/meniscus)
configure_package_config_file(cmake/meniscus-config.cmake.in meniscus-config.cmake INSTALL_DESTINATION ${package_folder}
                              PATH_VARS CMAKE_INSTALL_INCLUDEDIR runtime_folder NO_SET_AND_CHECK_MACRO
                              NO_CHECK_REQUIRED_COMPONENTS_MACRO)
install(FILES ${PROJECT_BINARY_DIR}/meniscus-config.cmake cmake/components.cmake cmake/dependencies.cmake cmake/runtime.cmake
              ${PROJECT_BINARY_DIR}/meniscus-config-version.cmake DESTINATION ${package_folder})
install(DIRECTORY src/runtime DESTINATION ${package_folder})
install(FILES LICENSE TYPE DOC)

# The runtime and the common models are installed ready-built if `cmake --build` has made them. The file tool_chain.txt
# says that all are there and what they suit, so it is written last, and that of an earlier installation is removed.
meniscus_tool_chain_hash(tool_chain)
file(CONFIGURE OUTPUT tool_chain.in CONTENT "${tool_chain}")
add_custom_command(OUTPUT tool_chain.txt DEPENDS meniscus_common_models meniscus_runtime meniscus_sweep ${PROJECT_BINARY_DIR}/tool_chain.in
                   COMMAND ${CMAKE_COMMAND} -E copy tool_chain.in tool_chain.txt)
add_custom_target(meniscus_ready_built ALL DEPENDS tool_chain.txt)
if(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(meniscus_ready_built PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
install(CODE "cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX OUTPUT_VARIABLE folder)
              cmake_path(APPEND folder [[${runtime_folder}]])
              file(REMOVE \"\$ENV{DESTDIR}\${folder}/tool_chain.txt\")")
install(FILES $<TARGET_FILE:meniscus_sweep> $<TARGET_FILE:meniscus_runtime> $<TARGET_FILE:meniscus_common_models>
              ${PROJECT_BINARY_DIR}/tool_chain.txt DESTINATION ${runtime_folder} OPTIONAL)
