#include "kernels/cpu/cpu.h"

#include "kernels/backend.h"
#include "kernels/cpu/matrix_product.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#define CHUNKS_PER_THREAD 6
#define BAND_ROWS 8
#define SHARED_BAND_ROWS 32
/* From this size on, freed images would fragment the heap. */
#define MAPPED_BYTES ((size_t)128 << 10)

typedef struct {
    SsDevice device;
    const SsRowLoop *loops;
} CpuDevice;

/* Builds that must be quick to compile leave some instruction sets out. */
#ifdef SS_HAS_ALL_SETS
#define IF_BUILT(loops) (loops)
#else
#define IF_BUILT(loops) NULL
#endif

_Thread_local bool ss_launch_is_alone;

int ss_cpu_list_instruction_sets(SsInstructionSet sets[SS_MOST_INSTRUCTION_SETS])
{
    int count = 0;
    sets[count++] = (SsInstructionSet){"plain", ss_rows_plain, true};
#ifdef __x86_64__
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    const SsInstructionSet wider[] = {{"baseline", IF_BUILT(ss_rows_baseline), true},
                                      {"avx2", ss_rows_avx2, avx2},
                                      {"avx512", IF_BUILT(ss_rows_avx512), avx512}};
    for (size_t i = 0; i < sizeof wider / sizeof *wider; i++) {
        if (wider[i].loops) {
            sets[count++] = wider[i];
        }
    }
#elif defined(__aarch64__)
    sets[count++] = (SsInstructionSet){"neon", ss_rows_neon, true};
#endif
    return count;
}

SsInstructionSet ss_cpu_best_instruction_set(void)
{
    SsInstructionSet sets[SS_MOST_INSTRUCTION_SETS];
    int best = ss_cpu_list_instruction_sets(sets) - 1;
    while (best > 0 && !sets[best].available) {
        best--;
    }
    return sets[best];
}

int ss_cpu_use_threads(int count)
{
    const int before = omp_get_max_threads();
    omp_set_num_threads(count);
    return before;
}
int ss_cpu_count(void)
{
    return omp_get_num_procs();
}

/* Kernels walk many layers at once, which small pages would spend on TLB misses. */
static void *allocate(SsDevice *device, const SsImage *image)
{
    (void)device;
    if (image->bytes < MAPPED_BYTES) {
        return aligned_alloc(64, (image->bytes + 63) / 64 * 64);
    }
    void *data = mmap(NULL, image->bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (data == MAP_FAILED) {
        return NULL;
    }
    madvise(data, image->bytes, MADV_HUGEPAGE);
    return data;
}

static void release(SsDevice *device, const SsImage *image)
{
    (void)device;
    if (image->bytes < MAPPED_BYTES) {
        free(image->plane.data);
    } else {
        munmap(image->plane.data, image->bytes);
    }
}

static void upload(SsDevice *device, const SsTransfer *transfer)
{
    (void)device;
    for (int row = 0; row < transfer->rows; row++) {
        memcpy(transfer->data + (size_t)row * transfer->data_row_bytes,
               (char *)transfer->host + row * transfer->host_row_bytes, transfer->row_bytes);
    }
}

static void download(SsDevice *device, const SsTransfer *transfer)
{
    (void)device;
    for (int row = 0; row < transfer->rows; row++) {
        memcpy((char *)transfer->host + row * transfer->host_row_bytes,
               transfer->data + (size_t)row * transfer->data_row_bytes, transfer->row_bytes);
    }
}

/* Weights fade into denormal numbers, which are slow and mean nothing here. */
static void run_flushing_denormals(SsRowLoop loop, const void *arguments, SsArea area)
{
#ifdef __x86_64__
    const unsigned flush_and_read_as_zero = 0x8040;
    const unsigned before = _mm_getcsr();
    _mm_setcsr(before | flush_and_read_as_zero);
    loop(arguments, area);
    _mm_setcsr(before);
#else
    loop(arguments, area);
#endif
}

static void run_rows(SsRowLoop loop, const void *arguments, SsArea area, int chunks_per_thread)
{
    const int threads = omp_get_max_threads();
    if (threads == 1 || ss_area_height(area) == 1) {
        ss_launch_is_alone = true;
        run_flushing_denormals(loop, arguments, area);
        ss_launch_is_alone = false;
        return;
    }
    const int rows = ss_divide_up(ss_area_height(area), threads * chunks_per_thread);
#pragma omp parallel for schedule(dynamic)
    for (int first = area.top; first < area.bottom; first += rows) {
        run_flushing_denormals(loop, arguments,
                               (SsArea){area.left, first, area.right, ss_int_min(first + rows, area.bottom)});
    }
}

static void launch(SsDevice *device, SsKernelId kernel, const void *arguments, SsArea area)
{
    const SsRowLoop *loops = ((CpuDevice *)device)->loops;
    /* The plain loops are the reference that everything else is checked against. */
    if (kernel == SS_KERNEL_ID_SsMatrixProduct && loops != ss_rows_plain) {
        ss_cpu_matrix_product(arguments);
    } else {
        run_rows(loops[kernel], arguments, area, CHUNKS_PER_THREAD);
    }
}

static void launch_together(SsDevice *device, const SsLink *links, int count)
{
    const int threads = omp_get_max_threads();
    /* Threads meet after every band, so they need larger ones. */
    const int band = threads == 1 ? BAND_ROWS : SHARED_BAND_ROWS * threads;
    int done[SS_MOST_LINKS] = {0};
    bool finished = false;
    for (int front = band; !finished; front += band) {
        int reach = front;
        finished = true;
        for (int i = 0; i < count; i++) {
            const SsLink *link = &links[i];
            const int rows = ss_int_max(reach - link->pace.lag, 0) / link->pace.row_height;
            const int end = ss_int_min(rows, link->area.bottom);
            if (end > done[i]) {
                run_rows(((CpuDevice *)device)->loops[link->kernel], link->arguments,
                         (SsArea){link->area.left, done[i], link->area.right, end}, 1);
                done[i] = end;
            }
            reach = rows * link->pace.row_height;
            finished = finished && end == link->area.bottom;
        }
    }
}

static void destroy(SsDevice *device)
{
    free(device);
}

SsDevice *ss_cpu_device_new(SsInstructionSet set)
{
    static const SsBackend backend = {.allocate = allocate,
                                      .release = release,
                                      .upload = upload,
                                      .download = download,
                                      .launch = launch,
                                      .launch_together = launch_together,
                                      .destroy = destroy};
    CpuDevice *cpu = malloc(sizeof *cpu);
    if (!cpu) {
        abort();
    }
    char name[64];
    snprintf(name, sizeof name, "CPU (%s)", set.name);
    ss_device_init(&cpu->device, &backend, name, SIZE_MAX);
    cpu->loops = set.loops;
    return &cpu->device;
}
