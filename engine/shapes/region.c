#include "engine/shapes/region.h"

#include "engine/base/cache.h"
#include "engine/base/geometry.h"
#include "engine/base/text.h"

const char *const ss_region_kind_names[] = {"box",     "rect",   "shape",       "mask",
                                            "subject", "movers", "depth-range", NULL};
const char *const ss_region_setting_names[] = {"grow", "feather", "invert", "carry", NULL};
const char *const ss_carry_names[] = {"none", "scene", "track", NULL};

static bool parse_box(const char *text, SsRegion *region)
{
    SsBox *box = &region->box;
    float numbers[9] = {0};
    const int count = strchr(text, ':') ? ss_parse_frame_and_numbers(text, &region->frame, numbers, 9)
                                        : ss_parse_numbers(text, numbers, 9);
    memcpy(box->centre, numbers, sizeof box->centre);
    memcpy(box->size, numbers + 3, sizeof box->size);
    double axes[9];
    ss_matrix_from_turn((double[]){(double)numbers[6] * -G_PI / 180, (double)numbers[7] * -G_PI / 180,
                                   (double)numbers[8] * -G_PI / 180},
                        axes);
    for (int i = 0; i < 9; i++) {
        box->axes[i] = (float)axes[i];
    }
    return (count == 6 || count == 9) && numbers[3] > 0 && numbers[4] > 0 && numbers[5] > 0;
}

static bool parse_shape(int figure, const char *keys, SsRegion *region)
{
    region->shape = figure >= 0 && keys ? ss_shape_parse((SsFigure)figure, keys) : NULL;
    region->frame = region->shape ? ss_shape_key_frame(region->shape, 0) : -1;
    return region->shape != NULL;
}

static bool parse(SsRegion *region, GError **error)
{
    const char *text = region->text;
    g_auto(GStrv) parts = g_strsplit(text, ":", 2);
    switch (region->kind) {
    case SS_REGION_BOX:
        return parse_box(text, region) ||
               ss_fail_usage(error, _("“%s” is not a box; write X,Y,Z,W,H,D with sizes above 0."), text);
    case SS_REGION_RECT:
        return (!strpbrk(text, ";/") && parse_shape(SS_FIGURE_RECTANGLE, text, region)) ||
               ss_fail_usage(error, _("“%s” is not a rectangle; write FRAME:X,Y,W,H with sizes above 0."),
                             text);
    case SS_REGION_SHAPE:
        return (parts[0] && parse_shape(ss_choice_index(ss_figure_names, parts[0]), parts[1], region)) ||
               ss_fail_usage(error,
                             _("“%s” is not a shape; write ellipse:FRAME:X,Y,W,H, the same for a rectangle, "
                               "or polygon:FRAME:X,Y,X,Y,X,Y, and ;FRAME:... for each later key."),
                             text);
    case SS_REGION_SUBJECT:
        region->subject = ss_subject_parse(text);
        region->frame = region->subject ? region->subject->hints->frame : -1;
        return region->subject || ss_fail_usage(error,
                                                _("“%s” is not a subject; write FRAME:X,Y,W,H with sizes "
                                                  "above 0, and ;FRAME:/RADIUS,X,Y,... for each correction."),
                                                text);
    case SS_REGION_DEPTH:
        return (ss_parse_numbers(text, region->distances, 2) == 2 && region->distances[0] >= 0 &&
                region->distances[1] > region->distances[0]) ||
               ss_fail_usage(error,
                             _("“%s” is not a range of distances; write NEAR,FAR in scene units, with 1000 "
                               "for no end."),
                             text);
    default:
        return true;
    }
}

SsRegion *ss_region_new(SsRegionKind kind, const char *text, GError **error)
{
    g_autoptr(SsRegion) region = g_new(SsRegion, 1);
    *region = (SsRegion){.kind = kind, .text = g_strdup(text), .frame = -1};
    return parse(region, error) ? g_steal_pointer(&region) : NULL;
}

