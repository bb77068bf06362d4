#include "engine/depth/disk_cache.h"

/* Depth is named after the cameras that it was found with, since a project may bring its own. */
static char *name_on_disk(SsWork *work, const char *kind, int frame)
{
    const guint64 cameras = ss_hash_bytes(0, ss_work_solved(work, frame), sizeof(SsSolvedFrame));
    return g_strdup_printf("%s-%06d-%016" G_GINT64_MODIFIER "x", kind, frame, cameras);
}

static size_t unpadded_bytes(const SsImage *image)
{
    const SsPlane plane = image->plane;
    return (size_t)plane.width * (size_t)plane.height * (size_t)plane.layers *
           ss_element_size(image->element);
}

bool ss_depth_cache_load(SsWork *work, const char *kind, int frame, SsImage *image)
{
    g_autofree char *name = name_on_disk(work, kind, frame);
    g_autofree void *saved = ss_scene_load(work->scene, name, unpadded_bytes(image));
    if (saved) {
        ss_image_write(image, saved);
    }
    return saved != NULL;
}

void ss_depth_cache_save(SsWork *work, const char *kind, int frame, const SsImage *image)
{
    g_autofree char *name = name_on_disk(work, kind, frame);
    g_autofree void *elements = ss_image_read(image);
    if (ss_work_continues(work)) {
        ss_scene_save(work->scene, name, elements, unpadded_bytes(image), work->job);
    }
}
