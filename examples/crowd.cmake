# What a game links: the runtime alone. The walk stands in for its assets, and needs no more.
add_executable(crowd crowd.c)
target_link_libraries(crowd PRIVATE sinew::runtime sinew_walk m)
