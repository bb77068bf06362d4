#include "app/layer_options.h"

#include "app/shared.h"
#include "app/terminal.h"
#include "engine/project/layer_list.h"
#include "engine/project/named_layers.h"

/* In the input as it was opened, so that the names are those that "scenespace layers" prints. */
static SsRegion *find_mover(const SsArguments *arguments, const char *name, GError **error)
{
    g_autoptr(SsProject) project = ss_shared_open_project(arguments, error);
    g_autoptr(SsScene) scene = project ? ss_shared_open_scene(arguments, project, error) : NULL;
    g_autoptr(GArray) listed =
        scene ? ss_project_list_layers(project, scene, ss_terminal_job(arguments), error) : NULL;
    for (guint i = 0; listed && i < listed->len; i++) {
        const SsListedLayer *layer = &g_array_index(listed, SsListedLayer, i);
        if (g_str_equal(layer->name, name)) {
            SsRegion *region = ss_region_new(SS_REGION_SUBJECT, layer->subject, error);
            region->name = g_intern_string(name);
            return region;
        }
    }
    if (listed) {
        ss_fail_usage(error, _("There is no “%s” in this clip; “scenespace layers” lists what moves."), name);
    }
    return NULL;
}

static SsRegion *find_layer(const SsArguments *arguments, const SsProject *project, const char *name,
                            GError **error)
{
    const SsRegion *layer = ss_project_find_layer(project, name);
    if (layer) {
        return ss_region_of_layer(layer);
    }
    if (ss_found_layer_number(name) > 0) {
        return find_mover(arguments, name, error);
    }
    g_autoptr(GPtrArray) layers = ss_project_layers(project);
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < layers->len; i++) {
        g_string_append_printf(names, i ? ", “%s”" : "“%s”",
                               ((const SsRegion *)g_ptr_array_index(layers, i))->name);
    }
    if (layers->len > 0) {
        ss_fail_usage(error, _("There is no layer called “%s”; choose from %s."), name, names->str);
    } else {
        ss_fail_usage(error,
                      _("There is no layer called “%s”; make one with --subject FRAME:X,Y,W,H --name NAME."),
                      name);
    }
    return NULL;
}

SsRegion *ss_layer_option_read(const SsArguments *arguments, const SsProject *project, const char *value,
                               bool is_kept, GError **error)
{
    SsRegion *region = is_kept && g_ascii_isdigit(*value) && strchr(value, ':')
                           ? ss_region_new(SS_REGION_SUBJECT, value, error)
                           : find_layer(arguments, project, value, error);
    if (region) {
        region->is_kept = is_kept;
    }
    return region;
}

bool ss_layer_option_name(const SsProject *project, SsRegion *region, const char *name, GError **error)
{
    if (!region || !region->subject || region->name) {
        return ss_fail_usage(
            error, _("--name %s has no new layer to name; put it after --subject or a --keep rectangle."),
            name);
    }
    region->name = ss_project_check_layer_name(project, name, error) ? g_intern_string(name) : NULL;
    return region->name != NULL;
}
