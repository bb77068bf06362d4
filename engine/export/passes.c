#include "engine/export/passes.h"

#include "engine/analysis/analysis.h"
#include "engine/depth/depth.h"
#include "engine/effects/obscure/obscure.h"
#include "engine/layers/layer.h"
#include "engine/movers/mover_depth.h"
#include "engine/project/layer_list.h"
#include "engine/project/named_layers.h"
#include "engine/project/readiness.h"

/* Movers may come so many times nearer than any scenery. */
#define HEADROOM 2

const char *const ss_render_pass_names[] = {"matte", "depth", "plate", NULL};

float ss_render_pass_nearest(SsScene *scene)
{
    const SsSolve *solve = ss_scene_cameras(scene);
    float inverse = 1 / SS_FAR;
    for (int frame = 0; frame < solve->count; frame++) {
        inverse = fmaxf(inverse, solve->frames[frame].nearest);
    }
    return 1 / (HEADROOM * inverse);
}

static SsImage *depth_of(SsWork *work, const SsStage *stage, int frame)
{
    SsStage above = *stage;
    above.below = (SsStage *)stage->guide;
    g_auto(SsCast) cast = ss_stage_cast(&above);
    g_autoptr(SsImage) depth = ss_solved_frame_has_depth(ss_source_solved(work, stage->input, frame))
                                   ? ss_depth_with_movers(work, stage->input, &cast, frame)
                                   : ss_source_pixel_depth(work, stage->input, frame);
    return depth ? ss_masks_united(NULL, depth, ss_render_pass_nearest(work->scene)) : NULL;
}

/* A layer that the stack has removed has its edge in the footage alone. */
static SsImage *matte_of(SsWork *work, const SsStage *stage, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    return ss_regions_mask(work, &footage, stage->effect->regions, frame);
}

static SsFrame *make_frame(SsWork *work, const SsSource *output, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    const SsStage *stage = ss_stage_of(output);
    g_autoptr(SsImage) values = (stage->effect->regions->len > 0 ? matte_of : depth_of)(work, stage, frame);
    if (!values) {
        return NULL;
    }
    ss_image_replace(&values, ss_floats_resized(values, output->size));
    SsImage *grey =
        ss_picture_new(work->device, output->size, ss_colour_levels(&ss_scene_info(work->scene)->colour));
    SS_LAUNCH_OVER(work->device, SsShowMatte, output->size, .result = ss_picture_of(grey),
                   .mask = values->plane);
    SsFrame *result = ss_frame_of_picture(grey);
    for (const SsStage *level = stage->guide; level; level = level->below) {
        if (level->effect && level->effect->type->regions == SS_REGIONS_HIDDEN) {
            ss_obscure_frame(work, level, stage->input, frame, true, &result);
        }
    }
    return result;
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_CAMERAS, .frames = 1, .is_data = true};
}

/* A matte with a region, and depth without. */
static const SsEffectType data_pass = {
    .name = "pass", .label = N_("Pass"), .regions = SS_REGIONS_GUIDE, .needs = needs, .source = {make_frame}};

static void clear_pass(void *data)
{
    SsRenderPass *pass = data;
    g_free(pass->name);
    ss_project_free(pass->edits);
    ss_stage_free(pass->stage);
}

static bool is_taken(const GArray *passes, const char *name)
{
    bool found = g_strv_contains(ss_render_pass_names, name);
    for (guint i = 0; i < passes->len; i++) {
        found |= g_ascii_strcasecmp(g_array_index(passes, SsRenderPass, i).name, name) == 0;
    }
    return found;
}

