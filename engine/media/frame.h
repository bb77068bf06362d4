/*
 * A frame is a picture as it was decoded: its planes, subsampling and depth. Kernels that need R, G and B get
 * only the area that they ask for converted. An effect that changes a part lays a patch over the planes, so
 * the rest reaches the encoder as it came. What has no such planes, like floating point, is all patch.
 */
#pragma once

#include "engine/base/record.h"
#include "engine/media/colour.h"

/* Its data is an SsFrameFormat. Its images are three channels and alpha, as far as it has them, then the
 * patch. */
typedef SsRecord SsFrame;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsFrame, ss_record_unref)
enum { SS_FRAME_ALPHA = 3, SS_FRAME_PATCH };

typedef struct {
    SsSize size;
    SsLevels levels;       /* of its pictures */
    SsColourFormat colour; /* of its planes */
} SsFrameFormat;

static inline const SsFrameFormat *ss_frame_format(const SsFrame *frame)
{
    return (const SsFrameFormat *)frame->data;
}

/* With planes whose contents are arbitrary. */
SsFrame *ss_frame_new(SsDevice *device, const SsFrameFormat *format);
/* Takes the whole picture over. NULL for NULL. */
SsFrame *ss_frame_of_picture(SsImage *picture);
SsFrame *ss_frame_patched(const SsFrame *frame, SsImage *patch);
SsFrame *ss_frame_upright(const SsFrame *stored, SsOrientation orientation);

/* A picture of at least this area. */
SsImage *ss_frame_picture(const SsFrame *frame, SsArea area);
/* The same frame as planes of this format, with no patch. */
SsFrame *ss_frame_recoded(const SsFrame *frame, const SsColourFormat *colour);
/* For kernels that read its planes, or with `decoding` false write them. */
SsCodedPlanes ss_frame_planes(const SsFrame *frame, bool decoding);

/* Whether its first plane is its brightness, with no patch over it. */
bool ss_frame_has_luma(const SsFrame *frame);
SsChannel ss_frame_channel(const SsFrame *frame, int channel);
/* A whole picture of the mean over each new pixel. */
SsImage *ss_frame_shrunk(const SsFrame *frame, SsSize size);

extern const SsColourFormat ss_opponent_planes;
