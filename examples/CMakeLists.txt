# Each NAME.c is a program of its own. An example with other needs brings a NAME.cmake instead.
file(GLOB fragments CONFIGURE_DEPENDS *.cmake)
foreach(fragment IN LISTS fragments)
  include(${fragment})
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  if(NOT TARGET ${name})
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE sinew::sinew m)
  endif()
endforeach()
