/*
 * An effect type is a table of parameters and a function that renders a frame. An effect is one use of a
 * type, with its values and regions. The window's controls, --set, validation and saving all derive from
 * the table.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/effects/keys.h"
#include "engine/frames/source.h"
#include "engine/media/time_map.h"
#include "engine/shapes/region.h"

typedef struct SsStage SsStage;
typedef struct SsEffect SsEffect;

typedef enum { SS_PARAM_NUMBER, SS_PARAM_WHOLE, SS_PARAM_CHOICE, SS_PARAM_TEXT } SsParamKind;

/* What a parameter means to the window's tools, and to a new solve. */
typedef enum {
    SS_ROLE_NONE,
    SS_ROLE_FOCUS, /* a distance in the solve's units; 0 leaves it to the points */
    SS_ROLE_FOCUS_POINTS,
    SS_ROLE_FOCUS_SHAPE,
    SS_ROLE_PULL_LENGTH,
    SS_ROLE_PULL_EASE,
    SS_ROLE_TILT,
    SS_ROLE_SWING,
    SS_ROLE_SHUTTER_CURVE,
    SS_ROLE_SHUTTER_PRESET, /* 0 uses the curve */
    SS_ROLE_SHUTTER_TIME,   /* 0 counts from each frame */
    SS_ROLE_SEED,           /* any other value is as good */
    SS_ROLE_FILE,           /* a path, or nothing */
    SS_ROLE_FILE_FRAME,     /* the frame that the file shows */
    SS_ROLE_SPEED,
    SS_ROLE_COLOUR,
    SS_ROLE_CORNERS,
    SS_ROLE_STROKES,
    SS_ROLE_BRUSH, /* 0 clones */
} SsParamRole;

typedef struct {
    const char *name;
    const char *label, *help; /* to be translated */
    const char *unit;         /* may be NULL */
    SsParamKind kind;
    double min, max, initial;   /* for a choice, `initial` is its place */
    const char *const *choices; /* ends in NULL */
    const char *initial_text;
    bool (*check_text)(const char *text, GError **error);
    bool animatable;
    bool advanced;
    SsParamRole role;
} SsParam;

/* Each takes in those before it. */
typedef enum {
    SS_ANALYSIS_NONE,
    SS_ANALYSIS_CAMERAS,
    SS_ANALYSIS_MOVERS,    /* outlined and placed */
    SS_ANALYSIS_DISTANCES, /* true ones, which have to be guessed unless the camera moves */
} SsAnalysisNeed;

/* All that the rest of the engine must know before an effect runs. */
typedef struct {
    SsAnalysisNeed analysis;
    int frames;         /* of its input that are in use at once; 0 for a usual window */
    int scratch_bytes;  /* for each pixel of its input, in one worker; 0 for a usual effect's */
    int carried_frames; /* in 16-bit planes, that it keeps for itself */
    int scale;          /* of the picture; 0 keeps its size */
    bool is_local;      /* it can render an area from that area of its input and a margin */
    bool alpha;         /* in the file that is written */
    bool is_data;       /* its picture is numbers, which take no transfer curve */
} SsNeeds;

/* What an effect does with its regions. It cannot do without them from SS_REGIONS_SHOWN on. */
typedef enum {
    SS_REGIONS_LIMIT,  /* it applies inside them */
    SS_REGIONS_GUIDE,  /* they tell it what to work on */
    SS_REGIONS_SHOWN,  /* they are its picture, over a letterbox too */
    SS_REGIONS_HIDDEN, /* there too; and it runs before all other effects */
    SS_REGIONS_FADED,
    SS_REGIONS_REMOVED, /* so tracking and depth keep away from them */
} SsRegionUse;

/* A stack runs its parts in this order, wherever their effects stand in it, because regions and keyframes
 * refer to the clip as it was filmed. After the first, each part has one effect. */
typedef enum { SS_PART_PICTURE, SS_PART_STEADYING, SS_PART_FRAMING, SS_PART_TIME, SS_PARTS } SsPart;

/* What the window shows of an effect that has a lens. */
typedef struct {
    SsImage *(*sharpness)(SsWork *work, const SsStage *stage, int frame, SsFocus *focus); /* a mask */
    SsImage *(*depth)(SsWork *work, const SsStage *stage, int frame);
    /* Not in front where the point does not count. */
    SsSighting (*sighting)(SsWork *work, const SsStage *stage, int pick, int frame);
    /* Finds a frame's layers and their depth ahead of their use. */
    void (*prepare)(SsWork *work, const SsStage *stage, int frame);
} SsLensGuide;

/* How an effect is shown at once, from whatever is known so far. None of these needs the cameras. */
typedef struct {
    /* NULL if its source's frames allow for being sketched. */
    SsImage *(*draw)(SsWork *work, const SsStage *stage, int frame, SsImage *original);
    /* Whether all that it would draw this frame from is known. */
    bool (*is_ready)(SsWork *work, const SsStage *stage, int frame);
} SsSketcher;

