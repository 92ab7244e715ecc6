# The installed package: find_package(meniscus [COMPONENTS zlib png tiff hdf5 mpi runtime]).
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/meniscus)

write_basic_package_version_file(meniscus-config-version.cmake COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(TARGETS meniscus EXPORT meniscus-targets)
install(EXPORT meniscus-targets NAMESPACE meniscus:: DESTINATION ${package_folder})
install(DIRECTORY include/meniscus TYPE INCLUDE)
install(FILES cmake/meniscus-config.cmake cmake/components.cmake cmake/dependencies.cmake cmake/runtime.cmake
              ${PROJECT_BINARY_DIR}/meniscus-config-version.cmake DESTINATION ${package_folder})
install(DIRECTORY cmake/runtime DESTINATION ${package_folder})
install(FILES LICENSE TYPE DOC)
