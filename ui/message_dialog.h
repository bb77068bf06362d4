/*
 * A message dialog asks a question or reports a failure. It emits "response" once, with the id of the answer.
 * libadwaita 1.7 cuts its own off and prints warnings, and the one that replaces it is missing from 1.2.
 */
#pragma once

#include <gtk/gtk.h>

#define SS_TYPE_MESSAGE_DIALOG (ss_message_dialog_get_type())
G_DECLARE_FINAL_TYPE(SsMessageDialog, ss_message_dialog, SS, MESSAGE_DIALOG, GtkWindow)

/* The responses are pairs of an id and a label, ending in NULL; the first is for Escape, the last for Enter.
 * The ids must outlive the dialog. The one called "discard" is shown as destructive. */
SsMessageDialog *ss_dialog_show(void *parent, const char *heading, const char *text,
                                const char *const *responses);
