/* GLib's locks and counted boxes use futexes and atomics inside the library, where ThreadSanitizer cannot
 * see them. The linker sends calls to them through here. */
#include <glib.h>
#include <sanitizer/tsan_interface.h>

#define WRAPPED(name, ...) \
    void real_##name(__VA_ARGS__) __asm__("__real_" #name); \
    void wrapped_##name(__VA_ARGS__) __asm__("__wrap_" #name); \
    void wrapped_##name(__VA_ARGS__)

WRAPPED(g_mutex_lock, GMutex *mutex)
{
    real_g_mutex_lock(mutex);
    __tsan_acquire(mutex);
}

WRAPPED(g_mutex_unlock, GMutex *mutex)
{
    __tsan_release(mutex);
    real_g_mutex_unlock(mutex);
}

WRAPPED(g_cond_wait, GCond *condition, GMutex *mutex)
{
    __tsan_release(mutex);
    real_g_cond_wait(condition, mutex);
    __tsan_acquire(mutex);
}
