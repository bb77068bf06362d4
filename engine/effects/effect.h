/* An effect is a table of parameters and a function. Widgets, --set, checks and saving follow the table. */
#pragma once

#include "engine/scene/scene.h"

#include <glib/gi18n.h>

typedef struct SsStage SsStage;

typedef enum { SS_PARAM_NUMBER, SS_PARAM_WHOLE, SS_PARAM_CHOICE } SsParamKind;

typedef struct {
    const char *name;
    const char *label, *help; /* to be translated */
    const char *unit;         /* may be NULL */
    SsParamKind kind;
    double min, max, initial;   /* for a choice, `initial` is its place */
    const char *const *choices; /* ends in NULL */
    bool animatable;
    bool advanced;
} SsParam;

typedef struct {
    const char *name;
    const char *label, *help; /* to be translated */
    const SsParam *params;
    int param_count;
    /* A new picture for a frame of `stage`, whose effect is of this type. Samples `stage->input`. */
    SsImage *(*render)(SsWork *work, const SsStage *stage, int frame);
} SsEffectType;

/* Every effect's first parameter. */
enum { SS_METHOD_BEST, SS_METHOD_PAPER };
extern const char *const ss_method_names[];
#define SS_METHOD_PARAM {.name = "method", .label = N_("Method"), .help = N_("Our best, or the paper's weights as published."), .kind = SS_PARAM_CHOICE, .choices = ss_method_names, .advanced = true}

/* Ends in NULL. */
extern const SsEffectType *const ss_effect_types[];
const SsEffectType *ss_effect_type_find(const char *name, GError **error);

typedef struct {
    int frame;
    double value;
} SsKey;

/* A number, or keyframes with an eased curve between them. */
typedef struct {
    double number;
    GArray *keys; /* SsKey by rising frame; NULL for none */
} SsValue;

typedef struct {
    const SsEffectType *type;
    bool enabled;
    SsValue *values; /* one for each parameter */
} SsEffect;

SsEffect *ss_effect_new(const SsEffectType *type);
SsEffect *ss_effect_copy(const SsEffect *effect);
void ss_effect_free(SsEffect *effect);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsEffect, ss_effect_free)

/* The parameter's place in the table, or -1 and an error. */
int ss_effect_find_param(const SsEffectType *type, const char *name, GError **error);
/* `text` is a value, or keyframes as "FRAME:VALUE,FRAME:VALUE". */
bool ss_effect_set(SsEffect *effect, const char *name, const char *text, GError **error);
/* What ss_effect_set would take to give the present value. */
char *ss_effect_format(const SsEffect *effect, int param);
double ss_effect_value(const SsEffect *effect, int param, int frame);
bool ss_effect_is_paper(const SsEffect *effect);
guint64 ss_effect_hash(const SsEffect *effect, guint64 seed);
