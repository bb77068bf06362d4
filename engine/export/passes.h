/*
 * A pass is a further picture of each frame, for finishing in another program: a layer's matte, the depth or
 * the clean plate. It goes through the same camera and time effects as the picture, and hides what that
 * hides.
 */
#pragma once

#include "engine/project/project.h"

typedef enum { SS_PASS_MATTE, SS_PASS_DEPTH, SS_PASS_PLATE } SsPassKind;
extern const char *const ss_render_pass_names[];

typedef struct {
    SsPassKind kind;
    char *name;       /* of letters, digits and _, and unlike the others' */
    SsProject *edits; /* what must be prepared for it; the plate's own stack */
    SsStage *stage;   /* NULL until it is started */
} SsRenderPass;

/* `kinds` has a bit for each SsPassKind. Mattes are those of the project's layers, or else of all that moves.
 */
GArray *ss_passes_plan(const SsProject *project, SsScene *scene, unsigned kinds, const SsJob *job,
                       GError **error);
/* Prepares it beside the picture's stack, which is progressive and outlives it. */
bool ss_render_pass_start(SsRenderPass *pass, SsScene *scene, const SsProject *project,
                          const SsStage *picture, const SsJob *job, GError **error);
/* In scene units. A depth pass holds this over each pixel's distance. */
float ss_render_pass_nearest(SsScene *scene);
