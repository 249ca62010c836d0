# The static libraries sinew::runtime, ::io, ::rig, ::render and ::gpu; sinew::sinew, which links
# them all; and the shared libraries sinew::shared and sinew::runtime_shared.

include(GNUInstallDirs)

# sinew_library(NAME SOURCES pattern... [EXCEPT file...] [USES library...] [NEEDS dependency...])
function(sinew_library name)
  cmake_parse_arguments(PARSE_ARGV 1 the "" "" "SOURCES;EXCEPT;USES;NEEDS")
  list(TRANSFORM the_SOURCES PREPEND ${PROJECT_SOURCE_DIR}/src/)
  list(TRANSFORM the_EXCEPT PREPEND ${PROJECT_SOURCE_DIR}/src/)
  file(GLOB sources CONFIGURE_DEPENDS ${the_SOURCES})
  list(REMOVE_ITEM sources ${the_EXCEPT} "")

  add_library(sinew_${name}_objects OBJECT ${sources})
  target_include_directories(sinew_${name}_objects PRIVATE include src)
  target_link_libraries(sinew_${name}_objects PRIVATE ${the_NEEDS})

  add_library(sinew_${name} STATIC $<TARGET_OBJECTS:sinew_${name}_objects>)
  sinew_publish(sinew_${name} ${name})
  target_link_libraries(sinew_${name} PUBLIC ${the_USES} PRIVATE ${the_NEEDS})
  set_property(GLOBAL APPEND PROPERTY SINEW_OBJECTS $<TARGET_OBJECTS:sinew_${name}_objects>)
  set_property(GLOBAL APPEND PROPERTY SINEW_NEEDS ${the_NEEDS})
endfunction()

function(sinew_publish target name)
  add_library(sinew::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(${target} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endfunction()

function(sinew_shared_library name file)
  get_property(objects GLOBAL PROPERTY SINEW_OBJECTS)
  get_property(needs GLOBAL PROPERTY SINEW_NEEDS)
  if(SINEW_BUILD_SHARED)
    add_library(sinew_${name} SHARED ${objects})
    sinew_publish(sinew_${name} ${name})
    target_link_libraries(sinew_${name} PRIVATE ${needs})
    set_target_properties(sinew_${name} PROPERTIES
      OUTPUT_NAME ${file} VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
    if(NOT APPLE)
      target_link_options(sinew_${name} PRIVATE
        "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
    endif()
  endif()
endfunction()

sinew_library(runtime
  SOURCES base/*.c model/*.c motion/sample.c deform/*.c
  EXCEPT base/parallel.c
  NEEDS m)
sinew_shared_library(runtime_shared sinew_runtime)
if(SINEW_RUNTIME_ONLY)
  return()
endif()

sinew_library(io
  SOURCES io/*.c io/*/*.c
  USES sinew_runtime
  NEEDS sinew_dependency::jansson sinew_dependency::assimp sinew_dependency::meshoptimizer
        sinew_dependency::xml sinew_dependency::stb)
sinew_library(rig
  SOURCES base/parallel.c geometry/*.c skeleton/*.c skeleton/*/*.c skin/*.c skin/*/*.c motion/*.c
          deform/patch/*.c deform/pose/*.c rig/*.c
  EXCEPT motion/sample.c
  USES sinew_runtime
  NEEDS sinew_dependency::openmp sinew_dependency::amd sinew_dependency::ldl sinew_dependency::qhull)
sinew_library(gpu
  SOURCES deform/gpu/*.c
  USES sinew_rig
  NEEDS ${CMAKE_DL_LIBS})
include(cmake/shaders.cmake)
sinew_library(render
  SOURCES render/*.c
  USES sinew_rig sinew_io
  NEEDS sinew_dependency::stb)
sinew_shared_library(shared sinew)

add_library(sinew_sinew INTERFACE)
sinew_publish(sinew_sinew sinew)
target_link_libraries(sinew_sinew INTERFACE sinew_render sinew_gpu sinew_rig sinew_io)
