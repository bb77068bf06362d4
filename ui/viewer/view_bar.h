/*
 * These are the bars round the viewer: its tools beside it, and under it a hint with the switches that suit
 * what it shows.
 */
#pragma once

#include "ui/viewer/viewer.h"

#define SS_TYPE_VIEW_BAR (ss_view_bar_get_type())
G_DECLARE_FINAL_TYPE(SsViewBar, ss_view_bar, SS, VIEW_BAR, GtkBox)

/* Once. The two must outlive the widget. */
void ss_view_bar_bind(SsViewBar *self, SsViewer *viewer, SsDocument *document);

void ss_tool_bar_fill(GtkBox *bar);
