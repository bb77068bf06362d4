#include "engine/check/conformance.h"

#include "engine/analysis/analysis.h"
#include "engine/demo/demo.h"
#include "engine/demo/projects.h"
#include "engine/depth/depth.h"
#include "engine/effects/aperture/behind.h"
#include "engine/effects/stage.h"
#include "engine/frames/provenance.h"
#include "engine/media/encoding.h"
#include "engine/motion/optical_flow.h"
#include "engine/networks/pass.h"
#include "engine/project/project.h"
#include "engine/regions/mask.h"

#define FRAMES 13
#define MIDDLE (FRAMES / 2)

static void convert_both_ways(SsWork *work, const SsFrame *picture, const char *name, const char *codec,
                              int bits)
{
    SsColourFormat colour = ss_scene_info(work->scene)->colour;
    colour.bits = bits;
    SsEncoding encoding;
    g_autoptr(AVFrame) frame =
        ss_encoding_choose(&encoding, name, codec, -1, &colour, ss_frame_format(picture)->size, &work->error)
            ? ss_encoding_make_frame(&encoding, picture, work->light_table)
            : NULL;
    if (frame) {
        ss_record_unref(ss_frame_from_av(frame, &colour, work->light_table));
    }
}

/* What no effect does on the demo: other file types, turning, the screen and some rare steps. */
static void *convert_and_present(SsWork *work, int frame, void *user)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    g_autoptr(SsImage) picture = ss_source_picture(work, &footage, frame);
    g_autoptr(SsImage) depth = ss_source_pixel_depth(work, &footage, frame);
    if (!depth) {
        return NULL;
    }
    g_autoptr(SsImage) small = ss_picture_shrunk(picture, ss_size_halved(footage.size));
    ss_image_unref(ss_floats_resized(depth, (SsSize){77, 50}));
    ss_image_unref(ss_depth_for_picture(depth, small));
    g_autoptr(SsImage) joined = ss_picture_like(picture);
    SS_LAUNCH_OVER(work->device, SsJoinFields, footage.size, .interlaced = ss_picture_of(picture),
                   .joined = ss_picture_of(joined), .kept_rows = 1);
    g_autoptr(SsImage) spot = ss_floats_filled(work->device, footage.size, 1, 0.2F);
    g_autoptr(SsImage) gain = ss_floats_filled(work->device, (SsSize){9, 7}, 3, 1.3F);
    SS_LAUNCH_OVER(work->device, SsLiftShadow, footage.size, .picture = ss_picture_of(picture),
                   .result = ss_picture_of(joined), .gain = gain->plane);
    g_autoptr(SsImage) near = ss_floats_filled(work->device, footage.size, 4, 0.4F);
    g_autoptr(SsImage) far = ss_floats_filled(work->device, footage.size, 4, 0.7F);
    SS_LAUNCH_OVER(work->device, SsLayVeil, footage.size, .veil = far->plane, .behind = near->plane,
                   .cells_x = 0.5F, .cells_y = 0.5F);
    ss_image_unref(ss_mask_without(spot, far));
    SS_LAUNCH_OVER(work->device, SsLayStandIn, footage.size, .picture = ss_picture_of(picture),
                   .matte = far->plane, .result = ss_picture_of(joined), .across = 3, .down = -2);
    SS_LAUNCH_OVER(work->device, SsUnderlayViews, footage.size, .under = far->plane, .behind = near->plane);
    g_autoptr(SsFrame) decoded = ss_source_frame(work, &footage, frame);
    g_autoptr(SsFrame) patch = ss_frame_of_picture(ss_image_ref(picture));
    convert_both_ways(work, decoded, "deep.y4m", NULL, 10);
    convert_both_ways(work, patch, "plain.png", NULL, 8);
    convert_both_ways(work, patch, "light.exr", NULL, 8);
    const SsOrientation turn = {.transposed = true, .mirrored_x = true};
    ss_record_unref(ss_frame_upright(decoded, turn));
    ss_record_unref(ss_frame_upright(patch, turn));
    ss_picture_paste(joined, picture);
    ss_image_unref(ss_brightness_level(work, &footage, frame, 1));
    g_autoptr(SsImage) screen = ss_image_new(work->device, SS_ELEMENT_HALF_PIXEL, footage.size.width,
                                             footage.size.height, SS_SCREEN_LAYERS);
    SS_LAUNCH_OVER(work->device, SsPresent, footage.size, .picture = ss_picture_of(picture),
                   .depth = depth->plane, .light_table = NULL, .screen = screen->plane);
    SS_LAUNCH_OVER(work->device, SsPresent, footage.size, .picture = ss_picture_of(picture),
                   .depth = depth->plane, .light_table = work->light_table->plane.data,
                   .screen = screen->plane, .tint = spot->plane);
    return user;
}

