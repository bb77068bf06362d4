#include "engine/media/clip.h"

#include "engine/base/pattern.h"
#include "engine/media/exr.h"
#include "engine/media/stills.h"
#include "engine/media/video_reader.h"

#include <errno.h>
#include <gio/gio.h>
#include <glib/gstdio.h>
#include <libavutil/murmur3.h>

struct SsClip {
    char *name;
    SsClipInfo info;
    GPtrArray *files;
    SsGuard *guard;
    GArray *timestamps;
    SsVideoReader *video; /* NULL for images */
    SsOrientation orientation;
    SsSize stored_size;
    bool is_mask;
};

const char *const ss_matrix_choice_names[] = {"auto", "bt601", "bt709", "bt2020", NULL};

const char *ss_clip_file(const SsClip *clip, int index)
{
    return g_ptr_array_index(clip->files, clip->video ? 0 : index);
}

static bool open_video(SsClip *clip, const char *path, int threads, GError **error)
{
    clip->video = ss_video_reader_open(path, threads, error);
    if (!clip->video) {
        return false;
    }
    const SsVideoIndex *index = ss_video_reader_index(clip->video);
    clip->files = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(clip->files, g_strdup(path));
    clip->timestamps = g_array_ref(index->timestamps);
    clip->orientation = ss_orientation_of(index->has_display_matrix ? index->display_matrix : NULL);
    clip->info = (SsClipInfo){.time_base = index->time_base,
                              .frame_rate = index->frame_rate,
                              .pixel_aspect = index->pixel_aspect,
                              .brightness = index->brightness,
                              .audio_tracks = index->audio_tracks,
                              .codec = index->codec,
                              .is_interrupted = index->is_interrupted,
                              .clock_breaks = index->breaks,
                              .video_path = ss_clip_file(clip, 0)};
    return true;
}

/* People type 29.97 and mean 30000/1001. */
static AVRational rate_as_fraction(double rate)
{
    const double whole = round(rate * 1.001);
    const bool is_ntsc = whole >= 23 && fabs(whole / 1.001 - rate) < 0.005;
    return is_ntsc ? (AVRational){(int)whole * 1000, 1001} : av_d2q(rate, 60000);
}

static bool open_stills(SsClip *clip, const char *path, double rate, GError **error)
{
    clip->files = ss_stills_list(path, error);
    if (!clip->files) {
        return false;
    }
    clip->timestamps = g_array_new(FALSE, FALSE, sizeof(int64_t));
    for (int64_t time = 0; time <= clip->files->len; time++) {
        g_array_append_val(clip->timestamps, time);
    }
    clip->info = (SsClipInfo){.time_base = av_inv_q(rate_as_fraction(rate)),
                              .frame_rate = rate_as_fraction(rate),
                              .codec = "images"};
    return true;
}

static bool open_source(SsClip *clip, const char *path, double rate, int threads, GError **error)
{
    GStatBuf status;
    if (g_stat(path, &status) != 0) {
        const int code = errno;
        g_autoptr(SsPattern) pattern = ss_pattern_parse(path);
        if (pattern && ss_is_image_name(path)) {
            return open_stills(clip, path, rate, error);
        }
        return code == ENOENT ? ss_fail(error, _("“%s” does not exist; check the name and the folder."), path)
                              : ss_fail(error, _("Cannot open “%s” (%s); check the name and the folder."),
                                        path, g_strerror(code));
    }
    if (S_ISDIR(status.st_mode)) {
        return open_stills(clip, path, rate, error);
    }
    if (!S_ISREG(status.st_mode)) {
        return ss_fail(error, _("“%s” is a pipe or a device; save the video to a file first."), path);
    }
    if (status.st_size == 0) {
        return ss_fail(error, _("“%s” is empty; copy the clip again."), path);
    }
    return ss_is_image_name(path) ? open_stills(clip, path, rate, error)
                                  : open_video(clip, path, threads, error);
}

static AVFrame *read_frame(SsClip *clip, int index, GCancellable *cancel, GError **error)
{
    return clip->video ? ss_video_reader_get(clip->video, index, cancel, error)
                       : ss_still_read(ss_clip_file(clip, index), error);
}

