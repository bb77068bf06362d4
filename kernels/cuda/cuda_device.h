/* The CUDA device. The driver is opened at run time, so the same binary runs without one. */
#pragma once

#include "kernels/device.h"

typedef enum {
    SS_CUDA_READY,
    SS_CUDA_NOT_BUILT,
    SS_CUDA_NO_DRIVER,
    SS_CUDA_OLD_DRIVER,
    SS_CUDA_NO_CARD,
    SS_CUDA_OLD_CARD,
    SS_CUDA_BROKEN,
} SsCudaState;

typedef struct {
    SsCudaState state;
    char detail[256]; /* versions, the card's name, or the call that failed */
    char driver[64];  /* its versions; empty if there is none */
} SsCudaReport;

/* The usable card with the most memory, or NULL. */
SsDevice *ss_cuda_device_new(SsCudaReport *report);
