#include "engine/effects/insert/lettering.h"
#include "engine/effects/pinned.h"
#include "engine/media/colour_match.h"

/* In pixels. Text is set as wide as the picture, up to this. */
#define WIDEST_TEXT 3000

enum { PICTURE, TEXT, FONT, COLOUR, CORNERS, PLACE, FIT, START };
enum { FIT_STRETCH, FIT_INSIDE };

static bool check_corners(const char *text, GError **error)
{
    SsPin pin;
    return ss_pin_parse(text, &pin, error);
}

static const SsParam params[] = {
    [PICTURE] = {.name = "picture",
                 .label = N_("Picture"),
                 .help = N_("An image, with any alpha, or a video, which loops."),
                 .kind = SS_PARAM_TEXT,
                 .initial_text = "",
                 .role = SS_ROLE_FILE},
    [TEXT] = {.name = "text",
              .label = N_("Text"),
              .help = N_("Words to set, if there is no picture."),
              .kind = SS_PARAM_TEXT,
              .initial_text = ""},
    [FONT] = {.name = "font",
              .label = N_("Font"),
              .help = N_("A family and a style, as in DejaVu Serif Italic."),
              .kind = SS_PARAM_TEXT,
              .initial_text = "Sans Bold"},
    [COLOUR] = {.name = "colour",
                .label = N_("Colour"),
                .help = N_("Of the text."),
                .kind = SS_PARAM_TEXT,
                .initial_text = "#ffffff",
                .check_text = ss_colour_check,
                .role = SS_ROLE_COLOUR},
    [CORNERS] = {.name = "corners",
                 .label = N_("Corners"),
                 .help = N_("FRAME:X,Y,X,Y,X,Y,X,Y clockwise from the top left, or FRAME:X,Y for a rectangle "
                            "on the surface there. Each ;FRAME:… corrects it."),
                 .kind = SS_PARAM_TEXT,
                 .initial_text = "",
                 .check_text = check_corners,
                 .advanced = true,
                 .role = SS_ROLE_CORNERS},
    [PLACE] = {.name = "place",
               .label = N_("Place"),
               .help =
                   N_("Lying on the surface; standing upright on the ground; or in the air behind everyone."),
               .kind = SS_PARAM_CHOICE,
               .choices = (const char *const[]){N_("surface"), N_("upright"), N_("behind"), NULL}},
    [FIT] = {.name = "fit",
             .label = N_("Fit"),
             .help = N_("Stretch a picture to the corners, or keep its shape inside them, as text does."),
             .kind = SS_PARAM_CHOICE,
             .choices = (const char *const[]){N_("stretch"), N_("inside"), NULL},
             .advanced = true},
    [START] = {.name = "start",
               .label = N_("Start"),
               .help = N_("The frame on which an inserted video begins."),
               .kind = SS_PARAM_WHOLE,
               .min = -SS_MOST_FRAMES,
               .max = SS_MOST_FRAMES,
               .advanced = true},
    SS_PINNED_PARAM_ROWS,
};

static const char *text_of(const SsEffect *effect, int param)
{
    return effect->values[param].text;
}

/* The request's frame is the file's. */
static SsImage *make_picture(SsWork *work, SsRequest request)
{
    SsClip *file = (SsClip *)request.user;
    const SsClipInfo *clip = ss_scene_info(work->scene);
    g_auto(SsColourMatch) match = ss_colour_match(work->device, ss_clip_info(file), clip);
    g_autoptr(SsImage) picture =
        ss_clip_get_picture_near(file, request.frame, clip->size, match.light_table, &work->error);
    if (!picture) {
        return NULL;
    }
    SsImage *artwork = ss_floats_like(picture, SS_ARTWORK_LAYERS);
    SsArtworkFromPicture job = {ss_picture_of(picture), match.light_table->plane.data,
                                .artwork = artwork->plane};
    memcpy(job.primaries, match.primaries, sizeof job.primaries);
    ss_device_launch(work->device, SS_KERNEL_ID_SsArtworkFromPicture, &job, artwork->plane.area);
    return artwork;
}

static SsImage *make_text(SsWork *work, SsRequest request)
{
    const SsEffect *effect = request.user;
    const SsClipInfo *clip = ss_scene_info(work->scene);
    float light[3];
    ss_colour_light(text_of(effect, COLOUR), clip, light);
    return ss_lettering_check(text_of(effect, TEXT), text_of(effect, FONT), &work->error)
               ? ss_lettering_draw(work->device, text_of(effect, TEXT), text_of(effect, FONT), light,
                                   MIN(2 * clip->size.width, WIDEST_TEXT))
               : NULL;
}

/* By its time, so that a video of another rate plays at its own speed. */
static int frame_shown(const SsClipInfo *file, const SsClipInfo *clip, int frame, int start)
{
    const double length = ss_clip_seconds(file, file->frames);
    const double since =
        ss_clip_seconds(clip, frame) - start / av_q2d(clip->frame_rate) + 0.1 / av_q2d(clip->frame_rate);
    const double seconds = fmod(fmax(since, 0), length);
    int low = 0;
    for (int high = file->frames; high - low > 1;) {
        const int middle = (low + high) / 2;
        *(ss_clip_seconds(file, middle) <= seconds ? &low : &high) = middle;
    }
    return low;
}

/* What an overlay borrows. */
typedef struct {
    SsCast cast;
    SsPin pin;
    SsOverlay overlay;
} Insert;

static void clear_insert(Insert *insert)
{
    ss_cast_clear(&insert->cast);
    ss_image_unref(insert->overlay.artwork);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Insert, clear_insert)

