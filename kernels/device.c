#include "kernels/batch.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Until a budget says otherwise. */
#define USUAL_SPARE_BYTES ((size_t)64 << 20)
#define USUAL_WAITING_BYTES ((size_t)16 << 20)
/* The pool is searched from end to end. */
#define MOST_SPARES 1024

#define KERNEL_NAME(Arguments, function, shape) #function,
#define KERNEL_SIZE(Arguments, function, shape) sizeof(Arguments),

const char *ss_kernel_name(SsKernelId kernel)
{
    static const char *const names[] = { SS_KERNELS(KERNEL_NAME) };
    return names[kernel];
}

size_t ss_kernel_argument_size(SsKernelId kernel)
{
    static const size_t sizes[] = { SS_KERNELS(KERNEL_SIZE) };
    return sizes[kernel];
}

size_t ss_element_size(SsElement element)
{
    switch (element) {
    case SS_ELEMENT_BYTE:
        return 1;
    case SS_ELEMENT_WORD:
        return 2;
    case SS_ELEMENT_PIXEL:
    case SS_ELEMENT_HALF_PIXEL:
        return sizeof(SsPixel);
    default:
        return 4;
    }
}

void ss_device_init(SsDevice *device, const SsBackend *backend, const char *name, size_t capacity)
{
    *device = (SsDevice){.backend = backend,
                         .capacity = capacity,
                         .references = 1,
                         .limits = {USUAL_SPARE_BYTES, USUAL_WAITING_BYTES}};
    snprintf(device->name, sizeof device->name, "%.127s", name);
    pthread_mutex_init(&device->lock, NULL);
}

static bool has_failed(SsDevice *device)
{
    return __atomic_load_n(&device->failed, __ATOMIC_ACQUIRE);
}

void ss_device_fail(SsDevice *device, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    pthread_mutex_lock(&device->lock);
    if (!has_failed(device)) {
        vsnprintf(device->failure, sizeof device->failure, format, arguments);
        __atomic_store_n(&device->failed, true, __ATOMIC_RELEASE);
    }
    pthread_mutex_unlock(&device->lock);
    va_end(arguments);
}

const char *ss_device_failure(SsDevice *device)
{
    return has_failed(device) ? device->failure : NULL;
}

const char *ss_device_name(const SsDevice *device)
{
    return device->name;
}
size_t ss_device_capacity(const SsDevice *device)
{
    return device->capacity;
}

static void release_images(SsDevice *device, SsImage *first)
{
    while (first) {
        SsImage *next = first->next_spare;
        if (first->plane.data) {
            device->backend->release(device, first);
        }
        free(first);
        first = next;
    }
}

void ss_device_drop_spares(SsDevice *device)
{
    pthread_mutex_lock(&device->lock);
    SsImage *spares = device->spares;
    device->spares = NULL;
    pthread_mutex_unlock(&device->lock);
    release_images(device, spares);
}

void ss_device_set_limits(SsDevice *device, SsDeviceLimits limits)
{
    pthread_mutex_lock(&device->lock);
    device->limits = limits;
    pthread_mutex_unlock(&device->lock);
}

SsDevice *ss_device_ref(SsDevice *device)
{
    __atomic_add_fetch(&device->references, 1, __ATOMIC_RELAXED);
    return device;
}

void ss_device_unref(SsDevice *device)
{
    if (device && __atomic_sub_fetch(&device->references, 1, __ATOMIC_ACQ_REL) == 0) {
        ss_device_drop_spares(device);
        device->backend->destroy(device);
    }
}

/* Areas differ from frame to frame, so a spare may be somewhat too large. */
static bool suits(const SsImage *spare, const SsImage *wanted)
{
    return spare->bytes >= wanted->bytes && spare->bytes <= wanted->bytes + wanted->bytes / 4;
}

static SsImage *take_spare(SsDevice *device, const SsImage *wanted)
{
    pthread_mutex_lock(&device->lock);

    SsImage **link = &device->spares;
    while (*link && !suits(*link, wanted)) {
        link = &(*link)->next_spare;
    }
    SsImage *spare = *link;
    if (spare) {
        *link = spare->next_spare;
    }
    pthread_mutex_unlock(&device->lock);
    return spare;
}

static void keep_spare(SsDevice *device, SsImage *image)
{
    pthread_mutex_lock(&device->lock);
    image->next_spare = device->spares;
    device->spares = image;
    size_t room = device->limits.spare_bytes;
    SsImage **link = &device->spares;
    for (int count = 0; *link && (*link)->bytes <= room && count < MOST_SPARES; count++) {
        room -= (*link)->bytes;
        link = &(*link)->next_spare;
    }
    SsImage *surplus = *link;
    *link = NULL;
    pthread_mutex_unlock(&device->lock);
    release_images(device, surplus);
}

static void *allocate(SsDevice *device, SsImage *image)
{
    if (has_failed(device)) {
        return NULL;
    }
    void *data = device->backend->allocate(device, image);
    if (!data) {
        ss_device_flush(device);
        ss_device_drop_spares(device);
        data = device->backend->allocate(device, image);
    }
    if (!data && device->backend->allocate_overflow && !has_failed(device)) {
        data = device->backend->allocate_overflow(device, image);
        image->has_overflowed = data != NULL;
    }
    if (!data) {
        ss_device_fail(device, "there is no memory for another %zu MiB", (image->bytes >> 20) + 1);
    }
    return data;
}

