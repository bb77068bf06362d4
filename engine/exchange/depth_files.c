#include "engine/exchange/depth_files.h"

#include "engine/base/pattern.h"
#include "engine/base/rows.h"
#include "engine/exchange/matching.h"
#include "engine/media/stills.h"

void ss_depth_map_clear(SsDepthMap *map)
{
    g_clear_pointer(&map->values, g_free);
}

static float known_or_zero(float value)
{
    return value > 0 && value < 1e9F ? value : 0;
}

/* "Pf" or "PF", the size, and a scale whose sign is the byte order; then the rows from the bottom up. */
SsDepthMap ss_depth_map_from_pfm(GBytes *bytes)
{
    size_t size = 0;
    const char *data = g_bytes_get_data(bytes, &size);
    g_autofree char *header = g_strndup(size ? data : "", MIN(size, 128));
    char *end = header + 2;
    if (strlen(header) < 2 || header[0] != 'P' || g_ascii_toupper(header[1]) != 'F') {
        return (SsDepthMap){0};
    }
    const double width = floor(g_ascii_strtod(end, &end));
    const double height = floor(g_ascii_strtod(end, &end));
    const bool is_swapped = (g_ascii_strtod(end, &end) < 0) != (G_BYTE_ORDER == G_LITTLE_ENDIAN);
    const size_t pixel_bytes = header[1] == 'F' ? 12 : 4;
    if (!(width >= 1 && height >= 1 && fmax(width, height) <= SS_LARGEST_SIDE &&
          width * height * (double)pixel_bytes + (double)(end - header) < (double)size)) {
        return (SsDepthMap){0};
    }
    const SsDepthMap map = {{(int)width, (int)height}, g_new(float, (size_t)(width * height))};
    const char *pixel = data + size - (size_t)(width * height) * pixel_bytes;
    for (int i = 0; i < map.size.width * map.size.height; i++, pixel += pixel_bytes) {
        guint32 bits;
        float value;
        memcpy(&bits, pixel, sizeof bits);
        bits = is_swapped ? GUINT32_SWAP_LE_BE(bits) : bits;
        memcpy(&value, &bits, sizeof value);
        map.values[(map.size.height - 1 - i / map.size.width) * map.size.width + i % map.size.width] =
            known_or_zero(value);
    }
    return map;
}

static float sample_of(const AVFrame *frame, int component, int index)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    const AVComponentDescriptor *part = &layout->comp[component];
    const guint8 *bytes = frame->data[part->plane] +
                          (ptrdiff_t)(index / frame->width) * frame->linesize[part->plane] +
                          (ptrdiff_t)(index % frame->width) * part->step + part->offset;
    const int high = layout->flags & AV_PIX_FMT_FLAG_BE ? 0 : 1;
    /* Sensors mark what they cannot see with the lowest or the highest number. */
    float value = part->depth == 8 ? (float)*bytes : (float)((bytes[high] << 8 | bytes[1 - high]) % 0xffff);
    if (layout->flags & AV_PIX_FMT_FLAG_FLOAT) {
        memcpy(&value, bytes, sizeof value);
    }
    return value;
}

/* Networks also write their depth in false colours, which cannot be read back. */
static bool is_grey(const AVFrame *frame)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    for (int i = 0;
         layout->flags & AV_PIX_FMT_FLAG_RGB && layout->comp->depth == 8 && i < frame->width * frame->height;
         i += 7) {
        if (fabsf(sample_of(frame, 0, i) - sample_of(frame, 2, i)) +
                fabsf(sample_of(frame, 0, i) - sample_of(frame, 1, i)) >
            8) {
            return false;
        }
    }
    return !(layout->flags & (AV_PIX_FMT_FLAG_PAL | AV_PIX_FMT_FLAG_BITSTREAM));
}

static SsDepthMap map_of(const AVFrame *frame)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    const int bits = layout->comp->depth;
    const bool is_readable =
        (layout->flags & AV_PIX_FMT_FLAG_FLOAT ? bits == 32 : bits == 16 || bits == 8) && is_grey(frame);
    const SsDepthMap map = {{frame->width, frame->height},
                            is_readable ? g_new(float, (size_t)frame->width *(size_t)frame->height) : NULL,
                            bits == 8};
    for (int i = 0; map.values && i < frame->width * frame->height; i++) {
        map.values[i] = known_or_zero(sample_of(frame, 0, i));
    }
    return map;
}

