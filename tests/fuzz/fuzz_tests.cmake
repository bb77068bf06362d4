# Each fuzzer's test is a short run from a fixed seed. What it finds goes to the build folder.
target_compile_options(ss_engine PRIVATE -fsanitize=fuzzer-no-link)
foreach(name arguments exchange project weights)
    add_executable(fuzz_${name} fuzz/fuzz_${name}.c)
    target_link_libraries(fuzz_${name} PRIVATE ss_engine -fsanitize=fuzzer)
    add_dependencies(quick_tests fuzz_${name})
    file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/corpus-${name})
    add_test(NAME fuzz_${name} COMMAND fuzz_${name} -seed=1 -runs=15000 -max_len=8000 -timeout=20 -rss_limit_mb=1024
        corpus-${name} ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/seeds/${name} ${CMAKE_CURRENT_SOURCE_DIR}/samples)
    set_tests_properties(fuzz_${name} PROPERTIES LABELS "quick;fuzz")
endforeach()