static const char *lacks(const SsEffect *effect)
{
    if (!*text_of(effect, PICTURE) && !*text_of(effect, TEXT)) {
        return _("There is nothing to insert yet; choose a picture or type a text.");
    }
    return *text_of(effect, CORNERS)
               ? NULL
               : _("There is no place to insert it yet; click a surface, or set its corners.");
}

/* False on failure, and if there is nothing to show. */
static bool set_up(Insert *insert, SsWork *work, const SsStage *stage, int frame)
{
    const SsEffect *effect = stage->effect;
    const char *path = text_of(effect, PICTURE);
    SsOverlay *overlay = &insert->overlay;
    insert->cast = ss_stage_cast(stage);
    *overlay = ss_overlay_of(stage, &insert->cast, frame);
    SsClip *file = *path ? ss_scene_open_file(work->scene, path, &work->error) : NULL;
    if (lacks(effect) || (*path && !file) ||
        !ss_pin_parse(text_of(effect, CORNERS), &insert->pin, &work->error)) {
        return false;
    }
    const guint others = ~(1U << TEXT | 1U << FONT | 1U << COLOUR);
    overlay->artwork =
        file
            ? ss_cached_image(work, make_picture,
                              (SsRequest){.frame = frame_shown(ss_clip_info(file), ss_scene_info(work->scene),
                                                               frame, (int)ss_effect_value(effect, START, 0)),
                                          .key = ss_effect_hash(effect, ~(1U << PICTURE), 0),
                                          .user = file,
                                          .keeping = SS_KEEP_IN_MEMORY})
            : ss_cached_image(work, make_text,
                              (SsRequest){.key = ss_effect_hash(effect, others, 0), .user = effect});
    if (!overlay->artwork) {
        return false;
    }
    overlay->pin = &insert->pin;
    overlay->keeps_aspect = !file || (int)ss_effect_value(effect, FIT, 0) == FIT_INSIDE;
    overlay->surface.placing = (SsPlacing)ss_effect_value(effect, PLACE, 0);
    overlay->surface.aspect =
        file ? ss_clip_aspect(ss_clip_info(file))
             : (float)overlay->artwork->plane.width / (float)overlay->artwork->plane.height;
    return true;
}

static SsFrame *make_frame(SsWork *work, const SsSource *output, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    const SsStage *stage = ss_stage_of(output);
    SsFrame *picture = ss_source_frame(work, stage->input, frame);
    g_auto(Insert) insert = {0};
    if (set_up(&insert, work, stage, frame)) {
        ss_overlay_report(work, stage, frame,
                          ss_overlay_draw(work, &insert.overlay, stage->input, frame, &picture));
    }
    return picture;
}

static SsImage *depth(SsWork *work, const SsSource *output, int frame)
{
    const SsStage *stage = ss_stage_of(output);
    g_auto(Insert) insert = {0};
    return (int)ss_effect_value(stage->effect, PLACE, 0) == SS_PLACING_UPRIGHT &&
                   set_up(&insert, work, stage, frame)
               ? ss_overlay_depth(work, &insert.overlay, stage->input, frame)
               : ss_source_depth(work, stage->input, frame);
}

static bool corners(SsWork *work, const SsStage *stage, int frame, SsPoint found[4])
{
    g_auto(Insert) insert = {0};
    return set_up(&insert, work, stage, frame) &&
           ss_overlay_corners(work, &insert.overlay, frame, found) != SS_OVERLAY_ABSENT;
}

static bool check(const SsEffect *effect, const SsClipInfo *clip, GError **error)
{
    SsPin pin;
    ss_pin_parse(text_of(effect, CORNERS), &pin, NULL);
    for (const SsPinKey *key = pin.keys; key < pin.keys + pin.count; key++) {
        SsBounds bounds = {0};
        for (const SsPoint *point = key->corners; point < key->corners + key->points; point++) {
            bounds = ss_bounds_united(
                bounds, ss_bounds_grown((SsBounds){point->x, point->y, point->x, point->y}, 0.5F));
        }
        if (key->frame >= clip->frames) {
            return ss_fail(error, _("Corners are set on frame %d, but the clip ends at %d."), key->frame,
                           clip->frames - 1);
        }
        if (ss_bounds_are_empty(ss_bounds_within(bounds, ss_bounds_of_size(clip->size)))) {
            return ss_fail(error, _("The corners on frame %d lie outside the %d×%d picture."), key->frame,
                           clip->size.width, clip->size.height);
        }
    }
    g_autoptr(SsClip) file =
        *text_of(effect, PICTURE) ? ss_clip_open(text_of(effect, PICTURE), SS_DEFAULT_RATE, 1, error) : NULL;
    return *text_of(effect, PICTURE)
               ? file != NULL
               : !*text_of(effect, TEXT) ||
                     ss_lettering_check(text_of(effect, TEXT), text_of(effect, FONT), error);
}

const SsEffectType ss_effect_insert = {
    .name = "insert",
    .label = N_("Insert"),
    .help = N_("Pins a picture, a video or text to a surface, behind whoever passes."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .regions = SS_REGIONS_GUIDE,
    .needs = ss_overlay_needs,
    .source = {make_frame, depth},
    .doubt = N_(
        "The inserted surface is lost, or in another shot, in frames %s; set its corners on one of those."),
    .lacks = lacks,
    .check = check,
    .corners = corners,
    .sketcher = &(const SsSketcher){NULL, ss_overlay_is_ready},
};
