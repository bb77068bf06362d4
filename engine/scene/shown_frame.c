#include "engine/scene/shown_frame.h"

#include "kernels/cpu/cpu.h"

typedef struct {
    const SsStage *stage;
    bool with_depth;
} Request;

static void *make_frame(SsWork *work, int index, void *user)
{
    const Request *request = user;
    const SsStage footage = ss_stage_of_footage(work->scene);
    SsShownFrame *frame = g_atomic_rc_box_new0(SsShownFrame);
    frame->index = index;
    frame->picture = ss_stage_picture(work, request->stage, index);
    frame->original = ss_stage_picture(work, &footage, index);
    if (request->with_depth) {
        frame->depth = ss_stage_pixel_depth(work, request->stage, index);
        frame->solved = *ss_work_solved(work, index);
    }
    if (ss_colour_format_is_hdr(&ss_scene_info(work->scene)->colour)) {
        frame->light_table = ss_image_ref((SsImage *)work->light_table);
    }
    /* A card reports its failures late, and the window's thread must not wait for it. */
    ss_device_finish(work->device);
    return frame;
}

SsShownFrame *ss_shown_frame_new(SsScene *scene, const SsStage *stage, int index, bool with_depth,
                                 const SsJob *job, GError **error)
{
    Request request = {stage, with_depth};
    ss_cpu_use_threads(ss_scene_threads(scene));
    return ss_scene_run(scene, job, make_frame, (GDestroyNotify)ss_shown_frame_unref, index, &request, error);
}

static void clear_frame(void *data)
{
    SsShownFrame *frame = data;
    ss_image_unref(frame->picture);
    ss_image_unref(frame->original);
    ss_image_unref(frame->depth);
    ss_image_unref(frame->light_table);
}

SsShownFrame *ss_shown_frame_ref(SsShownFrame *frame)
{
    return g_atomic_rc_box_acquire(frame);
}
void ss_shown_frame_unref(SsShownFrame *frame)
{
    g_atomic_rc_box_release_full(frame, clear_frame);
}
