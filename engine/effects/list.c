#include "engine/base/text.h"
#include "engine/effects/effect.h"

#define EFFECTS(X) \
    X(denoise) \
    X(deblur) \
    X(upscale) \
    X(remove) \
    X(see_through) \
    X(long_exposure) \
    X(action_shot) \
    X(trails) \
    X(shutter) \
    X(aperture) X(stabilize) X(reframe) X(retime) X(matte) X(insert) X(paint) X(obscure) X(grade) X(fog)

#define DECLARE(name) extern const SsEffectType ss_effect_##name;
#define LIST(name) &ss_effect_##name,

EFFECTS(DECLARE)
const SsEffectType *const ss_effect_types[] = {EFFECTS(LIST) NULL};

const SsEffectType *ss_effect_type_find(const char *name, GError **error)
{
    const char *names[G_N_ELEMENTS(ss_effect_types)] = {0};
    for (size_t i = 0; ss_effect_types[i]; i++) {
        names[i] = ss_effect_types[i]->name;
    }
    const int index = ss_choice_index(names, name);
    if (index < 0) {
        g_autofree char *choices = ss_join_choices(names);
        ss_fail_usage(error, _("There is no effect “%s”; choose %s."), name, choices);
        return NULL;
    }
    return ss_effect_types[index];
}
