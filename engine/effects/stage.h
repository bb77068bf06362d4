/*
 * A stage is one level of the effect stack. It applies its effect to the source below it, and is itself a
 * source for the stage above. Rendering a project means asking the top stage's output for its pictures.
 */
#pragma once

#include "engine/effects/effect.h"
#include "engine/frames/source.h"
#include "engine/movers/find.h"

/* Immutable, so workers can share it while the project is edited. */
struct SsStage {
    SsSource output;
    const SsSource *input; /* what the effect samples: the output of the stage below */
    SsStage *below;        /* NULL for the footage */
    SsEffect *effect;      /* NULL if the stage is the footage, or only shrinks it or sorts its fields */
    float reach;           /* the share of an effect's frames that is used */
    SsArea area;           /* of its output that is wanted */
    SsSourceType type;     /* its output's */
    SsTimeMap *time;       /* its own, if it changes time; or NULL */
    float pace;            /* the mean speed at which it will be seen */
    /* SsRegion: the stack's other subjects, if its effect takes things out or places movers; or NULL */
    GPtrArray *other_layers;
    bool is_sketch;
    const SsStage *guide; /* borrowed: in a pass, the picture's stage, whose motion it follows; or NULL */
};

/* A preview is the final render at a smaller size with fewer frames. All zero is the final render. */
typedef struct {
    int most_pixels;
    float reach;
    unsigned skipped_parts; /* a bit for each SsPart */
    SsBounds view; /* the part that is looked at, in shares of the picture; the rest may be left as it came */
    bool is_sketch;      /* only effects with a sketcher take part, through that */
    bool is_progressive; /* even where fields could be kept */
} SsDraft;

/* What the window leaves out of a frame that is worked on, and what keeps it from fitting the footage. */
#define SS_PARTS_OF_OUTPUT (1U << SS_PART_FRAMING | 1U << SS_PART_TIME)
#define SS_PARTS_AFTER_PICTURE (SS_PARTS_OF_OUTPUT | 1U << SS_PART_STEADYING)

/* The top of a stack of the enabled `effects` (SsEffect), which it copies. They may be NULL. */
SsStage *ss_stage_new(const SsScene *scene, const GPtrArray *effects, SsDraft draft);
/* The same, ending in the effect at `last`, whether that is enabled or not. */
SsStage *ss_stage_new_through(const SsScene *scene, const GPtrArray *effects, int last, SsDraft draft);
/* For a pass. Its effects after SS_PART_PICTURE are those of `picture`, which is progressive and outlives it.
 */
SsStage *ss_stage_new_beside(const SsScene *scene, const GPtrArray *effects, const SsStage *picture);
/* The same for data, which `effect` makes from that stack's picture before those effects. */
SsStage *ss_stage_new_for_data(const SsScene *scene, const SsEffect *effect, const SsStage *picture);
void ss_stage_free(SsStage *stage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsStage, ss_stage_free)

/* Both borrow the stage's parts, for results that outlive a change to all parameters, or to those whose bits
 * are set. */
SsStage ss_stage_keyed_by_regions(const SsStage *stage);
SsStage ss_stage_keyed_without(const SsStage *stage, guint params);

/* The last enabled effect of this part, or NULL. */
const SsEffect *ss_effects_find(const GPtrArray *effects, SsPart part);

bool ss_stage_has_effects(const SsStage *stage);
/* What the stage and those below it need together: the most analysis, and alpha or data if any does. */
SsNeeds ss_stage_needs(const SsStage *stage);

/* The stage whose output this is. */
const SsStage *ss_stage_of(const SsSource *output);
/* Whether no sketch, in it or below it, has to guess at this frame. */
bool ss_stage_is_ready(SsWork *work, const SsStage *stage, int frame);
/* Whether each of its effect's subjects is outlined on this frame. */
bool ss_stage_knows_subjects(SsWork *work, const SsStage *stage, int frame);
/* Whether its effect has rendered this frame, and the cache still has it. */
bool ss_stage_has_rendered(SsWork *work, const SsStage *stage, int frame);

/* With no picks. */
SsCast ss_stage_cast(const SsStage *stage);

/* The union of the effect's regions, at the size of its input. */
SsImage *ss_stage_mask(SsWork *work, const SsStage *stage, int frame);
/* The same, holding only the area that they cover. */
SsImage *ss_stage_mask_trimmed(SsWork *work, const SsStage *stage, int frame);

/* The frames of the same shot within `before` and `after`, both cut down by the stage's reach. */
SsWindow ss_stage_window(SsWork *work, const SsStage *stage, int frame, int before, int after);
/* The same, as far each way as a parameter says, or `usual` if that is 0. */
SsWindow ss_stage_chosen_window(SsWork *work, const SsStage *stage, int frame, int param, int usual);
