#include "engine/project/layers_json.h"

#include "engine/project/effect_json.h"
#include "engine/project/named_layers.h"

static JsonArray *write_layers(const SsProject *project)
{
    JsonArray *array = json_array_new();
    g_autoptr(GPtrArray) layers = ss_project_layers(project);
    for (guint i = 0; i < layers->len; i++) {
        const SsRegion *layer = g_ptr_array_index(layers, i);
        JsonObject *object = json_object_new();
        json_object_set_string_member(object, "name", layer->name);
        json_object_set_string_member(object, "subject", layer->text);
        json_object_set_boolean_member(object, "mover", ss_project_is_marked(project, layer));
        ss_outlines_to_json(object, layer->subject);
        json_array_add_object_element(array, object);
    }
    return array;
}

static char *hexadecimal(guint64 number)
{
    return g_strdup_printf("%016" G_GINT64_MODIFIER "x", number);
}

/* What was found beside a subject that has been edited since is of no more use. */
static bool is_current(const SsFinds *finds, const GPtrArray *layers)
{
    int current = 0;
    for (int i = 0; i < finds->beside_count; i++) {
        bool is_there = false;
        for (guint k = 0; k < layers->len; k++) {
            is_there |= ss_subject_name(((const SsRegion *)g_ptr_array_index(layers, k))->subject) ==
                        finds->beside[i];
        }
        current += is_there;
    }
    return current == finds->beside_count;
}

static JsonObject *write_finds(const SsFinds *finds, SsOutlines *outlines)
{
    JsonArray *beside = json_array_new();
    for (int i = 0; i < finds->beside_count; i++) {
        g_autofree char *name = hexadecimal(finds->beside[i]);
        json_array_add_string_element(beside, name);
    }
    JsonArray *movers = json_array_new();
    for (const SsFoundMover *found = finds->movers; found < finds->movers + finds->count; found++) {
        g_autoptr(SsSubject) subject = ss_subject_parse(found->subject);
        ss_subject_share_outlines(subject, outlines);
        JsonObject *mover = json_object_new();
        json_object_set_string_member(mover, "subject", found->subject);
        json_object_set_int_member(mover, "first", found->first);
        json_object_set_int_member(mover, "last", found->last);
        ss_outlines_to_json(mover, subject);
        json_array_add_object_element(movers, mover);
    }
    g_autofree char *key = hexadecimal(finds->key);
    JsonObject *object = json_object_new();
    json_object_set_string_member(object, "key", key);
    json_object_set_array_member(object, "beside", beside);
    json_object_set_array_member(object, "movers", movers);
    return object;
}

void ss_layers_to_json(JsonObject *root, const SsProject *project)
{
    json_object_set_array_member(root, "layers", write_layers(project));
    g_autoptr(GPtrArray) layers = ss_project_layers(project);
    g_autoptr(GArray) all = ss_found_list(project->found);
    JsonArray *array = json_array_new();
    for (guint i = 0; i < all->len; i++) {
        if (is_current(&g_array_index(all, SsFinds, i), layers)) {
            json_array_add_object_element(
                array, write_finds(&g_array_index(all, SsFinds, i), ss_found_outlines(project->found)));
        }
    }
    json_object_set_array_member(root, "found", array);
}

static GPtrArray *read_layers(SsJsonCheck *check, JsonObject *root, SsProject *project)
{
    /* A project of its own holds the names so far. */
    g_autoptr(SsProject) listed = ss_project_new("");
    g_autoptr(GPtrArray) objects = ss_json_objects(check, root, "layers", SS_MOST_EFFECTS * SS_MOST_REGIONS);
    for (guint i = 0; i < objects->len && !check->problem; i++) {
        JsonObject *object = g_ptr_array_index(objects, i);
        ss_json_move_to(check, g_strdup_printf("layers[%u]", i));
        const char *name = ss_json_text(check, object, "name", NULL);
        const char *text = ss_json_text(check, object, "subject", NULL);
        g_autoptr(GError) error = NULL;
        SsRegion *layer = ss_project_check_layer_name(listed, name, &error)
                              ? ss_region_new(SS_REGION_SUBJECT, text, &error)
                              : NULL;
        ss_json_complain_of(check, error);
        if (layer) {
            layer->name = g_intern_string(name);
            ss_outlines_from_json(check, object, layer->subject);
            g_ptr_array_add(listed->marked, layer);
        }
        if (layer && ss_json_flag(check, object, "mover", false)) {
            ss_project_mark_layer(project, ss_region_copy(layer));
        }
    }
    return g_ptr_array_ref(listed->marked);
}

static void read_finds(SsJsonCheck *check, JsonObject *object, SsFound *table)
{
    g_autoptr(GPtrArray) beside = ss_json_texts(check, object, "beside", SS_MOST_MOVERS);
    g_autoptr(GPtrArray) movers = ss_json_objects(check, object, "movers", SS_MOST_MOVERS);
    SsFinds finds = {g_ascii_strtoull(ss_json_text(check, object, "key", NULL), NULL, 16)};
    for (; finds.beside_count < (int)beside->len && !check->problem; finds.beside_count++) {
        finds.beside[finds.beside_count] =
            g_ascii_strtoull(g_ptr_array_index(beside, finds.beside_count), NULL, 16);
    }
    for (; finds.count < (int)movers->len && !check->problem; finds.count++) {
        JsonObject *mover = g_ptr_array_index(movers, finds.count);
        SsFoundMover *found = &finds.movers[finds.count];
        g_strlcpy(found->subject, ss_json_text(check, mover, "subject", NULL), sizeof found->subject);
        g_autoptr(SsSubject) subject = ss_subject_parse(found->subject);
        if (!subject || subject->count > 1) {
            ss_json_complain(check,
                             _("“subject” is not a rectangle; delete “found” to have them found again"));
            return;
        }
        found->first = (int)ss_json_number(check, mover, "first", 0, subject->hints->frame, 0);
        found->last = (int)ss_json_number(check, mover, "last", subject->hints->frame, SS_MOST_FRAMES,
                                          subject->hints->frame);
        ss_subject_share_outlines(subject, ss_found_outlines(table));
        ss_outlines_from_json(check, mover, subject);
    }
    ss_found_add(table, &finds);
}

GPtrArray *ss_layers_from_json(SsJsonCheck *check, JsonObject *root, SsProject *project)
{
    g_autoptr(GPtrArray) searches = ss_json_objects(check, root, "found", SS_MOST_FRAMES / 32);
    GPtrArray *layers = read_layers(check, root, project);
    for (guint i = 0; i < searches->len && !check->problem; i++) {
        ss_json_move_to(check, g_strdup_printf("found[%u]", i));
        read_finds(check, g_ptr_array_index(searches, i), project->found);
    }
    return layers;
}
