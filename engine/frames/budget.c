#include "engine/frames/budget.h"

#include "engine/base/machine.h"
#include "engine/base/spill.h"
#include "engine/media/encoding.h"

#define MIB ((size_t)1 << 20)
/* Libraries, tracks and the least of the device's pool. */
#define FIXED_BYTES (200 * MIB)
#define LEAST_SPARE_BYTES (24 * MIB)
/* The rest of that pool, which saves the system's time for fresh pages. */
#define SLACK_BYTES (192 * MIB)
/* For the weights that outline subjects. */
#define NETWORK_BYTES (240 * MIB)
#define WORKER_FIXED_BYTES (64 * MIB)
#define LEAST_DEFAULT_MEMORY (640 * MIB)
/* More would wait for each other's frames. */
#define MOST_WORKERS 4

/* The next are bytes for each pixel. Encoders look less far ahead in large pictures. */
#define CODEC_BYTES 250
#define LARGE_CODEC_BYTES 60
#define USUAL_SCRATCH_BYTES 130
#define LEAST_CACHE_BYTES 50
/* An editor comes back to frames, and may be given any effect. */
#define EDITOR_CACHE_BYTES 2700
/* With less cache than this, the pool gives way to it. */
#define TIGHT_CACHE_BYTES 150

/* Shares of a card's free memory. The headroom is for the desktop, the driver and fragmentation. A card
 * stalls to free memory, so its pool is large. */
#define CARD_HEADROOM 0.15
#define CARD_POOL 0.2
#define CARD_WAITING 0.03

typedef struct {
    size_t pixels, fixed, worker;
} Costs;

static size_t bytes_for(size_t pixels, double each)
{
    return (size_t)fmin((double)pixels * each, 1e15);
}

static Costs costs_of(SsSize size, const SsResources *resources)
{
    const SsDemand *demand = &resources->demand;
    const size_t pixels = (size_t)size.width * (size_t)size.height;
    const size_t output = bytes_for(pixels, fmax(demand->output_pixels, 1));
    return (Costs){
        pixels, FIXED_BYTES + bytes_for(output, output > SS_LARGE_PICTURE ? LARGE_CODEC_BYTES : CODEC_BYTES),
        WORKER_FIXED_BYTES + bytes_for(pixels, fmax(demand->scratch_bytes,
                                                    resources->keeps_samples || demand->scratch_bytes <= 0
                                                        ? USUAL_SCRATCH_BYTES
                                                        : 0))};
}

bool ss_budget_settle_memory(const SsClip *clip, SsResources *resources, GError **error)
{
    const SsSize size = ss_clip_info(clip)->size;
    SsDemand *demand = &resources->demand;
    const SsColourFormat *colour = &ss_clip_info(clip)->colour;
    /* A byte of that is for what is derived from them. */
    const double carried = demand->carried_frames * (3 + 4.0 / (1 << (colour->halved_x + colour->halved_y)));
    demand->window_bytes += carried;
    demand->costly_bytes += carried / 2;
    const Costs costs = costs_of(size, resources);
    const size_t least = costs.fixed + costs.worker + costs.pixels * LEAST_CACHE_BYTES;
    /* What fits neither in memory nor on disk would be made again for every frame that samples it. */
    const size_t costly = bytes_for(costs.pixels, demand->costly_bytes);
    const size_t room = costly ? (size_t)ss_spill_room(resources->cache_folder, G_MAXINT64) : 0;
    const size_t unspilt = costly - MIN(costly, room);
    if (resources->memory == 0) {
        /* More than each effect's window would only fill up with frames that are done with. */
        const size_t useful =
            costs.fixed + SLACK_BYTES + 2 * costs.worker +
            bytes_for(costs.pixels,
                      demand->window_bytes + (resources->keeps_samples ? EDITOR_CACHE_BYTES : 0)) +
            (demand->runs_networks || resources->keeps_samples ? NETWORK_BYTES : 0);
        resources->memory =
            MAX(least + unspilt, MIN(MAX(LEAST_DEFAULT_MEMORY, useful), ss_machine_free_memory("/") / 3 * 2));
    }
    if (resources->memory < least) {
        return ss_fail(error, _("The %d×%d frames of “%s” need --memory %zuM or more."), size.width,
                       size.height, ss_clip_path(clip), least / MIB + 1);
    }
    return resources->memory >= least + unspilt ||
           ss_fail(error,
                   _("There is too little room in “%s” for the frames that these effects hand each other; "
                     "free some, choose another --cache, or give --memory %zuM or more."),
                   resources->cache_folder, (least + unspilt) / MIB + 1);
}

/* Further workers get what the windows do not need, or else a third. */
static int count_workers(Costs costs, const SsResources *resources, size_t memory)
{
    const size_t windows = bytes_for(costs.pixels, resources->demand.window_bytes);
    return CLAMP((int)(MAX(memory / 3, memory - MIN(memory, windows)) / costs.worker), 1,
                 MIN(resources->threads, MOST_WORKERS));
}

static SsBudget share_card(Costs costs, const SsResources *resources, size_t capacity, int most_workers)
{
    const SsDeviceLimits limits = {bytes_for(capacity, CARD_POOL), bytes_for(capacity, CARD_WAITING)};
    const size_t memory = bytes_for(capacity, 1 - CARD_HEADROOM) - limits.spare_bytes;
    costs.worker += limits.waiting_bytes - WORKER_FIXED_BYTES;
    const int workers = MIN(count_workers(costs, resources, memory), most_workers);
    /* A card too small even for one worker is paged by its driver. */
    return (SsBudget){
        workers, MAX(memory - MIN(memory, (size_t)workers * costs.worker), costs.pixels * LEAST_CACHE_BYTES),
        limits};
}

SsBudget ss_budget_for(SsSize size, const SsResources *resources, size_t capacity)
{
    const Costs costs = costs_of(size, resources);
    const int workers = count_workers(costs, resources, resources->memory - costs.fixed);
    if (capacity != SIZE_MAX) {
        return share_card(costs, resources, capacity, workers);
    }
    const size_t rest = resources->memory - costs.fixed - (size_t)workers * costs.worker;
    const size_t slack = MIN(rest / (rest < costs.pixels * TIGHT_CACHE_BYTES ? 16 : 4), SLACK_BYTES);
    return (SsBudget){workers, rest - slack, {LEAST_SPARE_BYTES + slack}};
}
