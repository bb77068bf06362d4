/* The card's memory, and the way to and from it. */
#include "kernels/cuda/card.h"

bool ss_card_open_staging(SsCard *card)
{
    const unsigned flags = CU_EVENT_DISABLE_TIMING | CU_EVENT_BLOCKING_SYNC;
    bool opened = SS_CARD_CALL(card, cuMemHostAlloc, &card->download_pinned, SS_STAGING_BYTES, 0) &&
                  SS_CARD_CALL(card, cuEventCreate, &card->downloaded, flags);
    for (SsStagingSlot *slot = card->staging; opened && slot < card->staging + SS_STAGING_SLOTS; slot++) {
        opened = SS_CARD_CALL(card, cuMemHostAlloc, &slot->pinned, SS_STAGING_BYTES,
                              CU_MEMHOSTALLOC_WRITECOMBINED) &&
                 SS_CARD_CALL(card, cuMemAlloc, &slot->landing, SS_STAGING_BYTES) &&
                 SS_CARD_CALL(card, cuEventCreate, &slot->uploaded, flags) &&
                 SS_CARD_CALL(card, cuEventCreate, &slot->consumed, flags);
    }
    return opened;
}

void ss_card_close_staging(SsCard *card)
{
    const SsDriver *driver = &card->driver;
    if (card->download_pinned) {
        driver->cuMemFreeHost(card->download_pinned);
    }
    if (card->downloaded) {
        driver->cuEventDestroy(card->downloaded);
    }
    for (SsStagingSlot *slot = card->staging; slot < card->staging + SS_STAGING_SLOTS; slot++) {
        if (slot->pinned) {
            driver->cuMemFreeHost(slot->pinned);
        }
        if (slot->landing) {
            driver->cuMemFree(slot->landing);
        }
        if (slot->uploaded) {
            driver->cuEventDestroy(slot->uploaded);
        }
        if (slot->consumed) {
            driver->cuEventDestroy(slot->consumed);
        }
    }
}

static void *allocate(SsCard *card, size_t bytes, bool managed)
{
    if (!ss_card_enter(card)) {
        return NULL;
    }
    CUdeviceptr address = 0;
    const CUresult result = managed ? card->driver.cuMemAllocManaged(&address, bytes, CU_MEM_ATTACH_GLOBAL)
                                    : card->driver.cuMemAlloc(&address, bytes);
    const bool allocated = result != CUDA_ERROR_OUT_OF_MEMORY &&
                           ss_card_check(card, result, managed ? "cuMemAllocManaged" : "cuMemAlloc");
    ss_card_leave(card);
    return allocated ? ss_card_pointer(address) : NULL;
}

void *ss_card_allocate(SsDevice *device, const SsImage *image)
{
    return allocate((SsCard *)device, image->bytes, false);
}

/* The driver pages managed memory in as a tile needs it, and out again for the next. */
void *ss_card_allocate_overflow(SsDevice *device, const SsImage *image)
{
    SsCard *card = (SsCard *)device;
    void *data = allocate(card, image->bytes, true);
    __atomic_add_fetch(&card->overflowed, data != NULL, __ATOMIC_RELAXED);
    return data;
}

void ss_card_release(SsDevice *device, const SsImage *image)
{
    SsCard *card = (SsCard *)device;
    __atomic_sub_fetch(&card->overflowed, image->has_overflowed, __ATOMIC_RELAXED);
    if (ss_card_enter(card)) {
        SS_CARD_CALL(card, cuStreamSynchronize, card->kernels);
        SS_CARD_CALL(card, cuMemFree, (CUdeviceptr)image->plane.data);
        ss_card_leave(card);
    }
}

static void stage_rows(SsCard *card, const SsTransfer *transfer, int first, int rows)
{
    const SsStagingSlot *slot = &card->staging[card->next_slot];
    card->next_slot = (card->next_slot + 1) % SS_STAGING_SLOTS;
    if (!SS_CARD_CALL(card, cuEventSynchronize, slot->consumed)) {
        return;
    }
    /* Staged with the image's own padding: a 2D copy within the card may refuse our pitch. */
    for (int row = 0; row < rows; row++) {
        memcpy((char *)slot->pinned + (size_t)row * transfer->data_row_bytes,
               (char *)transfer->host + (first + row) * transfer->host_row_bytes, transfer->row_bytes);
    }
    const size_t bytes = (size_t)rows * transfer->data_row_bytes;
    const CUdeviceptr destination = (CUdeviceptr)transfer->data + (size_t)first * transfer->data_row_bytes;
    if (SS_CARD_CALL(card, cuMemcpyHtoDAsync, slot->landing, slot->pinned, bytes, card->uploads) &&
        SS_CARD_CALL(card, cuEventRecord, slot->uploaded, card->uploads) &&
        SS_CARD_CALL(card, cuStreamWaitEvent, card->kernels, slot->uploaded, 0) &&
        SS_CARD_CALL(card, cuMemcpyDtoDAsync, destination, slot->landing, bytes, card->kernels)) {
        SS_CARD_CALL(card, cuEventRecord, slot->consumed, card->kernels);
    }
}

static void transfer_in_parts(SsCard *card, const SsTransfer *transfer, pthread_mutex_t *lock,
                              void (*move_rows)(SsCard *, const SsTransfer *, int, int))
{
    if (!ss_card_enter(card)) {
        return;
    }
    const int most_rows = ss_int_max((int)(SS_STAGING_BYTES / transfer->data_row_bytes), 1);
    if (transfer->data_row_bytes > SS_STAGING_BYTES) {
        ss_device_fail(&card->device, "a row of %zu bytes is too long to copy", transfer->data_row_bytes);
    }
    pthread_mutex_lock(lock);
    for (int first = 0; first < transfer->rows && !ss_device_failure(&card->device); first += most_rows) {
        move_rows(card, transfer, first, ss_int_min(most_rows, transfer->rows - first));
    }
    pthread_mutex_unlock(lock);
    ss_card_leave(card);
}

void ss_card_upload(SsDevice *device, const SsTransfer *transfer)
{
    transfer_in_parts((SsCard *)device, transfer, &((SsCard *)device)->staging_lock, stage_rows);
}

/* Into pageable memory the driver would copy in small steps, and hold up every other thread's calls
 * meanwhile. */
static void fetch_rows(SsCard *card, const SsTransfer *transfer, int first, int rows)
{
    const CUDA_MEMCPY2D copy = {
        .srcMemoryType = CU_MEMORYTYPE_DEVICE,
        .srcDevice = (CUdeviceptr)transfer->data + (size_t)first * transfer->data_row_bytes,
        .srcPitch = transfer->data_row_bytes,
        .dstMemoryType = CU_MEMORYTYPE_HOST,
        .dstHost = card->download_pinned,
        .dstPitch = transfer->row_bytes,
        .WidthInBytes = transfer->row_bytes,
        .Height = (size_t)rows,
    };
    const bool has_arrived = SS_CARD_CALL(card, cuMemcpy2DAsync, &copy, card->kernels) &&
                             SS_CARD_CALL(card, cuEventRecord, card->downloaded, card->kernels) &&
                             SS_CARD_CALL(card, cuEventSynchronize, card->downloaded);
    for (int row = 0; has_arrived && row < rows; row++) {
        memcpy((char *)transfer->host + (first + row) * transfer->host_row_bytes,
               (char *)card->download_pinned + (size_t)row * transfer->row_bytes, transfer->row_bytes);
    }
}

void ss_card_download(SsDevice *device, const SsTransfer *transfer)
{
    transfer_in_parts((SsCard *)device, transfer, &((SsCard *)device)->download_lock, fetch_rows);
}
