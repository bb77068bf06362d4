#include "engine/export/analysis_files.h"

#include "engine/analysis/cloud.h"
#include "engine/base/pattern.h"
#include "engine/depth/depth.h"
#include "engine/effects/stage.h"
#include "engine/exchange/camera_files.h"
#include "engine/frames/sequence.h"
#include "engine/media/exr.h"
#include "engine/movers/mover_depth.h"

#include <glib/gstdio.h>

#define POINTS_WITH_CAMERAS 100000

/* A name that starts with a slash is a file in a folder; any other is an extension. */
static const struct {
    const char *ending;
    char *(*write)(const SsSolveToWrite *what);
    bool has_points, has_surfaces;
} camera_formats[] = {{".chan", ss_write_chan},
                      {".jsx", ss_write_after_effects, false, true},
                      {".tum", ss_write_trajectory},
                      {".json", ss_write_transforms},
                      {".gltf", ss_write_gltf, true},
                      {"/cameras.txt", ss_write_colmap_cameras},
                      {"/images.txt", ss_write_colmap_images},
                      {"/points3D.txt", ss_write_colmap_points, true}};

static const char *byte_order(const char *little, const char *big)
{
    return G_BYTE_ORDER == G_LITTLE_ENDIAN ? little : big;
}

static bool write_cloud(const char *path, int most, SsScene *scene, const SsJob *job, GError **error)
{
    g_autoptr(GArray) points =
        ss_cloud_of_scene(scene, (SsWindow){0, ss_scene_info(scene)->frames - 1}, most, job, error);
    if (!points) {
        return false;
    }
    g_autoptr(GString) file = g_string_new(NULL);
    g_string_printf(
        file,
        "ply\nformat binary_%s_endian 1.0\nelement vertex %u\n"
        "property float x\nproperty float y\nproperty float z\n"
        "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\nend_header\n",
        byte_order("little", "big"), points->len);
    g_string_append_len(file, points->data, (gssize)(points->len * sizeof(SsCloudPoint)));
    return ss_output_write_file(path, file->str, file->len, error);
}

/* COLMAP prefers these to our files, or reads them as part of the same model. */
static const char *const rival_files[] = {"cameras.bin", "images.bin", "points3D.bin", "frames.bin",
                                          "rigs.bin",    "frames.txt", "rigs.txt",     NULL};

/* Where the points of a transforms.json go; NULL for any other format. */
static char *cloud_beside(const char *path)
{
    return ss_has_extension(path, ".json")
               ? g_strdup_printf("%.*s-points.ply", (int)(strlen(path) - strlen(".json")), path)
               : NULL;
}

static GPtrArray *pinning_effects(const GPtrArray *effects)
{
    GPtrArray *pinning = g_ptr_array_new();
    for (guint i = 0; effects && i < effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(effects, i);
        if (effect->enabled && effect->type->corners && !ss_effect_lacks(effect)) {
            g_ptr_array_add(pinning, GUINT_TO_POINTER(i));
        }
    }
    return pinning;
}

/* Where the corners of a .chan go; NULL for any other format, or if nothing is pinned. */
static char *pins_beside(const SsAnalysisFiles *files)
{
    g_autoptr(GPtrArray) pinning = pinning_effects(files->effects);
    return ss_has_extension(files->cameras, ".chan") && pinning->len > 0
               ? g_strdup_printf("%.*s-pins.nk", (int)(strlen(files->cameras) - strlen(".chan")),
                                 files->cameras)
               : NULL;
}

static void *find_corners(SsWork *work, int frame G_GNUC_UNUSED, void *user)
{
    const SsStage *stage = user;
    SsCorners *corners = g_new0(SsCorners, (size_t)stage->output.frames);
    for (int i = 0; i < stage->output.frames && ss_work_continues(work); i++) {
        corners[i].is_seen = stage->effect->type->corners(work, stage, i, corners[i].at);
        ss_job_report(work->job, _("Following surfaces"), i + 1, stage->output.frames);
    }
    return corners;
}

static GPtrArray *follow_surfaces(const GPtrArray *effects, SsScene *scene, const SsJob *job, GError **error)
{
    g_autoptr(GPtrArray) pinning = pinning_effects(effects);
    g_autoptr(GPtrArray) surfaces = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < pinning->len; i++) {
        g_autoptr(SsStage) stage =
            ss_stage_new_through(scene, effects, GPOINTER_TO_INT(pinning->pdata[i]), (SsDraft){0});
        SsCorners *corners = ss_scene_run(scene, job, find_corners, g_free, 0, stage, error);
        if (!corners) {
            return NULL;
        }
        g_ptr_array_add(surfaces, corners);
    }
    return g_steal_pointer(&surfaces);
}

static bool names_a_folder(const char *path)
{
    const char *slash = strrchr(path, '/');
    return g_file_test(path, G_FILE_TEST_IS_DIR) || !strchr(slash ? slash : path, '.');
}

