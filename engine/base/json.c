#include "engine/base/json.h"

#include "engine/base/rows.h"

#include <math.h>

#define DEEPEST_NESTING 32
#define MOST_VALUES 3000000

void ss_json_check_clear(SsJsonCheck *check)
{
    g_clear_pointer(&check->problem, g_free);
    g_clear_pointer(&check->place, g_free);
}

void ss_json_move_to(SsJsonCheck *check, char *place)
{
    g_free(check->place);
    check->place = place;
}

void ss_json_complain(SsJsonCheck *check, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!check->problem) {
        g_autofree char *cause = g_strdup_vprintf(format, arguments);
        check->problem =
            check->place ? g_strdup_printf(_("in %s, %s"), check->place, cause) : g_steal_pointer(&cause);
    }
    va_end(arguments);
}

/* The parser recurses, and has no limit of its own. It also takes comments and single quotes, which
 * could hide brackets from this count, so those are refused. */
static bool is_shallow_json(const char *text)
{
    int depth = 0;
    int values = 0;
    for (bool in_string = false; *text && depth <= DEEPEST_NESTING; text++) {
        if (*text == '"') {
            in_string = !in_string;
        } else if (in_string) {
            text += *text == '\\' && text[1];
        } else if (strchr("'/#", *text)) {
            return false;
        } else {
            values += *text == ',' || *text == '[' || *text == '{';
            depth += (*text == '[' || *text == '{') - (*text == ']' || *text == '}');
        }
    }
    return depth <= DEEPEST_NESTING && values <= MOST_VALUES;
}

static void note_line(JsonParser *parser, void *error G_GNUC_UNUSED, guint *line)
{
    *line = json_parser_get_current_line(parser);
}

JsonNode *ss_json_parse(SsJsonCheck *check, const char *bytes, size_t size)
{
    g_autoptr(GBytes) raw = g_bytes_new_static(bytes, size);
    g_autofree char *start = ss_text_decode(raw);
    g_autoptr(JsonParser) parser = json_parser_new();
    guint line = 0;
    g_signal_connect(parser, "error", G_CALLBACK(note_line), &line);
    if (!is_shallow_json(start)) {
        ss_json_complain(check, _("it is not plain JSON nested at most %d deep, with at most %d values"),
                         DEEPEST_NESTING, MOST_VALUES);
    } else if (!json_parser_load_from_data(parser, start, -1, NULL) || !json_parser_get_root(parser) ||
               !JSON_NODE_HOLDS_OBJECT(json_parser_get_root(parser))) {
        ss_json_complain(check, _("it is not a whole JSON object (line %u)"), MAX(line, 1));
    }
    return check->problem ? NULL : json_parser_steal_root(parser);
}

static JsonNode *member_of(JsonObject *object, const char *name)
{
    return object ? json_object_get_member(object, name) : NULL;
}
static bool holds(JsonNode *node, GType type)
{
    return !JSON_NODE_HOLDS_NULL(node) && json_node_get_value_type(node) == type;
}

static bool holds_number_in(JsonNode *node, double low, double high)
{
    return (holds(node, G_TYPE_DOUBLE) || holds(node, G_TYPE_INT64)) && json_node_get_double(node) >= low &&
           json_node_get_double(node) <= high;
}

double ss_json_number(SsJsonCheck *check, JsonObject *object, const char *name, double low, double high,
                      double fallback)
{
    JsonNode *node = member_of(object, name);
    if (node && holds_number_in(node, low, high)) {
        return json_node_get_double(node);
    }
    if (node) {
        ss_json_complain(check, _("“%s” must be a number from %g to %g"), name, low, high);
    }
    return fallback;
}

bool ss_json_flag(SsJsonCheck *check, JsonObject *object, const char *name, bool fallback)
{
    JsonNode *node = member_of(object, name);
    if (node && !holds(node, G_TYPE_BOOLEAN)) {
        ss_json_complain(check, _("“%s” must be true or false"), name);
        return fallback;
    }
    return node ? json_node_get_boolean(node) : fallback;
}

