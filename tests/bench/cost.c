#include "tests/bench/cost.h"

#include <glib.h>
#include <sys/resource.h>
#include <sys/wait.h>

SsCost ss_cost_of(const char *const *words)
{
    const gint64 start = g_get_monotonic_time();
    GPid child = 0;
    int status = 0;
    struct rusage usage = {0};
    if (!g_spawn_async(NULL, (char **)words, NULL,
                       G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL, NULL,
                       NULL, &child, NULL) ||
        wait4(child, &status, 0, &usage) < 0 || status != 0) {
        g_error("%s %s %s failed", words[0], words[1], words[2]);
    }
    return (SsCost){(double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC, usage.ru_maxrss};
}