static void describe_light_and_fields(SsClip *clip, const AVFrame *first)
{
    SsClipInfo *info = &clip->info;
    const AVFrameSideData *display = av_frame_get_side_data(first, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA);
    const AVFrameSideData *content = av_frame_get_side_data(first, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL);
    if (display) {
        memcpy(&info->brightness.display, display->data, sizeof info->brightness.display);
    }
    if (content) {
        memcpy(&info->brightness.content, content->data, sizeof info->brightness.content);
    }
#ifdef AV_FRAME_FLAG_INTERLACED
    const bool is_interlaced = first->flags & AV_FRAME_FLAG_INTERLACED;
    const bool is_top_first = first->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST;
#else
    const bool is_interlaced = first->interlaced_frame;
    const bool is_top_first = first->top_field_first;
#endif
    if (is_interlaced && clip->video && !clip->orientation.transposed) {
        info->fields = is_top_first != (clip->orientation.mirrored_y && first->height % 2 == 0)
                           ? SS_FIELDS_TOP_FIRST
                           : SS_FIELDS_BOTTOM_FIRST;
    }
}

static void describe_colour(SsClip *clip, const AVFrame *first)
{
    SsColourFormat *colour = &clip->info.colour;
    *colour = ss_colour_format_of(first);
    /* FFmpeg calls every DPX that it writes linear, and so do other programs, whatever the pictures hold. */
    if (ss_has_extension(ss_clip_file(clip, 0), ".dpx") && colour->transfer == AVCOL_TRC_LINEAR) {
        colour->transfer = AVCOL_TRC_UNSPECIFIED;
    }
    if (ss_has_extension(ss_clip_file(clip, 0), ".exr")) {
        ss_exr_read_primaries(ss_clip_file(clip, 0), &clip->info);
    }
    if (!clip->video && !colour->rgb) {
        colour->transfer =
            colour->transfer == AVCOL_TRC_UNSPECIFIED ? AVCOL_TRC_IEC61966_2_1 : colour->transfer;
        colour->primaries = colour->primaries == AVCOL_PRI_UNSPECIFIED ? AVCOL_PRI_BT709 : colour->primaries;
    }
    clip->info.is_matrix_guessed = clip->video && !colour->rgb && colour->matrix == AVCOL_SPC_UNSPECIFIED;
    if (clip->info.is_matrix_guessed && ss_size_is_hd(clip->stored_size)) {
        colour->matrix = colour->primaries == AVCOL_PRI_BT2020 ? AVCOL_SPC_BT2020_NCL : AVCOL_SPC_BT709;
    }
}

static bool describe_pictures(SsClip *clip, GError **error)
{
    g_autoptr(AVFrame) first = read_frame(clip, 0, NULL, error);
    if (!first) {
        return false;
    }
    if (first->width > SS_LARGEST_SIDE || first->height > SS_LARGEST_SIDE) {
        return ss_fail(error, _("“%s” is %d×%d pixels and the limit is %d a side; scale it down first."),
                       ss_clip_file(clip, 0), first->width, first->height, SS_LARGEST_SIDE);
    }
    SsClipInfo *info = &clip->info;
    const AVFrameSideData *matrix = av_frame_get_side_data(first, AV_FRAME_DATA_DISPLAYMATRIX);
    if (matrix) {
        clip->orientation = ss_orientation_of((const int32_t *)matrix->data);
    }
    if (info->pixel_aspect.num <= 0 || info->pixel_aspect.den <= 0) {
        info->pixel_aspect = (AVRational){1, 1};
    }
    clip->stored_size = (SsSize){first->width, first->height};
    info->size = clip->orientation.transposed ? (SsSize){first->height, first->width} : clip->stored_size;
    info->pixel_aspect = clip->orientation.transposed ? av_inv_q(info->pixel_aspect) : info->pixel_aspect;
    info->orientation = clip->orientation;
    describe_colour(clip, first);
    const AVFrameSideData *profile = av_frame_get_side_data(first, AV_FRAME_DATA_ICC_PROFILE);
    info->icc_profile = profile ? g_bytes_new(profile->data, profile->size) : NULL;
    describe_light_and_fields(clip, first);
    info->is_jpeg =
        ss_has_extension(ss_clip_file(clip, 0), ".jpg") || ss_has_extension(ss_clip_file(clip, 0), ".jpeg");
    return true;
}

SsClip *ss_clip_open(const char *path, double rate, int threads, GError **error)
{
    g_autoptr(SsClip) clip = g_new0(SsClip, 1);
    clip->name = g_strdup(path);
    if (!open_source(clip, path, rate, threads, error) || !clip->timestamps) {
        return NULL;
    }
    clip->guard = ss_guard_new();
    ss_guard_protect_all(clip->guard, clip->files);
    clip->info.frames = (int)clip->timestamps->len - 1;
    clip->info.timestamps = (const int64_t *)clip->timestamps->data;
    return describe_pictures(clip, error) ? g_steal_pointer(&clip) : NULL;
}

