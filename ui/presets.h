/*
 * These ask for a preset's file, then save the document's stack to it or add its effects to the stack.
 */
#pragma once

#include "ui/model/document.h"

#include <gtk/gtk.h>

void ss_ask_to_save_preset(GtkWindow *window, SsDocument *document);
void ss_ask_to_apply_preset(GtkWindow *window, SsDocument *document);
