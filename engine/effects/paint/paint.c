#include "engine/effects/paint/strokes.h"
#include "engine/effects/pinned.h"
#include "engine/frames/raster.h"
#include "engine/media/colour_match.h"

/* Of the width, round a patch's first stroke. More has more texture to follow, and is less likely to be flat.
 */
#define PATCH_MARGIN 0.04F
/* Cells of artwork for each pixel. Clones are resampled twice, and with fewer they would go soft. */
#define OVERSAMPLING 2.0F
#define MOST_CELLS 4000000

enum { STROKES, BRUSH, COLOUR, FEATHER };

static bool check_strokes(const char *text, GError **error)
{
    g_autoptr(GArray) strokes = ss_painted_strokes_parse(text, error);
    return strokes != NULL;
}

static const SsParam params[] = {
    [STROKES] = {.name = "strokes",
                 .label = N_("Strokes"),
                 .help = N_("FRAME:COLOUR/RADIUS,X,Y,… paints, and FRAME:DX,DY/RADIUS,X,Y,… clones from that "
                            "far off. Join several with ;."),
                 .kind = SS_PARAM_TEXT,
                 .initial_text = "",
                 .check_text = check_strokes,
                 .advanced = true,
                 .role = SS_ROLE_STROKES},
    [BRUSH] = {.name = "brush",
               .label = N_("Brush"),
               .help = N_("What the next stroke in the window does."),
               .kind = SS_PARAM_CHOICE,
               .choices = (const char *const[]){N_("clone"), N_("colour"), NULL},
               .role = SS_ROLE_BRUSH},
    [COLOUR] = {.name = "colour",
                .label = N_("Colour"),
                .help = N_("Of the next stroke in the window."),
                .kind = SS_PARAM_TEXT,
                .initial_text = "#e01b24",
                .check_text = ss_colour_check,
                .role = SS_ROLE_COLOUR},
    [FEATHER] = {.name = "feather",
                 .label = N_("Feather"),
                 .help = N_("How much of a stroke's radius fades out."),
                 .max = 1,
                 .initial = 0.3},
    SS_PINNED_PARAM_ROWS,
};

/* Strokes of one frame that lie close together, and so share a surface. Its first stroke alone sets its
 * rectangle, so another never has it followed again. */
typedef struct {
    const SsStage *stage;
    const SsPaintedStroke *strokes;
    int count;
    SsBounds bounds;
} Patch;

static SsBounds bounds_of(const SsPaintedStroke *stroke, float margin)
{
    const SsMark *marks = (const SsMark *)stroke->shape->marks->data;
    return ss_bounds_grown(ss_shape_bounds(stroke->shape, marks), margin + marks->radius / 2);
}

static Patch patch_from(const SsStage *stage, const GArray *strokes, guint first, SsSize clip)
{
    Patch patch = {stage, &g_array_index(strokes, SsPaintedStroke, first), 1};
    patch.bounds = bounds_of(patch.strokes, fmaxf(PATCH_MARGIN * (float)clip.width, 3));
    for (; first + (guint)patch.count < strokes->len; patch.count++) {
        const SsPaintedStroke *next = patch.strokes + patch.count;
        const SsBounds own = bounds_of(next, 1);
        if (next->frame != patch.strokes->frame ||
            !ss_bounds_hold(patch.bounds, (SsPoint){own.left, own.top}) ||
            !ss_bounds_hold(patch.bounds, (SsPoint){own.right, own.bottom})) {
            break;
        }
    }
    return patch;
}

