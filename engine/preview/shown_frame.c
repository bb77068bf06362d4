#include "engine/preview/shown_frame.h"

#include "engine/depth/depth.h"
#include "engine/effects/aperture/focus.h"
#include "engine/effects/stabilize/mesh.h"
#include "engine/movers/mover_depth.h"
#include "engine/regions/box_fit.h"
#include "engine/regions/mask.h"
#include "kernels/cpu/cpu.h"

#define PATH_REACH 120

static void find_focus(SsWork *work, const SsStage *stage, int index, SsGuide *guide)
{
    const SsEffect *effect = stage->effect;
    guide->tint = effect->type->lens->sharpness(work, stage, index, &guide->focus);
    guide->has_focus = true;
    SsPicks picks;
    ss_picks_parse(effect->values[ss_effect_find_role(effect->type, SS_ROLE_FOCUS_POINTS)].text, &picks);
    for (int i = 0; i < picks.count; i++) {
        guide->picks[i] = effect->type->lens->sighting(work, stage, i, index);
    }
    guide->pick_count = picks.count;
}

static SsGuide make_guide(SsWork *work, const SsShowing *showing, const SsStage *stage, int index)
{
    const GPtrArray *regions = stage->effect->regions;
    SsGuide guide = {.boxes = g_array_new(FALSE, TRUE, sizeof(SsBox)),
                     .regions = ss_regions_hash(regions, 0)};
    g_array_set_size(guide.boxes, regions->len);
    for (guint i = 0; i < regions->len; i++) {
        ss_region_box(work, g_ptr_array_index(regions, i), &g_array_index(guide.boxes, SsBox, i));
    }
    guide.has_corners =
        stage->effect->type->corners && stage->effect->type->corners(work, stage, index, guide.corners);
    if (showing->tints_regions) {
        guide.tint = ss_stage_mask(work, stage, index);
    } else if (stage->effect->type->lens) {
        find_focus(work, stage, index, &guide);
    }
    if (showing->with_depth && showing->tints_regions) {
        guide.picture = ss_source_picture(work, stage->input, index);
        guide.depth = ss_source_pixel_depth(work, stage->input, index);
    }
    return guide;
}

/* Movers are shown where they stand once an effect has placed them, which is too slow to do for a view alone.
 */
static SsImage *depth_to_show(SsWork *work, const SsStage *top, int index, bool is_guess)
{
    for (const SsStage *stage = top;
         !is_guess && stage && stage->effect && stage->output.size.width == top->output.size.width;
         stage = stage->below) {
        const SsLensGuide *lens = stage->effect->type->lens;
        if (ss_effect_needs(stage->effect).analysis >= SS_ANALYSIS_MOVERS) {
            return lens ? lens->depth(work, stage, index)
                        : ss_depth_with_movers(work, stage->input, NULL, index);
        }
    }
    return ss_source_pixel_depth(work, &top->output, index);
}

static GArray *planned_path(SsWork *work, const SsSource *steadied, int index)
{
    const SsWindow window = ss_source_window(work, steadied, index, PATH_REACH, PATH_REACH);
    GArray *path = g_array_new(FALSE, FALSE, sizeof(SsVector));
    for (int frame = window.first; frame <= window.last && ss_work_continues(work); frame++) {
        const SsCamera camera = ss_source_solved(work, steadied, frame).camera;
        const SsVector place = ss_vector_of(camera.position);
        g_array_append_val(path, place);
    }
    return path;
}

static void fit_to_screen(SsWork *work, const SsShowing *showing, const SsStage *stage, SsShownFrame *frame)
{
    frame->size = stage->output.size;
    /* The window's own thread hands the picture to OpenGL, and must not stall on an enlarged one. */
    if (showing->most_pixels > 0 && !frame->depth &&
        stage->output.size.height > ss_scene_info(work->scene)->size.height) {
        ss_image_replace(
            &frame->picture,
            ss_picture_shrunk(frame->picture, ss_size_within(frame->size, showing->most_pixels)));
    }
    frame->warp = ss_source_warp(work, &stage->output, frame->number);
    if (frame->warp && frame->guide.tint) {
        ss_image_replace(&frame->guide.tint, ss_mesh_warp_floats(frame->warp, frame->guide.tint,
                                                                 ss_scene_info(work->scene)->size));
    }
    frame->path = frame->depth && showing->steadied
                      ? planned_path(work, &showing->steadied->output, frame->index)
                      : NULL;
}

