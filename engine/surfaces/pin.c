#include "engine/surfaces/pin.h"

#include "engine/base/text.h"

/* In pixels, and in square pixels at each corner. */
#define FARTHEST 100000.0F
#define LEAST_TURN 4.0F

/* Either way round, as a picture may be mirrored on purpose. */
static bool is_convex(const SsPoint corners[4])
{
    int turns = 0;
    for (int i = 0; i < 4; i++) {
        const SsPoint a = corners[i];
        const SsPoint b = corners[(i + 1) % 4];
        const SsPoint c = corners[(i + 2) % 4];
        const float turn = (b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x);
        turns += (turn > LEAST_TURN) - (turn < -LEAST_TURN);
    }
    return abs(turns) == 4;
}

static bool parse_key(const char *text, SsPinKey *key, GError **error)
{
    float numbers[8] = {0};
    const int count = ss_parse_frame_and_numbers(text, &key->frame, numbers, 8);
    bool is_near = true;
    for (ptrdiff_t i = 0; i < 4; i++) {
        key->corners[i] = (SsPoint){numbers[2 * i], numbers[2 * i + 1]};
        is_near &= hypotf(numbers[2 * i], numbers[2 * i + 1]) < FARTHEST;
    }
    key->points = count / 2;
    if ((count != 2 && count != 8) || !is_near) {
        return ss_fail_usage(error,
                             _("“%s” are not corners; write FRAME:X,Y,X,Y,X,Y,X,Y clockwise from the top "
                               "left, or FRAME:X,Y for a point on a surface."),
                             text);
    }
    return count == 2 || is_convex(key->corners) ||
           ss_fail_usage(error,
                         _("The corners “%s” cross, turn inwards or lie in a line; give them clockwise from "
                           "the top left."),
                         text);
}

bool ss_pin_parse(const char *text, SsPin *pin, GError **error)
{
    g_auto(GStrv) keys = g_strsplit(text, ";", -1);
    pin->count = 0;
    for (char **part = keys; *part; part++) {
        SsPinKey key = {0};
        if (!parse_key(*part, &key, error)) {
            return false;
        }
        if (!ss_pin_put(pin, key)) {
            return ss_fail_usage(error, _("A surface takes corners on at most %d frames; delete some."),
                                 SS_MOST_PIN_KEYS);
        }
    }
    return true;
}

char *ss_pin_format(const SsPin *pin)
{
    GString *text = g_string_new(NULL);
    for (const SsPinKey *key = pin->keys; key < pin->keys + pin->count; key++) {
        g_string_append_printf(text, text->len ? ";%d:" : "%d:", key->frame);
        ss_append_numbers(text, (const float *)key->corners, 2 * key->points, 2);
    }
    return g_string_free(text, FALSE);
}

bool ss_pin_put(SsPin *pin, SsPinKey key)
{
    int place = 0;
    while (place < pin->count && pin->keys[place].frame < key.frame) {
        place++;
    }
    if (place == pin->count || pin->keys[place].frame > key.frame) {
        if (pin->count == SS_MOST_PIN_KEYS) {
            return false;
        }
        memmove(pin->keys + place + 1, pin->keys + place, (size_t)(pin->count++ - place) * sizeof key);
    }
    pin->keys[place] = key;
    return true;
}

int ss_pin_nearest(const SsPin *pin, int frame, SsWindow window)
{
    int nearest = -1;
    for (int i = 0; i < pin->count; i++) {
        const int own = pin->keys[i].frame;
        if (own >= window.first && own <= window.last &&
            (nearest < 0 || abs(own - frame) < abs(pin->keys[nearest].frame - frame))) {
            nearest = i;
        }
    }
    return nearest;
}

SsPinKey ss_pin_key_of(int frame, SsBounds rectangle)
{
    return (SsPinKey){frame,
                      4,
                      {{rectangle.left, rectangle.top},
                       {rectangle.right, rectangle.top},
                       {rectangle.right, rectangle.bottom},
                       {rectangle.left, rectangle.bottom}}};
}
