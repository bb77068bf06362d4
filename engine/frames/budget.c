#include "engine/frames/budget.h"

#include "engine/base/machine.h"
#include "engine/media/encoding.h"

#define MIB ((size_t)1 << 20)
/* Libraries, tracks and the least of the device's pool. */
#define FIXED_BYTES (200 * MIB)
/* For each pixel of the output. Encoders look less far ahead in large pictures. */
#define CODEC_BYTES_PER_PIXEL 250
#define CODEC_BYTES_PER_LARGE_PIXEL 60
#define WORKER_BYTES_PER_PIXEL 130
#define FRUGAL_WORKER_BYTES_PER_PIXEL 60
#define WORKER_BYTES_PER_ENLARGED_PIXEL 150
/* Enough cache for the widest window of an effect's default settings. */
#define CACHE_BYTES_PER_PIXEL 900
/* With less, the frames of one window hardly fit. */
#define TIGHT_BYTES_PER_PIXEL 150
#define LEAST_SPARE_BYTES (24 * MIB)
/* The rest of that pool, which holds scratch images between their uses. */
#define SLACK_BYTES (192 * MIB)
/* For the weights that outline subjects. */
#define NETWORK_BYTES (460 * MIB)
#define LEAST_DEFAULT_MEMORY (1024 * MIB)

bool ss_budget_share_out(SsBudget *budget, const SsClip *clip, const SsResources *resources, int threads,
                         GError **error)
{
    const SsSize size = ss_clip_info(clip)->size;
    const size_t pixels = (size_t)size.width * (size_t)size.height;
    const size_t enlarged =
        resources->enlargement > 1
            ? (size_t)fmin((double)pixels * resources->enlargement * resources->enlargement, 1e10)
            : 0;
    const size_t output = MAX(pixels, enlarged);
    const size_t fixed = FIXED_BYTES + output * (output > SS_LARGE_PICTURE ? CODEC_BYTES_PER_LARGE_PIXEL
                                                                           : CODEC_BYTES_PER_PIXEL);
    const size_t worker =
        pixels * (resources->is_frugal ? FRUGAL_WORKER_BYTES_PER_PIXEL : WORKER_BYTES_PER_PIXEL) +
        enlarged * WORKER_BYTES_PER_ENLARGED_PIXEL + 64 * MIB;
    size_t memory = resources->memory;
    const size_t least = fixed + worker + pixels * 50;
    if (memory == 0) {
        /* More than each effect's window would only fill up with frames that are done with. */
        const size_t windows = (size_t)MAX(resources->effects, 1) + (resources->keeps_samples ? 3 : 0);
        const size_t useful = fixed + SLACK_BYTES + 2 * worker + pixels * CACHE_BYTES_PER_PIXEL * windows +
                              (resources->runs_networks || resources->keeps_samples ? NETWORK_BYTES : 0);
        memory = MAX(least, MIN(MAX(LEAST_DEFAULT_MEMORY, useful), ss_machine_free_memory("/") / 3 * 2));
    }
    if (memory < least) {
        return ss_fail(error, _("The %d×%d frames of “%s” need --memory %zuM or more."), size.width,
                       size.height, ss_clip_path(clip), least / MIB + 1);
    }
    budget->workers =
        CLAMP((int)(MAX((memory - fixed) / 3, memory - MIN(memory, fixed + pixels * CACHE_BYTES_PER_PIXEL)) /
                    worker),
              1, MIN(threads, 4));
    budget->cache_bytes = memory - fixed - (size_t)budget->workers * worker;
    const size_t slack = MIN(
        budget->cache_bytes / (budget->cache_bytes < pixels * TIGHT_BYTES_PER_PIXEL ? 16 : 3), SLACK_BYTES);
    budget->cache_bytes -= slack;
    budget->spare_bytes = LEAST_SPARE_BYTES + slack;
    return true;
}
