#include "engine/effects/reframe/framing.h"
#include "engine/frames/cropped.h"

static bool check_aspect(const char *text, GError **error)
{
    return ss_aspect_parse(text) > 0 ||
           ss_fail_usage(
               error,
               _("“%s” is no aspect; write the width and the height, as in 9:16, between 1:10 and 10:1."),
               text);
}

static const SsParam params[] = {
    [SS_FRAMING_ASPECT] = {.name = "aspect",
                           .label = N_("Aspect"),
                           .help = N_("The new frame's width and height, such as 9:16, 1:1 or 4:5."),
                           .kind = SS_PARAM_TEXT,
                           .initial_text = "9:16",
                           .check_text = check_aspect},
    [SS_FRAMING_ZOOM] = {.name = "zoom",
                         .label = N_("Zoom"),
                         .help = N_("Frames the subject more closely. The result keeps its size."),
                         .min = 1,
                         .max = 8,
                         .initial = 1,
                         .animatable = true},
    [SS_FRAMING_FOLLOW] = {.name = "follow",
                           .label = N_("Follow"),
                           .help = N_(
                               "Its layers or else the main mover; or nothing, to place the frame by hand."),
                           .kind = SS_PARAM_CHOICE,
                           .choices = (const char *const[]){N_("subject"), N_("nothing"), NULL}},
    [SS_FRAMING_PAN] = {.name = "pan",
                        .label = N_("Pan"),
                        .help = N_("Moves the frame to the right of where it would be."),
                        .unit = N_("% of the width"),
                        .min = -100,
                        .max = 100,
                        .animatable = true},
    [SS_FRAMING_TILT] = {.name = "tilt",
                         .label = N_("Tilt"),
                         .help = N_("Moves the frame up from where it would be."),
                         .unit = N_("% of the height"),
                         .min = -100,
                         .max = 100,
                         .animatable = true},
    [SS_FRAMING_SMOOTHNESS] = {.name = "smoothness",
                               .label = N_("Smoothness"),
                               .help = N_("Higher values hold for longer, and let the subject stray more."),
                               .min = 0.1,
                               .max = 5,
                               .initial = 1,
                               .advanced = true},
};

/* Encoders want an even size. */
static void reshape(SsStage *stage, const SsClipInfo *clip)
{
    const SsPoint extent = ss_framing_extent(stage->effect, clip);
    const SsSize size = stage->input->size;
    stage->output.size = (SsSize){CLAMP(2 * (int)lroundf(extent.x * (float)size.width / 2),
                                        MIN(2, size.width), MAX(size.width & ~1, 1)),
                                  CLAMP(2 * (int)lroundf(extent.y * (float)size.height / 2),
                                        MIN(2, size.height), MAX(size.height & ~1, 1))};
    stage->area = ss_area_of(stage->output.size);
}

/* In the input's pixels, with exactly the output's shape. */
static SsBounds window_on(SsWork *work, const SsStage *stage, int frame)
{
    const SsBounds shares =
        ss_framing_window(stage->effect, ss_scene_info(work->scene),
                          ss_framing_planned(work, stage->guide ? stage->guide : stage, frame), frame);
    const SsBounds picture = ss_bounds_of_size(stage->input->size);
    const float zoom = (float)ss_effect_value(stage->effect, SS_FRAMING_ZOOM, frame);
    const SsPoint size = {(float)stage->output.size.width / zoom, (float)stage->output.size.height / zoom};
    SsPoint corner = {
        ss_clamp(((shares.left + shares.right) * picture.right - size.x) / 2, 0, picture.right - size.x),
        ss_clamp(((shares.top + shares.bottom) * picture.bottom - size.y) / 2, 0, picture.bottom - size.y)};
    const GArray *keys[] = {stage->effect->values[SS_FRAMING_PAN].keys,
                            stage->effect->values[SS_FRAMING_TILT].keys};
    /* A frame that never moves needs no resampling. */
    if (ss_effect_value(stage->effect, SS_FRAMING_FOLLOW, 0) == SS_FOLLOW_NOTHING && !keys[0] && !keys[1] &&
        !stage->effect->values[SS_FRAMING_ZOOM].keys) {
        corner = (SsPoint){floorf(corner.x), floorf(corner.y)};
    }
    return (SsBounds){corner.x, corner.y, corner.x + size.x, corner.y + size.y};
}

