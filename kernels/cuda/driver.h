/* The driver's functions. cuda.h turns these names into their versioned symbols. */
#pragma once

#include "kernels/cuda/cuda_device.h"

#include <cuda.h>
#include <cudaGL.h>

/* clang-format off */
#define SS_DRIVER_FUNCTIONS(X) \
    X(cuInit) X(cuGetErrorName) X(cuDeviceGetCount) \
    X(cuDeviceGet) X(cuDeviceGetName) X(cuDeviceGetAttribute) \
    X(cuDeviceTotalMem) X(cuDevicePrimaryCtxRetain) X(cuDevicePrimaryCtxRelease) \
    X(cuCtxPushCurrent) X(cuCtxPopCurrent) X(cuModuleLoadData) \
    X(cuModuleUnload) X(cuModuleGetFunction) X(cuLaunchKernel) \
    X(cuMemGetInfo) X(cuMemAlloc) X(cuMemAllocManaged) \
    X(cuMemFree) X(cuMemHostAlloc) X(cuMemFreeHost) \
    X(cuMemcpyHtoDAsync) X(cuMemcpyDtoDAsync) X(cuMemcpy2DAsync) \
    X(cuStreamCreate) X(cuStreamDestroy) X(cuStreamSynchronize) \
    X(cuStreamWaitEvent) X(cuEventCreate) X(cuEventDestroy) \
    X(cuEventRecord) X(cuEventSynchronize) X(cuGLGetDevices) \
    X(cuGraphicsGLRegisterBuffer) X(cuGraphicsUnregisterResource) X(cuGraphicsMapResources) \
    X(cuGraphicsUnmapResources) X(cuGraphicsResourceGetMappedPointer) X(cuStreamCreateWithPriority) \
    X(cuGraphCreate) X(cuGraphAddKernelNode) X(cuGraphInstantiateWithFlags) \
    X(cuGraphExecKernelNodeSetParams) X(cuGraphLaunch) X(cuGraphExecDestroy) X(cuGraphDestroy)
/* clang-format on */

#define SS_DRIVER_MEMBER(name) __typeof__(name) *(name);
typedef struct {
    SS_DRIVER_FUNCTIONS(SS_DRIVER_MEMBER)
} SsDriver;

/* Opens and initialises the driver, which then stays loaded, and picks a card. */
bool ss_driver_open(SsDriver *driver, CUdevice *card, SsCudaReport *report);
const char *ss_driver_error_name(const SsDriver *driver, CUresult result);
