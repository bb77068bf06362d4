#include "engine/frames/source.h"

#include "engine/base/geometry.h"

/* In frames: how far alignment by pixels carries without the cameras' help. */
#define WEAK_REACH 8

SsSource ss_source_derived(const SsSource *input, const SsSourceType *type, const char *name)
{
    SsSource source = *input;
    source.type = type;
    source.input = input;
    source.key = ss_hash_text(input->key, name);
    return source;
}

const SsSource *ss_source_of_pictures(const SsSource *source)
{
    while (!source->type->frame) {
        source = source->input;
    }
    return source;
}

SsFrame *ss_source_frame(SsWork *work, const SsSource *source, int frame)
{
    source = ss_source_of_pictures(source);
    return source->type->frame(work, source, frame, SS_KEEP_BY_COST);
}

SsFrame *ss_source_frame_once(SsWork *work, const SsSource *source, int frame)
{
    source = ss_source_of_pictures(source);
    return source->type->frame(work, source, frame, SS_KEEP_NOT);
}

SsImage *ss_source_picture_in(SsWork *work, const SsSource *source, int frame, SsArea area)
{
    g_autoptr(SsFrame) whole = ss_source_frame(work, source, frame);
    return whole ? ss_frame_picture(whole, area) : NULL;
}

static SsImage *make_picture(SsWork *work G_GNUC_UNUSED, SsRequest request)
{
    return ss_frame_picture(request.user, ss_area_of(request.source->size));
}

SsImage *ss_source_picture(SsWork *work, const SsSource *source, int frame)
{
    g_autoptr(SsFrame) whole = ss_source_frame(work, source, frame);
    return whole ? ss_cached_image(work, make_picture,
                                   (SsRequest){ss_source_of_pictures(source), frame, .user = whole,
                                               .keeping = whole->images[0] ? SS_KEEP_IN_MEMORY : SS_KEEP_NOT})
                 : NULL;
}

static SsImage *make_thumbnail(SsWork *work, SsRequest request)
{
    g_autoptr(SsFrame) whole = ss_source_frame(work, request.source, request.frame);
    return whole ? ss_frame_shrunk(whole, *(const SsSize *)request.user) : NULL;
}

static SsImage *thumbnail_of(SsWork *work, const SsSource *source, int frame, SsSize size)
{
    return ss_cached_image(
        work, make_thumbnail,
        (SsRequest){ss_source_of_pictures(source), frame, size.width, (guint64)size.height, &size});
}

SsImage *ss_source_thumbnail(SsWork *work, const SsSource *source, int frame, int pixels)
{
    return thumbnail_of(work, source, frame, ss_size_within(source->size, pixels));
}

static SsFrame *shrunk_frame(SsWork *work, const SsSource *source, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    return ss_frame_of_picture(thumbnail_of(work, source->input, frame, source->size));
}

SsSource ss_source_shrunk(const SsSource *input, int most_pixels)
{
    return ss_source_resized(input, ss_size_within(input->size, most_pixels));
}

SsSource ss_source_resized(const SsSource *input, SsSize size)
{
    static const SsSourceType type = {.frame = shrunk_frame};
    SsSource source = ss_source_derived(input, &type, "shrunk");
    source.size = size;
    source.key = ss_hash_bytes(source.key, &source.size, sizeof source.size);
    return source;
}

SsImage *ss_source_depth(SsWork *work, const SsSource *source, int frame)
{
    while (!source->type->depth) {
        source = source->input;
    }
    return source->type->depth(work, source, frame);
}

static SsImage *enlarge_depth(const SsImage *depth, const SsImage *guide, const SsImage *picture, SsArea area)
{
    SsImage *fitted = ss_floats_in(depth->device, ss_image_size(picture), area, SS_DEPTH_LAYERS);
    SS_LAUNCH_IN(depth->device, SsDepthEnlarge, area, .small_depth = depth->plane,
                 .small_picture = ss_picture_of(guide), .picture = ss_picture_of(picture),
                 .depth = fitted->plane);
    return fitted;
}

SsImage *ss_depth_for_picture(SsImage *depth, SsImage *picture)
{
    if (ss_sizes_are_equal(ss_image_size(depth), ss_image_size(picture))) {
        return ss_image_ref(depth);
    }
    g_autoptr(SsImage) guide = ss_picture_shrunk(picture, ss_image_size(depth));
    return enlarge_depth(depth, guide, picture, picture->plane.area);
}