/* Nuke takes no other characters in a layer's name, and no digit first. */
static char *name_for(const GArray *passes, const char *layer)
{
    g_autofree char *plain =
        g_strcanon(g_str_to_ascii(layer, "C"), G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_');
    const char *first = g_ascii_isalpha(*plain) ? "" : "layer_";
    char *name = g_strconcat(first, plain, NULL);
    for (int number = 2; is_taken(passes, name); number++) {
        g_free(name);
        name = g_strdup_printf("%s%s_%d", first, plain, number);
    }
    return name;
}

/* Returns its effect. `layer` is NULL for depth. */
static SsEffect *add_data_pass(GArray *passes, const SsProject *project, SsPassKind kind, const char *layer)
{
    const SsRenderPass pass = {kind, layer ? name_for(passes, layer) : g_strdup(ss_render_pass_names[kind]),
                               ss_project_copy(project)};
    SsEffect *effect = ss_effect_new(&data_pass);
    g_ptr_array_set_size(pass.edits->effects, 0);
    g_ptr_array_add(pass.edits->effects, effect);
    g_array_append_val(passes, pass);
    return effect;
}

static bool add_mattes(GArray *passes, const SsProject *project, SsScene *scene, const SsJob *job,
                       GError **error)
{
    g_autoptr(GPtrArray) layers = ss_project_layers(project);
    for (guint i = 0; i < layers->len; i++) {
        const SsRegion *layer = g_ptr_array_index(layers, i);
        g_ptr_array_add(add_data_pass(passes, project, SS_PASS_MATTE, ss_region_title(layer))->regions,
                        ss_region_of_layer(layer));
    }
    if (layers->len > 0) {
        return true;
    }
    g_autoptr(GArray) found = ss_project_list_layers(project, scene, job, error);
    for (guint i = 0; found && i < found->len; i++) {
        const SsListedLayer *layer = &g_array_index(found, SsListedLayer, i);
        SsRegion *region = ss_region_new(SS_REGION_SUBJECT, layer->subject, error);
        if (!region) {
            return false;
        }
        ss_subject_share_outlines(region->subject, ss_found_outlines(project->found));
        g_ptr_array_add(add_data_pass(passes, project, SS_PASS_MATTE, layer->name)->regions, region);
    }
    if (found && found->len == 0) {
        ss_job_notify(job,
                      _("There is no matte to write: the stack has no layer, and nothing was seen to move."));
    }
    return found != NULL;
}

static bool removes_or_hides(const GPtrArray *effects, const SsRegion *layer)
{
    bool found = false;
    for (guint i = 0; i < effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(effects, i);
        const SsRegionUse use = effect->type->regions;
        for (guint k = 0; (use == SS_REGIONS_REMOVED || use == SS_REGIONS_HIDDEN) && k < effect->regions->len;
             k++) {
            const SsRegion *region = g_ptr_array_index(effect->regions, k);
            found |= region->name == layer->name && !region->is_kept;
        }
    }
    return found;
}

/* What mends or grades the footage stays, so that the plate matches the picture. What adds to it goes. */
static SsProject *plate_of(const SsProject *project)
{
    static const char *const staying[] = {"remove",  "obscure", "denoise", "deblur",
                                          "upscale", "grade",   "paint",   NULL};
    SsProject *plate = ss_project_copy(project);
    bool removes = false;
    for (guint i = plate->effects->len; i-- > 0;) {
        const SsEffect *effect = g_ptr_array_index(plate->effects, i);
        removes |= effect->enabled && effect->type->regions == SS_REGIONS_REMOVED;
        if (!effect->enabled ||
            (effect->type->part == SS_PART_PICTURE && !g_strv_contains(staying, effect->type->name))) {
            g_ptr_array_remove_index(plate->effects, i);
        }
    }
    g_autoptr(SsEffect) removal = ss_effect_new(ss_effect_type_find("remove", NULL));
    g_autoptr(GPtrArray) layers = ss_project_layers(project);
    for (guint i = 0; i < layers->len; i++) {
        if (!removes_or_hides(plate->effects, g_ptr_array_index(layers, i))) {
            g_ptr_array_add(removal->regions, ss_region_of_layer(g_ptr_array_index(layers, i)));
        }
    }
    if (!removes && removal->regions->len == 0) {
        g_ptr_array_add(removal->regions, ss_region_new(SS_REGION_MOVERS, "", NULL));
    }
    if (removal->regions->len > 0) {
        g_ptr_array_insert(plate->effects, 0, g_steal_pointer(&removal));
    }
    return plate;
}

GArray *ss_passes_plan(const SsProject *project, SsScene *scene, unsigned kinds, const SsJob *job,
                       GError **error)
{
    g_autoptr(GArray) passes = g_array_new(FALSE, FALSE, sizeof(SsRenderPass));
    g_array_set_clear_func(passes, clear_pass);
    if (kinds & 1U << SS_PASS_MATTE && !add_mattes(passes, project, scene, job, error)) {
        return NULL;
    }
    if (kinds & 1U << SS_PASS_DEPTH) {
        add_data_pass(passes, project, SS_PASS_DEPTH, NULL);
    }
    if (kinds & 1U << SS_PASS_PLATE) {
        g_array_append_vals(
            passes,
            &(SsRenderPass){SS_PASS_PLATE, g_strdup(ss_render_pass_names[SS_PASS_PLATE]), plate_of(project)},
            1);
    }
    return g_steal_pointer(&passes);
}

bool ss_render_pass_start(SsRenderPass *pass, SsScene *scene, const SsProject *project,
                          const SsStage *picture, const SsJob *job, GError **error)
{
    SsWindow filmed;
    if (!ss_project_filmed_range(project, scene, &filmed, error)) {
        return false;
    }
    pass->edits->first = filmed.first;
    pass->edits->last = filmed.last;
    pass->edits->counts_written = false;
    if (!ss_analysis_find_cameras(scene, job, error) || !ss_project_prepare(pass->edits, scene, job, error)) {
        return false;
    }
    pass->stage = pass->kind == SS_PASS_PLATE
                      ? ss_stage_new_beside(scene, pass->edits->effects, picture)
                      : ss_stage_new_for_data(scene, g_ptr_array_index(pass->edits->effects, 0), picture);
    return true;
}
