#include "kernels/cuda/card.h"

#include "kernels/cuda/grid.h"

#include <stdio.h>
#include <stdlib.h>

/* The rows of one tile, of all the images that a kernel touches, fit on any card. */
#define TILE_ROWS 64
/* The driver clamps it to the highest priority that it has. */
#define URGENT (-100)

#define CHECK_SIZE(Arguments, function, shape) \
    _Static_assert(sizeof(SsLaunchArea) + sizeof(Arguments) <= SS_LARGEST_ARGUMENTS, \
                   #Arguments " is too large");
SS_KERNELS(CHECK_SIZE)

#define THREADS_OF(Arguments, function, shape) SS_THREADS_##shape,
static const int threads_per_item[] = {SS_KERNELS(THREADS_OF)};

__asm__(".pushsection .rodata\n"
        ".balign 16\n"
        "ss_fat_binary: .incbin \"" SS_FAT_BINARY "\"\n"
        ".popsection\n");
extern const char ss_fat_binary[] __attribute__((visibility("hidden")));

bool ss_card_check(SsCard *card, CUresult result, const char *call)
{
    if (result != CUDA_SUCCESS) {
        ss_device_fail(&card->device, "%s gave %s", call, ss_driver_error_name(&card->driver, result));
    }
    return result == CUDA_SUCCESS;
}

bool ss_card_enter(SsCard *card)
{
    return SS_CARD_CALL(card, cuCtxPushCurrent, card->context);
}

void ss_card_leave(SsCard *card)
{
    CUcontext popped = NULL;
    SS_CARD_CALL(card, cuCtxPopCurrent, &popped);
}

void ss_card_describe_launch(const SsCard *card, const SsLink *link, int first_row, int end_row,
                             SsLaunch *launch)
{
    const int block_height = ss_int_min(ss_area_height(link->area), SS_BLOCK_HEIGHT);
    const SsLaunchArea grid = {link->area.left * threads_per_item[link->kernel],
                               link->area.right * threads_per_item[link->kernel], first_row, end_row};
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): cuda.h defines these markers so. */
    void *extra[] = {CU_LAUNCH_PARAM_BUFFER_POINTER, launch->parameters, CU_LAUNCH_PARAM_BUFFER_SIZE,
                     &launch->size, CU_LAUNCH_PARAM_END};
    launch->size = sizeof grid + ss_kernel_argument_size(link->kernel);
    memcpy(launch->extra, extra, sizeof extra);
    memcpy(launch->parameters, &grid, sizeof grid);
    memcpy(launch->parameters + sizeof grid, link->arguments, ss_kernel_argument_size(link->kernel));
    launch->node = (CUDA_KERNEL_NODE_PARAMS){
        .func = card->functions[link->kernel],
        .gridDimX = (unsigned)ss_divide_up(grid.end_thread - grid.first_thread, SS_BLOCK_WIDTH),
        .gridDimY = (unsigned)ss_divide_up(end_row - first_row, block_height),
        .gridDimZ = 1,
        .blockDimX = SS_BLOCK_WIDTH,
        .blockDimY = (unsigned)block_height,
        .blockDimZ = 1,
        .extra = launch->extra};
}

CUresult ss_card_launch(SsCard *card, CUstream stream, const SsLink *link)
{
    const int tile = __atomic_load_n(&card->overflowed, __ATOMIC_RELAXED) ? TILE_ROWS : link->area.bottom;
    CUresult result = CUDA_SUCCESS;
    for (int first = link->area.top; first < link->area.bottom && result == CUDA_SUCCESS; first += tile) {
        SsLaunch launch;
        ss_card_describe_launch(card, link, first, ss_int_min(first + tile, link->area.bottom), &launch);
        const CUDA_KERNEL_NODE_PARAMS *node = &launch.node;
        result = card->driver.cuLaunchKernel(node->func, node->gridDimX, node->gridDimY, 1, node->blockDimX,
                                             node->blockDimY, 1, 0, stream, NULL, node->extra);
    }
    return result;
}

