/* The stand-in is worth something only if it refuses misuse. */
#include "kernels/cuda/grid.h"
#include "kernels/list.h"
#include "tests/cuda/stand_in_team.h"

#include <cuda.h>
#include <glib.h>

typedef enum {
    NO_MISUSE,
    NO_CONTEXT,
    HOST_POINTER,
    TOO_MANY_THREADS,
    WRONG_ARGUMENTS,
    FREED_BUFFER,
    UNORDERED_STREAMS,
    PAGEABLE_MEMORY,
    LEAK,
    MISUSE_COUNT
} Misuse;

static const char *const complaints[MISUSE_COUNT] = {
    "",        "*no current context*", "*host pointer*", "*over the limits*", "*arguments differ*",
    "*freed*", "*two streams*",        "*not pinned*",   "*leaked*"};

static void fill_a_buffer(Misuse misuse)
{
    CUcontext context = NULL;
    CUmodule module = NULL;
    CUfunction fill = NULL;
    CUstream streams[2] = {NULL};
    CUdeviceptr buffer;
    const size_t bytes = SS_ROW_PADDING * sizeof(float);
    float pageable[SS_ROW_PADDING];
    float *host = NULL;
    g_autofree char *image = NULL;
    g_assert_true(g_file_get_contents(SS_CUDA_OUTPUT "/kernels.fatbin", &image, NULL, NULL));
    cuInit(0);
    cuDevicePrimaryCtxRetain(&context, 0);
    if (misuse != NO_CONTEXT) {
        cuCtxPushCurrent(context);
    }
    cuModuleLoadData(&module, image);
    cuModuleGetFunction(&fill, module, "ss_fill_grid");
    cuStreamCreate(&streams[0], 0);
    cuStreamCreate(&streams[1], 0);
    cuMemHostAlloc((void **)&host, bytes, 0);
    cuMemAlloc(&buffer, bytes);
    if (misuse == FREED_BUFFER) {
        cuMemFree(buffer);
    }
    struct {
        SsLaunchArea grid;
        SsFill job;
    } parameters = {{0, SS_ROW_PADDING, 0, 1},
                    {ss_plane_packed(host, SS_ROW_PADDING, 1, SS_ROW_PADDING, 1), 7}};
    if (misuse != HOST_POINTER) {
        memcpy(&parameters.job.plane.data, &buffer, sizeof buffer);
    }
    size_t size = sizeof parameters - (misuse == WRONG_ARGUMENTS ? 8 : 0);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): cuda.h defines these markers so. */
    void *extra[] = {CU_LAUNCH_PARAM_BUFFER_POINTER, &parameters, CU_LAUNCH_PARAM_BUFFER_SIZE, &size,
                     CU_LAUNCH_PARAM_END};
    cuLaunchKernel(fill, 1, 1, 1, misuse == TOO_MANY_THREADS ? 256 : 32, 1, 1, 0, streams[0], NULL, extra);
    const CUDA_MEMCPY2D copy = {.srcMemoryType = CU_MEMORYTYPE_DEVICE,
                                .srcDevice = buffer,
                                .srcPitch = bytes,
                                .dstMemoryType = CU_MEMORYTYPE_HOST,
                                .dstHost = misuse == PAGEABLE_MEMORY ? pageable : host,
                                .dstPitch = bytes,
                                .WidthInBytes = bytes,
                                .Height = 1};
    cuMemcpy2DAsync(&copy, streams[misuse == UNORDERED_STREAMS]);
    cuStreamSynchronize(streams[0]);
    g_assert_cmpfloat(host[SS_ROW_PADDING - 1], ==, 7);
    if (misuse != LEAK) {
        cuMemFree(buffer);
    }
    cuMemFreeHost(host);
    cuStreamDestroy(streams[0]);
    cuStreamDestroy(streams[1]);
    cuModuleUnload(module);
    cuCtxPopCurrent(&context);
    cuDevicePrimaryCtxRelease(0);
}

static void test_misuse(const void *complaint)
{
    const Misuse misuse = (Misuse)((const char *const *)complaint - complaints);
    if (g_test_subprocess()) {
        fill_a_buffer(misuse);
        return;
    }
    g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_DEFAULT);
    g_assert_cmpint(g_test_trap_has_passed(), ==, misuse == NO_MISUSE);
    g_test_trap_assert_stderr(complaints[misuse]);
}

static void pass_round(void *found, int member)
{
    ((float *)found)[member] = ss_team_shuffle(ss_team_shuffle((float)member, 7 - member), (member + 1) % 8);
}

static void skip_a_barrier(void *unused G_GNUC_UNUSED, int member)
{
    if (member != 3) {
        ss_team_wait();
    }
}

static void test_teams(void)
{
    if (g_test_subprocess()) {
        ss_team_run(skip_a_barrier, NULL);
        return;
    }
    float found[8];
    ss_team_run(pass_round, found);
    for (int member = 0; member < 8; member++) {
        g_assert_cmpint((int)found[member], ==, (14 - member) % 8);
    }
    g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_DEFAULT);
    g_test_trap_assert_failed();
    g_test_trap_assert_stderr("*different ways*");
}

int main(int count, char **words)
{
    g_test_init(&count, &words, NULL);
    for (int misuse = 0; misuse < MISUSE_COUNT; misuse++) {
        g_autofree char *name = g_strdup_printf("/stand-in/misuse-%d", misuse);
        g_test_add_data_func(name, &complaints[misuse], test_misuse);
    }
    g_test_add_func("/stand-in/teams", test_teams);
    return g_test_run();
}
