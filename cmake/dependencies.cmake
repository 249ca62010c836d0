# Other people's libraries, as imported targets. scripts/packages.txt names their Debian packages.
find_package(OpenMP REQUIRED COMPONENTS C)

function(sinew_import name library header)
  if(TARGET sinew_dependency::${name})
    return()
  endif()
  find_library(SINEW_${name}_LIBRARY ${library} REQUIRED)
  find_path(SINEW_${name}_INCLUDE ${header} PATH_SUFFIXES suitesparse libxml2 REQUIRED)
  add_library(sinew_dependency::${name} UNKNOWN IMPORTED GLOBAL)
  set_target_properties(sinew_dependency::${name} PROPERTIES
    IMPORTED_LOCATION "${SINEW_${name}_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${SINEW_${name}_INCLUDE}")
endfunction()

sinew_import(amd amd amd.h)
sinew_import(ldl ldl ldl.h)
sinew_import(qhull qhull_r libqhull_r/qhull_ra.h)
sinew_import(meshoptimizer meshoptimizer meshoptimizer.h)
sinew_import(jansson jansson jansson.h)
sinew_import(assimp assimp assimp/cimport.h)
sinew_import(xml xml2 libxml/xmlwriter.h)
sinew_import(stb stb stb/stb_image.h)