static void launch_batch(SsDevice *device, const SsLink *links, int count)
{
    SsCard *card = (SsCard *)device;
    if (!ss_card_enter(card)) {
        return;
    }
    bool goes_on =
        __atomic_load_n(&card->overflowed, __ATOMIC_RELAXED) || !ss_card_replay(card, links, count);
    for (int i = 0; goes_on && i < count; i++) {
        goes_on = ss_card_check(card, ss_card_launch(card, card->kernels, &links[i]),
                                ss_kernel_name(links[i].kernel));
    }
    ss_card_leave(card);
}

static void launch(SsDevice *device, SsKernelId kernel, const void *arguments, SsArea area)
{
    launch_batch(device, &(SsLink){kernel, (void *)arguments, area}, 1);
}

static void finish(SsDevice *device)
{
    SsCard *card = (SsCard *)device;
    if (ss_card_enter(card)) {
        SS_CARD_CALL(card, cuStreamSynchronize, card->kernels);
        ss_card_leave(card);
    }
}

/* Safe on a half-opened card. */
static void destroy(SsDevice *device)
{
    SsCard *card = (SsCard *)device;
    const SsDriver *driver = &card->driver;
    if (card->context && ss_card_enter(card)) {
        const CUstream streams[] = {card->uploads, card->kernels, card->presents};
        for (int i = 0; i < 3; i++) {
            if (streams[i]) {
                driver->cuStreamSynchronize(streams[i]);
                driver->cuStreamDestroy(streams[i]);
            }
        }
        ss_card_close_graphs(card);
        ss_card_close_staging(card);
        if (card->module) {
            driver->cuModuleUnload(card->module);
        }
        ss_card_leave(card);
    }
    if (card->context) {
        driver->cuDevicePrimaryCtxRelease(card->card);
    }
    free(card);
}

static bool load_kernels(SsCard *card)
{
    bool loaded = SS_CARD_CALL(card, cuModuleLoadData, &card->module, ss_fat_binary);
    for (SsKernelId kernel = 0; loaded && kernel < SS_KERNEL_COUNT; kernel++) {
        char name[64];
        snprintf(name, sizeof name, "%s_grid", ss_kernel_name(kernel));
        loaded = SS_CARD_CALL(card, cuModuleGetFunction, &card->functions[kernel], card->module, name);
    }
    return loaded;
}

static void open_card(SsCard *card)
{
    if (!SS_CARD_CALL(card, cuDevicePrimaryCtxRetain, &card->context, card->card) || !ss_card_enter(card)) {
        return;
    }
    size_t total = 0;
    if (load_kernels(card) && SS_CARD_CALL(card, cuStreamCreate, &card->kernels, CU_STREAM_NON_BLOCKING) &&
        SS_CARD_CALL(card, cuStreamCreate, &card->uploads, CU_STREAM_NON_BLOCKING) &&
        SS_CARD_CALL(card, cuStreamCreateWithPriority, &card->presents, CU_STREAM_NON_BLOCKING, URGENT) &&
        ss_card_open_staging(card)) {
        SS_CARD_CALL(card, cuMemGetInfo, &card->device.capacity, &total);
    }
    ss_card_leave(card);
}

SsDevice *ss_cuda_device_new(SsCudaReport *report)
{
    static const SsBackend backend = {
        .allocate = ss_card_allocate,
        .release = ss_card_release,
        .upload = ss_card_upload,
        .download = ss_card_download,
        .launch = launch,
        .destroy = destroy,
        .allocate_overflow = ss_card_allocate_overflow,
        .launch_batch = launch_batch,
        .finish = finish,
        .share = ss_card_share,
        .present = ss_card_present,
        .unshare = ss_card_unshare,
    };
    SsCard *card = calloc(1, sizeof *card);
    if (!card) {
        abort();
    }
    if (!ss_driver_open(&card->driver, &card->card, report)) {
        free(card);
        return NULL;
    }
    ss_device_init(&card->device, &backend, report->detail, 0);

    pthread_mutex_init(&card->staging_lock, NULL);
    pthread_mutex_init(&card->download_lock, NULL);
    pthread_mutex_init(&card->graph_lock, NULL);
    open_card(card);
    if (ss_device_failure(&card->device)) {
        report->state = SS_CUDA_BROKEN;
        snprintf(report->detail, sizeof report->detail, "%s", card->device.failure);
        destroy(&card->device);
        return NULL;
    }
    return &card->device;
}
