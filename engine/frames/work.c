#include "engine/frames/work.h"

#include "engine/frames/source.h"

bool ss_work_continues(SsWork *work)
{
    const char *failure = ss_device_failure(work->device);
    if (!work->error && failure) {
        g_set_error(&work->error, SS_ERROR, SS_ERROR_DEVICE,
                    _("%s stopped: %s; try --device cpu or a lower --memory."), ss_device_name(work->device),
                    failure);
    }
    return !work->error && ss_job_continues(work->job, &work->error);
}

const SsImage *ss_work_tone_map(const SsWork *work)
{
    return ss_colour_format_is_hdr(&ss_scene_info(work->scene)->colour) ? work->light_table : NULL;
}

static double seconds_now(void)
{
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

/* One of the two is set. */
typedef struct {
    SsMaker record;
    SsImageMaker image;
} Maker;

static SsCacheKey key_of(Maker maker, SsRequest request)
{
    return (SsCacheKey){
        ss_hash_bytes(request.source ? request.source->key : 0, &request.key, sizeof request.key),
        (uintptr_t)maker.record | (uintptr_t)maker.image, request.frame, request.variant};
}

SsCacheKey ss_request_key(SsMaker make, SsRequest request)
{
    return key_of((Maker){make}, request);
}

static SsRecord *make_anew(SsWork *work, Maker maker, SsRequest request)
{
    return maker.record ? maker.record(work, request) : ss_record_of_image(maker.image(work, request));
}

/* A result's cost leaves out the results that it is made from, because the cache weighs those itself. */
static SsRecord *make_and_put(SsWork *work, Maker maker, SsRequest request)
{
    /* Provenance is about one render, not about what that render samples. */
    SsProvenance *provenance = g_steal_pointer(&work->provenance);
    const double start = seconds_now();
    work->nested_seconds = 0;
    SsRecord *record = make_anew(work, maker, request);
    work->provenance = provenance;
    ss_device_flush(work->device);
    if (!ss_work_continues(work)) {
        g_clear_pointer(&record, ss_record_unref);
    }
    const bool was_slow =
        record && seconds_now() - start - work->nested_seconds > ss_spill_seconds(ss_record_bytes(record));
    ss_cache_put(work->cache, key_of(maker, request), record,
                 request.keeping == SS_KEEP_ON_DISK || (was_slow && request.keeping != SS_KEEP_IN_MEMORY));
    return record;
}

static SsRecord *look_up(SsWork *work, Maker maker, SsRequest request)
{
    if (!ss_work_continues(work)) {
        return NULL;
    }
    const SsCacheKey key = key_of(maker, request);
    if (request.keeping == SS_KEEP_WHILE_EDITING
            ? !ss_scene_resources(work->scene)->keeps_samples || work->provenance
            : request.keeping == SS_KEEP_NOT && ss_cache_state(work->cache, key) == SS_CACHE_MISSING) {
        return make_anew(work, maker, request);
    }
    const double before = work->nested_seconds - seconds_now();
    SsRecord *record = ss_cache_claim(work->cache, key);
    record = record ? record : make_and_put(work, maker, request);
    work->nested_seconds = before + seconds_now();
    return record;
}

SsRecord *ss_cached(SsWork *work, SsMaker make, SsRequest request)
{
    return look_up(work, (Maker){.record = make}, request);
}

SsImage *ss_cached_image(SsWork *work, SsImageMaker make, SsRequest request)
{
    g_autoptr(SsRecord) record = look_up(work, (Maker){.image = make}, request);
    return record ? ss_image_ref(record->images[0]) : NULL;
}

static void prefetch(SsWork *work, Maker maker, SsRequest request)
{
    if (ss_cache_state(work->cache, key_of(maker, request)) == SS_CACHE_MISSING) {
        ss_record_unref(look_up(work, maker, request));
    }
}

void ss_prefetch(SsWork *work, SsMaker make, SsRequest request)
{
    prefetch(work, (Maker){.record = make}, request);
}

void ss_prefetch_image(SsWork *work, SsImageMaker make, SsRequest request)
{
    prefetch(work, (Maker){.image = make}, request);
}

SsCacheKey ss_image_request_key(SsImageMaker make, SsRequest request)
{
    return key_of((Maker){.image = make}, request);
}
