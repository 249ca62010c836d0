# The add-on as a zip that Blender's Preferences install, with a copy of the command in it.
file(GLOB modules CONFIGURE_DEPENDS sinew/*.py)
set(zip ${PROJECT_BINARY_DIR}/sinew-blender-${PROJECT_VERSION}.zip)
add_custom_command(OUTPUT ${zip}
  COMMAND ${CMAKE_COMMAND} -E rm -rf stage
  COMMAND ${CMAKE_COMMAND} -E make_directory stage/sinew/bin
  COMMAND ${CMAKE_COMMAND} -E copy ${modules} ${PROJECT_SOURCE_DIR}/LICENSE stage/sinew
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:sinew_command> stage/sinew/bin
  COMMAND ${CMAKE_COMMAND} -E chdir stage ${CMAKE_COMMAND} -E tar cf ${zip} --format=zip sinew
  DEPENDS ${modules} sinew_command
  COMMENT "Packing the Blender add-on"
  VERBATIM)
if(SINEW_BUILD_TESTS)
  set(always ALL)
endif()
add_custom_target(addon ${always} DEPENDS ${zip})
