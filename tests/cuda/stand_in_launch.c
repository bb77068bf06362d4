/* Modules and launches. Parameter sizes and launch bounds come from nvcc's own PTX. */
#include "tests/cuda/host_kernels.h"
#include "tests/cuda/stand_in.h"

#include "kernels/cuda/grid.h"

#define FAT_BINARY_MAGIC 0xba55ed50
#define MOST_POINTERS 64
#define FEW_THREADS 10000

struct CUmod_st {
    char *ptx;
    GSList *functions;
};

struct CUfunc_st {
    const SsHostKernel *kernel;
    size_t parameter_bytes, most_threads;
};

CUresult cuModuleLoadData(CUmodule *module, const void *image)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_require((uintptr_t)image % 8 == 0 && *(const guint32 *)image == FAT_BINARY_MAGIC,
               "the image is not an aligned fat binary");
    *module = ss_handle_new("module", sizeof **module);
    ss_require(g_file_get_contents(SS_CUDA_OUTPUT "/kernels.ptx", &(*module)->ptx, NULL, NULL),
               "the PTX is missing");
    return CUDA_SUCCESS;
}

CUresult cuModuleUnload(CUmodule hmod)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("module", hmod);
    for (const GSList *link = hmod->functions; link; link = link->next) {
        ss_handle_free("function", link->data);
    }
    g_slist_free(hmod->functions);
    g_free(hmod->ptx);
    ss_handle_free("module", hmod);
    return CUDA_SUCCESS;
}

CUresult cuModuleGetFunction(CUfunction *hfunc, CUmodule hmod, const char *name)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("module", hmod);
    g_autofree char *heading = g_strdup_printf(".entry %s(", name);
    const char *entry = strstr(hmod->ptx, heading);
    if (!entry || !ss_host_kernel_find(name)) {
        return CUDA_ERROR_NOT_FOUND;
    }
    CUfunction function = *hfunc = ss_handle_new("function", sizeof *function);
    hmod->functions = g_slist_prepend(hmod->functions, function);
    function->kernel = ss_host_kernel_find(name);
    function->most_threads = g_ascii_strtoull(strstr(entry, ".maxntid") + strlen(".maxntid"), NULL, 10);
    for (const char *size = strchr(entry, '['); size < strchr(entry, ')'); size = strchr(size + 1, '[')) {
        function->parameter_bytes += g_ascii_strtoull(size + 1, NULL, 10);
    }
    return CUDA_SUCCESS;
}

static void translate_pointers(const SsHostKernel *kernel, char *parameters, CUstream stream)
{
    size_t offsets[MOST_POINTERS];
    const int count = kernel->find_pointers(offsets, MOST_POINTERS);
    ss_require(count > 0 && count < MOST_POINTERS, "the kernel's pointers were not found");
    for (int i = 0; i < count; i++) {
        CUdeviceptr address = 0;
        memcpy(&address, parameters + offsets[i], sizeof address);
        void *backing = address ? ss_memory_use(address, 1, stream) : NULL;
        memcpy(parameters + offsets[i], &backing, sizeof backing);
    }
}

void ss_kept_launch_set(SsKeptLaunch *launch, const CUDA_KERNEL_NODE_PARAMS *node)
{
    ss_handle_check("function", node->func);
    const size_t threads = (size_t)node->blockDimX * node->blockDimY * node->blockDimZ;
    ss_require(node->gridDimX >= 1 && node->gridDimX <= G_MAXINT && node->gridDimY >= 1 &&
                   node->gridDimY <= 65535 && node->gridDimZ == 1 && node->blockDimZ == 1 && threads >= 1 &&
                   threads <= node->func->most_threads && node->sharedMemBytes <= 48 << 10,
               "the launch is over the limits");
    void **extra = node->extra;
    ss_require(!node->kernelParams && extra && (uintptr_t)extra[0] == CU_LAUNCH_PARAM_BUFFER_POINTER_AS_INT &&
                   (uintptr_t)extra[2] == CU_LAUNCH_PARAM_BUFFER_SIZE_AS_INT && !extra[4],
               "the stand-in takes parameters only as a sized buffer");
    const size_t size = *(const size_t *)extra[3];
    ss_require(size == node->func->parameter_bytes && size == node->func->kernel->parameter_bytes &&
                   size <= sizeof launch->parameters,
               "the arguments differ from the compiled kernel's");
    launch->node = *node;
    memcpy(launch->parameters, extra[1], size);
}

void ss_kept_launch_run(SsKeptLaunch launch, CUstream stream)
{
    const CUDA_KERNEL_NODE_PARAMS *node = &launch.node;
    ss_handle_check("function", node->func);
    SsLaunchArea grid;
    memcpy(&grid, launch.parameters, sizeof grid);
    ss_stand_in_count("kernels");
    ss_memory_note_launch(grid.first_row > 0);
    if ((gint64)(grid.end_thread - grid.first_thread) * (grid.end_row - grid.first_row) < FEW_THREADS) {
        ss_stand_in_count("small-kernels");
    }
    ss_stream_advance(stream);
    translate_pointers(node->func->kernel, launch.parameters, stream);
    node->func->kernel->run(launch.parameters, (unsigned[]){node->gridDimX, node->gridDimY},
                            (unsigned[]){node->blockDimX, node->blockDimY});
}

CUresult cuLaunchKernel(CUfunction f, unsigned gridDimX, unsigned gridDimY, unsigned gridDimZ,
                        unsigned blockDimX, unsigned blockDimY, unsigned blockDimZ, unsigned sharedMemBytes,
                        CUstream hStream, void **kernelParams, void **extra)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    SsKeptLaunch launch;
    ss_kept_launch_set(&launch,
                       &(CUDA_KERNEL_NODE_PARAMS){f, gridDimX, gridDimY, gridDimZ, blockDimX, blockDimY,
                                                  blockDimZ, sharedMemBytes, kernelParams, extra});
    ss_kept_launch_run(launch, hStream);
    return CUDA_SUCCESS;
}
