# unit/test_NAME.c: cmocka programs, which may look inside the library.
# command/test_NAME.py: the command, as users call it.
# interop/test_NAME.py: round trips through other people's software, which sanitizers cannot help.
find_library(SINEW_cmocka_LIBRARY cmocka REQUIRED)
find_program(SINEW_PYTHON python3 HINTS /usr/bin REQUIRED) # Debian's has numpy

file(GLOB scenes CONFIGURE_DEPENDS scenes/*.c)
add_library(sinew_test_scenes STATIC ${scenes})
target_include_directories(sinew_test_scenes PUBLIC . ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(sinew_test_scenes PUBLIC sinew::sinew m $<TARGET_NAME_IF_EXISTS:sinew_sample>)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(sinew_test_support STATIC ${support})
target_link_libraries(sinew_test_support PUBLIC sinew_test_scenes ${SINEW_cmocka_LIBRARY}
  sinew_dependency::jansson sinew_dependency::stb OpenMP::OpenMP_C)

file(GLOB units CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS units)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE sinew_test_support)
  add_test(NAME unit/${name} COMMAND ${name})
  set_tests_properties(unit/${name} PROPERTIES LABELS unit)
endforeach()

foreach(kind command interop)
  file(GLOB scripts CONFIGURE_DEPENDS ${kind}/test_*.py)
  foreach(script IN LISTS scripts)
    get_filename_component(name ${script} NAME_WE)
    add_test(NAME ${kind}/${name} COMMAND ${SINEW_PYTHON} -B ${script})
    set_tests_properties(${kind}/${name} PROPERTIES LABELS ${kind} ENVIRONMENT
      "SINEW_BUILD=${PROJECT_BINARY_DIR};SINEW_SANITIZE=${SINEW_SANITIZE};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support")
  endforeach()
endforeach()

file(GLOB fragments CONFIGURE_DEPENDS */*.cmake)
foreach(fragment IN LISTS fragments)
  include(${fragment})
endforeach()
