#include "engine/frames/source.h"

static SsCacheKey key_for(const SsSource *source, SsSourceMaker make, int frame, int variant)
{
    return (SsCacheKey){source->key, (uintptr_t)make, frame, variant};
}

typedef struct {
    const SsSource *source;
    SsSourceMaker make;
    int frame, variant;
} Request;

static SsImage *answer(SsWork *work, const void *user)
{
    const Request *request = user;
    return request->make(work, request->source, request->frame, request->variant);
}

SsImage *ss_source_cached(SsWork *work, const SsSource *source, SsSourceMaker make, int frame, int variant)
{
    return ss_work_cached_as(work, key_for(source, make, frame, variant), answer,
                             &(Request){source, make, frame, variant});
}

void ss_source_prefetch(SsWork *work, const SsSource *source, SsSourceMaker make, int frame, int variant)
{
    if (!ss_cache_knows(work->cache, key_for(source, make, frame, variant))) {
        ss_image_unref(ss_source_cached(work, source, make, frame, variant));
    }
}

/* Sources of the footage differ in their depth alone, so they share their pictures in the cache. */
static SsCacheKey picture_key(const SsSource *source, SsSourceMaker make, int frame, int variant)
{
    return (SsCacheKey){source->input ? source->key : 0, (uintptr_t)make, frame, variant};
}

static SsImage *make_picture(SsWork *work, const SsSource *source, int frame, int unused G_GNUC_UNUSED)
{
    return source->type->picture(work, source, frame);
}

SsImage *ss_source_picture(SsWork *work, const SsSource *source, int frame)
{
    return ss_work_cached_as(work, picture_key(source, make_picture, frame, 0), answer,
                             &(Request){source, make_picture, frame, 0});
}

bool ss_source_has_picture(SsWork *work, const SsSource *source, int frame)
{
    return ss_cache_knows(work->cache, picture_key(source, make_picture, frame, 0));
}

SsImage *ss_source_picture_once(SsWork *work, const SsSource *source, int frame)
{
    return ss_source_has_picture(work, source, frame) ? ss_source_picture(work, source, frame)
                                                      : source->type->picture(work, source, frame);
}

static SsImage *make_thumbnail(SsWork *work, const SsSource *source, int frame, int pixels)
{
    g_autoptr(SsImage) picture = ss_source_picture(work, source, frame);
    return picture ? ss_picture_shrunk(picture, ss_size_within(source->size, pixels)) : NULL;
}

SsImage *ss_source_thumbnail(SsWork *work, const SsSource *source, int frame, int pixels)
{
    return ss_work_cached_as(work, picture_key(source, make_thumbnail, frame, pixels), answer,
                             &(Request){source, make_thumbnail, frame, pixels});
}

SsImage *ss_source_depth(SsWork *work, const SsSource *source, int frame)
{
    return source->type->depth(work, source, frame);
}

SsImage *ss_depth_for_picture(SsImage *depth, SsImage *picture)
{
    const SsSize size = ss_image_size(picture);
    if (depth->plane.width == size.width && depth->plane.height == size.height) {
        return ss_image_ref(depth);
    }
    g_autoptr(SsImage) guide = ss_picture_shrunk(picture, ss_image_size(depth));
    SsImage *fitted = ss_floats_new(depth->device, size, SS_DEPTH_LAYERS);
    SS_LAUNCH_OVER(depth->device, SsDepthEnlarge, size, depth->plane, ss_picture_of(guide),
                   ss_picture_of(picture), fitted->plane);
    return fitted;
}

static SsImage *make_pixel_depth(SsWork *work, const SsSource *source, int frame, int unused G_GNUC_UNUSED)
{
    g_autoptr(SsImage) depth = ss_source_depth(work, source, frame);
    g_autoptr(SsImage) picture = ss_source_picture(work, source, frame);
    return depth && picture ? ss_depth_for_picture(depth, picture) : NULL;
}

SsImage *ss_source_pixel_depth(SsWork *work, const SsSource *source, int frame)
{
    return ss_source_cached(work, source, make_pixel_depth, frame, 0);
}

SsCamera ss_source_camera(SsWork *work, const SsSource *source, int frame)
{
    return ss_camera_resized(ss_work_solved(work, frame)->camera, source->size);
}

static SsImage *depth_of_input(SsWork *work, const SsSource *source, int frame)
{
    return ss_source_depth(work, source->input, frame);
}

static SsImage *shrink(SsWork *work, const SsSource *source, int frame)
{
    g_autoptr(SsImage) large = ss_source_picture(work, source->input, frame);
    return large ? ss_picture_shrunk(large, source->size) : NULL;
}

SsSource ss_source_shrunk(const SsSource *input, int most_pixels)
{
    static const SsSourceType type = {shrink, depth_of_input};
    const SsSize size = ss_size_within(input->size, most_pixels);
    return (SsSource){&type, input, size, ss_hash_bytes(input->key, &size, sizeof size)};
}

static SsImage *join_fields(SsWork *work, const SsSource *source, int frame)
{
    g_autoptr(SsImage) fields = ss_source_picture(work, source->input, frame);
    if (!fields) {
        return NULL;
    }
    SsImage *joined = ss_picture_like(fields);
    SS_LAUNCH_OVER(work->device, SsJoinFields, source->size, ss_picture_of(fields), ss_picture_of(joined),
                   ss_scene_info(work->scene)->fields == SS_FIELDS_TOP_FIRST ? 0 : 1);
    return joined;
}

SsSource ss_source_deinterlaced(const SsSource *input)
{
    static const SsSourceType type = {join_fields, depth_of_input};
    return (SsSource){&type, input, input->size, ss_hash_text(input->key, "fields")};
}
