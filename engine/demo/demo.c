#include "engine/demo/demo.h"

#include "engine/demo/projects.h"
#include "engine/exchange/camera_files.h"
#include "engine/export/analysis_files.h"
#include "engine/media/stills.h"
#include "engine/media/video_writer.h"
#include "kernels/cpu/cpu.h"

#include <errno.h>

#define CLEAN "truth/clean/%05d.png"
#define DEPTH "truth/depth/%05d.pfm"
#define CAMERAS "truth/cameras.tum"
#define BATCH 8

typedef struct {
    const SsDemoWorld *world;
    const char *folder;
    SsEncoding encoding;
    SsColourFormat colour;
    SsImage *light_table;
} Demo;

typedef struct {
    const Demo *demo;
    int frame;
    AVFrame *noisy;
    GError *error;
} Take;

G_GNUC_PRINTF(2, 3)
static char *path_in(const char *folder, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *name = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return g_build_filename(folder, name, NULL);
}

static bool prepare_folder(const SsDemoWorld *world, const char *folder, bool overwrite, GError **error)
{
    g_autoptr(GPtrArray) paths = ss_demo_project_paths(folder);
    g_ptr_array_insert(paths, 0, path_in(folder, SS_DEMO_CLIP));
    g_ptr_array_add(paths, path_in(folder, CAMERAS));
    for (int frame = 0; frame < world->frames; frame++) {
        g_ptr_array_add(paths, path_in(folder, CLEAN, frame));
        g_ptr_array_add(paths, path_in(folder, DEPTH, frame));
    }

    for (guint i = 0; i < paths->len; i++) {
        g_autofree char *parent = g_path_get_dirname(g_ptr_array_index(paths, i));
        if (g_mkdir_with_parents(parent, 0777) != 0) {
            return ss_fail(error, _("Cannot create the folder “%s” (%s); choose another place."), parent,
                           g_strerror(errno));
        }
        if (!ss_path_check_writable(g_ptr_array_index(paths, i), overwrite, error)) {
            return false;
        }
    }
    return true;
}

static void *shoot(void *data)
{
    Take *take = data;
    const Demo *demo = take->demo;
    const SsSize size = demo->world->size;
    ss_cpu_use_threads(1);
    g_auto(SsDemoFrame) traced = ss_demo_trace(demo->world, take->frame, (SsDemoOptions){0});
    g_autoptr(AVFrame) frame = av_frame_alloc();
    frame->format = AV_PIX_FMT_RGB24;
    frame->width = size.width;
    frame->height = size.height;
    frame->data[0] = traced.rgb;
    frame->linesize[0] = 3 * size.width;
    g_autofree char *clean_path = path_in(demo->folder, CLEAN, take->frame);
    g_autofree char *depth_path = path_in(demo->folder, DEPTH, take->frame);
    g_autoptr(AVPacket) clean = ss_still_encode(AV_CODEC_ID_PNG, frame, &(SsColourFormat){0});
    g_autoptr(GBytes) depth = ss_depth_file_encode(depth_path, traced.depth, size);
    ss_demo_add_noise(demo->world, take->frame, traced.rgb);
    g_autoptr(SsFrame) picture = ss_frame_from_av(frame, &demo->colour, demo->light_table);
    take->noisy = picture ? ss_encoding_make_frame(&demo->encoding, picture, demo->light_table) : NULL;
    if (!clean || !take->noisy) {
        ss_fail_to_write(&take->error, clean_path, ENOMEM);
    } else if (ss_output_write_file(clean_path, clean->data, (size_t)clean->size, &take->error)) {
        ss_output_write_file(depth_path, g_bytes_get_data(depth, NULL), g_bytes_get_size(depth),
                             &take->error);
    }
    return NULL;
}

static bool shoot_batch(const Demo *demo, int first, SsVideoWriter *writer, GError **error)
{
    const int count = MIN(BATCH, demo->world->frames - first);
    Take takes[BATCH];
    GThread *threads[BATCH];
    for (int i = 0; i < count; i++) {
        takes[i] = (Take){demo, first + i};
        threads[i] = g_thread_new("demo", shoot, &takes[i]);
    }
    bool written = true;
    for (int i = 0; i < count; i++) {
        g_thread_join(threads[i]);
        g_autoptr(AVFrame) noisy = takes[i].noisy;
        g_autoptr(GError) failure = takes[i].error;
        if (written && failure) {
            written = ss_fail(error, "%s", failure->message);
        }
        written = written && ss_video_writer_add(writer, first + i, noisy, error);
    }
    return written;
}

static bool write_clip(const SsDemoWorld *world, const char *folder, const SsJob *job, GError **error)
{
    g_autofree char *path = path_in(folder, SS_DEMO_CLIP);
    g_autofree int64_t *timestamps = g_new(int64_t, world->frames + 1);
    for (int frame = 0; frame <= world->frames; frame++) {
        timestamps[frame] = frame;
    }
    const AVRational rate = av_d2q(world->rate, 1000);
    const SsColourFormat colour = {
        .primaries = AVCOL_PRI_UNSPECIFIED, .transfer = AVCOL_TRC_UNSPECIFIED, .bits = 8, .rgb = true};
    const SsClipInfo info = {world->size, world->frames, timestamps, av_inv_q(rate), rate, {1, 1}, colour};
    g_autoptr(SsDevice) device = ss_device_open(SS_DEVICE_CPU, NULL);
    g_autoptr(SsImage) light_table = ss_light_table_new(device, &colour);
    Demo demo = {world, folder, .colour = colour, .light_table = light_table};
    const SsVideoPlan plan = {path, &demo.encoding, &info, world->size, 0, world->frames - 1};
    g_autoptr(SsVideoWriter) writer =
        ss_encoding_choose(&demo.encoding, path, NULL, 90, &colour, world->size, error)
            ? ss_video_writer_open(&plan, error)
            : NULL;
    for (int first = 0; writer && first < world->frames; first += BATCH) {
        if (!ss_job_continues(job, error) || !shoot_batch(&demo, first, writer, error)) {
            return false;
        }
        ss_job_report(job, _("Rendering"), MIN(first + BATCH, world->frames), world->frames);
    }
    return writer && ss_video_writer_finish(writer, error);
}

static bool write_cameras(const SsDemoWorld *world, const char *folder, GError **error)
{
    g_autofree SsSolve *truth = ss_solve_new(world->frames);
    for (int frame = 0; frame < world->frames; frame++) {
        truth->frames[frame].camera = ss_demo_camera(world, frame);
    }
    g_autofree char *path = path_in(folder, CAMERAS);
    g_autofree char *text = ss_write_trajectory(&(SsSolveToWrite){truth});
    return ss_output_write_file(path, text, strlen(text), error);
}

bool ss_demo_write(const SsDemoWorld *world, const char *folder, bool overwrite, const SsJob *job,
                   GError **error)
{
    return prepare_folder(world, folder, overwrite, error) && write_clip(world, folder, job, error) &&
           write_cameras(world, folder, error) && ss_demo_write_projects(world, folder, error);
}
