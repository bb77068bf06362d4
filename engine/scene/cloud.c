#include "engine/scene/cloud.h"

#include "engine/scene/sequence.h"

#define MOST_FRAMES 24
#define LEAST_CONFIDENCE 0.15F

static int views_of(const SsScene *scene)
{
    return MIN(MOST_FRAMES, ss_divide_up(ss_scene_info(scene)->frames, 4));
}

static void *points_of_view(SsWork *work, int view, void *user G_GNUC_UNUSED)
{
    const int frame = (int)((view + 0.5) * ss_scene_info(work->scene)->frames / views_of(work->scene));
    g_autoptr(SsStage) stage = ss_stage_new(work->scene, NULL, (SsDraft){.most_pixels = 100000});
    g_autoptr(SsImage) picture = ss_stage_picture(work, stage, frame);
    g_autoptr(SsImage) map = ss_stage_pixel_depth(work, stage, frame);
    if (!map) {
        return NULL;
    }
    const SsCamera camera = ss_stage_camera(work, stage, frame);
    const bool is_far = ss_work_solved(work, frame)->motion != SS_MOTION_MOVES;
    const int count = stage->size.width * stage->size.height;
    g_autofree SsPixel *pixels = ss_image_read(picture);
    g_autofree float *depth = ss_image_read(map);
    GArray *points = g_array_new(FALSE, FALSE, sizeof(SsCloudPoint));
    for (int i = 0; i < count; i++) {
        if (is_far || depth[count + i] >= LEAST_CONFIDENCE) {
            const div_t place = div(i, stage->size.width);
            const SsVector position =
                ss_camera_unproject(&camera, (float)place.rem + 0.5F, (float)place.quot + 0.5F, depth[i]);
            const SsColour colour = ss_colour_from_stored(
                picture->levels, (SsColour){{pixels[i].red, pixels[i].green, pixels[i].blue}});
            SsCloudPoint point = {{position.x, position.y, position.z}, {[3] = 255}};
            SS_EACH_CHANNEL (c) {
                point.colour[c] = (guint8)ss_clamp(colour.channel[c] + 0.5F, 0, 255);
            }
            g_array_append_val(points, point);
        }
    }
    return points;
}

static bool add_points(void *product, int view G_GNUC_UNUSED, void *cloud, GError **error G_GNUC_UNUSED)
{
    g_autoptr(GArray) points = product;
    g_array_append_vals(cloud, points->data, points->len);
    return true;
}

GArray *ss_cloud_of_scene(SsScene *scene, const SsJob *job, GError **error)
{
    g_autoptr(GArray) cloud = g_array_new(FALSE, FALSE, sizeof(SsCloudPoint));
    const SsSequence views = {
        _("Gathering points"),         0,    views_of(scene) - 1, points_of_view, add_points,
        (GDestroyNotify)g_array_unref, cloud};
    return ss_sequence_run(scene, &views, job, error) ? g_steal_pointer(&cloud) : NULL;
}
