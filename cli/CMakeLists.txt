# Each file in commands/ is a command; commands.def lists them for commands.c.
file(GLOB commands CONFIGURE_DEPENDS commands/*.c)
file(GLOB sources CONFIGURE_DEPENDS *.c batch/*.c)
set(listing "")
foreach(command IN LISTS commands)
  get_filename_component(name ${command} NAME_WE)
  string(APPEND listing "COMMAND(${name})\n")
endforeach()
file(CONFIGURE OUTPUT commands.def CONTENT "${listing}")

add_executable(sinew_command ${sources} ${commands})
target_include_directories(sinew_command PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(sinew_command PRIVATE sinew::sinew sinew_dependency::jansson OpenMP::OpenMP_C m)
set_target_properties(sinew_command PROPERTIES
  OUTPUT_NAME sinew EXPORT_NAME command RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