/* NULL unless the path asks for that format. */
static char *camera_file(const char *path, size_t format)
{
    const char *ending = camera_formats[format].ending;
    if (names_a_folder(path)) {
        return *ending == '/' ? g_strconcat(path, ending, NULL) : NULL;
    }
    return ss_has_extension(path, ending) ? g_strdup(path) : NULL;
}

typedef struct {
    SsGuard *guard;
    bool overwrite;
} Claim;

static bool claim_file(const Claim *claim, const char *path, GError **error)
{
    return ss_path_check_writable(path, claim->overwrite, error) &&
           ss_guard_reserve(claim->guard, path, error);
}

static bool check_cameras(const char *path, const Claim *claim, GError **error)
{
    if (names_a_folder(path) && !g_file_test(path, G_FILE_TEST_IS_DIR)) {
        g_autofree char *folder = g_canonicalize_filename(path, NULL);
        return claim_file(claim, folder, error);
    }
    for (const char *const *name = rival_files; names_a_folder(path) && *name; name++) {
        g_autofree char *rival = g_build_filename(path, *name, NULL);
        if (!claim_file(claim, rival, error)) {
            return false;
        }
    }
    g_autofree char *cloud = names_a_folder(path) ? NULL : cloud_beside(path);
    if (cloud && !claim_file(claim, cloud, error)) {
        return false;
    }
    bool is_known = false;
    for (size_t format = 0; format < G_N_ELEMENTS(camera_formats); format++) {
        g_autofree char *file = camera_file(path, format);
        is_known |= file != NULL;
        if (file && !claim_file(claim, file, error)) {
            return false;
        }
    }
    return is_known ||
           ss_fail_usage(error,
                         _("The type of “%s” is unknown; end its name in .tum, .json, .gltf, .chan or .jsx, "
                           "or name a folder for COLMAP."),
                         path);
}

static bool write_text(const char *path, char *taken, GError **error)
{
    g_autofree char *text = taken;
    return ss_output_write_file(path, text, strlen(text), error);
}

static bool write_format(const SsAnalysisFiles *files, size_t format, const char *cloud_name, SsScene *scene,
                         const SsJob *job, GError **error)
{
    g_autofree char *file = camera_file(files->cameras, format);
    g_autofree char *pins = pins_beside(files);
    if (!file) {
        return true;
    }
    const bool has_surfaces = pins || camera_formats[format].has_surfaces;
    g_autoptr(GPtrArray) surfaces = follow_surfaces(has_surfaces ? files->effects : NULL, scene, job, error);
    g_autoptr(GArray) points = surfaces && camera_formats[format].has_points
                                   ? ss_cloud_of_scene(scene, (SsWindow){0, ss_scene_info(scene)->frames - 1},
                                                       POINTS_WITH_CAMERAS, job, error)
                                   : NULL;
    const SsSolveToWrite what = {ss_scene_cameras(scene), ss_scene_clip(scene), points, cloud_name, surfaces};
    return surfaces && (points || !camera_formats[format].has_points) &&
           write_text(file, camera_formats[format].write(&what), error) &&
           (!pins || write_text(pins, ss_write_nuke_pins(&what), error));
}

/* These two formats know only a lens without distortion. */
static void tell_of_distortion(const char *path, const SsLens *lens, const SsJob *job)
{
    const float corner = hypotf((float)lens->width, (float)lens->height) / 2;
    const float bent = fabsf(lens->distortion) * powf(corner / lens->focal_x, 2) * corner;
    if (bent > 1 && (ss_has_extension(path, ".chan") || ss_has_extension(path, ".jsx"))) {
        ss_job_notify(job,
                      _("“%s” cannot hold the lens's distortion, which is about %.0f pixels in the corners."),
                      path, (double)bent);
    }
}

static bool write_cameras(const SsAnalysisFiles *files, SsScene *scene, const SsJob *job, GError **error)
{
    const char *path = files->cameras;
    tell_of_distortion(path, &ss_scene_cameras(scene)->frames->camera.lens, job);
    if (names_a_folder(path) && g_mkdir(path, 0777) != 0 && errno != EEXIST) {
        return ss_fail_to_write(error, path, errno);
    }
    g_autofree char *cloud = names_a_folder(path) ? NULL : cloud_beside(path);
    g_autofree char *cloud_name = cloud ? g_filename_display_basename(cloud) : NULL;
    if (cloud && !write_cloud(cloud, POINTS_WITH_CAMERAS, scene, job, error)) {
        return false;
    }
    for (size_t format = 0; format < G_N_ELEMENTS(camera_formats); format++) {
        if (!write_format(files, format, cloud_name, scene, job, error)) {
            return false;
        }
    }
    for (const char *const *name = rival_files; names_a_folder(path) && *name; name++) {
        g_autofree char *rival = g_build_filename(path, *name, NULL);
        g_unlink(rival);
    }
    for (int frame = 0;
         names_a_folder(path) && !ss_scene_info(scene)->video_path && frame < ss_scene_info(scene)->frames;
         frame++) {
        g_autofree char *name = g_filename_display_basename(ss_clip_file(ss_scene_clip(scene), frame));
        if (strpbrk(name, " \t")) {
            ss_job_notify(job,
                          _("COLMAP's text files cannot hold a space in a name such as “%s”, so each is "
                            "written as _; rename the images to match."),
                          name);
            break;
        }
    }
    return true;
}