/* An input that resamples anyway takes over the zoom and the fraction of a pixel. The window moves to whole
 * pixels of what it gives. */
static SsImage *viewed_by_input(SsWork *work, const SsStage *stage, int frame, SsBounds *window)
{
    const SsBounds picture = ss_bounds_of_size(stage->input->size);
    const SsBounds size = ss_bounds_of_size(stage->output.size);
    const float step = ss_bounds_width(*window) / size.right;
    const SsPoint corner = {roundf(window->left * (picture.right - size.right) /
                                   fmaxf(picture.right - ss_bounds_width(*window), 1)),
                            roundf(window->top * (picture.bottom - size.bottom) /
                                   fmaxf(picture.bottom - ss_bounds_height(*window), 1))};
    const SsPoint origin = {(window->left - corner.x * step) / picture.right,
                            (window->top - corner.y * step) / picture.bottom};
    *window = (SsBounds){corner.x, corner.y, corner.x + size.right, corner.y + size.bottom};
    return stage->input->type->view(work, stage->input, frame,
                                    (SsBounds){origin.x, origin.y, origin.x + step, origin.y + step});
}

static SsFrame *make_frame(SsWork *work, const SsSource *output, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    const SsStage *stage = ss_stage_of(output);
    SsBounds window = window_on(work, stage, frame);
    g_autoptr(SsImage) whole =
        stage->input->type->view
            ? viewed_by_input(work, stage, frame, &window)
            : ss_source_picture_in(work, stage->input, frame,
                                   ss_area_round(ss_bounds_grown(window, 4), stage->input->size));
    if (!whole) {
        return NULL;
    }
    SsImage *result = ss_picture_new(work->device, output->size, whole->levels);
    SS_LAUNCH_OVER(work->device, SsCutWindow, output->size, .source = ss_picture_of(whole),
                   .result = ss_picture_of(result), .left = window.left, .top = window.top,
                   .step = ss_bounds_width(window) / (float)output->size.width,
                   .has_alpha = ss_scene_info(work->scene)->colour.alpha || ss_stage_needs(stage).alpha);
    return ss_frame_of_picture(result);
}

static SsImage *depth(SsWork *work, const SsSource *output, int frame)
{
    g_autoptr(SsImage) whole = ss_source_depth(work, output->input, frame);
    return whole ? ss_depth_cropped(whole, output->input->size, window_on(work, ss_stage_of(output), frame))
                 : NULL;
}

static SsSolvedFrame solved(SsWork *work, const SsSource *output, int frame)
{
    const SsBounds window = window_on(work, ss_stage_of(output), frame);
    const float zoom = (float)output->size.width / ss_bounds_width(window);
    SsSolvedFrame result = ss_source_solved(work, output->input, frame);
    result.camera = ss_camera_resized(result.camera, output->input->size);
    SsLens *lens = &result.camera.lens;
    lens->centre_x = (lens->centre_x - window.left) * zoom;
    lens->centre_y = (lens->centre_y - window.top) * zoom;
    lens->focal_x *= zoom;
    lens->focal_y *= zoom;
    lens->width = output->size.width;
    lens->height = output->size.height;
    return result;
}

static SsNeeds needs(const SsEffect *effect)
{
    const bool follows = ss_effect_value(effect, SS_FRAMING_FOLLOW, 0) == SS_FOLLOW_SUBJECT;
    return (SsNeeds){follows ? SS_ANALYSIS_MOVERS : SS_ANALYSIS_NONE, .frames = follows ? 0 : 2};
}

const SsEffectType ss_effect_reframe = {
    .name = "reframe",
    .label = N_("Reframe"),
    .help =
        N_("Cuts a frame of another shape from the picture, and follows the subject as an operator would."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .part = SS_PART_FRAMING,
    .regions = SS_REGIONS_GUIDE,
    .needs = needs,
    .source = {make_frame, depth, solved},
    .reshape = reshape,
    .doubt = N_("There is nothing to follow in frames %s; draw a rectangle round the subject there, or place "
                "the frame by hand."),
};
