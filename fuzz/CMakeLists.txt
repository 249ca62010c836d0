# A project of its own, because libFuzzer needs clang and wants every file built with its flags.
# Each targets/NAME.c is the program fuzz_NAME. fuzz/run builds and runs them.
cmake_minimum_required(VERSION 3.20)
project(sinew_fuzz LANGUAGES C)
get_filename_component(root .. ABSOLUTE)

set(SINEW_SANITIZE ON)
include(${root}/cmake/compiler.cmake)
add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link)

file(GLOB sources CONFIGURE_DEPENDS
  ${root}/src/base/*.c ${root}/src/model/*.c ${root}/src/io/*.c ${root}/src/io/*/*.c
  ${root}/src/motion/sample.c)
list(FILTER sources EXCLUDE REGEX "/parallel\\.c$")
find_path(xml_headers libxml/xmlwriter.h PATH_SUFFIXES libxml2 REQUIRED)
add_library(frame STATIC frame.c ${sources})
target_include_directories(frame PUBLIC . ${root}/include ${root}/src)
target_include_directories(frame SYSTEM PRIVATE ${xml_headers})
target_link_libraries(frame PUBLIC jansson assimp meshoptimizer xml2 stb m -fsanitize=fuzzer)

file(GLOB targets CONFIGURE_DEPENDS targets/*.c)
foreach(source IN LISTS targets)
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE frame)
endforeach()
