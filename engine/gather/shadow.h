/* Evens out the light round a removed object, where its shadow and its glow would give it away. */
#pragma once

#include "engine/base/images.h"

/* `reach` is in widths of what the mask holds. */
SsImage *ss_shadow_lifted(SsImage *picture, SsImage *mask, float reach);
