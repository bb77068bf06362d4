/*
 * This is the state of an open NVIDIA card, which the files of this folder share.
 */
#pragma once

#include "kernels/batch.h"
#include "kernels/cuda/driver.h"

#define SS_STAGING_SLOTS 4
#define SS_STAGING_BYTES ((size_t)4 << 20)

/* An upload goes from pinned memory to the card on its own stream, beside running kernels, and only
 * its last short hop into the image waits its turn among them. */
typedef struct {
    void *pinned;
    CUdeviceptr landing;
    CUevent uploaded, consumed;
} SsStagingSlot;

#define SS_GRAPHS 64
#define SS_LARGEST_ARGUMENTS 4096

/* A batch's kernels, one after another. The same kernels come again with other arguments on every frame. */
typedef struct {
    int count;
    SsKernelId kernels[SS_BATCH_LAUNCHES];
    CUgraphNode nodes[SS_BATCH_LAUNCHES];
    CUgraph graph;
    CUgraphExec ready; /* NULL until those kernels have come twice */
} SsGraph;

/* A launch as the driver takes it. It points into itself. */
typedef struct {
    CUDA_KERNEL_NODE_PARAMS node;
    void *extra[5];
    size_t size;
    _Alignas(16) char parameters[SS_LARGEST_ARGUMENTS];
} SsLaunch;

typedef struct {
    SsDevice device;
    SsDriver driver;
    CUdevice card;
    CUcontext context;
    CUmodule module;
    CUfunction functions[SS_KERNEL_COUNT];
    CUstream kernels, uploads, presents;
    int overflowed; /* images in managed memory. While there are any, launches go in tiles. */

    pthread_mutex_t graph_lock;
    SsGraph graphs[SS_GRAPHS];
    int next_graph;
    bool refuses_graphs;

    pthread_mutex_t download_lock;
    void *download_pinned;
    CUevent downloaded;

    pthread_mutex_t staging_lock;
    SsStagingSlot staging[SS_STAGING_SLOTS];
    int next_slot;
} SsCard;

/* Whether a call succeeded. If not, the device has failed. */
bool ss_card_check(SsCard *card, CUresult result, const char *call);
#define SS_CARD_CALL(card, function, ...) ss_card_check(card, (card)->driver.function(__VA_ARGS__), #function)

/* Every use of the driver lies between these two. */
bool ss_card_enter(SsCard *card);
void ss_card_leave(SsCard *card);

void ss_card_describe_launch(const SsCard *card, const SsLink *link, int first_row, int end_row,
                             SsLaunch *launch);
CUresult ss_card_launch(SsCard *card, CUstream stream, const SsLink *link);

/* graphs.c. Both need the context. False if the launches must be made one by one. */
bool ss_card_replay(SsCard *card, const SsLink *links, int count);
void ss_card_close_graphs(SsCard *card);

/* memory.c. The first two need the context. */
bool ss_card_open_staging(SsCard *card);
void ss_card_close_staging(SsCard *card);
void *ss_card_allocate(SsDevice *device, const SsImage *image);
void *ss_card_allocate_overflow(SsDevice *device, const SsImage *image);
void ss_card_release(SsDevice *device, const SsImage *image);
void ss_card_upload(SsDevice *device, const SsTransfer *transfer);
void ss_card_download(SsDevice *device, const SsTransfer *transfer);

/* interop.c */
SsSharedBuffer *ss_card_share(SsDevice *device, unsigned gl_buffer, const char **reason);
bool ss_card_present(SsDevice *device, SsSharedBuffer *buffer, SsPresent job, const char **reason);
void ss_card_unshare(SsDevice *device, SsSharedBuffer *buffer);

static inline void *ss_card_pointer(CUdeviceptr address)
{
    void *pointer;
    memcpy(&pointer, &address, sizeof pointer);
    return pointer;
}
