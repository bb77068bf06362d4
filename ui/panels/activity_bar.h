/*
 * The activity bar shows a long job's progress and time left, with a Cancel button. It hides while there is
 * no job.
 */
#pragma once

#include "ui/model/activity.h"

#include <gtk/gtk.h>

GtkWidget *ss_activity_bar_new(SsActivity *activity);
