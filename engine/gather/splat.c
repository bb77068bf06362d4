#include "engine/gather/splat.h"

void ss_filed_samples_clear(SsFiledSamples *filed)
{
    ss_image_unref(filed->samples);
    ss_image_unref(filed->heads);
    ss_image_unref(filed->next);
    ss_image_unref(filed->slots);
    ss_image_unref(filed->crowded);
    *filed = (SsFiledSamples){0};
}

float ss_falloff(double sigma)
{
    return sigma > 0 ? (float)(0.5 / (sigma * sigma)) : 0;
}

SsImage *ss_splat_samples(const SsSplatSource *source, const SsCamera *output, const SsImage *light_table,
                          float area_falloff)
{
    SsImage *samples = ss_floats_new(light_table->device, ss_image_size(source->picture), SS_SAMPLE_LAYERS);
    SS_LAUNCH_OVER(samples->device, SsSplatProject, samples->plane, .source = ss_picture_of(source->picture),
                   .depth = source->depth->plane, .excluded = ss_plane_of(source->excluded),
                   .views = ss_view_pair_between(&source->camera, output),
                   .light_table = light_table->plane.data, .area_falloff = area_falloff,
                   .samples = samples->plane);
    return samples;
}

SsBins ss_filed_bins(const SsFiledSamples *filed)
{
    return (SsBins){filed->samples->plane, filed->heads->plane, filed->next->plane};
}

SsFiledSamples ss_splat_file_samples(SsImage *samples, SsSize output)
{
    SsDevice *device = samples->device;
    const SsSize bins = {output.width + 2 * SS_SPLAT_MARGIN, output.height + 2 * SS_SPLAT_MARGIN};
    const SsFiledSamples filed = {
        .samples = ss_image_ref(samples),
        .heads = ss_image_new(device, SS_ELEMENT_LINK, bins.width, bins.height, 1),
        .next = ss_image_new(device, SS_ELEMENT_LINK, samples->plane.width, samples->plane.height, 1),
        .slots = ss_floats_new(device, bins, SS_SAMPLE_LAYERS),
        .crowded = ss_image_new(device, SS_ELEMENT_INT, bins.width, bins.height, 1),
    };
    SS_LAUNCH_OVER(device, SsFill, bins, .plane = filed.heads->plane, .value = 0);
    SS_LAUNCH_OVER(device, SsSplatFile, samples->plane, .bins = ss_filed_bins(&filed));
    SS_LAUNCH_OVER(device, SsSplatSeat, bins, .bins = ss_filed_bins(&filed), .slots = filed.slots->plane,
                   .crowded = filed.crowded->plane);
    return filed;
}

void ss_splat_add(const SsFiledSamples *filed, const SsImage *reference, SsSplatWeights weights,
                  SsImage *totals)
{
    const SsSplatWeigh job = {.bins = ss_filed_bins(filed),
                              .slots = filed->slots->plane,
                              .crowded = filed->crowded->plane,
                              .reference = reference->plane,
                              .weights = weights,
                              .totals = totals->plane};
    ss_device_launch(totals->device, SS_KERNEL_ID_SsSplatWeigh, &job, totals->plane.area);
    ss_device_launch(totals->device, SS_KERNEL_ID_SsSplatWeighCrowded, &job, totals->plane.area);
}

SsImage *ss_splat_frame_samples(SsWork *work, const SsSource *frames, int frame, const SsCamera *output,
                                float area_falloff, const SsImage *excluded)
{
    g_autoptr(SsImage) picture = ss_source_picture(work, frames, frame);
    g_autoptr(SsImage) depth = ss_source_pixel_depth(work, frames, frame);
    const SsSplatSource source = {picture, depth, excluded, ss_source_camera(work, frames, frame)};
    return depth ? ss_splat_samples(&source, output, work->light_table, area_falloff) : NULL;
}

SsImage *ss_totals_resolve(SsWork *work, const SsImage *totals, const SsImage *original)
{
    SsImage *result = ss_picture_like(original);
    SS_LAUNCH_OVER(work->device, SsResolveLight, result->plane, .totals = totals->plane,
                   .original = ss_picture_of(original), .result = ss_picture_of(result),
                   .light_table = work->light_table->plane.data);
    return result;
}