static bool check_depth(const char *path, int frames, const Claim *claim, GError **error)
{
    g_autoptr(SsPattern) pattern = ss_pattern_parse(path);
    if (!pattern || !(ss_has_extension(path, ".pfm") || ss_has_extension(path, ".exr"))) {
        return ss_fail_usage(
            error, _("Depth cannot go to “%s”; give a pattern such as depth/%%05d.pfm or depth/####.exr."),
            path);
    }
    for (int frame = 0; frame < frames; frame++) {
        g_autofree char *file = ss_pattern_path(pattern, frame);
        if (!claim_file(claim, file, error)) {
            return false;
        }
    }
    return true;
}

static bool check_file(const char *path, const char *extension, const Claim *claim, GError **error)
{
    if (path && !ss_has_extension(path, extension)) {
        return ss_fail_usage(error, _("The type of “%s” is unknown; end its name in %s."), path, extension);
    }
    return !path || claim_file(claim, path, error);
}

bool ss_analysis_files_check(const SsAnalysisFiles *files, const SsScene *scene, SsGuard *guard,
                             bool overwrite, GError **error)
{
    const Claim *claim = &(Claim){guard, overwrite};
    g_autofree char *pins = files->cameras ? pins_beside(files) : NULL;
    return (!files->cameras || check_cameras(files->cameras, claim, error)) &&
           (!pins || claim_file(claim, pins, error)) && check_file(files->cloud, ".ply", claim, error) &&
           (!files->depth || check_depth(files->depth, ss_scene_info(scene)->frames, claim, error));
}

static GBytes *encode_pfm(const float *depth, SsSize size)
{
    GString *file = g_string_new(NULL);
    g_string_printf(file, "Pf\n%d %d\n%s\n", size.width, size.height, byte_order("-1.0", "1.0"));
    for (ptrdiff_t y = size.height - 1; y >= 0; y--) {
        g_string_append_len(file, (const char *)(depth + y * size.width), size.width * (gssize)sizeof *depth);
    }
    return g_string_free_to_bytes(file);
}

/* As R, G and B, which every reader of EXR takes. */
static GBytes *encode_exr(const float *depth, SsSize size)
{
    g_autoptr(GArray) channels = ss_exr_channels_new();
    for (const char *name = "RGB"; *name; name++) {
        g_array_append_vals(channels,
                            &(SsExrChannel){g_strndup(name, 1), depth, size.width * (int)sizeof *depth}, 1);
    }
    g_autoptr(AVPacket) packet = ss_exr_encode(channels, size, (AVRational){1, 1}, NULL);
    return packet ? g_bytes_new(packet->data, (gsize)packet->size) : NULL;
}

GBytes *ss_depth_file_encode(const char *path, const float *depth, SsSize size)
{
    return ss_has_extension(path, ".pfm") ? encode_pfm(depth, size) : encode_exr(depth, size);
}

static void *encode_depth(SsWork *work, int frame, void *pattern)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    g_autoptr(SsImage) map = ss_solved_frame_has_depth(ss_source_solved(work, &footage, frame))
                                 ? ss_depth_with_movers(work, &footage, NULL, frame)
                                 : ss_source_pixel_depth(work, &footage, frame);
    if (!map) {
        return NULL;
    }
    g_autofree float *depth = ss_image_read(map);
    for (int i = 0; i < footage.size.width * footage.size.height; i++) {
        depth[i] = ss_depth_from_inverse(depth[i]);
    }
    g_autofree char *path = ss_pattern_path(pattern, frame);
    GBytes *file = ss_depth_file_encode(path, depth, footage.size);
    if (!file) {
        ss_fail(&work->error, _("“%s” cannot be encoded; export the depth as .pfm."), path);
    }
    return file;
}

static bool write_depth(void *product, int frame, void *pattern, GError **error)
{
    g_autoptr(GBytes) file = product;
    g_autofree char *path = ss_pattern_path(pattern, frame);
    return ss_output_write_file(path, g_bytes_get_data(file, NULL), g_bytes_get_size(file), error);
}

bool ss_analysis_files_write(const SsAnalysisFiles *files, SsScene *scene, const SsJob *job, GError **error)
{

    g_autoptr(SsPattern) pattern = files->depth ? ss_pattern_parse(files->depth) : NULL;
    const SsSequence depth = {_("Writing depth"),
                              0,
                              ss_scene_info(scene)->frames - 1,
                              encode_depth,
                              write_depth,
                              (GDestroyNotify)g_bytes_unref,
                              pattern};
    return (!files->cameras || write_cameras(files, scene, job, error)) &&
           (!pattern || ss_sequence_run(scene, &depth, job, error)) &&
           (!files->cloud || write_cloud(files->cloud, G_MAXINT, scene, job, error));
}