const char *ss_json_text(SsJsonCheck *check, JsonObject *object, const char *name, const char *fallback)
{
    JsonNode *node = member_of(object, name);
    if (node ? !holds(node, G_TYPE_STRING) : !fallback) {
        ss_json_complain(check, _("“%s” must be given as text"), name);
        return "";
    }
    return node ? json_node_get_string(node) : fallback;
}

JsonObject *ss_json_object(SsJsonCheck *check, JsonObject *object, const char *name)
{
    JsonNode *node = member_of(object, name);
    if (node && !JSON_NODE_HOLDS_OBJECT(node)) {
        ss_json_complain(check, _("“%s” must be an object"), name);
        return NULL;
    }
    return node ? json_node_get_object(node) : NULL;
}

GPtrArray *ss_json_objects(SsJsonCheck *check, JsonObject *object, const char *name, guint most)
{
    GPtrArray *objects = g_ptr_array_new();
    JsonNode *node = member_of(object, name);
    JsonArray *array = node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
    const guint length = array ? json_array_get_length(array) : 0;
    for (guint i = 0; i < MIN(length, most) && JSON_NODE_HOLDS_OBJECT(json_array_get_element(array, i));
         i++) {
        g_ptr_array_add(objects, json_array_get_object_element(array, i));
    }
    if (node && (!array || objects->len != length)) {
        ss_json_complain(check, _("“%s” must be a list of at most %u objects"), name, most);
    }
    return objects;
}

GPtrArray *ss_json_texts(SsJsonCheck *check, JsonObject *object, const char *name, guint most)
{
    GPtrArray *texts = g_ptr_array_new();
    JsonNode *node = member_of(object, name);
    JsonArray *array = node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
    const guint length = array ? json_array_get_length(array) : 0;
    for (guint i = 0; i < MIN(length, most) && holds(json_array_get_element(array, i), G_TYPE_STRING); i++) {
        g_ptr_array_add(texts, (char *)json_array_get_string_element(array, i));
    }
    if (node && (!array || texts->len != length)) {
        ss_json_complain(check, _("“%s” must be a list of at most %u texts"), name, most);
    }
    return texts;
}

bool ss_json_read_doubles(JsonNode *node, double *numbers, guint count)
{
    JsonArray *array = node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
    bool valid = array && json_array_get_length(array) == count;
    for (guint i = 0; valid && i < count; i++) {
        valid = holds_number_in(json_array_get_element(array, i), -1e12, 1e12);
        numbers[i] = valid ? json_array_get_double_element(array, i) : 0;
    }
    return valid;
}

bool ss_json_floats(SsJsonCheck *check, JsonObject *object, const char *name, float *numbers, guint count)
{
    JsonNode *node = member_of(object, name);
    g_autofree double *precise = g_new(double, count);
    const bool valid = ss_json_read_doubles(node, precise, count);
    for (guint i = 0; valid && i < count; i++) {
        numbers[i] = (float)precise[i];
    }
    if (node && !valid) {
        ss_json_complain(check, _("“%s” must be a list of %u numbers"), name, count);
    }
    return valid;
}

JsonArray *ss_json_array_of(const float *numbers, guint count)
{
    JsonArray *array = json_array_sized_new(count);
    for (guint i = 0; i < count; i++) {
        json_array_add_double_element(array, (double)numbers[i]);
    }
    return array;
}

static char *print_node(JsonNode *node)
{
    g_autofree char *text = json_to_string(node, TRUE);
    return g_strconcat(text, "\n", NULL);
}

char *ss_json_print_object(JsonObject *object)
{
    g_autoptr(JsonNode) node = json_node_new(JSON_NODE_OBJECT);
    json_node_take_object(node, object);
    return print_node(node);
}

char *ss_json_print_array(JsonArray *array)
{
    g_autoptr(JsonNode) node = json_node_new(JSON_NODE_ARRAY);
    json_node_take_array(node, array);
    return print_node(node);
}
