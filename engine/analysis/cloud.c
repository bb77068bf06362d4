#include "engine/analysis/cloud.h"

#include "engine/depth/depth.h"
#include "engine/frames/sequence.h"

#define MOST_FRAMES 24
#define MOST_PIXELS 100000
#define LEAST_CONFIDENCE 0.15F

typedef struct {
    SsWindow range;
    int views, pixels;
    GArray *points;
} Cloud;

static void *points_of_view(SsWork *work, int view, void *user)
{
    const Cloud *cloud = user;
    const int frame = cloud->range.first +
                      (int)((view + 0.5) * (cloud->range.last - cloud->range.first + 1) / cloud->views);
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsSource small = ss_source_shrunk(&footage, cloud->pixels);
    g_autoptr(SsImage) picture = ss_source_picture(work, &small, frame);
    g_autoptr(SsImage) map = ss_source_pixel_depth(work, &small, frame);
    if (!map) {
        return NULL;
    }
    const SsCamera camera = ss_source_camera(work, &small, frame);
    const bool is_far = !ss_solved_frame_has_depth(ss_source_solved(work, &small, frame));
    const int count = small.size.width * small.size.height;
    g_autofree guint8 *colours = ss_picture_read_for_screen(picture, ss_work_tone_map(work));
    g_autofree float *depth = ss_image_read(map);
    GArray *points = g_array_new(FALSE, FALSE, sizeof(SsCloudPoint));
    for (int i = 0; i < count; i++) {
        if (is_far || depth[count + i] >= LEAST_CONFIDENCE) {
            const div_t place = div(i, small.size.width);
            const SsVector position =
                ss_camera_unproject(&camera, (float)place.rem + 0.5F, (float)place.quot + 0.5F, depth[i]);
            SsCloudPoint point = {{position.x, position.y, position.z}, {[3] = 255}};
            memcpy(point.colour, colours + 4 * (size_t)i, 3);
            g_array_append_val(points, point);
        }
    }
    return points;
}

static bool add_points(void *product, int view G_GNUC_UNUSED, void *cloud, GError **error G_GNUC_UNUSED)
{
    g_autoptr(GArray) points = product;
    g_array_append_vals(((Cloud *)cloud)->points, points->data, points->len);
    return true;
}

GArray *ss_cloud_of_scene(SsScene *scene, SsWindow range, int most_points, const SsJob *job, GError **error)
{
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(SsCloudPoint));
    const int count = MIN(MOST_FRAMES, ss_divide_up(range.last - range.first + 1, 4));
    Cloud cloud = {range, count, MIN(most_points / count, MOST_PIXELS), points};
    const SsSequence views = {_("Gathering points"),         0,     count - 1, points_of_view, add_points,
                              (GDestroyNotify)g_array_unref, &cloud};
    return ss_sequence_run(scene, &views, job, error) ? g_steal_pointer(&points) : NULL;
}
