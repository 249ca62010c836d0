# Other people's libraries, as imported targets, for the build and for users of the installed static
# libraries. sinew_missing lists those not found. scripts/packages.txt names their Debian packages.
set(sinew_missing "")

function(sinew_import name library header)
  if(TARGET sinew_dependency::${name})
    return()
  endif()
  find_library(SINEW_${name}_LIBRARY ${library})
  find_path(SINEW_${name}_INCLUDE ${header} PATH_SUFFIXES suitesparse libxml2)
  if(NOT SINEW_${name}_LIBRARY OR NOT SINEW_${name}_INCLUDE)
    set(sinew_missing ${sinew_missing} lib${library} PARENT_SCOPE)
    return()
  endif()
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

# A project that links the installed libraries may have enabled C++ alone.
find_package(OpenMP QUIET)
if(NOT TARGET OpenMP::OpenMP_C AND NOT TARGET OpenMP::OpenMP_CXX)
  list(APPEND sinew_missing OpenMP)
elseif(NOT TARGET sinew_dependency::openmp)
  add_library(sinew_dependency::openmp INTERFACE IMPORTED)
  if(TARGET OpenMP::OpenMP_C)
    target_link_libraries(sinew_dependency::openmp INTERFACE OpenMP::OpenMP_C)
  else()
    target_link_libraries(sinew_dependency::openmp INTERFACE OpenMP::OpenMP_CXX)
  endif()
endif()
list(JOIN sinew_missing ", " sinew_missing)
