#include "engine/project/readiness.h"

#include "engine/analysis/analysis.h"
#include "engine/depth/depth.h"
#include "engine/depth/sweep.h"
#include "engine/frames/raster.h"
#include "engine/layers/layer.h"
#include "engine/movers/blobs.h"
#include "engine/regions/mask.h"
#include "engine/subjects/progress.h"

#define BOX_TRIALS 5
#define MOVING_SHARE 0.15F

bool ss_project_check(const SsProject *project, const SsScene *scene, GError **error)
{
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        if (effect->enabled && !ss_effect_check(effect, ss_scene_info(scene), error)) {
            return false;
        }
        if (effect->enabled && effect->type->part >= SS_PART_FRAMING &&
            effect != ss_effects_find(project->effects, effect->type->part)) {
            return ss_fail_usage(error,
                                 _("A stack can have only one “%s”; use keyframes to change it over time."),
                                 _(effect->type->label));
        }
    }
    return true;
}

/* With no parallax a rect is only a direction: it can limit an effect, but nothing shows behind it. */
static bool check_box_motion(const SsEffect *effect, const SsRegion *region, const SsSolve *solve,
                             GError **error)
{
    if (region->kind != SS_REGION_BOX &&
        (region->kind != SS_REGION_RECT || !ss_effect_needs_regions(effect->type))) {
        return true;
    }
    bool moves = false;
    for (int frame = 0; frame < solve->count; frame = solve->frames[frame].shot_last + 1) {
        moves |= ss_solved_frame_has_depth(solve->frames[region->frame < 0 ? frame : region->frame]);
    }
    return moves || ss_fail(error, _("The camera moves too little to place a box in the scene; give the same "
                                     "rectangle as a --subject instead."));
}

bool ss_effect_check_motion(const SsEffect *effect, const SsSolve *solve, SsWindow range, const SsJob *job,
                            GError **error)
{
    for (guint i = 0; i < effect->regions->len; i++) {
        if (!check_box_motion(effect, g_ptr_array_index(effect->regions, i), solve, error)) {
            return false;
        }
    }
    const int points = ss_effect_find_role(effect->type, SS_ROLE_FOCUS_POINTS);
    if (points >= 0 && strchr(effect->values[points].text, ';') &&
        ss_effect_value(effect, ss_effect_find_role(effect->type, SS_ROLE_FOCUS), range.first) > 0) {
        ss_job_notify(
            job, _("Focus is set to a distance, which overrules the focus points; reset it to follow them."));
    }
    int weak_frames = 0;
    for (int frame = range.first; frame <= range.last; frame++) {
        weak_frames += ss_solved_frame_is_weak(solve->frames[frame]);
    }
    if (weak_frames > 0 && (effect->type->part == SS_PART_STEADYING ||
                            ss_effect_needs(effect).analysis == SS_ANALYSIS_DISTANCES ||
                            effect->type->regions == SS_REGIONS_REMOVED)) {
        ss_job_notify(
            job,
            range.first == range.last
                ? _("The camera is hard to follow here, so “%s” has less to go on.")
                : _("The camera is hard to follow in some frames, so “%s” has less to go on there."),
            _(effect->type->label));
    }
    int flat_frames = 0;
    for (int frame = range.first;
         ss_effect_needs(effect).analysis == SS_ANALYSIS_DISTANCES && frame <= range.last; frame++) {
        flat_frames += ss_solve_depth_trust(solve, frame) < 0.5F;
    }
    if (flat_frames > 0 && range.first == range.last) {
        ss_job_notify(job,
                      _("Here the camera moves too little to measure depth, so “%s” takes the scene to be a "
                        "subject on level ground."),
                      _(effect->type->label));
    } else if (flat_frames > 0) {
        ss_job_notify(job,
                      _("In %d of the frames the camera moves too little to measure depth, so “%s” takes the "
                        "scene to be a subject on level ground; give --depth for more."),
                      flat_frames, _(effect->type->label));
    }
    return true;
}