SsRegion *ss_region_copy(const SsRegion *region)
{
    SsRegion *copy = g_memdup2(region, sizeof *region);
    copy->text = g_strdup(region->text);
    copy->shape = region->shape ? ss_shape_copy(region->shape) : NULL;
    copy->subject = region->subject ? ss_subject_ref(region->subject) : NULL;
    copy->files = region->files ? g_atomic_rc_box_acquire(region->files) : NULL;
    return copy;
}

bool ss_region_redraw(SsRegion *region, SsRegionKind kind, const char *text, GError **error)
{
    g_autoptr(SsRegion) other = ss_region_new(kind, text, error);
    if (other) {
        const SsRegion before = *region;
        if (before.subject && other->subject) {
            ss_subject_share_outlines(other->subject, before.subject->outlines);
        }
        *region = *other;
        *other = before;
        region->grow = before.grow;
        region->feather = before.feather;
        region->inverted = before.inverted;
        region->name = region->subject ? before.name : NULL;
        region->is_kept = before.is_kept;
        region->carry =
            kind == SS_REGION_SHAPE && region->shape->frames->len == 1 ? before.carry : SS_CARRY_NONE;
    }
    return other != NULL;
}

/* By way of its text, so that it renders as it will after saving. */
bool ss_region_set_shape(SsRegion *region, const SsShape *shape)
{
    g_autofree char *keys = ss_shape_format(shape);
    g_autofree char *text = g_strconcat(ss_figure_names[shape->figure], ":", keys, NULL);
    return ss_region_redraw(region, SS_REGION_SHAPE, text, NULL);
}

bool ss_region_set_box(SsRegion *region, const SsBox *box, int frame)
{
    double axes[9];
    double turn[3];
    for (int i = 0; i < 9; i++) {
        axes[i] = (double)box->axes[i];
    }
    ss_turn_from_matrix(axes, turn);
    float numbers[9];
    SS_EACH_CHANNEL (i) {
        numbers[i] = box->centre[i];
        numbers[3 + i] = fmaxf(box->size[i], 0.001F);
        numbers[6 + i] = (float)(turn[i] * -180 / G_PI);
    }
    g_autoptr(GString) text = g_string_new(NULL);
    if (frame >= 0) {
        g_string_printf(text, "%d:", frame);
    }
    ss_append_numbers(text, numbers, 9, 3);
    return ss_region_redraw(region, SS_REGION_BOX, text->str, NULL);
}

GPtrArray *ss_regions_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)ss_region_free);
}

static void close_files(void *files)
{
    ss_clip_free(*(SsClip **)files);
}

void ss_region_free(SsRegion *region)
{
    if (region->files) {
        g_atomic_rc_box_release_full(region->files, close_files);
    }
    g_clear_pointer(&region->shape, ss_shape_free);
    g_clear_pointer(&region->subject, ss_subject_unref);
    g_free(region->text);
    g_free(region);
}

bool ss_region_set(SsRegion *region, const char *name, const char *text, GError **error)
{
    if (g_str_equal(name, "invert")) {
        region->inverted = true;
        return true;
    }
    if (g_str_equal(name, "carry")) {
        const int carry = ss_choice_index(ss_carry_names, text);
        region->carry = (SsCarry)MAX(carry, 0);
        if (carry > 0 && (region->kind != SS_REGION_SHAPE || region->shape->frames->len != 1)) {
            return ss_fail_usage(
                error, _("Only a shape drawn on one frame can be carried, and “%s” is none."), region->text);
        }
        return carry >= 0 ||
               ss_fail_usage(error, _("A shape cannot be carried by “%s”; choose scene or track."), text);
    }
    const bool is_growth = g_str_equal(name, "grow");
    double *pixels = is_growth ? &region->grow : &region->feather;
    const int least = is_growth ? -SS_WIDEST_EDGE : 0;
    return (ss_parse_number(text, pixels) && *pixels >= least && *pixels <= SS_WIDEST_EDGE) ||
           ss_fail_usage(error, _("--%s cannot be “%s”; give pixels from %d to %d."), name, text, least,
                         SS_WIDEST_EDGE);
}

