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

static SsDepthMap map_of(const AVFrame *frame)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    const AVComponentDescriptor *first = layout->comp;
    const bool is_float = layout->flags & AV_PIX_FMT_FLAG_FLOAT;
    const SsDepthMap map = {{frame->width, frame->height},
                            first->depth == (is_float ? 32 : 16)
                                ? g_new(float, (size_t)frame->width *(size_t)frame->height)
                                : NULL};
    const int high = layout->flags & AV_PIX_FMT_FLAG_BE ? 0 : 1;
    for (int i = 0; map.values && i < frame->width * frame->height; i++) {
        const guint8 *bytes = frame->data[first->plane] +
                              (ptrdiff_t)(i / frame->width) * frame->linesize[first->plane] +
                              (ptrdiff_t)(i % frame->width) * first->step + first->offset;
        /* Sensors mark what they cannot see with the lowest or the highest number. */
        float value = (float)((bytes[high] << 8 | bytes[1 - high]) % 0xffff);
        if (is_float) {
            memcpy(&value, bytes, sizeof value);
        }
        map.values[i] = known_or_zero(value);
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
        ss_fail(error, _("“%s” is no depth map; give whole 16-bit PNG, EXR or PFM files."), path);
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
static GPtrArray *list_files(const char *path)
{
    g_autofree char *below = g_build_filename(path, "depth", NULL);
    const char *place = g_file_test(below, G_FILE_TEST_IS_DIR) ? below : path;
    GPtrArray *files = ss_sequence_files(place, is_named_depth);
    return files ? files : ss_sequence_files(place, is_depth_name);
}

GPtrArray *ss_depth_files_match(const char *path, const SsClip *clip, GError **error)
{
    const SsClipInfo *info = ss_clip_info(clip);
    g_autoptr(GPtrArray) files = list_files(path);
    if (!files) {
        ss_fail(error,
                _("There is no depth at “%s”; give a folder or a pattern of 16-bit PNG, EXR or PFM files."),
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
