#include "engine/effects/keys.h"

#include "engine/base/text.h"
#include "engine/frames/settings.h"
#include "engine/media/libav.h"

const char *const ss_easing_names[] = {N_("smooth"), N_("linear"), N_("hold"), NULL};

GArray *ss_keys_parse(const char *text, int earliest, SsEasing usual)
{
    g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(SsKey));
    g_auto(GStrv) items = g_strsplit(text, ",", -1);
    for (char **item = items; *item; item++) {
        g_auto(GStrv) parts = g_strsplit(*item, ":", 3);
        SsKey key;
        if (g_strv_length(parts) < 2 ||
            !ss_parse_int(g_strstrip(parts[0]), -SS_MOST_FRAMES, SS_MOST_FRAMES, &key.frame) ||
            key.frame < earliest || !ss_parse_number(g_strstrip(parts[1]), &key.value)) {
            return NULL;
        }
        const int easing = parts[2] ? ss_choice_index(ss_easing_names, g_strstrip(parts[2])) : (int)usual;
        if (easing < 0) {
            return NULL;
        }
        key.easing = (SsEasing)easing;
        g_array_append_val(keys, key);
        earliest = key.frame + 1;
    }
    return keys->len > 0 ? g_steal_pointer(&keys) : NULL;
}

char *ss_keys_format(const GArray *keys, SsEasing usual)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < keys->len; i++) {
        const SsKey *key = &g_array_index(keys, SsKey, i);
        g_string_append_printf(text, i ? ",%d:" : "%d:", key->frame);
        ss_append_number(text, key->value);
        if (key->easing != usual) {
            g_string_append_printf(text, ":%s", ss_easing_names[key->easing]);
        }
    }
    return g_string_free(text, FALSE);
}

static guint count_until(const GArray *keys, double frame)
{
    guint count = 0;
    while (count < keys->len && g_array_index(keys, SsKey, count).frame <= frame) {
        count++;
    }
    return count;
}

double ss_keys_value(const GArray *keys, double frame)
{
    const guint next = count_until(keys, frame);
    const SsKey *from = &g_array_index(keys, SsKey, next ? next - 1 : 0);
    if (next == 0 || next == keys->len || from->easing == SS_EASING_HOLD) {
        return from->value;
    }
    const double share = (frame - from->frame) / (from[1].frame - from->frame);
    return from->value + (from[1].value - from->value) *
                             (from->easing == SS_EASING_LINEAR ? share : share * share * (3 - 2 * share));
}

int ss_keys_find(const GArray *keys, int frame)
{
    const int last = keys ? (int)count_until(keys, frame) - 1 : -1;
    return last >= 0 && g_array_index(keys, SsKey, last).frame == frame ? last : -1;
}

int ss_keys_put(GArray *keys, SsKey key)
{
    if (ss_keys_find(keys, key.frame) < 0) {
        g_array_insert_val(keys, count_until(keys, key.frame), key);
    }
    const int place = ss_keys_find(keys, key.frame);
    g_array_index(keys, SsKey, place).value = key.value;
    return place;
}
