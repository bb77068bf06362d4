/*
 * An export renders a project to a video file or to numbered images. The command line, the window and the
 * farm all use it.
 */
#pragma once

#include "engine/base/store.h"
#include "engine/export/delivery.h"
#include "engine/export/passes.h"
#include "engine/project/project.h"

typedef enum { SS_NUMBERING_FRAMES, SS_NUMBERING_SOURCE, SS_NUMBERING_GIVEN } SsNumbering;

typedef struct {
    const char *path;
    const char *codec; /* NULL for the default */
    int quality;       /* 0 to 100; negative for the default */
    bool overwrite;
    bool strips_metadata;
    SsNumbering numbering;
    int start_number; /* of the first image, for SS_NUMBERING_GIVEN */
    SsStore *pieces;  /* frames that were rendered ahead, and are not rendered again; may be NULL */
    bool is_one_file; /* so `path` is no pattern, whatever it holds */
    SsDelivery delivery;
    unsigned passes; /* a bit for each SsPassKind */
} SsExportSettings;

/* Checks everything that it can before the long work. Prepares the project. */
bool ss_export(SsScene *scene, SsProject *project, const SsExportSettings *settings, const SsJob *job,
               GError **error);

/* Those checks alone. */
bool ss_export_check(SsScene *scene, const SsProject *project, const SsExportSettings *settings,
                     GError **error);

/* Renders the project's frames into the settings' pieces, and writes no output. */
bool ss_export_pieces(SsScene *scene, SsProject *project, const SsExportSettings *settings, const SsJob *job,
                      GError **error);

/* As ss_export, to numbered images with this extension in the folder at the settings' path, which it makes.
 */
bool ss_export_to_folder(SsScene *scene, SsProject *project, SsExportSettings settings, const char *extension,
                         const SsJob *job, GError **error);