static bool open_files(SsRegion *region, const SsClipInfo *clip, GError **error)
{
    g_autoptr(SsClip) files = ss_clip_open(region->text, SS_DEFAULT_RATE, 1, error);
    if (!files) {
        return false;
    }
    const SsClipInfo *mask = ss_clip_info(files);
    if (mask->frames != 1 && mask->frames != clip->frames) {
        return ss_fail(
            error, _("The mask “%s” has %d frames and the clip %d; give one image, or one for each frame."),
            region->text, mask->frames, clip->frames);
    }
    if (!ss_sizes_are_alike(mask->size, clip->size)) {
        return ss_fail(
            error, _("The mask “%s” is %d×%d and the clip %d×%d; give a mask of the clip's shape."),
            region->text, mask->size.width, mask->size.height, clip->size.width, clip->size.height);
    }
    ss_clip_read_as_mask(files);
    region->files = g_atomic_rc_box_new(SsClip *);
    *region->files = g_steal_pointer(&files);
    return true;
}

static int last_drawn_frame(const SsRegion *region)
{
    int last =
        region->shape ? ss_shape_key_frame(region->shape, region->shape->frames->len - 1) : region->frame;
    for (int i = 0; region->subject && i < region->subject->count; i++) {
        last = MAX(last, region->subject->hints[i].frame);
    }
    return last;
}

bool ss_region_check(SsRegion *region, const SsClipInfo *clip, GError **error)
{
    if (region->kind == SS_REGION_MASK) {
        return region->files || open_files(region, clip, error);
    }
    if (last_drawn_frame(region) >= clip->frames) {
        return ss_fail(error, _("“%s” is drawn on frame %d, but the clip ends at %d."), region->text,
                       last_drawn_frame(region), clip->frames - 1);
    }
    const SsShape *rectangle = region->subject ? region->subject->hints->shape
                                               : (region->kind == SS_REGION_RECT ? region->shape : NULL);
    if (rectangle) {
        const SsBounds bounds = ss_shape_bounds(rectangle, (SsMark *)rectangle->marks->data);
        if (bounds.right < 1 || bounds.bottom < 1 || bounds.left > (float)clip->size.width - 1 ||
            bounds.top > (float)clip->size.height - 1) {
            return ss_fail(error, _("The rectangle “%s” lies outside the %d×%d picture."), region->text,
                           clip->size.width, clip->size.height);
        }
    }
    return true;
}

const char *ss_region_title(const SsRegion *region)
{
    return region->name ? region->name : region->text;
}

bool ss_regions_select_any(const GPtrArray *regions)
{
    bool selects = false;
    for (guint i = 0; i < regions->len; i++) {
        selects |= !((const SsRegion *)g_ptr_array_index(regions, i))->is_kept;
    }
    return selects;
}

bool ss_region_needs_cameras(const SsRegion *region)
{
    return (region->kind != SS_REGION_SHAPE && region->kind != SS_REGION_MASK) ||
           region->carry != SS_CARRY_NONE;
}

static guint64 hash_settings(const SsRegion *region, guint64 seed)
{
    const double settings[] = {region->kind,     region->grow,  region->feather,
                               region->inverted, region->carry, region->is_kept};
    return ss_hash_bytes(seed, settings, sizeof settings);
}

guint64 ss_regions_hash(const GPtrArray *regions, guint64 seed)
{
    for (guint i = 0; regions && i < regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(regions, i);
        seed = hash_settings(region, ss_hash_text(seed, region->text));
    }
    return seed;
}

bool ss_region_hash_content(const SsRegion *region, guint64 *hash, GCancellable *cancel, GError **error)
{
    g_autofree char *content =
        region->files ? ss_clip_hash(*region->files, cancel, error) : g_strdup(region->text);
    *hash = content ? hash_settings(region, ss_hash_text(*hash, content)) : 0;
    return content != NULL;
}