/* Layers a whole number of pages apart would all fall into the same few cache lines. */
static ptrdiff_t gap_between_layers(SsElement element, ptrdiff_t layer_size, int layers)
{
    const ptrdiff_t page = 1024;
    const ptrdiff_t five_lines = 80;
    return (element == SS_ELEMENT_FLOAT || element == SS_ELEMENT_SUM) && layers > 1
               ? (page + five_lines - layer_size % page) % page
               : 0;
}

SsImage *ss_image_new(SsDevice *device, SsElement element, int width, int height, int layers)
{
    return ss_image_new_in(device, element, width, height, layers, (SsArea){0, 0, width, height});
}

SsImage *ss_image_new_in(SsDevice *device, SsElement element, int width, int height, int layers, SsArea area)
{
    const int stride = ss_divide_up(ss_area_width(area), SS_ROW_PADDING) * SS_ROW_PADDING;
    const ptrdiff_t layer_size = (ptrdiff_t)stride * ss_area_height(area);
    const SsPlane plane = {NULL,   width,  height,
                           stride, layers, layer_size + gap_between_layers(element, layer_size, layers),
                           area};
    /* One more row of padding, for lanes that start late in the last row. */
    const size_t elements = (size_t)(layers * plane.layer_stride) + SS_ROW_PADDING;
    SsImage wanted = {.plane = plane,
                      .element = element,
                      .device = ss_device_ref(device),
                      .bytes = elements * ss_element_size(element),
                      .references = 1};
    SsImage *image = take_spare(device, &wanted);
    wanted.plane.data = image ? image->plane.data : allocate(device, &wanted);
    wanted.bytes = image ? image->bytes : wanted.bytes;
    image = image ? image : malloc(sizeof *image);
    if (!image) {
        abort();
    }
    *image = wanted;
    return image;
}

SsImage *ss_image_ref(SsImage *image)
{
    __atomic_add_fetch(&image->references, 1, __ATOMIC_RELAXED);
    return image;
}

static void recycle(SsImage *image)
{
    SsDevice *device = image->device;
    /* In the pool it would keep the device slow. */
    if (image->has_overflowed) {
        image->next_spare = NULL;
        release_images(device, image);
    } else {
        keep_spare(device, image);
    }
    ss_device_unref(device);
}

void ss_image_unref(SsImage *image)
{
    if (image && !ss_batch_takes_reference(image) &&
        __atomic_sub_fetch(&image->references, 1, __ATOMIC_ACQ_REL) == 0) {
        recycle(image);
    }
}

static SsTransfer plan_transfer(const SsImage *image, int layer, void *rows, ptrdiff_t row_bytes)
{
    const size_t size = ss_element_size(image->element);
    char *first = image->plane.data;
    return (SsTransfer){.host = rows,
                        .host_row_bytes = row_bytes,
                        .data = first ? first + (size_t)(layer * image->plane.layer_stride) * size : NULL,
                        .data_row_bytes = (size_t)image->plane.stride * size,
                        .row_bytes = (size_t)ss_area_width(image->plane.area) * size,
                        .rows = ss_area_height(image->plane.area)};
}

void ss_image_upload(SsImage *image, int layer, const void *rows, ptrdiff_t row_bytes)
{
    const SsTransfer transfer = plan_transfer(image, layer, (void *)rows, row_bytes);
    ss_device_flush(image->device);
    if (!has_failed(image->device)) {
        image->device->backend->upload(image->device, &transfer);
    }
}

void ss_image_download(const SsImage *image, int layer, void *rows, ptrdiff_t row_bytes)
{
    const SsTransfer transfer = plan_transfer(image, layer, rows, row_bytes);
    ss_device_flush(image->device);
    if (!has_failed(image->device)) {
        image->device->backend->download(image->device, &transfer);
    }
    for (int row = 0; row < transfer.rows && has_failed(image->device); row++) {
        memset((char *)rows + row * row_bytes, 0, transfer.row_bytes);
    }
}

void ss_device_launch(SsDevice *device, SsKernelId kernel, const void *arguments, SsArea area)
{
    if (!ss_area_is_empty(area) && !has_failed(device) &&
        !ss_batch_takes_launch(device, kernel, arguments, area)) {
        device->backend->launch(device, kernel, arguments, area);
    }
}

void ss_device_finish(SsDevice *device)
{
    ss_device_flush(device);
    if (device->backend->finish && !has_failed(device)) {
        device->backend->finish(device);
    }
}

SsSharedBuffer *ss_device_share(SsDevice *device, unsigned gl_buffer, const char **reason)
{
    *reason = NULL;
    return device->backend->share && !has_failed(device) ? device->backend->share(device, gl_buffer, reason)
                                                         : NULL;
}

bool ss_device_present(SsDevice *device, SsSharedBuffer *buffer, SsPresent job, const char **reason)
{
    *reason = ss_device_failure(device);
    return !has_failed(device) && device->backend->present(device, buffer, job, reason);
}

void ss_device_unshare(SsDevice *device, SsSharedBuffer *buffer)
{
    device->backend->unshare(device, buffer);
}
