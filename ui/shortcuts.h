/*
 * The editor's keys are listed in one table, from which the bindings, the tooltips and the shortcuts window
 * are made.
 */
#pragma once

#include <gtk/gtk.h>

/* They get a key if the focused control has no use for it. */
void ss_shortcuts_install(GtkWidget *window);

/* The key of a detailed action, for people; or NULL. */
char *ss_shortcut_label(const char *action);

GtkWindow *ss_shortcuts_window_new(void);

/* Does what this key does outside a text field, if anything. */
void ss_shortcut_activate(GtkWidget *widget, guint key, GdkModifierType modifiers);
