# The generator of the sample characters, which the tests link too, and its program.
file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/sample/*.c)
add_library(sinew_sample STATIC ${sources})
target_include_directories(sinew_sample PUBLIC ${CMAKE_CURRENT_LIST_DIR} PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(sinew_sample PUBLIC sinew::runtime PRIVATE m)

add_executable(sample sample.c)
target_link_libraries(sample PRIVATE sinew_sample sinew::sinew)
