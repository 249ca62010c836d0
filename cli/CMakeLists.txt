# Each file in commands/ is a command; commands.def lists them for commands.c.
file(GLOB commands CONFIGURE_DEPENDS commands/*.c)
file(GLOB sources CONFIGURE_DEPENDS *.c batch/*.c)
set(listing "")
foreach(command IN LISTS commands)
  get_filename_component(name ${command} NAME_WE)
  string(APPEND listing "COMMAND(${name})\n")
endforeach()
file(CONFIGURE OUTPUT commands.def CONTENT "${listing}")

list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.c)
add_library(sinew_cli OBJECT ${sources} ${commands})
target_include_directories(sinew_cli PUBLIC . PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(sinew_cli PUBLIC sinew::sinew sinew_dependency::jansson
  PRIVATE sinew_dependency::openmp m)

add_executable(sinew_command main.c)
add_executable(sinew::command ALIAS sinew_command)
target_link_libraries(sinew_command PRIVATE sinew_cli)
set_target_properties(sinew_command PROPERTIES
  OUTPUT_NAME sinew EXPORT_NAME command RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The man page and the completions are written by a program, which the build must be able to run.
if(SINEW_INSTALL AND (NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR))
  add_executable(sinew_manual manual/main.c manual/pages.c manual/completions.c)
  target_link_libraries(sinew_manual PRIVATE sinew_cli)
  add_custom_command(OUTPUT sinew.1 sinew.bash sinew.zsh sinew.fish DEPENDS sinew_manual
    COMMAND sinew_manual man sinew.1
    COMMAND sinew_manual bash sinew.bash
    COMMAND sinew_manual zsh sinew.zsh
    COMMAND sinew_manual fish sinew.fish)
  add_custom_target(sinew_manual_files ALL DEPENDS sinew.1 sinew.bash sinew.zsh sinew.fish)
endif()
