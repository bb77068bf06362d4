/*
 * This module opens, saves and closes projects, asking whatever each needs. It provides the window's
 * "file.*" actions.
 */
#pragma once

#include "ui/model/document.h"

#include <gtk/gtk.h>

#define SS_TYPE_FILES (ss_files_get_type())
G_DECLARE_FINAL_TYPE(SsFiles, ss_files, SS, FILES, GObject)

/* The window must outlive it. */
SsFiles *ss_files_new(GtkWindow *window, SsDocument *document);

/* Offers the edits that a crash left, or else opens the project. Takes that over; it may be NULL. */
void ss_files_start(SsFiles *self, SsProject *project);

void ss_files_open(SsFiles *self, const char *path);

/* False if it has asked first; it then closes the window itself if the answer allows. */
bool ss_files_may_close(SsFiles *self);

/* Lets the window close unasked, and keeps unsaved edits for the next start. */
void ss_files_abandon(SsFiles *self);

/* Recent files, then the other ways to open something. */
GMenuModel *ss_files_open_menu(SsFiles *self);
