/*
 * An archive is one clip's analysis on disk, named after the clip's content. Any thread may use it.
 */
#pragma once

#include "engine/base/job.h"
#include "engine/base/store.h"
#include "engine/media/clip.h"

typedef struct {
    char *footage_hash;
    SsStore *of_solve;   /* results that depend on how the clip is solved */
    SsStore *of_footage; /* results that outlast a new solve */
    bool has_warned;
} SsArchive;

/* `distrusted` (SsRegion, or NULL) and `focal` are what the solve depends on. */
SsArchive *ss_archive_open(const char *folder, const SsClip *clip, const GPtrArray *distrusted, double focal,
                           const SsJob *job, GError **error);
void ss_archive_free(SsArchive *archive);

/* Into one of its stores. A result that cannot be saved costs time later but is no error: the job hears of it
 * once. */
void ss_archive_save(SsArchive *archive, SsStore *store, const char *name, const void *data, size_t size,
                     const SsJob *job);
