/* The clip as it is after some effects. Each stage samples the one below it through the cache. */
#pragma once

#include "engine/effects/effect.h"
#include "engine/scene/scene.h"

/* Immutable, so workers can share it while the project is edited. */
struct SsStage {
    SsStage *input;   /* NULL for the footage itself */
    SsEffect *effect; /* NULL if the stage only shrinks its input */
    SsSize size;
    guint64 key;       /* a hash of this stage and all below it */
    float reach;       /* the share of an effect's frames that is used */
    bool joins_fields; /* it makes its interlaced input progressive, and has no effect */
};

/* A preview is the final render at a smaller size with fewer frames. All zero is the final render. */
typedef struct {
    int most_pixels;
    float reach;
} SsDraft;

SsStage ss_stage_of_footage(const SsScene *scene);
/* It borrows `input`. */
SsStage ss_stage_shrunk(const SsStage *input, int most_pixels);
/* Both borrow the stage's parts, for results that outlive a change to all parameters, or to one. */
SsStage ss_stage_keyed_by_regions(const SsStage *stage);
SsStage ss_stage_keyed_without(const SsStage *stage, int param);

/* The top of a stack of the enabled `effects` (SsEffect), which it copies. They may be NULL. */
SsStage *ss_stage_new(const SsScene *scene, const GPtrArray *effects, SsDraft draft);
/* The same, ending in the effect at `last`, whether that is enabled or not. */
SsStage *ss_stage_new_through(const SsScene *scene, const GPtrArray *effects, int last, SsDraft draft);
void ss_stage_free(SsStage *stage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsStage, ss_stage_free)

/* Whether it needs the scene's cameras. */
bool ss_stage_has_effects(const SsStage *stage);

/* Each of these returns a new reference, or NULL with the work's error set. */
typedef SsImage *(*SsStageMaker)(SsWork *work, const SsStage *stage, int frame, int variant);
/* What `make` gives for these arguments, from the cache if it is there. */
SsImage *ss_stage_cached(SsWork *work, const SsStage *stage, SsStageMaker make, int frame, int variant);
typedef SsImage *(*SsMaker)(SsWork *work, const void *user);

/* The same for what belongs to no stage. `key` is a hash of all that the image depends on. */
SsImage *ss_work_cached(SsWork *work, guint64 key, SsMaker make, const void *user);

/* The same for gathered samples, which are worth keeping only while someone adjusts their weights. */
SsImage *ss_work_kept(SsWork *work, guint64 key, SsMaker make, const void *user);

/* Makes it unless it is cached or another thread is at it. */
void ss_stage_prefetch(SsWork *work, const SsStage *stage, SsStageMaker make, int frame, int variant);

SsImage *ss_stage_picture(SsWork *work, const SsStage *stage, int frame);
/* Whether that is in the cache, or on its way there. */
bool ss_stage_has_picture(SsWork *work, const SsStage *stage, int frame);
/* Runs the stage's effect anew, past the cache. */
SsImage *ss_stage_render(SsWork *work, const SsStage *stage, int frame);
/* The picture, shrunk to at most this many pixels. */
SsImage *ss_stage_thumbnail(SsWork *work, const SsStage *stage, int frame, int pixels);
/* A depth map of whatever size it was found at. */
SsImage *ss_stage_depth(SsWork *work, const SsStage *stage, int frame);
/* A depth for each of the stage's pixels. */
SsImage *ss_stage_pixel_depth(SsWork *work, const SsStage *stage, int frame);

SsCamera ss_stage_camera(SsWork *work, const SsStage *stage, int frame);
const SsSolvedFrame *ss_work_solved(SsWork *work, int frame);

typedef struct {
    int first, last;
} SsWindow;

/* The frames of the same shot within `before` and `after`, both cut down by the stage's reach. */
SsWindow ss_stage_window(SsWork *work, const SsStage *stage, int frame, int before, int after);
/* The same, as far each way as a parameter says, or `usual` if that is 0. */
SsWindow ss_stage_chosen_window(SsWork *work, const SsStage *stage, int frame, int param, int usual);
/* Whether the cameras alone can be trusted to bring one frame onto another. If either is weak, only
 * near frames can, where the alignment makes up for it. */
bool ss_work_can_relate(SsWork *work, int frame, int source);

/* Between two frames, both at this size. */
SsViewPair ss_stage_views(SsWork *work, SsSize size, int from, int to);
