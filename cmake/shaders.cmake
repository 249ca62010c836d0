# Turns each src/deform/gpu/NAME.glsl into NAME.glsl.inc, the bytes of a terminated C string.
file(GLOB shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/deform/gpu/*.glsl)
foreach(shader IN LISTS shaders)
  get_filename_component(name ${shader} NAME)
  file(READ ${shader} digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/shaders/${name}.inc CONTENT "${bytes}0\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${shader})
endforeach()

# Only the headers are needed to build; the libraries are loaded at run time.
find_path(SINEW_egl_INCLUDE EGL/egl.h REQUIRED)
find_path(SINEW_gles_INCLUDE GLES3/gl31.h REQUIRED)
target_include_directories(sinew_gpu_objects PRIVATE ${PROJECT_BINARY_DIR}/shaders)
target_include_directories(sinew_gpu_objects SYSTEM PRIVATE ${SINEW_egl_INCLUDE} ${SINEW_gles_INCLUDE})
