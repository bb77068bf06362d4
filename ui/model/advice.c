#include "ui/model/advice.h"

#include "engine/project/readiness.h"

static void take_advice(void *user, const char *message)
{
    char **advice = user;
    *advice = *advice ? *advice : g_strdup(message);
}

void ss_document_advise(SsDocument *document, int frame, char **problem, char **advice)
{
    const SsSolve *solve = ss_document_cameras(document);
    g_autoptr(GError) error = NULL;
    const SsEffect *effect;
    g_clear_pointer(advice, g_free);
    for (int i = 0; solve && !error && (effect = ss_document_effect(document, i)); i++) {
        if (effect->enabled && ss_effect_needs_regions(effect->type) &&
            !ss_regions_select_any(effect->regions)) {
            take_advice(advice, _("Drag a rectangle round the object."));
        } else if (effect->enabled && ss_effect_lacks(effect)) {
            take_advice(advice, ss_effect_lacks(effect));
        } else if (effect->enabled && effect->type->part != SS_PART_PICTURE && effect->type->check &&
                   !effect->type->check(effect, ss_scene_info(ss_document_scene(document)), &error)) {
            break;
        } else if (effect->enabled) {
            ss_effect_check_motion(effect, solve, (SsWindow){frame, frame},
                                   &(SsJob){.notice = take_advice, .user = advice}, &error);
        }
    }
    g_free(*problem);
    *problem = error ? g_strdup(error->message) : NULL;
}
