#include "engine/regions/region.h"

#include "engine/base/cache.h"
#include "engine/base/geometry.h"
#include "engine/base/text.h"
#include "engine/scene/settings.h"

#include <glib/gi18n.h>

#define ELLIPSE_CORNERS 64

const char *const ss_region_kind_names[] = {"box", "rect", "shape", "mask", NULL};
const char *const ss_region_setting_names[] = {"grow", "feather", "invert", "carry", NULL};
const char *const ss_carry_names[] = {"none", "scene", "track", NULL};

static bool parse_box(const char *text, SsBox *box)
{
    float numbers[9] = {0};
    const int count = ss_parse_numbers(text, numbers, 9);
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

static bool parse_key(const char *figure, const char *text, SsShapeKey *key)
{
    float *xy = key->polygon.xy;
    const int count = ss_parse_frame_and_numbers(text, &key->frame, xy, 2 * SS_POLYGON_CORNERS);
    key->polygon.corners = count / 2;
    if (g_str_equal(figure, "polygon")) {
        return count >= 6 && count % 2 == 0;
    }
    const bool is_round = g_str_equal(figure, "ellipse");
    const float bounds[4] = {xy[0], xy[1], xy[2], xy[3]};
    key->polygon.corners = is_round ? ELLIPSE_CORNERS : 4;
    for (int i = 0; i < key->polygon.corners; i++, xy += 2) {
        const float angle = 2 * SS_PI * (float)i / ELLIPSE_CORNERS;
        xy[0] = bounds[0] + bounds[2] * (is_round ? (1 + cosf(angle)) / 2 : (float)(i == 1 || i == 2));
        xy[1] = bounds[1] + bounds[3] * (is_round ? (1 + sinf(angle)) / 2 : (float)(i >= 2));
    }
    return count == 4 && bounds[2] > 0 && bounds[3] > 0 && (is_round || g_str_equal(figure, "rectangle"));
}

static bool parse_keys(const char *figure, const char *text, GArray *keys)
{
    g_auto(GStrv) items = g_strsplit(text, ";", -1);
    for (char **item = items; *item; item++) {
        SsShapeKey key = {0};
        const SsShapeKey *last = keys->len ? &g_array_index(keys, SsShapeKey, keys->len - 1) : NULL;
        if (!parse_key(figure, *item, &key) ||
            (last && (key.frame <= last->frame || key.polygon.corners != last->polygon.corners))) {
            return false;
        }
        g_array_append_val(keys, key);
    }
    return keys->len > 0;
}

static bool parse(SsRegion *region, GError **error)
{
    const char *text = region->text;
    g_auto(GStrv) parts = g_strsplit(text, ":", 2);
    switch (region->kind) {
    case SS_REGION_BOX:
        return parse_box(text, &region->box) ||
               ss_fail_usage(error, _("“%s” is not a box; write X,Y,Z,W,H,D with sizes above 0."), text);
    case SS_REGION_RECT:
        return (parse_keys("rectangle", text, region->keys) && region->keys->len == 1) ||
               ss_fail_usage(error, _("“%s” is not a rectangle; write FRAME:X,Y,W,H with sizes above 0."),
                             text);
    case SS_REGION_SHAPE:
        return (g_strv_length(parts) == 2 && parse_keys(parts[0], parts[1], region->keys)) ||
               ss_fail_usage(error,
                             _("“%s” is not a shape; write ellipse:FRAME:X,Y,W,H, the same for a rectangle, "
                               "or polygon:FRAME:X,Y,X,Y,X,Y, and ;FRAME:... for each later key."),
                             text);
    default:
        return true;
    }
}

SsRegion *ss_region_new(SsRegionKind kind, const char *text, GError **error)
{
    SsRegion *region = g_new(SsRegion, 1);
    *region = (SsRegion){
        .kind = kind, .text = g_strdup(text), .keys = g_array_new(FALSE, FALSE, sizeof(SsShapeKey))};
    if (!parse(region, error)) {
        g_clear_pointer(&region, ss_region_free);
    }
    return region;
}

SsRegion *ss_region_copy(const SsRegion *region)
{
    SsRegion *copy = g_memdup2(region, sizeof *region);
    copy->text = g_strdup(region->text);
    copy->keys = g_array_copy(region->keys);
    copy->files = region->files ? g_atomic_rc_box_acquire(region->files) : NULL;
    return copy;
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
    g_array_unref(region->keys);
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
        if (carry > 0 && (region->kind != SS_REGION_SHAPE || region->keys->len != 1)) {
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
    if (mask->frames != 1 && mask->frames < clip->frames) {
        return ss_fail(
            error, _("The mask “%s” has %d frames and the clip %d; give one image, or one for each frame."),
            region->text, mask->frames, clip->frames);
    }
    if (fabs((double)mask->size.width * clip->size.height / ((double)mask->size.height * clip->size.width) -
             1) > 0.02) {
        return ss_fail(
            error, _("The mask “%s” is %d×%d and the clip %d×%d; give a mask of the clip's shape."),
            region->text, mask->size.width, mask->size.height, clip->size.width, clip->size.height);
    }
    region->files = g_atomic_rc_box_new(SsClip *);
    *region->files = g_steal_pointer(&files);
    return true;
}

bool ss_region_check(SsRegion *region, const SsClipInfo *clip, GError **error)
{
    if (region->kind == SS_REGION_MASK) {
        return region->files || open_files(region, clip, error);
    }
    const SsShapeKey *last =
        region->keys->len ? &g_array_index(region->keys, SsShapeKey, region->keys->len - 1) : NULL;
    if (last && last->frame >= clip->frames) {
        return ss_fail(error, _("“%s” is drawn on frame %d, but the clip ends at %d."), region->text,
                       last->frame, clip->frames - 1);
    }
    if (last && region->kind == SS_REGION_RECT) {
        const float *xy = last->polygon.xy;
        if (xy[4] < 1 || xy[5] < 1 || xy[0] > (float)clip->size.width - 1 ||
            xy[1] > (float)clip->size.height - 1) {
            return ss_fail(error, _("The rectangle “%s” lies outside the %d×%d picture."), region->text,
                           clip->size.width, clip->size.height);
        }
    }
    return true;
}

bool ss_region_needs_cameras(const SsRegion *region)
{
    return region->kind == SS_REGION_BOX || region->kind == SS_REGION_RECT || region->carry != SS_CARRY_NONE;
}

static guint64 hash_settings(const SsRegion *region, guint64 seed)
{
    const double settings[] = {region->kind, region->grow, region->feather, region->inverted, region->carry};
    return ss_hash_bytes(seed, settings, sizeof settings);
}

guint64 ss_region_hash(const SsRegion *region, guint64 seed)
{
    return hash_settings(region, ss_hash_text(seed, region->text));
}

bool ss_region_hash_content(const SsRegion *region, guint64 *hash, GCancellable *cancel, GError **error)
{
    g_autofree char *content =
        region->files ? ss_clip_hash(*region->files, cancel, error) : g_strdup(region->text);
    *hash = content ? hash_settings(region, ss_hash_text(*hash, content)) : 0;
    return content != NULL;
}
