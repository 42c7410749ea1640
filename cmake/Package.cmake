# What is installed, and the .deb.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/pixoracle)
set(modules pixoracle)
install(TARGETS pixoracle_kernels EXPORT pixoracleTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/pixoracle TYPE INCLUDE)
if(NOT PIXORACLE_KERNELS_ONLY)
  list(APPEND modules pixoracle-check)
  install(TARGETS pixoracle EXPORT pixoracleTargets)
  # The libraries behind pixoracle::check are no interface, so they lie in a folder of our own.
  install(TARGETS pixoracle_check pixoracle_commands pixoracle_properties pixoracle_reports
      pixoracle_oracle pixoracle_reference
    EXPORT pixoracleCheckTargets
    ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/pixoracle
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT pixoracleCheckTargets NAMESPACE pixoracle:: DESTINATION ${package_dir})
  install(FILES cmake/pixoracleAddCheck.cmake DESTINATION ${package_dir})
  install(FILES ${PROJECT_BINARY_DIR}/pixoracle.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES README.md TYPE DOC)
  install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS)
endif()

install(EXPORT pixoracleTargets NAMESPACE pixoracle:: DESTINATION ${package_dir})
write_basic_package_version_file(pixoracleConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/pixoracleConfig.cmake ${PROJECT_BINARY_DIR}/pixoracleConfigVersion.cmake
  DESTINATION ${package_dir})

# Relative to the file itself, so that a prefix can be moved.
file(RELATIVE_PATH includes_from_pc
  ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
foreach(module IN LISTS modules)
  configure_file(cmake/${module}.pc.in ${module}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${module}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The pixoracle developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "It compares fixed-point and SIMD kernels with exact rationals, and names what is wrong.")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gcc | c-compiler, libc6-dev, libhwy-dev, libfmt-dev, \
libtbb-dev, libpng-dev, libfreetype-dev, librapidcheck-dev")
# Adapters are optional, so what they link to is only suggested.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "libgdk-pixbuf-2.0-dev, libpixman-1-dev, libyuv-dev, libsdl2-dev, qtbase5-dev, \
libopencv-imgproc-dev, libswscale-dev, libzimg-dev, python3-pil")
set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_SOURCE_DIR}/cmake/DebDepends.cmake)
set(CPACK_PIXORACLE_PROGRAM ${PROJECT_BINARY_DIR}/pixoracle)
include(CPack)
