/*
 * A clip is a video file or an image sequence, opened for reading. It gives upright pictures, numbered from
 * 0 in display order. Nothing replaces its files while it is open. Any thread may use it.
 */
#pragma once

#include "engine/base/job.h"
#include "engine/base/output.h"
#include "engine/media/av_frame.h"

typedef struct SsClip SsClip;

typedef enum { SS_FIELDS_NONE, SS_FIELDS_TOP_FIRST, SS_FIELDS_BOTTOM_FIRST } SsFields;

typedef enum { SS_MATRIX_AUTO, SS_MATRIX_BT601, SS_MATRIX_BT709, SS_MATRIX_BT2020 } SsMatrixChoice;
extern const char *const ss_matrix_choice_names[];

/* Players take untagged video of this size for BT.709, and smaller for BT.601. */
static inline bool ss_size_is_hd(SsSize size)
{
    return size.width >= 1280 || size.height > 576;
}

typedef struct {
    SsSize size; /* upright */
    int frames;
    const int64_t *timestamps; /* one for each frame, then the last one's end */
    AVRational time_base, frame_rate, pixel_aspect;
    SsColourFormat colour;
    bool is_matrix_guessed;
    float chromaticities[8]; /* an EXR's own: x and y of red, green, blue and white; or zeros */
    SsFields fields;
    SsBrightness brightness;
    int audio_tracks;
    const char *codec;
    bool is_jpeg;
    bool is_interrupted;
    const GArray *clock_breaks; /* SsClockBreak; NULL for images */
    GBytes *icc_profile;        /* may be NULL */
    SsOrientation orientation;  /* from the stored pictures to the upright ones */
    const char *video_path;     /* NULL for images */
} SsClipInfo;

#define SS_DEFAULT_RATE 24
#define SS_LOWEST_RATE 0.01
#define SS_HIGHEST_RATE 10000.0

/* `rate` is frames a second for images. */
SsClip *ss_clip_open(const char *path, double rate, int threads, GError **error);
/* Before any picture is read: the least value above black in a 16-bit image then counts as it does in 8 bits.
 */
void ss_clip_read_as_mask(SsClip *clip);
/* Before any picture is read: overrides a YUV clip's own matrix, or the guess. */
void ss_clip_use_matrix(SsClip *clip, SsMatrixChoice choice);
void ss_clip_free(SsClip *clip);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsClip, ss_clip_free)

const SsClipInfo *ss_clip_info(const SsClip *clip);
/* As it was opened: a file, a folder or a pattern. */
const char *ss_clip_path(const SsClip *clip);
/* A frame's image file, or the video's. */
const char *ss_clip_file(const SsClip *clip, int index);

/* The number in a frame's file name, or the frame's own if there is none. */
int ss_clip_number(const SsClip *clip, int index);

/* From the first frame's start to this one's; `frames` gives the duration. */
double ss_clip_seconds(const SsClipInfo *info, int frame);
/* Width over height, as the picture should look. */
float ss_clip_aspect(const SsClipInfo *info);
/* On the light table's device. Blocks while it is decoded. */
SsFrame *ss_clip_get_frame(SsClip *clip, int index, const SsImage *light_table, GCancellable *cancel,
                           GError **error);
/* The first frame that would have to be decoded now to reach this one. */
int ss_clip_first_on_way(SsClip *clip, int index);
/* A frame, converted whole. */
SsImage *ss_clip_get_picture(SsClip *clip, int index, const SsImage *light_table, GCancellable *cancel,
                             GError **error);

/* The same, but one that is far larger than `size` is shrunk first, to spare memory. */
SsImage *ss_clip_get_picture_near(SsClip *clip, int index, SsSize size, const SsImage *light_table,
                                  GError **error);
/* A sentence on the matrix that was guessed; NULL if none was. */
char *ss_clip_describe_guess(const SsClip *clip);
/* Tells the job if frames that were read so far were damaged. */
void ss_clip_tell_of_damage(SsClip *clip, const SsJob *job);

/* 32 hexadecimal digits that depend on the files' content alone. Reads all of it. */
char *ss_clip_hash(const SsClip *clip, GCancellable *cancel, GError **error);
