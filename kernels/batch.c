#include "kernels/batch.h"

#include <stdlib.h>

#define MOST_HELD 512

static _Thread_local struct {
    SsDevice *device;
    int depth, count;
    SsLink links[SS_BATCH_LAUNCHES];
    SsImage *held[MOST_HELD];
    int held_count;
    size_t freed_bytes;
} batch;

void ss_device_begin_batch(SsDevice *device)
{
    if (device->backend->launch_batch && (batch.depth == 0 || batch.device == device)) {
        batch.device = device;
        batch.depth++;
    }
}

void ss_device_end_batch(SsDevice *device)
{
    ss_device_flush(device);
    if (batch.device == device && --batch.depth == 0) {
        batch.device = NULL;
    }
}

void ss_device_flush(SsDevice *device)
{
    if (batch.device != device || batch.count == 0) {
        return;
    }
    if (!ss_device_failure(device)) {
        device->backend->launch_batch(device, batch.links, batch.count);
    }
    while (batch.count > 0) {
        free(batch.links[--batch.count].arguments);
    }
    batch.freed_bytes = 0;
    while (batch.held_count > 0) {
        ss_image_unref(batch.held[--batch.held_count]);
    }
}

bool ss_batch_takes_launch(SsDevice *device, SsKernelId kernel, const void *arguments, SsArea area)
{
    if (batch.device != device) {
        return false;
    }
    if (batch.count == SS_BATCH_LAUNCHES || batch.freed_bytes > device->limits.waiting_bytes) {
        ss_device_flush(device);
    }
    batch.links[batch.count++] = ss_link_keeping_arguments((SsLink){kernel, (void *)arguments, area});
    return true;
}

bool ss_batch_takes_reference(SsImage *image)
{
    if (batch.held_count == MOST_HELD && batch.count > 0) {
        ss_device_flush(image->device);
    }
    if (batch.device != image->device || batch.count == 0) {
        return false;
    }
    batch.held[batch.held_count++] = image;
    batch.freed_bytes += __atomic_load_n(&image->references, __ATOMIC_RELAXED) == 1 ? image->bytes : 0;
    return true;
}
