/* The small languages of the command line. What is accepted must read back from its own text. */
#include "engine/base/pattern.h"
#include "engine/base/text.h"
#include "engine/effects/effect.h"
#include "tests/fuzz/fuzz.h"

static void set_every_param(const SsEffectType *type, const char *text)
{
    g_autoptr(SsEffect) effect = ss_effect_new(type);
    for (int i = 0; i < type->param_count; i++) {
        if (ss_effect_set(effect, type->params[i].name, text, NULL)) {
            g_autofree char *written = ss_effect_format(effect, i);
            g_assert_true(ss_effect_set(effect, type->params[i].name, written, NULL));
        }
    }
}

int fuzz(const uint8_t *data, size_t size)
{
    g_autofree char *text = g_utf8_make_valid(size ? (const char *)data : "", (gssize)size);
    for (const SsEffectType *const *type = ss_effect_types; *type; type++) {
        set_every_param(*type, text);
    }
    for (SsRegionKind kind = SS_REGION_BOX; kind <= SS_REGION_SUBJECT; kind++) {
        g_autoptr(SsRegion) region = ss_region_new(kind, text, NULL);
        if (region && region->shape) {
            g_free(ss_shape_marks_at(region->shape, 3));
            g_free(ss_shape_format(region->shape));
        }
    }
    g_autoptr(SsPattern) pattern = ss_pattern_parse(text);
    g_free(pattern ? ss_pattern_path(pattern, 7) : NULL);
    ss_parse_size(text, &(size_t){0});
    ss_parse_rate(text, &(double){0});
    return 0;
}
