/*
 * The job panel offers what people come for in plain words, while no effect is selected.
 */
#pragma once

#include "ui/model/document.h"

#include <gtk/gtk.h>

/* The document must outlive it. */
GtkWidget *ss_job_panel_new(SsDocument *document);
