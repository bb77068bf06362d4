#include "ui/model/pins.h"

int ss_effect_pin(const SsEffect *effect, SsPin *pin)
{
    const int param = effect ? ss_effect_find_role(effect->type, SS_ROLE_CORNERS) : -1;
    ss_pin_parse(param >= 0 ? effect->values[param].text : "", pin, NULL);
    return param;
}

/* Each of their parts starts with its frame. */
static GStrv parts_of(const SsEffect *effect, int param)
{
    const SsParamRole role = effect->type->params[param].role;
    return g_strsplit(role == SS_ROLE_CORNERS || role == SS_ROLE_STROKES ? effect->values[param].text : "",
                      ";", -1);
}

GArray *ss_effect_pinned_frames(const SsEffect *effect, int param)
{
    g_auto(GStrv) parts = parts_of(effect, param);
    GArray *frames = g_array_new(FALSE, FALSE, sizeof(int));
    for (char **part = parts; *part; part++) {
        g_array_append_vals(frames, &(int){(int)g_ascii_strtoll(*part, NULL, 10)}, 1);
    }
    return frames;
}

void ss_effect_unpin(SsEffect *effect, int param, int frame)
{
    g_auto(GStrv) parts = parts_of(effect, param);
    g_autoptr(GString) rest = g_string_new(NULL);
    for (char **part = parts; *part; part++) {
        if (g_ascii_strtoll(*part, NULL, 10) != frame) {
            g_string_append_printf(rest, rest->len ? ";%s" : "%s", *part);
        }
    }
    if (*parts) {
        ss_effect_set(effect, effect->type->params[param].name, rest->str, NULL);
    }
}

void ss_edit_pin(SsDocument *document, SsPinKey key)
{
    SsEffect *effect = ss_document_selected_effect(document);
    SsPin pin;
    const int param = ss_effect_pin(effect, &pin);
    if (!ss_pin_put(&pin, key)) {
        ss_document_tell(document, _("There is no room for more corrections; delete some in the timeline."));
        return;
    }
    g_autofree char *text = ss_pin_format(&pin);
    if (param >= 0 && ss_effect_set(effect, effect->type->params[param].name, text, NULL)) {
        ss_document_edited(document);
    }
}

void ss_edit_paint(SsDocument *document, const SsPaintedStroke *stroke)
{
    SsEffect *effect = ss_document_selected_effect(document);
    const int param = ss_effect_find_role(effect->type, SS_ROLE_STROKES);
    g_autofree char *text = ss_painted_strokes_with(effect->values[param].text, stroke);
    g_autoptr(GError) error = NULL;
    if (ss_effect_set(effect, effect->type->params[param].name, text, &error)) {
        ss_document_edited(document);
    } else {
        ss_document_tell(document, error->message);
    }
}
