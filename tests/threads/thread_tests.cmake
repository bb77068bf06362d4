# The sources that share state between threads are compiled again with ThreadSanitizer, and take the
# place of the libraries' copies.
set(watched engine/base/cache.c engine/base/job.c engine/base/spill.c engine/base/store.c engine/export/export.c
    engine/media/clip.c engine/analysis/analysis.c engine/frames/scene.c engine/frames/sequence.c
    engine/frames/work.c engine/frames/source.c engine/effects/stage.c kernels/device.c)
list(TRANSFORM watched PREPEND ${PROJECT_SOURCE_DIR}/)
add_executable(test_threads threads/test_threads.c threads/glib_locks.c ${watched})
target_compile_options(test_threads PRIVATE -fsanitize=thread -O1 -g1)
target_link_options(test_threads PRIVATE -fsanitize=thread
    LINKER:--wrap=g_mutex_lock,--wrap=g_mutex_unlock,--wrap=g_cond_wait)
target_link_libraries(test_threads PRIVATE ss_test_support)
add_dependencies(test_threads scenespace)
add_test(NAME threads COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/threads/run $<TARGET_FILE:test_threads>)
