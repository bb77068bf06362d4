/*
 * These options give an effect a layer by its name, name a new one, or keep one.
 */
#pragma once

#include "app/options.h"

/* For --layer, or with `is_kept` for --keep, which also takes a rectangle. */
SsRegion *ss_layer_option_read(const SsArguments *arguments, const SsProject *project, const char *value,
                               bool is_kept, GError **error);
/* For --name. `region` is the one before it, or NULL. */
bool ss_layer_option_name(const SsProject *project, SsRegion *region, const char *name, GError **error);