/* One mover before the focus, and one in it. */
static void *blur_movers(SsWork *work, int frame, void *user)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    g_auto(SsLensLayers)
        layers = {ss_source_picture(work, &footage, frame), .depth = ss_source_depth(work, &footage, frame),
                  .bodies = ss_bodies_new()};
    for (int i = 0; i < 2; i++) {
        g_autoptr(SsImage) blot =
            ss_floats_zeroed_in(work->device, footage.size, (SsArea){32 * i, 10, 32 * i + 32, 40}, 1);
        ss_image_replace(&blot, ss_mask_inverted(blot));
        g_array_append_vals(
            layers.bodies,
            &(SsBody){ss_outline_new(frame, NULL), ss_floats_blurred(blot, 2), 0.2F + 0.4F * (float)i}, 1);
    }
    const SsOptic optic = {{.plane = {0.2F}}, 60, 24, 1, SS_OPENING_HEXAGON};
    if (layers.depth) {
        layers.world = ss_world_behind(work, &layers, &optic, NULL, NULL, frame, (SsWindow){frame, frame});
        ss_image_unref(ss_defocus(work, &layers, &optic));
    }
    return user;
}

static void *lay_a_mover(SsWork *work, int frame, void *user)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    g_autoptr(SsImage) picture = ss_source_picture(work, &footage, frame);
    g_autoptr(SsImage) movers = ss_floats_filled(work->device, (SsSize){40, 30}, SS_MOVER_LAYERS, 0.6F);
    g_autoptr(SsImage) stack = ss_floats_filled(work->device, footage.size, SS_STACK_LAYERS, 0.1F);
    if (picture) {
        SS_LAUNCH_OVER(work->device, SsLayMover, footage.size, .source = ss_picture_of(picture),
                       .movers = movers->plane, .nearest = movers->plane,
                       .views = ss_source_views(work, &footage, footage.size, frame, frame + 1),
                       .light_table = work->light_table->plane.data, .stack = stack->plane, .opacity = 0.8F,
                       .steps = 2);
    }
    return user;
}

static void *change_time(SsWork *work, int frame, void *user)
{
    g_autoptr(GPtrArray) effects = g_ptr_array_new_with_free_func((GDestroyNotify)ss_effect_free);
    SsEffect *effect = ss_effect_new(ss_effect_type_find("retime", NULL));
    g_ptr_array_add(effects, effect);
    ss_effect_set(effect, "speed", "1.5", NULL);
    ss_effect_set(effect, "shutter", "60", NULL);
    g_autoptr(SsStage) stage = ss_stage_new(work->scene, effects, (SsDraft){0});
    ss_image_unref(ss_source_picture(work, &stage->output, frame / 2));
    return user;
}

static void *render_both_methods(SsWork *work, int frame, void *path)
{
    g_autoptr(SsProject) project = ss_project_open(path, &work->error);
    SsEffect *effect = project ? g_ptr_array_index(project->effects, 0) : NULL;
    const int methods = !effect ? 0 : (ss_effect_has_methods(effect->type) ? 2 : 1);
    for (int method = 0; method < methods && ss_work_continues(work); method++) {
        if (method == SS_METHOD_PAPER) {
            ss_effect_set(effect, "method", ss_method_names[method], &work->error);
        }
        g_autoptr(SsStage) stage =
            ss_stage_new(work->scene, project->effects, (SsDraft){.reach = method ? 0.04F : 0.3F});
        ss_image_unref(ss_source_picture(work, &stage->output, frame));
        ss_image_unref(ss_source_depth(work, &stage->output, frame));
        if (stage->effect->type->lens) {
            ss_image_unref(stage->effect->type->lens->sharpness(work, stage, frame, &(SsFocus){0}));
        }
        if (stage->effect->type->source.depth && method == SS_METHOD_BEST && ss_work_continues(work)) {
            g_autoptr(SsProvenance) provenance =
                ss_provenance_new(work->scene, &stage->output, frame, work->job, &work->error);
        }
    }
    return path;
}

