# CPack runs this on the staged files. Under /usr, Debian's zsh looks in a folder of its own, and
# man pages are compressed.
set(share "${CPACK_TEMPORARY_DIRECTORY}/usr/share")
if(CPACK_GENERATOR STREQUAL "DEB" AND EXISTS "${share}/man/man1/sinew.1")
  file(RENAME "${share}/zsh/site-functions" "${share}/zsh/vendor-completions")
  execute_process(COMMAND gzip -9n "${share}/man/man1/sinew.1" COMMAND_ERROR_IS_FATAL ANY)
endif()