/* Tries frames spread over those that look towards the box, or over all if none does. */
static void *find_contents(SsWork *work, int unused G_GNUC_UNUSED, void *user)
{
    const SsRegion *region = user;
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsSource small = ss_source_shrunk(&footage, SS_SWEEP_PIXELS);
    const SsWindow shot = region->frame < 0 ? (SsWindow){0, ss_scene_info(work->scene)->frames - 1}
                                            : ss_source_shot(work, &small, region->frame);
    g_autoptr(GArray) frames = g_array_new(FALSE, FALSE, sizeof(int));
    for (int pass = 0; pass < 2 && frames->len == 0; pass++) {
        for (int frame = shot.first; frame <= shot.last; frame++) {
            const SsCamera camera = ss_source_solved(work, &small, frame).camera;
            const SsSighting seen = ss_camera_project(&camera, ss_vector_of(region->box.centre));
            if (pass > 0 ||
                (seen.in_front && ss_is_inside(seen.x, seen.y, footage.size.width, footage.size.height))) {
                g_array_append_val(frames, frame);
            }
        }
    }
    for (guint trial = 0; trial < BOX_TRIALS; trial++) {
        const int frame = g_array_index(frames, int, trial *(frames->len - 1) / (BOX_TRIALS - 1));
        g_autoptr(SsImage) mask = ss_region_draw(work, &small, region, frame);
        if (!mask || ss_floats_mean(mask, 0) > 0) {
            return user;
        }
    }
    ss_fail(&work->error,
            _("The box “%s” holds nothing of the scene; move it, or fit one to a rectangle round the object "
              "(--rect)."),
            region->text);
    return NULL;
}

typedef struct {
    const SsRegion *region;
    SsWindow range;
} MaskCheck;

static void *warn_of_empty_mask(SsWork *work, int unused G_GNUC_UNUSED, void *user)
{
    const MaskCheck *check = user;
    const SsClipInfo *files = ss_clip_info(*check->region->files);
    for (int frame = check->range.first;
         frame <= (files->frames > 1 ? check->range.last : check->range.first); frame++) {
        g_autoptr(SsImage) mask = ss_raster_region(work, check->region, frame, files->size);
        if (!mask || ss_floats_mean(mask, 0) > 0) {
            return user;
        }
    }
    ss_job_notify(work->job,
                  _("The mask “%s” selects nothing in frames %d-%d; paint what is meant in white, or on a "
                    "clear layer."),
                  check->region->text, check->range.first, check->range.last);
    return user;
}

static void *warn_of_mover(SsWork *work, int unused G_GNUC_UNUSED, void *user)
{
    const SsRegion *region = user;
    const SsSource footage = ss_source_of_footage(work->scene);
    if (ss_share_moving(work, &footage, region->frame,
                        ss_shape_bounds(region->shape, (SsMark *)region->shape->marks->data)) >
        MOVING_SHARE) {
        ss_job_notify(work->job,
                      _("What is in the rectangle “%s” moves, and a box stays where it is; give it as "
                        "--subject instead."),
                      region->text);
    }
    return user;
}

static bool outline_subject(const SsRegion *region, SsScene *scene, SsWindow range, const SsJob *job,
                            GError **error)
{
    const SsSubject *subject = region->subject;
    const SsWindow shot = ss_solve_take(ss_scene_cameras(scene), region->frame);
    if (range.last < shot.first || range.first > shot.last) {
        ss_job_notify(job, _("“%s” is in none of the frames rendered, as its shot is frames %d-%d."),
                      ss_region_title(region), shot.first, shot.last);
        return true;
    }
    if (range.first < shot.first || range.last > shot.last) {
        ss_job_notify(job,
                      _("“%s” is followed through frames %d-%d, and ends at a cut; draw round it again in "
                        "each other shot that it is in."),
                      ss_region_title(region), shot.first, shot.last);
    }
    for (int i = 1; i < subject->count; i++) {
        if (subject->hints[i].frame < shot.first || subject->hints[i].frame > shot.last) {
            ss_job_notify(job,
                          _("The correction on frame %d is not used, as its subject's shot is frames %d-%d."),
                          subject->hints[i].frame, shot.first, shot.last);
        }
    }
    if (!ss_subject_outline_range(scene, subject, shot, range, 1, job, error)) {
        return false;
    }
    if (ss_subject_state(subject, shot, region->frame) == SS_SUBJECT_LOST && subject->count == 1) {
        return ss_fail(
            error,
            _("Nothing stands out in the rectangle “%s”; draw it closely round the subject, or use --shape."),
            region->text);
    }
    g_autofree char *trouble = ss_subject_describe_trouble(subject, ss_region_title(region), shot, range);
    if (trouble) {
        ss_job_notify(job, "%s", trouble);
    }
    return true;
}

