/*
 * The one interface to whatever runs kernels: images, launches, present. Any thread may call
 * anything. A failure sticks to the device: from then on new images have no data and launches do
 * nothing, so callers need only ask ss_device_failure before they trust a result.
 */
#pragma once

#include "kernels/list.h"

typedef struct SsDevice SsDevice;

typedef enum {
    SS_ELEMENT_FLOAT,
    SS_ELEMENT_PIXEL,
    SS_ELEMENT_HALF_PIXEL, /* four half floats */
    SS_ELEMENT_BYTE,
    SS_ELEMENT_WORD,
    SS_ELEMENT_INT,
    SS_ELEMENT_SUM,      /* fixed-point ints */
    SS_ELEMENT_FEATURES, /* four bytes */
    SS_ELEMENT_LINK,     /* ints whose values depend on the order of threads */
} SsElement;

/* A counted block of a device's memory. Read-only once it is shared. */
typedef struct SsImage {
    SsPlane plane;
    SsLevels levels; /* of pixels */
    SsElement element;
    SsDevice *device;
    size_t bytes;
    bool has_overflowed; /* into slower memory */
    int references;
    struct SsImage *next_spare;
} SsImage;

/* Its contents are arbitrary. It keeps its device alive. */
SsImage *ss_image_new(SsDevice *device, SsElement element, int width, int height, int layers);
/* One that holds only an area, which is aligned as area.h says. */
SsImage *ss_image_new_in(SsDevice *device, SsElement element, int width, int height, int layers, SsArea area);
SsImage *ss_image_ref(SsImage *image);
void ss_image_unref(SsImage *image);

/* Copy one layer's area to or from host rows that are `row_bytes` apart. The host's memory is free for
 * reuse on return. After a failure, a download gives zeros. */
void ss_image_upload(SsImage *image, int layer, const void *rows, ptrdiff_t row_bytes);
void ss_image_download(const SsImage *image, int layer, void *rows, ptrdiff_t row_bytes);

size_t ss_element_size(SsElement element);
const char *ss_kernel_name(SsKernelId kernel);
size_t ss_kernel_argument_size(SsKernelId kernel);

/* Runs a kernel for each (x, y) of an area. Launches from one thread take effect in order. */
void ss_device_launch(SsDevice *device, SsKernelId kernel, const void *arguments, SsArea area);

/* These take the kernel's arguments by name. */
#define SS_LAUNCH_IN(device, Arguments, area, ...) \
    ss_device_launch(device, SS_KERNEL_ID_##Arguments, &(const Arguments){__VA_ARGS__}, area)
#define SS_LAUNCH(device, Arguments, width, height, ...) \
    SS_LAUNCH_IN(device, Arguments, ((SsArea){0, 0, width, height}), __VA_ARGS__)
/* Over all of a size, or of a plane's picture. */
#define SS_LAUNCH_OVER(device, Arguments, over, ...) \
    SS_LAUNCH(device, Arguments, (over).width, (over).height, __VA_ARGS__)

/* Between these two, a device may hold a thread's launches back to hand them over together. They nest. */
void ss_device_begin_batch(SsDevice *device);
void ss_device_end_batch(SsDevice *device);
/* Hands them over now. Needed before another thread may use an image that they write. */
void ss_device_flush(SsDevice *device);

/* Waits until everything launched so far is done. */
void ss_device_finish(SsDevice *device);

const char *ss_device_name(const SsDevice *device);
/* The first thing that went wrong, or NULL. */
const char *ss_device_failure(SsDevice *device);
/* Bytes that images may take, or SIZE_MAX if they share the host's memory. */
size_t ss_device_capacity(const SsDevice *device);
/* What it may hold beyond the images that are in use. */
typedef struct {
    size_t spare_bytes;   /* freed, and kept for reuse */
    size_t waiting_bytes; /* for each thread: freed, but still needed by launches that are held back */
} SsDeviceLimits;

void ss_device_set_limits(SsDevice *device, SsDeviceLimits limits);

SsDevice *ss_device_ref(SsDevice *device);
void ss_device_unref(SsDevice *device);

/* A GL pixel buffer that a device fills directly. Only from the thread with the GL context current. */
typedef struct SsSharedBuffer SsSharedBuffer;

/* NULL if the device cannot share this buffer; `*reason` then says why, unless it never can. */
SsSharedBuffer *ss_device_share(SsDevice *device, unsigned gl_buffer, const char **reason);
/* Runs `job`, whose images must be finished, with the buffer as its screen's data. It overtakes other
 * launches. A failure here does not stick to the device. */
bool ss_device_present(SsDevice *device, SsSharedBuffer *buffer, SsPresent job, const char **reason);
void ss_device_unshare(SsDevice *device, SsSharedBuffer *buffer);
