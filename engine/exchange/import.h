/*
 * This module turns a foreign solve into a camera for each of the clip's frames.
 */
#pragma once

#include "engine/base/job.h"
#include "engine/exchange/foreign.h"
#include "engine/media/clip.h"
#include "engine/solve/solve.h"
#include "engine/solve/tracker.h"

typedef struct {
    const char *path; /* for messages */
    const SsClip *clip;
    double focal; /* pixels, in place of the file's; or 0 */
} SsImport;

/* Whether some of its views belong to the clip's frames, and have their shape. */
bool ss_import_check(const SsImport *import, const SsForeignSolve *foreign, GError **error);

/* After that check. The file's coordinates are kept unless they are too large or too small, which the job
 * hears of. */
SsSolve *ss_import_cameras(const SsImport *import, const SsForeignSolve *foreign, const SsTracks *tracks,
                           const SsJob *job);
