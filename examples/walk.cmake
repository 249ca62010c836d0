# The generator of the walk, which the tests link too, and its program.
add_library(sinew_walk STATIC walk/cycle.c)
target_include_directories(sinew_walk PUBLIC ${CMAKE_CURRENT_LIST_DIR} PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(sinew_walk PUBLIC sinew::runtime PRIVATE m)

add_executable(walk walk.c)
target_link_libraries(walk PRIVATE sinew_walk sinew::sinew)
