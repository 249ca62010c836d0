# What `cmake --install` puts where. The installed files find each other by relative paths, so the
# prefix may be chosen late, and moved.
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/sinew)

install(DIRECTORY include/sinew TYPE INCLUDE)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC)
install(FILES examples/rig_file.c DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)

# Two sets of targets: those that link without anyone else's development files, and the rest.
foreach(target sinew_runtime sinew_runtime_shared sinew_shared sinew_command)
  if(TARGET ${target})
    install(TARGETS ${target} EXPORT sinew-targets)
  endif()
endforeach()
install(EXPORT sinew-targets NAMESPACE sinew:: DESTINATION ${config_folder})
if(NOT SINEW_RUNTIME_ONLY)
  install(TARGETS sinew_io sinew_rig sinew_gpu sinew_render sinew_sinew EXPORT sinew-static-targets)
  install(EXPORT sinew-static-targets NAMESPACE sinew:: DESTINATION ${config_folder})
  install(FILES cmake/dependencies.cmake DESTINATION ${config_folder})
endif()
write_basic_package_version_file(sinew-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/sinew-config.cmake ${PROJECT_BINARY_DIR}/sinew-config-version.cmake
  DESTINATION ${config_folder})

function(sinew_pkg_config name description libraries)
  file(RELATIVE_PATH to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
  string(REGEX REPLACE "/$" "" to_prefix ${to_prefix})
  set(prefix "\${prefix}")
  cmake_path(APPEND prefix ${CMAKE_INSTALL_LIBDIR} OUTPUT_VARIABLE libdir)
  cmake_path(APPEND prefix ${CMAKE_INSTALL_INCLUDEDIR} OUTPUT_VARIABLE includedir)
  configure_file(cmake/sinew.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

sinew_pkg_config(sinew-runtime "Playing and skinning rigged characters"
  "-L\${libdir} -lsinew_runtime -lm")
if(NOT SINEW_RUNTIME_ONLY)
  # Archives go by their paths, or the linker would take the shared runtime beside them.
  set(static render gpu rig io runtime)
  list(TRANSFORM static REPLACE ".+" "\${libdir}/libsinew_\\0.a")
  set(others amd ldl qhull_r meshoptimizer jansson assimp xml2 stb
    ${OpenMP_C_LIB_NAMES} ${CMAKE_DL_LIBS} m)
  list(TRANSFORM others PREPEND -l)
  string(JOIN " " static ${static} ${others})
  sinew_pkg_config(sinew-static "${PROJECT_DESCRIPTION}, as static libraries" "${static}")
  if(SINEW_BUILD_SHARED)
    sinew_pkg_config(sinew "${PROJECT_DESCRIPTION}" "-L\${libdir} -lsinew")
  else()
    sinew_pkg_config(sinew "${PROJECT_DESCRIPTION}" "${static}")
  endif()
endif()

if(TARGET sinew_manual)
  set(made ${PROJECT_BINARY_DIR}/cli/sinew)
  set(data ${CMAKE_INSTALL_DATAROOTDIR})
  install(FILES ${made}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${made}.bash DESTINATION ${data}/bash-completion/completions RENAME sinew)
  install(FILES ${made}.zsh DESTINATION ${data}/zsh/site-functions RENAME _sinew)
  install(FILES ${made}.fish DESTINATION ${data}/fish/vendor_completions.d)
endif()

if(is_top_level AND NOT SINEW_RUNTIME_ONLY)
  include(cmake/package.cmake)
endif()
