/* Moves what a project holds in scene coordinates from one solve to another. */
#include "engine/project/project.h"

/* One frame, as the old and the new solve have it. */
typedef struct {
    const SsSolvedFrame *old, *new;
    float scale; /* of its depths */
} Anchor;

static Anchor anchor_at(const SsSolve *old, const SsSolve *new, int frame)
{
    frame = MIN(frame < 0 ? old->frames->shot_last / 2 : frame, MIN(old->count, new->count) - 1);
    Anchor anchor = {&old->frames[frame], &new->frames[frame], 1};
    if (ss_solved_frame_has_depth(*anchor.old) && ss_solved_frame_has_depth(*anchor.new)) {
        anchor.scale =
            (anchor.old->nearest + anchor.old->farthest) / (anchor.new->nearest + anchor.new->farthest);
    }
    return anchor;
}

/* It keeps its pixels on the anchor frame. */
static SsBox carry_box(SsBox box, Anchor anchor)
{
    const SsCamera *from = &anchor.old->camera;
    const SsCamera *to = &anchor.new->camera;
    const float sideways = anchor.scale * from->lens.focal_x / to->lens.focal_x * (float)to->lens.width /
                           (float)from->lens.width;
    const SsVector local =
        ss_rotate_back(from->rotation, ss_vector_moved(ss_vector_of(box.centre), from->position, -1));
    const SsVector centre = ss_vector_moved(
        ss_rotate(to->rotation, (SsVector){local.x * sideways, local.y * sideways, local.z * anchor.scale}),
        to->position, 1);
    memcpy(box.centre, &centre, sizeof box.centre);
    for (size_t axis = 0; axis < 3; axis++) {
        const SsVector direction =
            ss_rotate(to->rotation, ss_rotate_back(from->rotation, ss_vector_of(box.axes + 3 * axis)));
        memcpy(box.axes + 3 * axis, &direction, sizeof direction);
        box.size[axis] *= sideways;
    }
    return box;
}

static void carry_effect(SsEffect *effect, const SsSolve *old, const SsSolve *new)
{
    for (guint i = 0; i < effect->regions->len; i++) {
        SsRegion *region = g_ptr_array_index(effect->regions, i);
        if (region->kind == SS_REGION_BOX) {
            const SsBox box = carry_box(region->box, anchor_at(old, new, region->frame));
            ss_region_set_box(region, &box, region->frame);
        }
    }
    const int focus = ss_effect_find_role(effect->type, SS_ROLE_FOCUS);
    const GArray *keys = focus >= 0 ? effect->values[focus].keys : NULL;
    for (guint i = 0; focus >= 0 && i < (keys ? keys->len : 1); i++) {
        const int frame = keys ? g_array_index(keys, SsKey, i).frame : -1;
        ss_effect_set_number(effect, focus, frame,
                             ss_effect_value(effect, focus, frame) *
                                 (double)anchor_at(old, new, frame).scale);
    }
}

void ss_project_adopt_cameras(SsProject *project, SsScene *scene)
{
    const SsSolve *solve = ss_scene_cameras(scene);
    const GPtrArray *avoided = ss_scene_given(scene)->distrusted;
    SsSavedCameras *cameras = ss_saved_cameras_new();
    cameras->solve = g_bytes_new(solve, ss_solve_bytes(solve->count));
    cameras->footage = g_strdup(ss_scene_archive(scene)->footage_hash);
    cameras->focal = ss_scene_settings(scene)->focal;
    for (guint i = 0; avoided && i < avoided->len; i++) {
        g_ptr_array_add(cameras->avoided, ss_region_copy(g_ptr_array_index(avoided, i)));
    }
    if (project->cameras && !g_bytes_equal(project->cameras->solve, cameras->solve)) {
        for (guint i = 0; i < project->effects->len; i++) {
            carry_effect(g_ptr_array_index(project->effects, i),
                         g_bytes_get_data(project->cameras->solve, NULL), solve);
        }
    }
    g_clear_pointer(&project->cameras, ss_saved_cameras_unref);
    project->cameras = cameras;
    project->analysis = *ss_scene_settings(scene);
    project->wants_new_solve = false;
}
