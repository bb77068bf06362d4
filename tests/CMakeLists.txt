set(SS_FOOTAGE ${PROJECT_SOURCE_DIR}/../shared/footage CACHE PATH "Real clips; tests skip without them")

add_library(ss_test_support STATIC support/support.c support/screen.c)
target_link_libraries(ss_test_support PUBLIC ss_engine)
target_compile_definitions(ss_test_support PUBLIC
    SS_BUILD_FOLDER="${PROJECT_BINARY_DIR}" SS_FOOTAGE_FOLDER="${SS_FOOTAGE}")

add_custom_target(quick_tests)

# ss_add_test(<folder>/test_<name>.c [ON_SCREEN] [LABELS ...]). Cases on real footage get a CTest
# entry of their own with WITH_FOOTAGE, so that their skip shows.
function(ss_add_test source)
    cmake_parse_arguments(PARSE_ARGV 1 TEST "ON_SCREEN;WITH_FOOTAGE" "" LABELS)
    get_filename_component(target ${source} NAME_WE)
    string(REPLACE "test_" "" name ${target})
    add_executable(${target} ${source})
    target_link_libraries(${target} PRIVATE ss_test_support)
    add_dependencies(${target} scenespace)
    if("quick" IN_LIST TEST_LABELS)
        add_dependencies(quick_tests ${target})
    endif()
    if(TEST_ON_SCREEN)
        set(launcher ${CMAKE_CURRENT_SOURCE_DIR}/support/on-screen)
    endif()
    add_test(NAME ${name} COMMAND ${launcher} $<TARGET_FILE:${target}> -s /footage)
    set_tests_properties(${name} PROPERTIES LABELS "${TEST_LABELS}" TIMEOUT 900)
    if(TEST_WITH_FOOTAGE)
        add_test(NAME ${name}_footage COMMAND ${target} -p /footage)
        set_tests_properties(${name}_footage PROPERTIES
            LABELS footage SKIP_REGULAR_EXPRESSION "# SKIP there is no footage")
    endif()
endfunction()

ss_add_test(unit/test_caches.c LABELS quick)
ss_add_test(unit/test_splat.c LABELS quick)
ss_add_test(unit/test_instruction_sets.c)
ss_add_test(cli/test_media.c WITH_FOOTAGE LABELS quick)
ss_add_test(cli/test_bad_input.c LABELS quick)
ss_add_test(cli/test_analysis.c WITH_FOOTAGE)
ss_add_test(cli/test_denoise.c)
ss_add_test(cli/test_effects.c)
ss_add_test(cli/test_regions.c)
ss_add_test(window/test_editor.c ON_SCREEN LABELS window)
ss_add_test(window/test_player.c ON_SCREEN LABELS window)

add_executable(bench_effects bench/bench_effects.c)
target_link_libraries(bench_effects PRIVATE ss_engine)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT SS_SANITIZE)
    ss_add_row_loops(test_instruction_sets sixteen_lanes 16 -O1)
    target_compile_definitions(test_instruction_sets PRIVATE SS_HAS_SIXTEEN_LANES)
endif()

if(SS_HAS_CUDA)
    include(cuda/cuda_tests.cmake)
else()
    add_test(NAME cuda COMMAND sh -c "echo 'This build has no CUDA.'; exit 77")
    set_tests_properties(cuda PROPERTIES LABELS cuda SKIP_RETURN_CODE 77)
endif()
