/*
 * Typed reading of JSON. The first member that is missing or wrong is remembered, and every read
 * still returns something usable, so a reader checks once, at its end.
 */
#pragma once

#include "engine/base/error.h"

#include <json-glib/json-glib.h>

typedef struct {
    char *problem; /* a clause, such as "“rate” must be a number from 1 to 9"; NULL if all is well */
    char *place;   /* what is being read, to go before the problem; may be NULL */
} SsJsonCheck;

void ss_json_check_clear(SsJsonCheck *check);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsJsonCheck, ss_json_check_clear)
/* Takes the text over. */
void ss_json_move_to(SsJsonCheck *check, char *place);

void ss_json_complain(SsJsonCheck *check, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* In any encoding that ss_text_decode knows. NULL after a complaint. */
JsonNode *ss_json_parse(SsJsonCheck *check, const char *bytes, size_t size);

/* `object` may be NULL. A missing member gives the fallback; a NULL fallback makes it required. */
double ss_json_number(SsJsonCheck *check, JsonObject *object, const char *name, double low, double high,
                      double fallback);
bool ss_json_flag(SsJsonCheck *check, JsonObject *object, const char *name, bool fallback);
const char *ss_json_text(SsJsonCheck *check, JsonObject *object, const char *name, const char *fallback);
/* NULL if missing. */
JsonObject *ss_json_object(SsJsonCheck *check, JsonObject *object, const char *name);
/* The JsonObjects of a list, which still owns them. Empty if missing. */
GPtrArray *ss_json_objects(SsJsonCheck *check, JsonObject *object, const char *name, guint most);
/* The same for a list of texts. */
GPtrArray *ss_json_texts(SsJsonCheck *check, JsonObject *object, const char *name, guint most);

/* Exactly `count` finite numbers. False, and `numbers` untouched, if missing. */
bool ss_json_floats(SsJsonCheck *check, JsonObject *object, const char *name, float *numbers, guint count);

/* The same for a list that has no name. It does not complain. */
bool ss_json_read_doubles(JsonNode *node, double *numbers, guint count);

JsonArray *ss_json_array_of(const float *numbers, guint count);

/* Indented, ending in a newline. Takes the value over. */
char *ss_json_print_object(JsonObject *object);
char *ss_json_print_array(JsonArray *array);
