#include "app/shared.h"
#include "app/terminal.h"
#include "engine/base/json.h"
#include "engine/project/layer_list.h"

static const SsOption options[] = {{"json", 0, NULL, N_("print JSON")}, {0}};

static void print_json(const GArray *layers)
{
    JsonArray *array = json_array_new();
    for (guint i = 0; i < layers->len; i++) {
        const SsListedLayer *layer = &g_array_index(layers, SsListedLayer, i);
        const SsBounds box = layer->rectangle;
        JsonObject *object = json_object_new();
        json_object_set_string_member(object, "name", layer->name);
        json_object_set_int_member(object, "first", layer->seen.first);
        json_object_set_int_member(object, "last", layer->seen.last);
        json_object_set_int_member(object, "frame", layer->frame);
        json_object_set_array_member(
            object, "rectangle",
            ss_json_array_of((float[]){box.left, box.top, ss_bounds_width(box), ss_bounds_height(box)}, 4));
        json_object_set_string_member(object, "subject", layer->subject);
        json_object_set_int_member(object, "shot_first", layer->take.first);
        json_object_set_int_member(object, "shot_last", layer->take.last);
        json_object_set_boolean_member(object, "found", layer->is_found);
        json_array_add_object_element(array, object);
    }
    g_autofree char *text = ss_json_print_array(array);
    fputs(text, stdout);
}

static void print_text(const GArray *layers)
{
    for (guint i = 0; i < layers->len; i++) {
        const SsListedLayer *layer = &g_array_index(layers, SsListedLayer, i);
        if (i == 0 || layer->take.first != layer[-1].take.first) {
            printf(_("The shot of frames %d-%d:\n"), layer->take.first, layer->take.last);
        }
        g_autofree char *frames = g_strdup_printf("%d-%d", layer->seen.first, layer->seen.last);
        printf(_("  %-12s frames %-10s %.*s\n"), layer->name, frames, (int)strcspn(layer->subject, ";"),
               layer->subject);
    }
    if (layers->len == 0) {
        puts(_("Nothing was seen to move; a rectangle (--subject) makes a layer of anything."));
    }
}

static bool run(const SsArguments *arguments, GError **error)
{
    g_autoptr(SsProject) project = ss_shared_open_project(arguments, error);
    g_autoptr(SsScene) scene = project ? ss_shared_open_scene(arguments, project, error) : NULL;
    g_autoptr(GArray) layers =
        scene ? ss_project_list_layers(project, scene, ss_terminal_job(arguments), error) : NULL;
    if (layers) {
        (ss_arguments_get(arguments, "json") ? print_json : print_text)(layers);
    }
    return layers != NULL;
}

const SsCommand ss_command_layers = {"layers",
                                     "layers INPUT [--json]",
                                     N_("List what moves in each shot, and a project's layers."),
                                     options,
                                     "INPUT",
                                     true,
                                     run};
