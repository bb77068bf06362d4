/*
 * This module lists the kinds of file that the editor exports, and queues exports. Each one renders a
 * snapshot, so editing goes on meanwhile. The document emits "exported" when one is done.
 */
#pragma once

#include "engine/export/delivery.h"
#include "ui/model/document.h"

typedef struct {
    const char *title, *help; /* to be translated */
    const char *extension;    /* NULL for a folder of images */
    const char *codec;
    SsPurpose purpose;
} SsExportKind;

#define SS_EXPORT_KINDS 5
extern const SsExportKind ss_export_kinds[SS_EXPORT_KINDS];

typedef struct {
    const SsExportKind *kind;
    bool is_whole; /* and not from in to out */
    bool keeps_numbers;
    SsDelivery delivery; /* but for its purpose, which is the kind's */
    unsigned passes;     /* a bit for each SsPassKind */
} SsExportChoice;

/* "NAME-export", with the kind's extension. */
char *ss_export_name(const SsProject *project, SsExportChoice choice);

/* The user has agreed to replace any file at `path`. */
void ss_document_export(SsDocument *document, SsExportChoice choice, const char *path);
/* Gives another clip the document's stack, as a preset would, and writes the result beside it. */
void ss_document_export_other(SsDocument *document, SsExportChoice choice, const char *clip);
