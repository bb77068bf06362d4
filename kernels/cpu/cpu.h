/*
 * The CPU device runs kernels on threads, with the best instruction set that the processor has.
 */
#pragma once

#include "kernels/cpu/rows.h"
#include "kernels/device.h"

typedef struct {
    const char *name;
    const SsRowLoop *loops;
    bool available; /* on this processor */
} SsInstructionSet;

#define SS_MOST_INSTRUCTION_SETS 4

/* Fills `sets`, slowest first, and returns how many. The first is plain C, one pixel at a time. */
int ss_cpu_list_instruction_sets(SsInstructionSet sets[SS_MOST_INSTRUCTION_SETS]);
SsInstructionSet ss_cpu_best_instruction_set(void);

SsDevice *ss_cpu_device_new(SsInstructionSet set);

/* How many threads share each of the calling thread's launches. Results do not depend on it. Returns how many
 * did. */
int ss_cpu_use_threads(int count);
/* The processors that this program may run on. */
int ss_cpu_count(void);