void ss_clip_free(SsClip *clip)
{
    g_clear_pointer(&clip->video, ss_video_reader_free);
    g_clear_pointer(&clip->guard, ss_guard_free);
    g_clear_pointer(&clip->files, g_ptr_array_unref);
    g_clear_pointer(&clip->timestamps, g_array_unref);
    g_clear_pointer(&clip->info.icc_profile, g_bytes_unref);
    g_free(clip->name);
    g_free(clip);
}

const SsClipInfo *ss_clip_info(const SsClip *clip)
{
    return &clip->info;
}

const char *ss_clip_path(const SsClip *clip)
{
    return clip->name;
}

void ss_clip_read_as_mask(SsClip *clip)
{
    clip->is_mask = true;
}

void ss_clip_use_matrix(SsClip *clip, SsMatrixChoice choice)
{
    static const enum AVColorSpace matrices[] = {[SS_MATRIX_BT601] = AVCOL_SPC_SMPTE170M,
                                                 [SS_MATRIX_BT709] = AVCOL_SPC_BT709,
                                                 [SS_MATRIX_BT2020] = AVCOL_SPC_BT2020_NCL};
    if (choice != SS_MATRIX_AUTO && !clip->info.colour.rgb) {
        clip->info.colour.matrix = matrices[choice];
        clip->info.is_matrix_guessed = false;
    }
}

char *ss_clip_describe_guess(const SsClip *clip)
{
    return clip->info.is_matrix_guessed
               ? g_strdup_printf(_("“%s” has no colour tags, so it is read as %s, as players would; --matrix "
                                   "chooses another."),
                                 clip->name, ss_matrix_name(clip->info.colour.matrix))
               : NULL;
}

int ss_clip_number(const SsClip *clip, int index)
{
    g_autofree char *name = g_path_get_basename(ss_clip_file(clip, index));
    const char *end = clip->video ? NULL : strrchr(name, '.');
    while (end && end > name && !g_ascii_isdigit(end[-1])) {
        end--;
    }
    const char *start = end;
    while (start && start > name && end - start < 9 && g_ascii_isdigit(start[-1])) {
        start--;
    }
    return start != end ? (int)g_ascii_strtoll(start, NULL, 10) : index;
}

/* Label images count from 1, which a picture would round to black. */
static void raise_labels(AVFrame *frame)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    if (layout->comp->depth != 16 || layout->flags & AV_PIX_FMT_FLAG_FLOAT ||
        !ss_colour_format_of(frame).rgb || av_frame_make_writable(frame) < 0) {
        return;
    }
    const int high = layout->flags & AV_PIX_FMT_FLAG_BE ? 0 : 1;
    for (const AVComponentDescriptor *part = layout->comp;
         part < layout->comp + (layout->nb_components < 3 ? 1 : 3); part++) {
        for (ptrdiff_t y = 0; y < frame->height; y++) {
            guint8 *sample = frame->data[part->plane] + y * frame->linesize[part->plane] + part->offset;
            for (int x = 0; x < frame->width; x++, sample += part->step) {
                sample[high] |= sample[high] == 0 && sample[1 - high] != 0;
            }
        }
    }
}

double ss_clip_seconds(const SsClipInfo *info, int frame)
{
    return (double)(info->timestamps[frame] - info->timestamps[0]) * av_q2d(info->time_base);
}

float ss_clip_aspect(const SsClipInfo *info)
{
    return (float)(av_q2d(info->pixel_aspect) * info->size.width / info->size.height);
}

SsFrame *ss_clip_get_frame(SsClip *clip, int index, const SsImage *light_table, GCancellable *cancel,
                           GError **error)
{
    g_autoptr(AVFrame) frame = read_frame(clip, index, cancel, error);
    if (!frame) {
        return NULL;
    }
    if (clip->is_mask) {
        raise_labels(frame);
    }
    const bool has_other_size =
        frame->width != clip->stored_size.width || frame->height != clip->stored_size.height;
    if (has_other_size && !clip->video) {
        ss_fail(error,
                _("Frame %d, in “%s”, is %d×%d pixels but the first is %d×%d; bring all frames to one size."),
                index, ss_clip_file(clip, index), frame->width, frame->height, clip->stored_size.width,
                clip->stored_size.height);
        return NULL;
    }
    g_autoptr(SsImage) data_table = clip->is_mask && clip->info.colour.floating
                                        ? ss_data_table_new(light_table->device, &clip->info.colour)
                                        : NULL;
    g_autoptr(SsFrame) stored =
        ss_frame_from_av(frame, &clip->info.colour, data_table ? data_table : light_table);
    if (!stored) {
        ss_fail(error, _("The pixel format %s of “%s” is not supported; convert the clip first."),
                av_get_pix_fmt_name(frame->format), ss_clip_file(clip, index));
        return NULL;
    }
    /* Broadcasts and screen recordings change their size on the way. */
    if (has_other_size) {
        g_autoptr(SsImage) picture = ss_frame_picture(stored, ss_area_of(ss_frame_format(stored)->size));
        ss_record_unref(stored);
        stored = ss_frame_of_picture(ss_picture_enlarged(picture, clip->stored_size, false));
    }
    return ss_frame_upright(stored, clip->orientation);
}

