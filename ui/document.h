/*
 * The open project with its scene, and the one long job that runs on it. Signals:
 *   "opened"    another clip is open
 *   "edited"    the project changed
 *   "analysed"  the cameras are known
 *   "busy"      the long job began, moved on or ended
 *   "message"   (text) something to tell the user in passing
 *   "failed"    (heading, text)
 */
#pragma once

#include "engine/project/project.h"

#define SS_TYPE_DOCUMENT (ss_document_get_type())
G_DECLARE_FINAL_TYPE(SsDocument, ss_document, SS, DOCUMENT, GObject)

/* What `resources` points to must outlive the document. */
SsDocument *ss_document_new(const SsResources *resources);
/* Takes the project over. The open one stays if this one fails. */
void ss_document_open(SsDocument *self, SsProject *project);
void ss_document_open_path(SsDocument *self, const char *path);
/* Stops all work and lets go of the device. */
void ss_document_close(SsDocument *self);

/* Both are NULL until a clip is open. After changing the project, call ss_document_edited. */
SsProject *ss_document_project(SsDocument *self);
SsScene *ss_document_scene(SsDocument *self);
void ss_document_edited(SsDocument *self);

void ss_document_analyse(SsDocument *self);
void ss_document_export(SsDocument *self, const char *path);
void ss_document_cancel(SsDocument *self);

typedef enum {
    SS_ACTIVITY_NONE,
    SS_ACTIVITY_OPENING,
    SS_ACTIVITY_ANALYSING,
    SS_ACTIVITY_EXPORTING
} SsActivity;

typedef struct {
    SsActivity activity;
    char text[128];
    double fraction;
} SsProgress;

const SsProgress *ss_document_progress(SsDocument *self);
void ss_document_tell(SsDocument *self, const char *message);
