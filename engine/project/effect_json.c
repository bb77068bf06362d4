#include "engine/project/effect_json.h"

#include "engine/base/text.h"

#include <gio/gio.h>

/* Relative, so that the project and its clips can move together; but absolute if the two have only
 * the root in common. The system follows ".." out of a link's target, hence the real folder. */
char *ss_path_for_saving(const char *path, const char *folder)
{
    g_autofree char *parent = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *real_parent = realpath(parent, NULL);
    g_autofree char *real_folder = realpath(folder, NULL);
    g_autoptr(GFile) file =
        real_parent ? g_file_new_build_filename(real_parent, name, NULL) : g_file_new_for_path(path);
    g_autoptr(GFile) base = g_file_new_for_path(real_folder ? real_folder : "/");
    g_autoptr(GString) ups = g_string_new(NULL);
    while (g_file_has_parent(base, NULL)) {
        g_autofree char *below =
            g_file_equal(base, file) ? g_strdup(".") : g_file_get_relative_path(base, file);
        if (below) {
            return g_strconcat(ups->str, below, NULL);
        }
        g_autoptr(GFile) child = base;
        base = g_file_get_parent(child);
        g_string_append(ups, "../");
    }
    return g_file_get_path(file);
}

char *ss_path_from_saved(const char *saved, const char *folder)
{
    return g_path_is_absolute(saved) ? g_strdup(saved) : g_build_filename(folder, saved, NULL);
}

