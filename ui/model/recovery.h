/*
 * Recovery keeps unsaved edits in a file apart from the user's, and finds those that a crash left behind.
 */
#pragma once

#include "ui/model/document.h"

#define SS_TYPE_RECOVERY (ss_recovery_get_type())
G_DECLARE_FINAL_TYPE(SsRecovery, ss_recovery, SS, RECOVERY, GObject)

SsRecovery *ss_recovery_new(SsDocument *document);

/* Waits for the last write. With `keep`, unsaved edits are offered at the next start. */
void ss_recovery_close(SsRecovery *self, bool keep);

/* The edits that no running editor owns, or NULL: those to `source` if there are some, which may be
 * NULL, else the newest. They stay on disk until they are restored or discarded. */
SsProject *ss_recovery_find_orphan(SsRecovery *self, const char *source);
void ss_recovery_discard_orphan(SsRecovery *self);
/* The orphan goes once the document that opens next has been kept. */
void ss_recovery_adopt_orphan(SsRecovery *self);