static bool check_against_scene(const SsEffect *effect, SsScene *scene, SsWindow range, const SsJob *job,
                                GError **error)
{
    if (ss_scene_cameras(scene) &&
        !ss_effect_check_motion(effect, ss_scene_cameras(scene), range, job, error)) {
        return false;
    }
    for (guint i = 0; i < effect->regions->len; i++) {
        SsRegion *region = g_ptr_array_index(effect->regions, i);
        if (region->files &&
            !ss_scene_run(scene, job, warn_of_empty_mask, NULL, 0, &(MaskCheck){region, range}, error)) {
            return false;
        }
        if (region->subject && !outline_subject(region, scene, range, job, error)) {
            return false;
        }
        if ((region->kind == SS_REGION_BOX || region->kind == SS_REGION_RECT) &&
            !ss_scene_run(scene, job, region->kind == SS_REGION_BOX ? find_contents : warn_of_mover, NULL, 0,
                          region, error)) {
            return false;
        }
    }
    return true;
}

typedef struct {
    const SsStage *stage;
    int next_frame;
    bool has_movers;
    SsMovers found;
} Search;

static void *find_layers(SsWork *work, int frame, void *user)
{
    Search *search = user;
    const SsStage *stage = search->stage;
    g_autoptr(GArray) layers = ss_layers_of(work, stage->effect->regions, frame);
    g_autoptr(GArray) others = stage->effect->type->regions >= SS_REGIONS_FADED
                                   ? ss_layers_beside(work, layers, stage->other_layers, frame)
                                   : NULL;
    g_array_append_vals(layers, others ? others->data : NULL, others ? others->len : 0);
    search->found.count = 0;
    for (const SsLayer *layer = (SsLayer *)layers->data; layer < (SsLayer *)layers->data + layers->len;
         layer++) {
        const bool is_one_of_all = layer->region && layer->region->kind == SS_REGION_MOVERS;
        search->has_movers |= is_one_of_all;
        if ((is_one_of_all || !layer->region) && search->found.count < SS_MOST_MOVERS) {
            search->found.movers[search->found.count++] = layer->mover;
        }
    }
    search->next_frame = ss_census_stretch(work, ss_scene_decoded(work->scene), frame).last + 1;
    return user;
}

/* Ahead of the render, so that it shows progress and a project that is only saved has them. */
static bool find_layers_of(const SsStage *stage, SsScene *scene, SsWindow range, const SsJob *job,
                           GError **error)
{
    bool wants_movers = false;
    bool wants_others = false;
    for (guint i = 0; stage->effect && i < stage->effect->regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(stage->effect->regions, i);
        wants_movers |= region->kind == SS_REGION_MOVERS;
        wants_others |= region->subject && stage->effect->type->regions >= SS_REGIONS_FADED;
    }
    Search search = {stage, range.first};
    while ((wants_movers || wants_others) && search.next_frame <= range.last) {
        ss_job_report(job, _("Finding what moves"), search.next_frame - range.first,
                      range.last - range.first + 1);
        if (!ss_scene_run(scene, job, find_layers, NULL, search.next_frame, &search, error)) {
            return false;
        }
        for (const SsMover *mover = search.found.movers; mover < search.found.movers + search.found.count;
             mover++) {
            if (!ss_subject_outline_range(scene, mover->subject, mover->span, range, 1, job, error)) {
                return false;
            }
        }
    }
    if (wants_movers && !search.has_movers) {
        ss_job_notify(job,
                      _("Nothing that is not kept was seen to move in frames %d-%d; draw a rectangle round "
                        "what is meant (--subject)."),
                      range.first, range.last);
    }
    return true;
}

bool ss_project_prepare(SsProject *project, SsScene *scene, const SsJob *job, GError **error)
{
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    SsWindow range;
    if (!ss_project_check(project, scene, error) || !ss_project_filmed_range(project, scene, &range, error)) {
        return false;
    }
    /* Cameras that were asked for are checked even if no effect looks at them. */
    if (ss_stage_needs(stage).analysis > SS_ANALYSIS_NONE ||
        (ss_stage_has_effects(stage) &&
         (project->analysis.cameras || project->analysis.depth || project->wants_new_solve))) {
        if (!ss_analysis_find_cameras(scene, job, error)) {
            return false;
        }
        ss_project_adopt_cameras(project, scene);
    }
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        if (effect->enabled && !check_against_scene(effect, scene, range, job, error)) {
            return false;
        }
    }
    for (const SsStage *level = stage; level; level = level->below) {
        if (!find_layers_of(level, scene, range, job, error)) {
            return false;
        }
    }
    return true;
}
