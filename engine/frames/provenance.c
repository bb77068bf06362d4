#include "engine/frames/provenance.h"

#include "kernels/cpu/cpu.h"

#define KEPT_PIXELS 60000
#define LEAST_SHARE 0.002F

/* The planes are the host's. */
typedef struct {
    int source;
    SsWeightKind kind;
    SsPlane weights, way_depth, source_depth, colours;
    SsFlow flow;
    SsCamera camera;
} Entry;

struct SsProvenance {
    const SsSource *output; /* only while it is rendered */
    int frame;
    SsCamera camera;
    GArray *entries;
};

static void clear_entry(void *data)
{
    const Entry *entry = data;
    g_free(entry->weights.data);
    g_free(entry->way_depth.data);
    g_free(entry->source_depth.data);
    g_free(entry->colours.data);
    g_free(entry->flow.nodes.data);
}

static SsPlane host_plane(void *data, SsSize size, int layers)
{
    return ss_plane_packed(data, size.width, size.height, size.width, layers);
}

/* Averaged over blocks, because some effects leave gaps between their samples. */
static SsPlane read_layer(const SsImage *held, int layer)
{
    g_autoptr(SsImage) image = ss_floats_resized((SsImage *)held, ss_image_size(held));
    const SsSize size = ss_image_size(image);
    const SsSize small = ss_size_within(size, KEPT_PIXELS);
    g_autofree float *values = g_new(float, (size_t)size.width *(size_t)size.height);
    g_autofree float *counts = g_new0(float, (size_t)small.width *(size_t)small.height);
    float *means = g_new0(float, (size_t)small.width *(size_t)small.height);
    ss_image_download(image, layer, values, size.width * (ptrdiff_t)sizeof *values);
    for (int y = 0, i = 0; y < size.height; y++) {
        for (int x = 0; x < size.width; x++, i++) {
            const int block = y * small.height / size.height * small.width + x * small.width / size.width;
            int32_t fixed;
            memcpy(&fixed, values + i, sizeof fixed);
            means[block] += ((image->element == SS_ELEMENT_SUM ? (float)fixed : values[i]) - means[block]) /
                            ++counts[block];
        }
    }
    return host_plane(means, small, 1);
}

void ss_provenance_note(SsWork *work, SsContribution contribution)
{
    if (!work->provenance) {
        return;
    }
    const SsSource *output = work->provenance->output;
    g_autoptr(SsImage) way_depth = ss_source_depth(work, output, work->provenance->frame);
    g_autoptr(SsImage) source_depth = ss_source_depth(work, output->input, contribution.source);
    g_autoptr(SsImage) picture = ss_source_thumbnail(work, output->input, contribution.source, KEPT_PIXELS);
    if (!picture) {
        return;
    }
    Entry entry = {
        contribution.source,
        contribution.kind,
        read_layer(contribution.weights, contribution.layer),
        read_layer(contribution.depth ? contribution.depth : way_depth, SS_DEPTH_INVERSE),
        contribution.depth ? (SsPlane){0} : read_layer(source_depth, SS_DEPTH_INVERSE),
        host_plane(ss_picture_read_for_screen(picture, ss_work_tone_map(work)), ss_image_size(picture), 1),
        .camera = ss_source_camera(work, output->input, contribution.source)};
    if (contribution.flow.nodes.data) {
        const SsImage nodes = {contribution.flow.nodes, .element = SS_ELEMENT_FLOAT, .device = work->device};
        entry.flow =
            (SsFlow){host_plane(ss_image_read(&nodes), ss_image_size(&nodes), 2), contribution.flow.spacing};
    }
    g_array_append_val(work->provenance->entries, entry);
}

static void cover_with_own(SsWork *work, const SsImage *opacity)
{
    ss_provenance_note(work, (SsContribution){work->provenance->frame, SS_WEIGHT_COVER, opacity});
}

void ss_provenance_limit(SsWork *work, const SsImage *mask, float opacity)
{
    if (work->provenance) {
        g_autoptr(SsImage) rest = ss_masks_united(NULL, mask, opacity);
        ss_image_replace(&rest, ss_mask_inverted(rest));
        cover_with_own(work, rest);
    }
}

