/* The card's memory, and the way to and from it. */
#include "kernels/cuda/card.h"

bool ss_card_open_staging(SsCard *card)
{
    const unsigned flags = CU_EVENT_DISABLE_TIMING | CU_EVENT_BLOCKING_SYNC;
    bool opened = true;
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
    __atomic_store_n(&card->overflowed, 1, __ATOMIC_RELAXED);
    return allocate(card, image->bytes, true);
}

void ss_card_release(SsDevice *device, const SsImage *image)
{
    SsCard *card = (SsCard *)device;
    if (ss_card_enter(card)) {
        SS_CARD_CALL(card, cuStreamSynchronize, card->kernels);
        SS_CARD_CALL(card, cuMemFree, (CUdeviceptr)image->plane.data);
        ss_card_leave(card);
    }
}

static bool stage_rows(SsCard *card, const SsTransfer *transfer, int first, int rows)
{
    const SsStagingSlot *slot = &card->staging[card->next_slot];
    card->next_slot = (card->next_slot + 1) % SS_STAGING_SLOTS;
    if (!SS_CARD_CALL(card, cuEventSynchronize, slot->consumed)) {
        return false;
    }
    /* Staged with the image's own padding: a 2D copy within the card may refuse our pitch. */
    for (int row = 0; row < rows; row++) {
        memcpy((char *)slot->pinned + (size_t)row * transfer->data_row_bytes,
               (char *)transfer->host + (first + row) * transfer->host_row_bytes, transfer->row_bytes);
    }
    const size_t bytes = (size_t)rows * transfer->data_row_bytes;
    const CUdeviceptr destination = (CUdeviceptr)transfer->data + (size_t)first * transfer->data_row_bytes;
    return SS_CARD_CALL(card, cuMemcpyHtoDAsync, slot->landing, slot->pinned, bytes, card->uploads) &&
           SS_CARD_CALL(card, cuEventRecord, slot->uploaded, card->uploads) &&
           SS_CARD_CALL(card, cuStreamWaitEvent, card->kernels, slot->uploaded, 0) &&
           SS_CARD_CALL(card, cuMemcpyDtoDAsync, destination, slot->landing, bytes, card->kernels) &&
           SS_CARD_CALL(card, cuEventRecord, slot->consumed, card->kernels);
}

void ss_card_upload(SsDevice *device, const SsTransfer *transfer)
{
    SsCard *card = (SsCard *)device;
    if (!ss_card_enter(card)) {
        return;
    }
    const int most_rows = (int)(SS_STAGING_BYTES / transfer->data_row_bytes);
    pthread_mutex_lock(&card->staging_lock);
    for (int first = 0; first < transfer->rows && !ss_device_failure(device); first += most_rows) {
        stage_rows(card, transfer, first, ss_int_min(most_rows, transfer->rows - first));
    }
    pthread_mutex_unlock(&card->staging_lock);
    ss_card_leave(card);
}

void ss_card_download(SsDevice *device, const SsTransfer *transfer)
{
    SsCard *card = (SsCard *)device;
    const CUDA_MEMCPY2D copy = {
        .srcMemoryType = CU_MEMORYTYPE_DEVICE,
        .srcDevice = (CUdeviceptr)transfer->data,
        .srcPitch = transfer->data_row_bytes,
        .dstMemoryType = CU_MEMORYTYPE_HOST,
        .dstHost = transfer->host,
        .dstPitch = (size_t)transfer->host_row_bytes,
        .WidthInBytes = transfer->row_bytes,
        .Height = (size_t)transfer->rows,
    };
    if (ss_card_enter(card)) {
        if (SS_CARD_CALL(card, cuMemcpy2DAsync, &copy, card->kernels)) {
            SS_CARD_CALL(card, cuStreamSynchronize, card->kernels);
        }
        ss_card_leave(card);
    }
}
