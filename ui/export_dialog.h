/*
 * The export dialog asks what to export and where, then queues the job.
 */
#pragma once

#include "ui/model/document.h"

#include <adwaita.h>

#define SS_TYPE_EXPORT_DIALOG (ss_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(SsExportDialog, ss_export_dialog, SS, EXPORT_DIALOG, AdwWindow)

void ss_export_dialog_show(GtkWindow *parent, SsDocument *document);
