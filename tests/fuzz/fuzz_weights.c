#include "engine/networks/safetensors.h"
#include "tests/fuzz/fuzz.h"

#include <sys/mman.h>
#include <unistd.h>

int fuzz(const uint8_t *data, size_t size)
{
    const int file = memfd_create("weights", 0);
    g_assert_cmpint(write(file, data, size), ==, (ssize_t)size);
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", file);
    g_autoptr(GError) error = NULL;
    g_autoptr(SsWeights) weights = ss_weights_open(path, &error);
    g_autofree float *numbers = weights ? ss_weights_read(weights, "a", 2, &error) : NULL;
    g_assert_true((numbers == NULL) == (error != NULL));
    close(file);
    return 0;
}