void ss_provenance_start_over(SsWork *work)
{
    if (work->provenance) {
        g_array_set_size(work->provenance->entries, 0);
    }
}

static void *record(SsWork *work, int frame, void *user)
{
    const SsSource *output = user;
    SsProvenance *provenance = g_new(SsProvenance, 1);
    *provenance = (SsProvenance){output, frame, ss_source_camera(work, output->input, frame),
                                 g_array_new(FALSE, FALSE, sizeof(Entry))};
    g_array_set_clear_func(provenance->entries, clear_entry);
    work->provenance = provenance;
    ss_record_unref(ss_source_frame_once(work, output, frame));
    if (provenance->entries->len == 0) {
        g_autoptr(SsImage) all = ss_floats_filled(work->device, (SsSize){1, 1}, 1, 1);
        cover_with_own(work, all);
    }
    work->provenance = NULL;
    provenance->output = NULL;
    return provenance;
}

SsProvenance *ss_provenance_new(SsScene *scene, const SsSource *output, int frame, const SsJob *job,
                                GError **error)
{
    ss_cpu_use_threads(ss_scene_resources(scene)->threads);
    return ss_scene_run(scene, job, record, (GDestroyNotify)ss_provenance_free, frame, (void *)output, error);
}

void ss_provenance_free(SsProvenance *provenance)
{
    g_array_unref(provenance->entries);
    g_free(provenance);
}

static ptrdiff_t index_at(SsPlane plane, float u, float v)
{
    return ss_index_at(plane, u * (float)plane.width, v * (float)plane.height);
}

static float value_at(SsPlane plane, float u, float v)
{
    return ((float *)plane.data)[index_at(plane, u, v)];
}

static SsSample locate(const SsProvenance *provenance, const Entry *entry, float u, float v)
{
    const float width = (float)provenance->camera.lens.width;
    const float height = (float)provenance->camera.lens.height;
    const SsViewPair views = ss_view_pair_between(&provenance->camera, &entry->camera);
    SsSighting seen = ss_view_pair_carry(&views, u * width, v * height, value_at(entry->way_depth, u, v));
    if (entry->flow.nodes.data) {
        seen.x = u * width;
        seen.y = v * height;
        ss_flow_follow(entry->flow, &seen.x, &seen.y);
    }
    const float inverse_depth = entry->source_depth.data
                                    ? value_at(entry->source_depth, seen.x / width, seen.y / height)
                                    : seen.inverse_depth;
    SsSample sample = {entry->source, 0, ss_camera_unproject(&entry->camera, seen.x, seen.y, inverse_depth)};
    memcpy(sample.colour,
           (guint8 *)entry->colours.data + 4 * index_at(entry->colours, seen.x / width, seen.y / height),
           sizeof sample.colour);
    return sample;
}

static void scale_to(GArray *samples, float wanted)
{
    float total = 0;
    for (guint i = 0; i < samples->len; i++) {
        total += g_array_index(samples, SsSample, i).weight;
    }
    for (guint i = 0; i < samples->len && total > 0; i++) {
        g_array_index(samples, SsSample, i).weight *= wanted / total;
    }
}

GArray *ss_provenance_samples(const SsProvenance *provenance, float u, float v)
{
    GArray *samples = g_array_new(FALSE, FALSE, sizeof(SsSample));
    float total = 0;
    for (guint i = 0; i < provenance->entries->len; i++) {
        const Entry *entry = &g_array_index(provenance->entries, Entry, i);
        SsSample sample = locate(provenance, entry, u, v);
        sample.weight = value_at(entry->weights, u, v);
        if (entry->kind == SS_WEIGHT_TOTAL) {
            sample.weight = fmaxf(sample.weight - total, 0);
            total += sample.weight;
        } else if (entry->kind == SS_WEIGHT_COVER) {
            scale_to(samples, fmaxf(1 - sample.weight, 0));
        }
        g_array_append_val(samples, sample);
    }
    scale_to(samples, 1);
    for (guint i = samples->len; i-- > 0;) {
        if (g_array_index(samples, SsSample, i).weight < LEAST_SHARE) {
            g_array_remove_index(samples, i);
        }
    }
    return samples;
}
