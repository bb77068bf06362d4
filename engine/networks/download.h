/*
 * This module fetches one large file over HTTP. It sends nothing but the request for that file, through the
 * proxy that the environment names.
 */
#pragma once

#include "engine/base/job.h"

/* Makes `path` hold the `bytes` at `url`, going on from what it already holds. What has arrived stays there
 * after a failure, whose message is a clause such as "could not resolve host". */
bool ss_download(const char *url, const char *path, gint64 bytes, const SsJob *job, GError **error);