typedef struct {
    const char *name;
    const char *label, *help; /* to be translated */
    const SsParam *params;
    int param_count;
    SsPart part;
    SsRegionUse regions;
    SsNeeds (*needs)(const SsEffect *effect);
    /* A new picture for a frame of `stage`, from the input's. NULL if `source` makes the frames. */
    SsImage *(*render)(SsWork *work, const SsStage *stage, int frame, SsImage *original);
    /* What else it changes, as any source may. These get the stage's output; see ss_stage_of. */
    SsSourceType source;
    /* The rest may be NULL. This sets the stage's size or its time, which start as the input's. */
    void (*reshape)(SsStage *stage, const SsClipInfo *clip);
    const char *doubt; /* to be translated: what it says of the frames, as %s, that it is not content with */
    /* What the user has yet to give it, as a sentence; or NULL. */
    const char *(*lacks)(const SsEffect *effect);
    bool (*check)(const SsEffect *effect, const SsClipInfo *clip, GError **error);
    /* Of what it pins, in the clip's pixels. False where there are none. */
    bool (*corners)(SsWork *work, const SsStage *stage, int frame, SsPoint corners[4]);
    const SsLensGuide *lens;
    const SsSketcher *sketcher;
} SsEffectType;

/* The first parameter of an effect that the paper has too. */
enum { SS_METHOD_BEST, SS_METHOD_PAPER };
extern const char *const ss_method_names[];
#define SS_METHOD_PARAM \
    { \
        .name = "method", .label = N_("Method"), \
        .help = N_("Our best, or the paper's weights as published."), .kind = SS_PARAM_CHOICE, \
        .choices = ss_method_names, .advanced = true \
    }

bool ss_effect_has_methods(const SsEffectType *type);
bool ss_effect_needs_regions(const SsEffectType *type);

/* Ends in NULL. */
extern const SsEffectType *const ss_effect_types[];
const SsEffectType *ss_effect_type_find(const char *name, GError **error);

/* A number, or keyframes with an eased curve between them. */
typedef struct {
    double number;
    GArray *keys; /* SsKey by rising frame; NULL for none */
    char *text;
} SsValue;

struct SsEffect {
    const SsEffectType *type;
    bool enabled;
    SsValue *values;    /* one for each parameter */
    GPtrArray *regions; /* SsRegion */
};

SsEffect *ss_effect_new(const SsEffectType *type);
SsEffect *ss_effect_copy(const SsEffect *effect);
void ss_effect_free(SsEffect *effect);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsEffect, ss_effect_free)

/* The parameter's place in the table, or -1 and an error. */
int ss_effect_find_param(const SsEffectType *type, const char *name, GError **error);
/* The place of the parameter with this role, or -1. */
int ss_effect_find_role(const SsEffectType *type, SsParamRole role);

/* `text` is a value, or keyframes. */
bool ss_effect_set(SsEffect *effect, const char *name, const char *text, GError **error);
/* Keeps it in range. A parameter that has keyframes gets one on this frame. */
void ss_effect_set_number(SsEffect *effect, int param, int frame, double number);
void ss_effect_reset(SsEffect *effect, int param);

/* What ss_effect_set would take to give the present value. */
char *ss_effect_format(const SsEffect *effect, int param);
double ss_effect_value(const SsEffect *effect, int param, int frame);
bool ss_effect_is_paper(const SsEffect *effect);
/* As its type states them, with the defaults filled in and what its regions need added. */
SsNeeds ss_effect_needs(const SsEffect *effect);
/* `ignored` has a bit set for each parameter that does not count. */
guint64 ss_effect_hash(const SsEffect *effect, guint ignored, guint64 seed);
const char *ss_effect_lacks(const SsEffect *effect);
/* Whether it can run on this clip, as far as that shows without analysis. */
bool ss_effect_check(const SsEffect *effect, const SsClipInfo *clip, GError **error);

/* The parameters that several of the paper's methods have. */
#define SS_WINDOW_PARAM(text) \
    { \
        .name = "window", .label = N_("Window"), .help = (text), .unit = N_("frames"), \
        .kind = SS_PARAM_WHOLE, .min = 0, .max = 1000, .advanced = true \
    }
#define SS_SIGMA_RGB_PARAM(value) \
    { \
        .name = "sigma-rgb", .label = N_("Colour sigma"), \
        .help = N_("Paper's method: how far a sample's colour may be from the reference's, of 255."), \
        .min = 1, .max = 1000, .initial = (value), .advanced = true \
    }
#define SS_SIGMA_XYZ_PARAM \
    { \
        .name = "sigma-xyz", .label = N_("Position sigma"), \
        .help = N_("Paper's method: how far a sample may lie from the pixel's point."), \
        .unit = N_("scene units"), .min = 0.01, .max = 1000, .initial = 10, .advanced = true \
    }
#define SS_SIGMA_TIME_PARAM(value) \
    { \
        .name = "sigma-time", .label = N_("Time sigma"), \
        .help = N_("Paper's method: how far a sample's frame may be from the pixel's."), \
        .unit = N_("frames"), .min = 0.1, .max = 40, .initial = (value), .advanced = true \
    }
#define SS_SIGMA_ORDER_PARAM \
    { \
        .name = "sigma-order", .label = N_("Order sigma"), \
        .help = N_("Paper's method: how many nearer samples it takes to hide one."), .min = 1, .max = 12, \
        .initial = 10, .advanced = true \
    }
