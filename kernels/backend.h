/*
 * A back end is what one kind of device must implement. device.c does the counting, pooling and checking
 * above it.
 */
#pragma once

#include "kernels/chain.h"

#include <pthread.h>

typedef struct {
    void *host;
    ptrdiff_t host_row_bytes;
    char *data; /* on the device */
    size_t data_row_bytes;
    size_t row_bytes; /* to copy */
    int rows;
} SsTransfer;

typedef struct {
    /* NULL when there is no room. */
    void *(*allocate)(SsDevice *device, const SsImage *image);
    void (*release)(SsDevice *device, const SsImage *image);
    void (*upload)(SsDevice *device, const SsTransfer *transfer);
    void (*download)(SsDevice *device, const SsTransfer *transfer);
    void (*launch)(SsDevice *device, SsKernelId kernel, const void *arguments, SsArea area);
    void (*destroy)(SsDevice *device);
    /* The rest may be NULL. */
    void *(*allocate_overflow)(SsDevice *device, const SsImage *image); /* slower, as a last resort */
    void (*launch_together)(SsDevice *device, const SsLink *links, int count);
    void (*launch_batch)(SsDevice *device, const SsLink *links, int count); /* in order */
    void (*finish)(SsDevice *device);
    SsSharedBuffer *(*share)(SsDevice *device, unsigned gl_buffer, const char **reason);
    bool (*present)(SsDevice *device, SsSharedBuffer *buffer, SsPresent job, const char **reason);
    void (*unshare)(SsDevice *device, SsSharedBuffer *buffer);
} SsBackend;

/* The first member of a backend's own struct. */
struct SsDevice {
    const SsBackend *backend;
    char name[128];
    size_t capacity;

    int references;
    pthread_mutex_t lock;
    bool failed;
    char failure[256];
    SsImage *spares; /* freed images, newest first: fresh memory is slow to get on every device */
    SsDeviceLimits limits;
};

void ss_device_init(SsDevice *device, const SsBackend *backend, const char *name, size_t capacity);
void ss_device_fail(SsDevice *device, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Gives pooled memory back. */
void ss_device_drop_spares(SsDevice *device);
