#include "engine/gather/paper_filter.h"
#include "engine/frames/provenance.h"

#define USUAL_FOOTPRINT 3

SsImage *ss_paper_reference(SsWork *work, const SsSource *output, int frame, const SsImage *picture)
{
    g_autoptr(SsImage) depth = ss_source_pixel_depth(work, output->input, frame);
    if (!depth) {
        return NULL;
    }
    ss_image_replace(&depth, ss_floats_resized(depth, output->size));
    const SsSplatSource source = {picture, depth, NULL, ss_source_camera(work, output, frame)};
    return ss_splat_samples(&source, &source.camera, work->light_table, 0);
}

static float weight_of(SsWork *work, int frame, int source, const SsPaperFilter *filter)
{
    return expf(-ss_square((float)(source - frame)) * ss_falloff(filter->sigma_time)) *
           (filter->frame_weight ? filter->frame_weight(work, source, filter->user) : 1);
}

bool ss_paper_gather(SsWork *work, const SsSource *output, int frame, const SsPaperFilter *filter,
                     const SsImage *reference, SsImage *totals)
{
    const SsCamera camera = ss_source_camera(work, output, frame);
    SsSplatWeights weights = {ss_falloff(filter->sigma_colour), ss_falloff(filter->sigma_position), 0,
                              filter->footprint > 0 ? (float)filter->footprint : USUAL_FOOTPRINT};
    /* The order term needs each set's nearest depths before it can weigh. */
    g_autoptr(SsImage) nearest =
        filter->sigma_order > 0 ? ss_floats_filled(work->device, output->size, SS_ORDER_DEPTHS, 4 * SS_FAR)
                                : NULL;
    for (int pass = nearest ? 0 : 1; pass < 2; pass++) {
        for (int source = filter->window.first; source <= filter->window.last; source++) {
            weights.frame_weight = weight_of(work, frame, source, filter);
            if (weights.frame_weight <= 0 || !ss_source_can_relate(work, output->input, frame, source)) {
                continue;
            }
            g_autoptr(SsImage) excluded =
                filter->excluded ? filter->excluded(work, source, filter->user) : NULL;
            g_autoptr(SsImage) samples = ss_splat_frame_samples(work, output->input, source, &camera,
                                                                ss_falloff(filter->sigma_area), excluded);
            if (!samples) {
                return false;
            }
            g_auto(SsFiledSamples) filed = ss_splat_file_samples(samples, output->size);
            if (nearest) {
                const SsOrderWeigh job = {.bins = ss_filed_bins(&filed),
                                          .nearest = nearest->plane,
                                          .totals = totals->plane,
                                          .falloff = ss_falloff(filter->sigma_order),
                                          .frame_weight = weights.frame_weight};
                ss_device_launch(work->device, pass ? SS_KERNEL_ID_SsOrderWeigh : SS_KERNEL_ID_SsOrderNearest,
                                 &job, ss_area_of(output->size));
            } else {
                ss_splat_add(&filed, reference, weights, totals);
            }
            ss_provenance_note(work, (SsContribution){source, SS_WEIGHT_TOTAL, totals, SS_TOTAL_WEIGHT});
        }
    }
    return ss_work_continues(work);
}

SsImage *ss_paper_filter(SsWork *work, const SsSource *output, int frame, const SsPaperFilter *filter,
                         const SsImage *original)
{
    g_autoptr(SsImage) reference = ss_paper_reference(work, output, frame, original);
    g_autoptr(SsImage) totals = ss_floats_filled(work->device, output->size, SS_TOTAL_LAYERS, 0);
    return reference && ss_paper_gather(work, output, frame, filter, reference, totals)
               ? ss_totals_resolve(work, totals, original)
               : NULL;
}
