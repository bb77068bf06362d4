#include "engine/effects/denoise/temporal_merge.h"

#include "engine/effects/denoise/spatial_filter.h"
#include "engine/frames/provenance.h"
#include "kernels/chain.h"

/* More would outgrow the cache, and hold more frames in memory. */
#define NEIGHBOURS_AT_ONCE 5
/* In frames. */
#define COARSE_HALF_LIFE 1.8F
#define FINE_HALF_LIFE 2.5F
/* Noise that lasts makes far frames worth more. */
#define LASTING_PATIENCE 3.0F

void ss_merged_clear(SsMerged *merged)
{
    ss_image_replace(&merged->opponent, NULL);
    ss_image_replace(&merged->noise_left, NULL);
}

/* Real frames drift apart with time in ways too faint to measure against the noise: light, focus,
 * the codec. The more noise there is, the less that matters. */
static float trust_at(int distance, float usual_half_life, const SsNoise *noise)
{
    const float half_life = (noise->spacing > 1 ? LASTING_PATIENCE : 1) * usual_half_life *
                            powf(noise->variance[1][0] / 256, 0.15F);
    return 1.35F / (1 + powf((float)distance / half_life, 1.5F));
}

typedef struct {
    const SsNoise *noise;
    const SsImage *target, *change, *sums;
    int spacing;
    SsChain chain;
    GArray *aligned;   /* SsAligner, waiting to be added */
    GPtrArray *in_use; /* SsImage that the chain reads */
} Merge;

static void catch_up(Merge *merge)
{
    ss_chain_run(&merge->chain);
    g_ptr_array_set_size(merge->in_use, 0);
}

static void add_neighbour(SsWork *work, Merge *merge, const SsAligner *aligner, SsPlane tone)
{
    SsImage *source = ss_source_picture(work, aligner->frames, aligner->source);
    if (!source) {
        return;
    }
    g_ptr_array_add(merge->in_use, source);
    const int distance = ss_divide_up(abs(aligner->source - aligner->target), merge->spacing);
    const SsPace pace = {2, 2 * SS_EXCESS_REACH};
    const SsPlane cells = merge->target->plane;
    SS_CHAIN_OVER(&merge->chain, pace, SsMergeCompare, cells, cells, ss_picture_of(source), aligner->flow,
                  tone, *merge->noise, merge->change->plane);
    SS_CHAIN_OVER(&merge->chain, pace, SsMergeAdd, cells, merge->change->plane, merge->sums->plane,
                  trust_at(distance, COARSE_HALF_LIFE, merge->noise),
                  trust_at(distance, FINE_HALF_LIFE, merge->noise));
    if (work->provenance || merge->chain.count >= 2 * NEIGHBOURS_AT_ONCE) {
        catch_up(merge);
    }
    ss_provenance_note(work, (SsContribution){aligner->source, SS_WEIGHT_TOTAL, merge->sums,
                                              SS_SUM_FINE_WEIGHT, aligner->flow});
}

static void add_aligned(SsWork *work, Merge *merge)
{
    const int count = (int)merge->aligned->len;
    const SsAligner *aligners = (const SsAligner *)merge->aligned->data;
    g_autoptr(SsImage) tones = count ? ss_aligners_match_tones(work, aligners, count) : NULL;
    for (int i = 0; tones && i < count; i++) {
        add_neighbour(work, merge, &aligners[i], ss_plane_layers(tones->plane, i, 1));
    }
    catch_up(merge);
    g_array_set_size(merge->aligned, 0);
}

static void add_window(SsWork *work, const SsSource *frames, int frame, SsWindow window, Merge *merge)
{
    g_autoptr(SsImage) change = ss_floats_new(work->device, ss_image_size(merge->target), SS_CHANGE_LAYERS);
    g_autoptr(GPtrArray) in_use = ss_image_list_new();
    g_autoptr(GArray) aligned = g_array_new(FALSE, FALSE, sizeof(SsAligner));
    g_array_set_clear_func(aligned, (GDestroyNotify)ss_aligner_clear);
    merge->aligned = aligned;
    merge->change = change;
    merge->in_use = in_use;
    for (int direction = -1; direction <= 1; direction += 2) {
        g_auto(SsAligner) aligner = ss_aligner_start(frames, frame, direction);
        while (ss_aligner_step(work, &aligner, window)) {
            /* A shot's end counts however near it is. */
            if (abs(aligner.source - frame) % merge->spacing == 0 ||
                aligner.source == (direction > 0 ? window.last : window.first)) {
                ss_image_ref(aligner.nodes);
                g_array_append_val(aligned, aligner);
            }
            if (aligned->len == SS_TONES_AT_ONCE) {
                add_aligned(work, merge);
            }
        }
    }
    add_aligned(work, merge);
}

bool ss_merge_window(SsWork *work, const SsSource *frames, int frame, SsWindow window, const SsNoise *noise,
                     SsMerged *merged)
{
    g_autoptr(SsImage) picture = ss_source_picture(work, frames, frame);
    if (!picture) {
        return false;
    }
    const SsSize cells = ss_size_halved(frames->size);
    g_autoptr(SsImage) target = ss_floats_new(work->device, cells, SS_TARGET_LAYERS);
    g_autoptr(SsImage) sums = ss_floats_new(work->device, cells, SS_SUM_LAYERS);
    ss_image_replace(&picture, ss_picture_opponent(picture));
    SS_LAUNCH_OVER(work->device, SsMergeBegin, cells, picture->plane, *noise, target->plane, sums->plane);
    ss_image_replace(&picture, NULL);
    ss_provenance_note(work, (SsContribution){frame, SS_WEIGHT_TOTAL, sums, SS_SUM_FINE_WEIGHT});
    add_window(
        work, frames, frame, window,
        &(Merge){noise, target, .sums = sums, .spacing = (int)noise->spacing, .chain = {work->device}});
    g_auto(SsMerged)
        drift = {ss_floats_new(work->device, cells, 3), ss_floats_new(work->device, cells, SS_LEFT_LAYERS)};
    SS_LAUNCH_OVER(work->device, SsMergeShift, cells, target->plane, sums->plane, drift.opponent->plane,
                   drift.noise_left->plane);
    ss_image_replace(&drift.noise_left, ss_floats_halved(drift.noise_left, 0));
    ss_spatial_filter_shift(&drift, noise);
    merged->opponent = ss_floats_new(work->device, (SsSize){2 * cells.width, 2 * cells.height}, 3);
    merged->noise_left = ss_floats_new(work->device, cells, SS_LEFT_LAYERS);
    SS_LAUNCH_OVER(work->device, SsMergeEnd, cells, target->plane, sums->plane, drift.opponent->plane, *noise,
                   merged->opponent->plane, merged->noise_left->plane);
    return ss_work_continues(work);
}