int ss_clip_first_on_way(SsClip *clip, int index)
{
    return clip->video ? ss_video_reader_first_on_way(clip->video, index) : index;
}

SsImage *ss_clip_get_picture(SsClip *clip, int index, const SsImage *light_table, GCancellable *cancel,
                             GError **error)
{
    g_autoptr(SsFrame) frame = ss_clip_get_frame(clip, index, light_table, cancel, error);
    return frame ? ss_frame_picture(frame, ss_area_of(clip->info.size)) : NULL;
}

SsImage *ss_clip_get_picture_near(SsClip *clip, int index, SsSize size, const SsImage *light_table,
                                  GError **error)
{
    const int times = clip->info.size.width / size.width / 2;
    if (times < 1 || clip->info.colour.floating) {
        return ss_clip_get_picture(clip, index, light_table, NULL, error);
    }
    g_autoptr(AVFrame) large = read_frame(clip, index, NULL, error);
    g_autoptr(AVFrame) small = large ? ss_av_frame_shrunk(large, 2 * times) : NULL;
    g_autoptr(SsFrame) stored = small ? ss_frame_from_av(small, &clip->info.colour, light_table) : NULL;
    if (large && !stored) {
        ss_fail(error, _("The pixel format %s of “%s” is not supported; convert the clip first."),
                av_get_pix_fmt_name(large->format), ss_clip_file(clip, index));
    }
    g_autoptr(SsFrame) upright = stored ? ss_frame_upright(stored, clip->orientation) : NULL;
    return upright ? ss_frame_picture(upright, ss_area_of(ss_frame_format(upright)->size)) : NULL;
}

void ss_clip_tell_of_damage(SsClip *clip, const SsJob *job)
{
    if (clip->info.is_interrupted) {
        ss_job_notify(
            job, _("“%s” is cut off, as when a recording is interrupted; its %d whole frames were used."),
            ss_clip_file(clip, 0), clip->info.frames);
    }
    int first = 0;
    const int count = clip->video ? ss_video_reader_count_damaged(clip->video, &first) : 0;
    if (count > 0) {
        ss_job_notify(job,
                      _("“%s” is damaged from frame %d on: %d of its %d frames could be read whole, and the "
                        "decoder patched the rest."),
                      ss_clip_file(clip, 0), first, clip->info.frames - count, clip->info.frames);
    }
}

static bool hash_file(struct AVMurMur3 *hash, const char *path, GCancellable *cancel, GError **error)
{
    enum { CHUNK = 1 << 18 };
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return ss_fail(error, _("Cannot open “%s” (%s); check the name and the folder."), path,
                       g_strerror(errno));
    }
    g_autofree uint8_t *chunk = g_malloc(CHUNK);
    for (size_t size = CHUNK; size == CHUNK && !g_cancellable_is_cancelled(cancel);) {
        size = fread(chunk, 1, CHUNK, file);
        av_murmur3_update(hash, chunk, size);
    }
    const bool is_unreadable = ferror(file);
    fclose(file);
    if (is_unreadable) {
        return ss_fail(error, _("Cannot read “%s”; check the disk, or copy it again."), path);
    }
    return !g_cancellable_set_error_if_cancelled(cancel, error);
}

char *ss_clip_hash(const SsClip *clip, GCancellable *cancel, GError **error)
{
    struct AVMurMur3 *hash = av_murmur3_alloc();
    av_murmur3_init(hash);
    bool read = true;
    for (guint i = 0; read && i < clip->files->len; i++) {
        read = hash_file(hash, g_ptr_array_index(clip->files, i), cancel, error);
    }
    guint64 digest[2];
    av_murmur3_final(hash, (uint8_t *)digest);
    av_free(hash);
    return read ? g_strdup_printf("%016" PRIx64 "%016" PRIx64, digest[0], digest[1]) : NULL;
}