/* The demo's own project has text, which lies flat. */
static void *insert_a_picture(SsWork *work, int frame, void *clip)
{
    g_autoptr(SsProject) project = ss_project_new(clip);
    g_autofree char *corners = g_strdup_printf("%d:50,30,110,34,108,70,52,66", frame - 1);
    SsEffect *effect = ss_effect_new(ss_effect_type_find("insert", NULL));
    g_ptr_array_add(project->effects, effect);
    ss_effect_set(effect, "picture", clip, &work->error);
    ss_effect_set(effect, "corners", corners, &work->error);
    g_autoptr(SsStage) stage = ss_stage_new(work->scene, project->effects, (SsDraft){0});
    ss_image_unref(ss_source_picture(work, &stage->output, frame));
    ss_effect_set(effect, "place", "upright", &work->error);
    g_autoptr(SsStage) standing = ss_stage_new(work->scene, project->effects, (SsDraft){0});
    ss_image_unref(ss_source_depth(work, &standing->output, frame));
    return clip;
}

/* The kinds of region that no demo project has. */
static void *draw_masks(SsWork *work, int frame, void *clip)
{
    g_autoptr(SsProject) project = ss_project_new(clip);
    SsEffect *effect = ss_effect_new(ss_effect_types[0]);
    SsRegion *shape =
        ss_region_new(SS_REGION_SHAPE, "ellipse:2:60,40,70,50/6,20,20,50,70/-4,80,50,99,80", NULL);
    shape->carry = SS_CARRY_SCENE;
    g_ptr_array_add(project->effects, effect);
    g_ptr_array_add(effect->regions, shape);
    g_ptr_array_add(effect->regions, ss_region_new(SS_REGION_MASK, clip, NULL));
    g_autoptr(SsStage) stage = ss_effect_check(effect, ss_scene_info(work->scene), &work->error)
                                   ? ss_stage_new(work->scene, project->effects, (SsDraft){0})
                                   : NULL;
    ss_image_unref(stage ? ss_stage_mask(work, stage, frame) : NULL);
    return clip;
}

/* The demo has no shaken frame, so one is blurred first. */
static void *deblur_a_blurred_frame(SsWork *work, int frame, void *clip)
{
    g_autoptr(SsProject) project = ss_project_new(clip);
    g_autofree char *only_here = g_strdup_printf("%d:0,%d:5,%d:0", frame - 1, frame, frame + 1);
    g_ptr_array_add(project->effects, ss_effect_new(ss_effect_type_find("aperture", NULL)));
    g_ptr_array_add(project->effects, ss_effect_new(ss_effect_type_find("deblur", NULL)));
    ss_effect_set(g_ptr_array_index(project->effects, 0), "blur", only_here, &work->error);
    g_autoptr(SsStage) stage = ss_stage_new(work->scene, project->effects, (SsDraft){0});
    ss_image_unref(ss_source_picture(work, &stage->output, frame));
    return clip;
}

/* Each operation of the network once, on any numbers, so that no model is needed. */
static void *run_operations(SsWork *work, int frame, void *user)
{
    enum { SIDE = 6, TOKENS = SIDE * SIDE, WIDTH = 40, HEADS = 2 };
    float numbers[TOKENS * WIDTH];
    for (int i = 0; i < TOKENS * WIDTH; i++) {
        numbers[i] = sinf((float)(i * i + frame));
    }
    g_auto(SsPass) pass = ss_pass_begin(work, NULL);
    const SsImage *row = ss_pass_matrix(&pass, 1, WIDTH, numbers);
    const SsImage *input = ss_pass_matrix(&pass, TOKENS, WIDTH, numbers);
    SsImage *tokens = ss_pass_matrix(&pass, TOKENS, WIDTH, NULL);
    SS_LAUNCH(work->device, SsLayerNorm, SS_ROWS_A_LINE, ss_divide_up(TOKENS, SS_ROWS_A_LINE),
              .values = input->plane, .scale = row->plane, .bias = row->plane, .result = tokens->plane,
              .epsilon = 1e-6F);
    ss_pass_activate(&pass, tokens, row, SS_ACTIVATION_GELU, row, input);
    ss_pass_rotate(&pass, tokens, row);
    const SsImage *mixed =
        ss_pass_attend(&pass, (SsAttention){tokens, tokens, tokens, .heads = HEADS, .windows = 2});
    ss_pass_pooled(&pass, ss_pass_filtered(&pass, mixed, ss_pass_matrix(&pass, WIDTH, 9, numbers)), WIDTH);
    ss_pass_shuffled(&pass, ss_pass_gathered(&pass, mixed, (float[]){3, -1, 0, 34, 7, 7, 9, 1}, 4, 2), 2);
    return user;
}