static SsImage *make_artwork(SsWork *work, SsRequest request)
{
    const Patch *patch = request.user;
    const SsSource *input = request.source;
    const SsClipInfo *clip = ss_scene_info(work->scene);
    const SsLens lens = ss_overlay_lens(work, request.frame);
    const SsHomography pose = ss_pose_of_corners(&lens, ss_pin_key_of(0, patch->bounds).corners);
    const float scale = (float)input->size.width / (float)clip->size.width;
    const SsSize size = ss_size_within(
        (SsSize){(int)ss_clamp(OVERSAMPLING * scale * ss_bounds_width(patch->bounds), 2, SS_LARGEST_SIDE),
                 (int)ss_clamp(OVERSAMPLING * scale * ss_bounds_height(patch->bounds), 2, SS_LARGEST_SIDE)},
        MOST_CELLS);
    const SsLens scaled = ss_camera_resized((SsCamera){lens}, input->size).lens;
    const float feather = (float)ss_effect_value(patch->stage->effect, FEATHER, 0);
    SsImage *artwork = ss_floats_filled(work->device, size, SS_ARTWORK_LAYERS, 0);
    for (const SsPaintedStroke *stroke = patch->strokes; stroke < patch->strokes + patch->count; stroke++) {
        SsMark *marks = ss_shape_marks_at(stroke->shape, stroke->frame);
        const float sigma = feather * fabsf(marks->radius) * scale / 2.5F;
        g_autoptr(SsImage) mask = ss_raster_marks(work, stroke->shape, marks, input->size);
        g_autoptr(SsImage) cloned = *stroke->colour ? NULL : ss_source_picture(work, input, stroke->frame);
        if (sigma > 0.2F) {
            ss_image_replace(&mask, ss_floats_blurred(mask, sigma));
        }
        SsPaintStroke job = {artwork->plane,
                             ss_view_cells((SsViewPlan){size, {0, 0, 1, 1}}, &pose, &scaled),
                             mask->plane,
                             {ss_plane_of(cloned), ss_colour_levels(&clip->colour)},
                             work->light_table->plane.data,
                             .across = stroke->offset.x * scale,
                             .down = stroke->offset.y * scale};
        ss_colour_light(stroke->colour, clip, job.light);
        ss_device_launch(work->device, SS_KERNEL_ID_SsPaintStroke, &job, ss_area_of(size));
    }
    return artwork;
}

static SsImage *artwork_of(SsWork *work, const Patch *patch)
{
    const double feather = ss_effect_value(patch->stage->effect, FEATHER, 0);
    guint64 key = ss_hash_bytes(ss_scene_cameras(work->scene) != NULL, &feather, sizeof feather);
    for (int i = 0; i < patch->count; i++) {
        g_autofree char *text = ss_painted_strokes_with("", patch->strokes + i);
        key = ss_hash_text(key, text);
    }
    /* A sketch below changes without its key doing so. */
    return ss_cached_image(work, make_artwork,
                           (SsRequest){patch->stage->input, patch->strokes->frame, .key = key, .user = patch,
                                       .keeping = patch->stage->is_sketch ? SS_KEEP_NOT : SS_KEEP_BY_COST});
}

static SsFrame *make_frame(SsWork *work, const SsSource *output, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    const SsStage *stage = ss_stage_of(output);
    g_autoptr(GArray) strokes = ss_painted_strokes_parse(stage->effect->values[STROKES].text, NULL);
    g_auto(SsCast) cast = ss_stage_cast(stage);
    const SsWindow take =
        ss_scene_cameras(work->scene) ? ss_source_take(work, stage->input, frame) : (SsWindow){frame, frame};
    SsFrame *picture = ss_source_frame(work, stage->input, frame);
    for (guint first = 0; first < strokes->len;) {
        const Patch patch = patch_from(stage, strokes, first, ss_scene_info(work->scene)->size);
        const SsPin pin = {1, {ss_pin_key_of(patch.strokes->frame, patch.bounds)}};
        g_autoptr(SsImage) artwork = ss_pin_nearest(&pin, frame, take) == 0 ? artwork_of(work, &patch) : NULL;
        SsOverlay overlay = ss_overlay_of(stage, &cast, frame);
        overlay.pin = &pin;
        overlay.artwork = artwork;
        if (artwork) {
            ss_overlay_report(work, stage, frame,
                              ss_overlay_draw(work, &overlay, stage->input, frame, &picture));
        }
        first += (guint)patch.count;
    }
    return picture;
}

static const char *lacks(const SsEffect *effect)
{
    return *effect->values[STROKES].text
               ? NULL
               : _("Nothing is painted yet; paint on the picture, or set its strokes.");
}

static bool check(const SsEffect *effect, const SsClipInfo *clip, GError **error)
{
    g_autoptr(GArray) strokes = ss_painted_strokes_parse(effect->values[STROKES].text, NULL);
    for (guint i = 0; i < strokes->len; i++) {
        const SsPaintedStroke *stroke = &g_array_index(strokes, SsPaintedStroke, i);
        if (stroke->frame >= clip->frames) {
            return ss_fail(error, _("A stroke is painted on frame %d, but the clip ends at %d."),
                           stroke->frame, clip->frames - 1);
        }
    }
    return true;
}

const SsEffectType ss_effect_paint = {
    .name = "paint",
    .label = N_("Paint"),
    .help = N_("Paints or clones on one frame, and keeps that on its surface through the shot."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .regions = SS_REGIONS_GUIDE,
    .needs = ss_overlay_needs,
    .source = {make_frame},
    .doubt = N_("The surface under some paint is lost in frames %s, so it may slip there; paint it again on "
                "one of those."),
    .lacks = lacks,
    .check = check,
    .sketcher = &(const SsSketcher){NULL, ss_overlay_is_ready},
};
