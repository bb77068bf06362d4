/*
 * This module fetches one large file over HTTP, through the proxy that the environment names. It waits out a
 * busy server, and goes on after a dropped connection for as long as more of the file arrives.
 */
#pragma once

#include "engine/base/job.h"

typedef struct {
    const char *url;
    const char *token; /* for that URL's host, and not for one that it redirects to; may be NULL */
    const char *path;
    gint64 bytes;
} SsDownload;

/* Makes `path` hold the file, going on from what it already holds. What has arrived stays there after a
 * failure, whose message is a clause. Its code is SS_ERROR_NOT_FOUND if the server has no such file. */
bool ss_download(const SsDownload *download, const SsJob *job, GError **error);
