/*
 * Launches that pass over the same picture one after another. The CPU takes them down the picture
 * together, each a few rows behind the last, so that they find their rows in the cache. The result is
 * that of running them in turn, which is what other devices do.
 */
#pragma once

#include "kernels/device.h"

#define SS_MOST_LINKS 24

/* Both are in the picture's rows. */
typedef struct {
    int row_height; /* of one row of the launch */
    int lag;        /* how far beyond its own rows the launch before it must be done */
} SsPace;

typedef struct {
    SsKernelId kernel;
    void *arguments;
    SsArea area; /* in a chain, it starts at the top */
    SsPace pace;
} SsLink;

/* With a copy of its arguments, which the caller frees. */
SsLink ss_link_keeping_arguments(SsLink link);

/* The caller keeps the launches' images alive until it has run. */
typedef struct {
    SsDevice *device;
    int count;
    SsLink links[SS_MOST_LINKS];
} SsChain;

/* Copies the arguments. */
void ss_chain_add(SsChain *chain, SsLink link);

/* Leaves the chain empty. */
void ss_chain_run(SsChain *chain);
