/* Modules and launches. Parameter sizes and launch bounds come from nvcc's own PTX. */
#include "tests/cuda/host_kernels.h"
#include "tests/cuda/stand_in.h"

#include "kernels/cuda/grid.h"

#define FAT_BINARY_MAGIC 0xba55ed50
#define MOST_POINTERS 64
#define LARGEST_PARAMETERS 4096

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

CUresult cuLaunchKernel(CUfunction f, unsigned gridDimX, unsigned gridDimY, unsigned gridDimZ,
                        unsigned blockDimX, unsigned blockDimY, unsigned blockDimZ, unsigned sharedMemBytes,
                        CUstream hStream, void **kernelParams, void **extra)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("function", f);
    const size_t threads = (size_t)blockDimX * blockDimY * blockDimZ;
    ss_require(gridDimX >= 1 && gridDimX <= G_MAXINT && gridDimY >= 1 && gridDimY <= 65535 && gridDimZ == 1 &&
                   blockDimZ == 1 && threads >= 1 && threads <= f->most_threads && sharedMemBytes <= 48 << 10,
               "the launch is over the limits");
    ss_require(!kernelParams && extra && (uintptr_t)extra[0] == CU_LAUNCH_PARAM_BUFFER_POINTER_AS_INT &&
                   (uintptr_t)extra[2] == CU_LAUNCH_PARAM_BUFFER_SIZE_AS_INT && !extra[4],
               "the stand-in takes parameters only as a sized buffer");
    const size_t size = *(const size_t *)extra[3];
    ss_require(size == f->parameter_bytes && size == f->kernel->parameter_bytes && size <= LARGEST_PARAMETERS,
               "the arguments differ from the compiled kernel's");
    char parameters[LARGEST_PARAMETERS];
    memcpy(parameters, extra[1], size);
    if (((const SsGrid *)extra[1])->first_row > 0) {
        ss_stand_in_count("later-tiles");
    }
    ss_stream_advance(hStream);
    translate_pointers(f->kernel, parameters, hStream);
    f->kernel->run(parameters, (unsigned[]){gridDimX, gridDimY}, (unsigned[]){blockDimX, blockDimY});
    return CUDA_SUCCESS;
}
