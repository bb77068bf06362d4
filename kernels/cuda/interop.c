/* Fills a GL pixel buffer that it knows only by name. A failure here leaves the card in use. */
#include "kernels/cuda/card.h"

#include <stdio.h>

#define MOST_GL_CARDS 16

static bool explain(const SsCard *card, CUresult result, const char *step, const char **reason)
{
    static _Thread_local char text[160];
    if (result != CUDA_SUCCESS) {
        snprintf(text, sizeof text, "%s gave %s", step, ss_driver_error_name(&card->driver, result));
        *reason = text;
    }
    return result == CUDA_SUCCESS;
}

static bool drives_gl(const SsCard *card)
{
    CUdevice cards[MOST_GL_CARDS];
    unsigned count = 0;
    if (card->driver.cuGLGetDevices(&count, cards, MOST_GL_CARDS, CU_GL_DEVICE_LIST_ALL) != CUDA_SUCCESS) {
        return false;
    }
    for (unsigned i = 0; i < count && i < MOST_GL_CARDS; i++) {
        if (cards[i] == card->card) {
            return true;
        }
    }
    return false;
}

SsSharedBuffer *ss_card_share(SsDevice *device, unsigned gl_buffer, const char **reason)
{
    SsCard *card = (SsCard *)device;
    if (!ss_card_enter(card)) {
        return NULL;
    }
    CUgraphicsResource resource = NULL;
    if (!drives_gl(card)) {
        *reason = "OpenGL runs on another card";
    } else if (!explain(card,
                        card->driver.cuGraphicsGLRegisterBuffer(&resource, gl_buffer,
                                                                CU_GRAPHICS_REGISTER_FLAGS_WRITE_DISCARD),
                        "registering the buffer", reason)) {
        resource = NULL;
    }
    ss_card_leave(card);
    return (SsSharedBuffer *)resource;
}

static bool fill_mapped(SsCard *card, CUgraphicsResource resource, SsPresent job, const char **reason)
{
    CUdeviceptr address = 0;
    size_t bytes = 0;
    if (!explain(card, card->driver.cuGraphicsResourceGetMappedPointer(&address, &bytes, resource),
                 "finding the buffer", reason)) {
        return false;
    }
    if (bytes < (size_t)ss_plane_offset(job.screen, SS_SCREEN_LAYERS, 0, 0) * sizeof(SsPixel)) {
        *reason = "the shared buffer is too small";
        return false;
    }
    job.screen.data = ss_card_pointer(address);
    return explain(
        card, ss_card_launch(card, card->presents, &(SsLink){SS_KERNEL_ID_SsPresent, &job, job.screen.area}),
        "filling the buffer", reason);
}

bool ss_card_present(SsDevice *device, SsSharedBuffer *buffer, SsPresent job, const char **reason)
{
    SsCard *card = (SsCard *)device;
    CUgraphicsResource resource = (CUgraphicsResource)buffer;
    if (!ss_card_enter(card)) {
        return false;
    }
    bool presented = explain(card, card->driver.cuGraphicsMapResources(1, &resource, card->presents),
                             "mapping the buffer", reason);
    if (presented) {
        presented = fill_mapped(card, resource, job, reason);
        /* Unmapping on the same stream makes GL's later reads wait for the kernel. */
        presented = explain(card, card->driver.cuGraphicsUnmapResources(1, &resource, card->presents),
                            "unmapping the buffer", reason) &&
                    presented;
        /* The caller may free the images at once, and the other stream would not know to wait. */
        presented =
            explain(card, card->driver.cuStreamSynchronize(card->presents), "filling the buffer", reason) &&
            presented;
    }
    ss_card_leave(card);
    return presented;
}

void ss_card_unshare(SsDevice *device, SsSharedBuffer *buffer)
{
    SsCard *card = (SsCard *)device;
    if (ss_card_enter(card)) {
        card->driver.cuGraphicsUnregisterResource((CUgraphicsResource)buffer);
        ss_card_leave(card);
    }
}