SsDepthMap ss_depth_map_read(const char *path, GError **error)
{
    const bool is_pfm = ss_has_extension(path, ".pfm");
    g_autoptr(GBytes) bytes = is_pfm ? ss_file_read(path, error) : NULL;
    g_autoptr(AVFrame) frame = is_pfm ? NULL : ss_still_read(path, error);
    const SsDepthMap map = bytes ? ss_depth_map_from_pfm(bytes) : (frame ? map_of(frame) : (SsDepthMap){0});
    if (!map.values && (bytes || frame)) {
        ss_fail(error,
                _("“%s” is no depth map; give whole PNG, EXR or PFM files in grey, not in false colours."),
                path);
    }
    return map;
}

static bool is_depth_name(const char *name)
{
    return ss_has_extension(name, ".png") || ss_has_extension(name, ".exr") ||
           ss_has_extension(name, ".pfm") || ss_has_extension(name, ".tif") ||
           ss_has_extension(name, ".tiff") || ss_has_extension(name, ".pgm");
}

static bool is_named_depth(const char *name)
{
    return is_depth_name(name) && strcasestr(name, "depth");
}

/* A data set's folder has its depth in a folder of that name, or among its colour with that in its names. */
GPtrArray *ss_depth_files_list(const char *path)
{
    g_autofree char *below = g_build_filename(path, "depth", NULL);
    const char *place = g_file_test(below, G_FILE_TEST_IS_DIR) ? below : path;
    GPtrArray *files = ss_sequence_files(place, is_named_depth);
    return files ? files : ss_sequence_files(place, is_depth_name);
}

SsClip *ss_depth_video_open(const char *path, const SsClip *clip, GError **error)
{
    g_autoptr(SsClip) video = g_file_test(path, G_FILE_TEST_IS_REGULAR) && !is_depth_name(path)
                                  ? ss_clip_open(path, SS_DEFAULT_RATE, 1, error)
                                  : NULL;
    const SsClipInfo *own = video ? ss_clip_info(video) : NULL;
    const SsClipInfo *info = ss_clip_info(clip);
    if (own && (own->frames != info->frames || !ss_sizes_are_alike(own->size, info->size))) {
        ss_fail(error,
                _("The depth “%s” has %d frames of %d×%d and the clip %d of %d×%d; give depth of the clip's "
                  "length and shape."),
                path, own->frames, own->size.width, own->size.height, info->frames, info->size.width,
                info->size.height);
        return NULL;
    }
    return g_steal_pointer(&video);
}

GPtrArray *ss_depth_files_match(const char *path, const SsClip *clip, GError **error)
{
    const SsClipInfo *info = ss_clip_info(clip);
    g_autoptr(GPtrArray) files = ss_depth_files_list(path);
    if (!files) {
        ss_fail(error,
                _("There is no depth at “%s”; give a folder or a pattern of PNG, EXR or PFM files, or a grey "
                  "video."),
                path);
        return NULL;
    }
    const char *const *names = (const char *const *)files->pdata;
    g_auto(SsDepthMap) first = ss_depth_map_read(names[0], error);
    g_autofree int *places =
        first.values ? ss_match_names(clip, names, (int)files->len,
                                      !ss_names_can_start_at(names, (int)files->len, info->frames, 0))
                     : NULL;
    if (first.values && !ss_sizes_are_alike(first.size, info->size)) {
        ss_fail(error, _("The depth “%s” is %d×%d and the clip %d×%d; give depth of the clip's shape."),
                names[0], first.size.width, first.size.height, info->size.width, info->size.height);
        return NULL;
    }
    if (first.values && !places) {
        ss_fail(error,
                _("The %u depth files at “%s” do not belong to the clip's %d frames by name, number or time; "
                  "number them as the frames are."),
                files->len, path, info->frames);
    }
    GPtrArray *matched = places ? g_ptr_array_new_with_free_func(g_free) : NULL;
    for (int frame = 0; places && frame < info->frames; frame++) {
        g_ptr_array_add(matched, places[frame] >= 0 ? g_strdup(names[places[frame]]) : NULL);
    }
    return matched;
}