/* A subject, and a removal that has to invent its background or is given it. */
static void *remove_a_subject(SsWork *work, int frame, void *user)
{
    const SsDemoWorld *world = user;
    const char *clip = ss_clip_path(ss_scene_clip(work->scene));
    g_autofree char *folder = g_path_get_dirname(clip);
    g_autofree char *plate = g_build_filename(folder, "truth", "clean", "00006.png", NULL);
    g_autofree char *ball = ss_demo_rectangle_round(world, "ball", frame);
    g_autoptr(SsProject) project = ss_project_new(clip);
    SsEffect *effect = ss_effect_new(ss_effect_type_find("remove", NULL));
    g_ptr_array_add(project->effects, effect);
    g_ptr_array_add(effect->regions, ss_region_new(SS_REGION_SUBJECT, ball, NULL));
    g_ptr_array_add(effect->regions, ss_region_new(SS_REGION_SHAPE, "rectangle:0:0,20,40,50", NULL));
    g_autoptr(SsStage) inventing = ss_stage_new(work->scene, project->effects, (SsDraft){.reach = 0.3F});
    ss_image_unref(ss_source_picture(work, &inventing->output, 0));
    ss_effect_set_number(effect, ss_effect_find_role(effect->type, SS_ROLE_FILE_FRAME), 0, frame);
    ss_effect_set(effect, "plate", plate, &work->error);
    g_autoptr(SsStage) given = ss_stage_new(work->scene, project->effects, (SsDraft){0});
    ss_image_unref(ss_source_picture(work, &given->output, frame));
    return user;
}

static bool run_on_demo(SsDevice *device, const SsDemoWorld *world, const char *folder,
                        SsDepthMethod depth_method, const SsJob *job, GError **error)
{
    const SsJob quiet = {.cancel = job->cancel};
    g_autofree char *clip = g_build_filename(folder, SS_DEMO_CLIP, NULL);
    g_autofree char *ball = ss_demo_rectangle_round(world, "ball", MIDDLE);
    const SsAnalysisSettings settings = {
        .rate = SS_DEFAULT_RATE, .depth_method = depth_method, .movers = g_intern_string(ball)};
    g_autoptr(SsScene) scene = ss_scene_open(
        clip, &settings,
        &(SsResources){
            .given_device = device, .threads = 1, .cache_folder = folder, .does_without_models = true},
        error);
    if (!scene || !ss_analysis_find_cameras(scene, &quiet, error) ||
        !ss_scene_run(scene, &quiet, convert_and_present, NULL, MIDDLE, scene, error)) {
        return false;
    }
    if (depth_method == SS_DEPTH_METHOD_PAPER) {
        return true;
    }
    if (!ss_scene_run(scene, &quiet, run_operations, NULL, MIDDLE, clip, error) ||
        !ss_scene_run(scene, &quiet, lay_a_mover, NULL, MIDDLE, clip, error) ||
        !ss_scene_run(scene, &quiet, blur_movers, NULL, MIDDLE, clip, error) ||
        !ss_scene_run(scene, &quiet, remove_a_subject, NULL, MIDDLE, (void *)world, error) ||
        !ss_scene_run(scene, &quiet, change_time, NULL, MIDDLE, clip, error) ||
        !ss_scene_run(scene, &quiet, insert_a_picture, NULL, MIDDLE, clip, error) ||
        !ss_scene_run(scene, &quiet, draw_masks, NULL, MIDDLE, clip, error) ||
        !ss_scene_run(scene, &quiet, deblur_a_blurred_frame, NULL, MIDDLE, clip, error)) {
        return false;
    }
    g_autoptr(GPtrArray) projects = ss_demo_project_paths(folder);
    for (guint i = 0; i < projects->len; i++) {
        if (!ss_scene_run(scene, &quiet, render_both_methods, NULL, MIDDLE, g_ptr_array_index(projects, i),
                          error)) {
            return false;
        }
        ss_job_report(job, _("Checking"), (int)i + 1, (int)projects->len);
    }
    return true;
}

bool ss_conformance_run(SsDevice *device, const SsJob *job, GError **error)
{
    g_autofree char *folder = g_dir_make_tmp("scenespace-check-XXXXXX", error);
    if (!folder) {
        return false;
    }
    /* No multiple of a vector's width, so that every row has a ragged end. */
    const SsDemoWorld world = ss_demo_world_resized(ss_demo_world(), (SsSize){166, 134}, FRAMES);
    const bool done = ss_demo_write(&world, folder, false, &(SsJob){.cancel = job->cancel}, error) &&
                      run_on_demo(device, &world, folder, SS_DEPTH_METHOD_BEST, job, error) &&
                      run_on_demo(device, &world, folder, SS_DEPTH_METHOD_PAPER, job, error);
    ss_remove_tree(folder);
    return done;
}