void ss_outlines_to_json(JsonObject *object, const SsSubject *subject)
{
    if (!ss_outlines_footage(subject->outlines)) {
        return;
    }
    JsonArray *rows = json_array_new();
    for (int hint = 0; hint < subject->count; hint++) {
        g_autoptr(GPtrArray) packed = ss_outlines_costly(subject->outlines, subject->hints[hint].name);
        for (guint i = 0; i < packed->len; i++) {
            GBytes *bytes = g_ptr_array_index(packed, i);
            g_autofree char *row = g_base64_encode(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
            json_array_add_string_element(rows, row);
        }
    }
    json_object_set_string_member(object, "footage", ss_outlines_footage(subject->outlines));
    json_object_set_array_member(object, "outlines", rows);
}

void ss_outlines_from_json(SsJsonCheck *check, JsonObject *object, const SsSubject *subject)
{
    g_autoptr(GPtrArray) rows = ss_json_texts(check, object, "outlines", SS_MOST_FRAMES);
    if (rows->len > 0) {
        ss_outlines_set_footage(subject->outlines, ss_json_text(check, object, "footage", NULL));
    }
    for (guint i = 0; i < rows->len; i++) {
        gsize size = 0;
        guchar *data = g_base64_decode(g_ptr_array_index(rows, i), &size);
        g_autoptr(GBytes) packed = g_bytes_new_take(data, size);
        if (!ss_outlines_add(subject->outlines, packed)) {
            ss_json_complain(check,
                             _("“outlines[%u]” is damaged; delete “outlines” to have them found again"), i);
        }
    }
}

static JsonObject *write_region(const SsRegion *region, const char *folder, bool by_name)
{
    JsonObject *object = json_object_new();
    g_autofree char *text =
        region->kind == SS_REGION_MASK ? ss_path_for_saving(region->text, folder) : g_strdup(region->text);
    if (by_name && region->name) {
        json_object_set_string_member(object, "layer", region->name);
    } else {
        json_object_set_string_member(object, ss_region_kind_names[region->kind], text);
    }
    if (region->is_kept) {
        json_object_set_boolean_member(object, "keep", true);
    }
    json_object_set_double_member(object, "grow", region->grow);
    json_object_set_double_member(object, "feather", region->feather);
    json_object_set_boolean_member(object, "invert", region->inverted);
    json_object_set_string_member(object, "carry", ss_carry_names[region->carry]);
    return object;
}

JsonArray *ss_regions_to_json(const GPtrArray *regions, const char *folder, bool by_name)
{
    JsonArray *array = json_array_new();
    for (guint i = 0; i < regions->len; i++) {
        json_array_add_object_element(array, write_region(g_ptr_array_index(regions, i), folder, by_name));
    }
    return array;
}

JsonObject *ss_effect_to_json(const SsEffect *effect, const char *folder)
{
    JsonObject *values = json_object_new();
    for (int i = 0; i < effect->type->param_count; i++) {
        g_autofree char *value = ss_effect_format(effect, i);
        g_autofree char *text = effect->type->params[i].role == SS_ROLE_FILE && *value
                                    ? ss_path_for_saving(value, folder)
                                    : g_strdup(value);
        json_object_set_string_member(values, effect->type->params[i].name, text);
    }
    JsonObject *object = json_object_new();
    json_object_set_string_member(object, "name", effect->type->name);
    json_object_set_boolean_member(object, "enabled", effect->enabled);
    json_object_set_object_member(object, "parameters", values);
    json_object_set_array_member(object, "regions", ss_regions_to_json(effect->regions, folder, true));
    return object;
}

/* Turns an error's sentence into the check's clause. */
void ss_json_complain_of(SsJsonCheck *check, const GError *error)
{
    if (error) {
        ss_json_complain(check, "%c%.*s", g_ascii_tolower(error->message[0]), (int)strlen(error->message) - 2,
                         error->message + 1);
    }
}

static char *parameter_text(SsJsonCheck *check, JsonObject *values, const char *name)
{
    JsonNode *node = json_object_get_member(values, name);
    if (JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == G_TYPE_STRING) {
        return json_node_dup_string(node);
    }
    GString *text = g_string_new(NULL);
    ss_append_number(text, ss_json_number(check, values, name, -1e9, 1e9, 0));
    return g_string_free(text, FALSE);
}

static SsRegion *read_layer(SsJsonCheck *check, JsonObject *object, const GPtrArray *layers)
{
    const char *name = ss_json_text(check, object, "layer", NULL);
    for (guint i = 0; layers && i < layers->len; i++) {
        if (g_strcmp0(((const SsRegion *)g_ptr_array_index(layers, i))->name, name) == 0) {
            return ss_region_copy(g_ptr_array_index(layers, i));
        }
    }
    ss_json_complain(check, _("there is no layer called “%s”"), name);
    return NULL;
}

static SsRegion *read_drawn(SsJsonCheck *check, JsonObject *object, const char *folder)
{
    SsRegionKind kind = SS_REGION_MASK;
    for (int named = SS_REGION_DEPTH; named >= 0; named--) {
        kind = json_object_has_member(object, ss_region_kind_names[named]) ? (SsRegionKind)named : kind;
    }
    const char *saved = ss_json_text(check, object, ss_region_kind_names[kind], NULL);
    g_autofree char *text = kind == SS_REGION_MASK ? ss_path_from_saved(saved, folder) : g_strdup(saved);
    g_autoptr(GError) error = NULL;
    SsRegion *region = ss_region_new(kind, text, &error);
    if (region && region->subject) {
        ss_outlines_from_json(check, object, region->subject);
    }
    ss_json_complain_of(check, error);
    return region;
}

static void read_region(SsJsonCheck *check, JsonObject *object, const char *folder, const GPtrArray *layers,
                        GPtrArray *regions)
{
    SsRegion *region = json_object_has_member(object, "layer") ? read_layer(check, object, layers)
                                                               : read_drawn(check, object, folder);
    g_autoptr(GError) error = NULL;
    if (region) {
        g_ptr_array_add(regions, region);
        region->grow = ss_json_number(check, object, "grow", -SS_WIDEST_EDGE, SS_WIDEST_EDGE, 0);
        region->feather = ss_json_number(check, object, "feather", 0, SS_WIDEST_EDGE, 0);
        region->inverted = ss_json_flag(check, object, "invert", false);
        ss_region_set(region, "carry", ss_json_text(check, object, "carry", "none"), &error);
        region->is_kept = ss_json_flag(check, object, "keep", false);
    }
    ss_json_complain_of(check, error);
}

void ss_regions_from_json(SsJsonCheck *check, JsonObject *object, const char *name, const char *folder,
                          const GPtrArray *layers, GPtrArray *regions)
{
    g_autofree char *owner = g_strdup(check->place);
    g_autoptr(GPtrArray) objects = ss_json_objects(check, object, name, SS_MOST_REGIONS);
    for (guint i = 0; i < objects->len; i++) {
        ss_json_move_to(check, g_strdup_printf("%s.%s[%u]", owner, name, i));
        read_region(check, g_ptr_array_index(objects, i), folder, layers, regions);
    }
}

void ss_effect_from_json(SsJsonCheck *check, JsonObject *object, const char *folder, const GPtrArray *layers,
                         GPtrArray *effects)
{
    g_autoptr(GError) error = NULL;
    const SsEffectType *type = ss_effect_type_find(ss_json_text(check, object, "name", NULL), &error);
    if (type) {
        SsEffect *effect = ss_effect_new(type);
        g_ptr_array_add(effects, effect);
        effect->enabled = ss_json_flag(check, object, "enabled", true);
        JsonObject *values = ss_json_object(check, object, "parameters");
        g_autoptr(GList) names = values ? json_object_get_members(values) : NULL;
        for (const GList *name = names; name && !error; name = name->next) {
            g_autofree char *saved = parameter_text(check, values, name->data);
            const int param = ss_effect_find_param(type, name->data, NULL);
            g_autofree char *text = param >= 0 && type->params[param].role == SS_ROLE_FILE && *saved
                                        ? ss_path_from_saved(saved, folder)
                                        : g_strdup(saved);
            ss_effect_set(effect, name->data, text, &error);
        }
        ss_json_complain_of(check, error);
        ss_regions_from_json(check, object, "regions", folder, layers, effect->regions);
    } else {
        ss_json_complain_of(check, error);
    }
}
