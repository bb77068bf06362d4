#include "engine/effects/remove/paper_removal.h"

#include "engine/effects/remove/hole.h"
#include "engine/frames/provenance.h"
#include "engine/gather/paper_filter.h"

#define PAPER_WINDOW 60
#define MEAN_SHIFT_STEPS 2

static SsImage *excluded_in(SsWork *work, int source, const void *stage)
{
    g_autoptr(SsImage) hole = ss_hole(work, stage, source, SS_HOLE_SOLID);
    return hole ? ss_floats_resized(hole, ss_image_size(hole)) : NULL;
}

SsImage *ss_paper_removal(SsWork *work, const SsStage *stage, int frame, const SsImage *original,
                          bool see_through)
{
    SsPaperFilter filter = {
        .window = ss_stage_chosen_window(work, stage, frame, SS_BACKGROUND_WINDOW, PAPER_WINDOW),
        .excluded = excluded_in,
        .user = stage};
    g_autoptr(SsImage) reference = ss_paper_reference(work, &stage->output, frame, original);
    g_autoptr(SsImage) totals = NULL;
    for (int pass = 0; pass <= MEAN_SHIFT_STEPS; pass++) {
        ss_provenance_start_over(work);
        ss_image_replace(&totals, ss_floats_filled(work->device, stage->output.size, SS_TOTAL_LAYERS, 0));
        if (!reference || !ss_paper_gather(work, &stage->output, frame, &filter, reference, totals)) {
            return NULL;
        }
        SS_LAUNCH_OVER(work->device, SsMeanOfTotals, stage->output.size, .totals = totals->plane,
                       .reference = reference->plane);
        filter.sigma_colour = ss_effect_value(stage->effect, SS_BACKGROUND_SIGMA_COLOUR, frame);
    }
    filter.excluded = NULL;
    g_autoptr(SsImage) own = see_through ? ss_paper_reference(work, &stage->output, frame, original) : NULL;
    return !see_through || (own && ss_paper_gather(work, &stage->output, frame, &filter, own, totals))
               ? ss_totals_resolve(work, totals, original)
               : NULL;
}
