/*
 * The soundtrack decodes the open clip's sound in the background, and plays it while the preview plays at the
 * clip's own speed. It emits "changed" when the sound is there.
 */
#pragma once

#include "engine/media/sound.h"
#include "ui/model/preview.h"

#define SS_TYPE_SOUNDTRACK (ss_soundtrack_get_type())
G_DECLARE_FINAL_TYPE(SsSoundtrack, ss_soundtrack, SS, SOUNDTRACK, GObject)

/* The preview must outlive it. */
SsSoundtrack *ss_soundtrack_new(SsPreview *preview);
/* NULL if the clip has none. */
const SsSound *ss_soundtrack_sound(SsSoundtrack *self);
void ss_soundtrack_set_muted(SsSoundtrack *self, bool is_muted);
