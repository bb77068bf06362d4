/*
 * The open project with its scene, its history, the selection and the long jobs. Signals:
 *   "leaving"                 the open clip, if there is one, is about to go
 *   "opened"                  another clip is open
 *   "edited"                  the project changed
 *   "selected"                the selection did
 *   "analysed"                the cameras are known, or are new
 *   "saved"
 *   "exported" (URI)
 *   "message" (text)          something to tell the user in passing
 *   "failed" (heading, text)
 */
#pragma once

#include "engine/project/project.h"
#include "ui/model/activity.h"

#define SS_TYPE_DOCUMENT (ss_document_get_type())
G_DECLARE_FINAL_TYPE(SsDocument, ss_document, SS, DOCUMENT, GObject)

/* What `resources` points to must outlive the document. */
SsDocument *ss_document_new(const SsResources *resources);
const SsResources *ss_document_resources(SsDocument *self);

/* Stops all work and lets go of the device. */
void ss_document_close(SsDocument *self);

/* Both take their arguments over. */
void ss_document_replace(SsDocument *self, SsProject *project, SsScene *scene, bool is_saved);
void ss_document_replace_scene(SsDocument *self, SsScene *scene);

/* Announces the scene's cameras if they are newly known. */
void ss_document_look_for_cameras(SsDocument *self);

/* Each is NULL until there is one. */
SsProject *ss_document_project(SsDocument *self);
SsScene *ss_document_scene(SsDocument *self);
const SsSolve *ss_document_cameras(SsDocument *self);

/* Call it after changing the project. Pointers into the project hold only until the next signal. */
void ss_document_edited(SsDocument *self);

/* All edits while it is held are one step. */
void ss_document_hold(SsDocument *self, bool is_held);
bool ss_document_is_held(SsDocument *self);

/* `direction` is -1 for undo and 1 for redo. */
bool ss_document_can_step(SsDocument *self, int direction);
void ss_document_step(SsDocument *self, int direction);

bool ss_document_is_saved(SsDocument *self);
/* Reports its own failure. */
bool ss_document_save(SsDocument *self, const char *path);

/* Places in the stack and in that effect's regions; -1 for none. */
typedef struct {
    int effect, region;
} SsSelection;

void ss_document_select(SsDocument *self, int effect, int region);
SsSelection ss_document_selection(SsDocument *self);
/* NULL for none. */
SsEffect *ss_document_effect(SsDocument *self, int index);
SsEffect *ss_document_selected_effect(SsDocument *self);
SsRegion *ss_document_selected_region(SsDocument *self);

typedef enum {
    SS_ACTIVITY_OPENING,
    SS_ACTIVITY_ANALYSIS,
    SS_ACTIVITY_MASK,
    SS_ACTIVITY_OUTLINING,
    SS_ACTIVITY_EXPORT,
    SS_ACTIVITIES
} SsActivityKind;

SsActivity *ss_document_activity(SsDocument *self, SsActivityKind kind);
bool ss_document_is_busy(SsDocument *self, SsActivityKind kind);

void ss_document_announce_export(SsDocument *self, const char *path);
void ss_document_tell(SsDocument *self, const char *message);
void ss_document_report(SsDocument *self, const char *heading, const char *message);
