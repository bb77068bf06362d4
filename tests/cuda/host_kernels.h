/* The real CUDA entry points, compiled for the host. */
#pragma once

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const char *name;
    size_t parameter_bytes;
    /* Where the parameters hold pointers. Returns how many. */
    int (*find_pointers)(size_t *offsets, int most);
    /* Runs every thread of a grid, last block first. */
    void (*run)(const void *parameters, const unsigned grid[2], const unsigned block[2]);
} SsHostKernel;

const SsHostKernel *ss_host_kernel_find(const char *name);

#ifdef __cplusplus
}
#endif
