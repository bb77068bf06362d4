/*
 * These functions make the editor's small controls, each with its accessible name.
 */
#pragma once

#include "ui/model/signals.h"

#include <adwaita.h>
#include <glib/gi18n.h>
#include <stdbool.h>

void ss_widget_set_name(void *widget, const char *name);

/* A button for a detailed action; `type` is a plain or a toggle button. Its tooltip tells the action's key.
 */
GtkWidget *ss_icon_button_new(GType type, const char *icon, const char *name, const char *action);
GtkWidget *ss_text_button_new(GType type, const char *label, const char *help, const char *action);

/* `names` end in NULL, and are translated here. */
GtkWidget *ss_choice_list_new(const char *const *names, const char *name);

/* Shows whether a value has keyframes, and one on this frame. */
void ss_key_button_show(void *button, bool has_keys, bool is_keyed);

/* Enter, and any key that is no part of a number, then hand the keyboard back to the viewer. */
void ss_entry_take_numbers(GtkWidget *entry);

void ss_box_empty(GtkBox *box);

/* Asks for a file, then calls `use` with its path. `name_to_save` is NULL for a file to read. */
typedef void (*SsPathHandler)(void *owner, const char *path);
typedef struct {
    const char *title, *accept;
    const char *name_to_save, *folder; /* may be NULL */
    bool wants_folder;
    bool wants_many; /* `use` is then called for each */
} SsFileQuestion;
void ss_ask_for_file(void *owner, SsFileQuestion question, SsPathHandler use);

/* Asks before adding a missing extension makes a name into that of an existing file. */
void ss_ask_to_save(void *owner, SsFileQuestion question, const char *extension, SsPathHandler use);