SsImage *ss_source_pixel_depth_in(SsWork *work, const SsSource *source, int frame, SsArea area)
{
    g_autoptr(SsImage) depth = ss_source_depth(work, source, frame);
    if (!depth || ss_sizes_are_equal(ss_image_size(depth), source->size)) {
        return g_steal_pointer(&depth);
    }
    g_autoptr(SsImage) guide = thumbnail_of(work, source, frame, ss_image_size(depth));
    g_autoptr(SsImage) picture = guide ? ss_source_picture_in(work, source, frame, area) : NULL;
    return picture ? enlarge_depth(depth, guide, picture, area) : NULL;
}

static SsImage *make_pixel_depth(SsWork *work, SsRequest request)
{
    return ss_source_pixel_depth_in(work, request.source, request.frame, ss_area_of(request.source->size));
}

SsImage *ss_source_pixel_depth(SsWork *work, const SsSource *source, int frame)
{
    return ss_cached_image(work, make_pixel_depth, (SsRequest){source, frame});
}

SsGrid *ss_source_warp(SsWork *work, const SsSource *source, int frame)
{
    while (source && !source->type->warp) {
        source = source->input;
    }
    return source ? source->type->warp(work, source, frame) : NULL;
}

SsSolvedFrame ss_source_solved(SsWork *work, const SsSource *source, int frame)
{
    while (!source->type->solved) {
        source = source->input;
    }
    return source->type->solved(work, source, frame);
}

SsCamera ss_source_camera(SsWork *work, const SsSource *source, int frame)
{
    return ss_camera_resized(ss_source_solved(work, source, frame).camera, source->size);
}

SsWindow ss_source_shot(SsWork *work, const SsSource *source, int frame)
{
    const SsSolvedFrame solved = ss_source_solved(work, source, frame);
    return (SsWindow){solved.shot_first, solved.shot_last};
}

SsWindow ss_source_take(SsWork *work, const SsSource *source, int frame)
{
    SsWindow take = ss_source_shot(work, source, frame);
    while (take.first > 0 && ss_source_solved(work, source, take.first).follows_on) {
        take.first = ss_source_shot(work, source, take.first - 1).first;
    }
    while (take.last + 1 < source->frames && ss_source_solved(work, source, take.last + 1).follows_on) {
        take.last = ss_source_shot(work, source, take.last + 1).last;
    }
    return take;
}

SsWindow ss_source_window(SsWork *work, const SsSource *source, int frame, int before, int after)
{
    const SsWindow shot = ss_source_shot(work, source, frame);
    return (SsWindow){MAX(shot.first, frame - before), MIN(shot.last, frame + after)};
}

SsViewPair ss_source_views(SsWork *work, const SsSource *source, SsSize size, int from, int to)
{
    const SsCamera cameras[2] = {ss_camera_resized(ss_source_solved(work, source, from).camera, size),
                                 ss_camera_resized(ss_source_solved(work, source, to).camera, size)};
    return ss_view_pair_between(&cameras[0], &cameras[1]);
}

bool ss_source_can_relate(SsWork *work, const SsSource *source, int frame, int other)
{
    const bool is_weak = ss_solved_frame_is_weak(ss_source_solved(work, source, frame));
    const bool is_near = abs(other - frame) <= WEAK_REACH;
    return frame == other ||
           (ss_solved_frame_is_weak(ss_source_solved(work, source, other)) ? is_weak && is_near
                                                                           : !is_weak || is_near);
}

float ss_source_depth_trust(SsWork *work, const SsSource *source, int frame)
{
    const SsWindow window = ss_source_window(work, source, frame, SS_STEREO_REACH, SS_STEREO_REACH);
    g_autofree SsSolve *part = ss_solve_new(window.last - window.first + 1);
    for (int i = 0; i < part->count; i++) {
        part->frames[i] = ss_source_solved(work, source, window.first + i);
        part->frames[i].shot_first = 0;
        part->frames[i].shot_last = part->count - 1;
    }
    return ss_solve_depth_trust(part, frame - window.first);
}

const SsSource *ss_source_original(const SsSource *source)
{
    while (source->input && !source->type->solved) {
        source = source->input;
    }
    return source;
}
