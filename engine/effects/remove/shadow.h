/*
 * A removed object's shadow and glow would give it away, so this module evens out the light round it.
 */
#pragma once

#include "engine/base/images.h"

/* `reach` is in widths of what the mask holds. */
SsImage *ss_shadow_lifted(SsImage *picture, SsImage *mask, float reach);
