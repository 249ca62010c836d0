# find_package(sinew [COMPONENTS name...]) gives the targets sinew::NAME. Only the static libraries
# beyond the runtime need the development files of other libraries.
include("${CMAKE_CURRENT_LIST_DIR}/sinew-targets.cmake")

set(sinew_missing "")
if(EXISTS "${CMAKE_CURRENT_LIST_DIR}/sinew-static-targets.cmake")
  include("${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake")
  if(NOT sinew_missing)
    include("${CMAKE_CURRENT_LIST_DIR}/sinew-static-targets.cmake")
  elseif(NOT sinew_FIND_COMPONENTS)
    set(sinew_FOUND FALSE)
  endif()
endif()

set(sinew_NOT_FOUND_MESSAGE "")
foreach(sinew_component IN LISTS sinew_FIND_COMPONENTS)
  if(TARGET sinew::${sinew_component})
    set(sinew_${sinew_component}_FOUND TRUE)
  elseif(sinew_FIND_REQUIRED_${sinew_component})
    set(sinew_FOUND FALSE)
    string(APPEND sinew_NOT_FOUND_MESSAGE "There is no sinew::${sinew_component}. ")
  endif()
endforeach()
if(sinew_missing)
  string(APPEND sinew_NOT_FOUND_MESSAGE "The static libraries need the development files of "
    "${sinew_missing}. The components shared and runtime do not.")
endif()
