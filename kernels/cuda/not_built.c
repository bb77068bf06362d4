/* The CUDA device of a build without the toolkit. */
#include "kernels/cuda/cuda_device.h"

SsDevice *ss_cuda_device_new(SsCudaReport *report)
{
    *report = (SsCudaReport){.state = SS_CUDA_NOT_BUILT};
    return NULL;
}
