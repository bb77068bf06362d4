#include "kernels/chain.h"

#include "kernels/backend.h"

#include <stdlib.h>

SsLink ss_link_keeping_arguments(SsLink link)
{
    const size_t size = ss_kernel_argument_size(link.kernel);
    void *arguments = malloc(size);
    if (!arguments) {
        abort();
    }
    link.arguments = memcpy(arguments, link.arguments, size);
    return link;
}

void ss_chain_add(SsChain *chain, SsLink link)
{
    if (chain->count == SS_MOST_LINKS) {
        ss_chain_run(chain);
    }
    chain->links[chain->count++] = ss_link_keeping_arguments(link);
}

void ss_chain_run(SsChain *chain)
{
    SsDevice *device = chain->device;
    const bool runs_together = device->backend->launch_together && !ss_device_failure(device);
    if (runs_together) {
        device->backend->launch_together(device, chain->links, chain->count);
    }
    for (int i = 0; i < chain->count; i++) {
        const SsLink *link = &chain->links[i];
        if (!runs_together) {
            ss_device_launch(device, link->kernel, link->arguments, link->area);
        }
        free(link->arguments);
    }
    chain->count = 0;
}
