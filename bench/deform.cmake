add_executable(bench_deform deform.c)
target_link_libraries(bench_deform PRIVATE sinew_test_scenes ${CMAKE_DL_LIBS})
# The plain loop gets the fused multiply-adds that any other project's build would give it.
target_compile_options(bench_deform PRIVATE -ffp-contract=fast)