static void *make_frame(SsWork *work, int number, void *user)
{
    const SsShowing *showing = user;
    const SsSource footage = ss_source_of_footage(work->scene);
    SsShownFrame *frame = g_atomic_rc_box_new0(SsShownFrame);
    const SsStage *final = showing->final.stage;
    const int index = ss_time_filmed_frame(final->time, number);
    frame->index = index;
    frame->number = number;
    frame->is_final = !showing->draft.stage || !final->effect || ss_stage_has_rendered(work, final, number);
    const SsShownStages stages = frame->is_final ? showing->final : showing->draft;
    frame->is_guess = !ss_stage_is_ready(work, stages.stage, index);
    /* A sketch must not be found in the cache again. */
    frame->picture = stages.stage->is_sketch ? ss_source_picture_in(work, &stages.stage->output, number,
                                                                    ss_area_of(stages.stage->output.size))
                                             : ss_source_picture(work, &stages.stage->output, number);
    frame->original = showing->with_original ? ss_source_picture(work, &footage, index) : NULL;
    frame->depth = showing->with_depth
                       ? depth_to_show(work, stages.stage->time ? stages.stage->below : stages.stage, index,
                                       frame->is_guess)
                       : NULL;
    frame->floor = frame->depth ? ss_floor_of(work, index) : (SsFloor){0};
    frame->light_table = ss_work_tone_map(work) ? ss_image_ref((SsImage *)work->light_table) : NULL;
    if (stages.guided && !frame->is_guess) {
        frame->guide = make_guide(work, showing, stages.guided, index);
    }
    if (ss_work_continues(work)) {
        fit_to_screen(work, showing, stages.stage, frame);
    }
    /* A card reports its failures late, and the window's thread must not wait for it. */
    ss_device_finish(work->device);
    return frame;
}

SsShownFrame *ss_shown_frame_new(SsScene *scene, const SsShowing *showing, int number, const SsJob *job,
                                 GError **error)
{
    ss_cpu_use_threads(ss_scene_resources(scene)->threads);
    /* A sketch may come before the analysis, and its outlines are kept there. */
    if (showing->draft.stage && showing->draft.stage->is_sketch &&
        !ss_scene_open_archive(scene, job, error)) {
        return NULL;
    }
    return ss_scene_run(scene, job, make_frame, (GDestroyNotify)ss_shown_frame_unref, number, (void *)showing,
                        error);
}

#define IMAGES_OF(frame) \
    { \
        (frame)->picture, (frame)->original, (frame)->depth, (frame)->guide.tint, (frame)->guide.picture, \
            (frame)->guide.depth \
    }

size_t ss_shown_frame_bytes(const SsShownFrame *frame)
{
    const SsImage *images[] = IMAGES_OF(frame);
    size_t bytes = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(images); i++) {
        bytes += images[i] && (i == 0 || images[i] != frame->picture) ? images[i]->bytes : 0;
    }
    return bytes;
}

static void clear_frame(void *data)
{
    SsShownFrame *frame = data;
    SsImage *images[] = IMAGES_OF(frame);
    for (size_t i = 0; i < G_N_ELEMENTS(images); i++) {
        ss_image_unref(images[i]);
    }
    ss_image_unref(frame->light_table);
    g_free(frame->warp);
    g_clear_pointer(&frame->path, g_array_unref);
    g_clear_pointer(&frame->guide.boxes, g_array_unref);
}

SsShownFrame *ss_shown_frame_ref(SsShownFrame *frame)
{
    return g_atomic_rc_box_acquire(frame);
}

void ss_shown_frame_unref(SsShownFrame *frame)
{
    g_atomic_rc_box_release_full(frame, clear_frame);
}
