# Each NAME.c is the program bench_NAME. A benchmark with other needs brings a NAME.cmake instead.
file(GLOB fragments CONFIGURE_DEPENDS *.cmake)
foreach(fragment IN LISTS fragments)
  include(${fragment})
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  if(NOT TARGET bench_${name})
    add_executable(bench_${name} ${source})
    target_link_libraries(bench_${name} PRIVATE sinew_test_scenes)
  endif()
endforeach()
