#include "engine/effects/denoise/running_mean.h"

#include "engine/frames/decoded.h"
#include "engine/frames/letterbox.h"
#include "engine/frames/provenance.h"
#include "engine/frames/relay.h"
#include "engine/gather/noise.h"
#include "engine/motion/align.h"
#include "engine/motion/optical_flow.h"
#include "kernels/chain.h"

/* Halvings beyond the flow's level, for the brightness that the noise follows. */
#define BRIGHTNESS_LEVELS 2
/* In pixels: light is matched over this width. Less follows smaller shadows, and lets blotches of noise
 * through. */
#define LIGHT_SIGMA 30.0F
/* In sigmas of the noise. More follows a sudden change, and lets movers pull at it. */
#define LIGHT_TOLERANCE 3.0F
/* Of the noise's variance: frames that differ less are one. More allows for a coarser codec. */
#define REPEAT_SHARE 0.05F
/* More keeps a clean picture closer to itself, and leaves more of a faint noise. */
#define FAINT_NOISE_CAUTION 4.0F
/* How many frames on each side the inspector is told of. Those beyond add next to nothing. */
#define NOTED_FRAMES 8

/* A mean's record is a frame's format and three channels, then their blocks. */
enum { BLOCKS = 3 };

typedef struct {
    SsTrust trust;
    float scales[SS_NOISE_SCALES]; /* what differences at each count for: coarse ones show a slip under heavy
                                      noise */
    float overlap;                 /* as in SsWeighMeans */
} Recipe;

static Recipe recipe_for(const SsNoise *noise, int channel)
{
    /* For brightness and for colour; noise that is fresh in every frame, then noise that lasts. */
    static const Recipe recipes[2][2] = {{{{1.1F, 0.89F, 0.08F, 0.09F}, {0.6F, 0.25F, 0.094F}, 1},
                                          {{0.19F, 0.7F, 0.036F, 0.08F}, {0.2F, 0.6F, 0.15F}, 0.23F}},
                                         {{{1, 0.89F, 0.04F, 0.42F}, {0.6F, 0.25F, 0.15F}, 1},
                                          {{2.7F, 0.45F, 0.004F, 0.08F}, {0.6F, 0.25F, 0.15F}, 0.23F}}};
    Recipe recipe = recipes[channel > 0][ss_noise_lasts(noise)];
    /* Under little noise, what differs between frames is more often detail that has slipped. */
    const float variance =
        fmaxf(noise->variance[0][0], channel ? noise->variance[SS_NOISE_SCALES - 1][channel] : 0);
    const float caution =
        ss_noise_lasts(noise) ? 1 : ss_mix(FAINT_NOISE_CAUTION, 1, ss_ease(variance, 20, 180));
    recipe.trust.doubt *= caution;
    return recipe;
}

static bool is_decoded(const SsSource *source)
{
    return !ss_source_of_pictures(source)->input;
}

static SsColourFormat planes_for(const SsWork *work, const SsSource *frames)
{
    const SsClipInfo *clip = ss_scene_info(work->scene);
    const bool is_own = !clip->colour.rgb && !clip->colour.floating &&
                        clip->colour.halved_x >= clip->colour.halved_y &&
                        ss_sizes_are_equal(clip->size, frames->size);
    SsColourFormat planes = is_own ? clip->colour : ss_opponent_planes;
    /* What an effect has made is finer than the clip's codes, and may have an alpha that the clip has not. */
    const bool is_made = !is_decoded(frames->input);
    planes.bits = is_made ? 16 : planes.bits;
    planes.alpha = is_made || clip->colour.alpha;
    return planes;
}

static SsFrame *recode(SsWork *work, SsRequest request)
{
    const SsColourFormat planes = planes_for(work, request.source);
    const SsSource *input = request.source->input;
    g_autoptr(SsFrame) frame = is_decoded(input) ? ss_source_frame(work, input, request.frame)
                                                 : ss_source_frame_once(work, input, request.frame);
    /* The planes stand in for the decoded frame, once its letterbox is known. */
    if (frame && is_decoded(input)) {
        ss_bars_measure(work, input, request.frame);
        ss_decoded_retire(work, request.frame);
    }
    return frame ? ss_frame_recoded(frame, &planes) : NULL;
}

static SsFrame *planes_of(SsWork *work, const SsSource *source, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    /* Nothing else keeps the input's frame. */
    return ss_cached(work, recode, (SsRequest){source, frame, .keeping = SS_KEEP_ON_DISK});
}

SsSource ss_source_as_planes(const SsSource *input)
{
    static const SsSourceType type = {planes_of, ss_depth_unknown, ss_solved_unknown};
    SsSource planes = ss_source_derived(input, &type, "planes");
    planes.is_noisy = true;
    return planes;
}

static SsWindow stretch_of(const SsMeans *means, int frame)
{
    const int first = frame / means->stretch * means->stretch;
    return (SsWindow){first, MIN(first + means->stretch, means->frames->frames) - 1};
}

static SsWindow with_run_in(const SsMeans *means, SsWindow stretch)
{
    return (SsWindow){MAX(stretch.first - means->run_in, 0),
                      MIN(stretch.last + means->run_in, means->frames->frames - 1)};
}

/* The variant is the direction, times the stretch's number counted from 1. */
static SsRequest request_for(const SsMeans *means, int frame, int direction)
{
    return (SsRequest){means->frames, frame, direction * (frame / means->stretch + 1),
                       means->key,    means, SS_KEEP_ON_DISK};
}

static SsWindow stretch_in(SsRequest request)
{
    const SsMeans *means = request.user;
    return stretch_of(means, (abs(request.variant) - 1) * means->stretch);
}

static SsParents mean_before(SsWork *work G_GNUC_UNUSED, SsRequest request)
{
    const SsWindow run = with_run_in(request.user, stretch_in(request));
    const int before = request.frame + (request.variant > 0 ? -1 : 1);
    SsParents parents = {0};
    if (before >= run.first && before <= run.last) {
        ss_parents_add(&parents, request, before);
    }
    return parents;
}

/* `measured_on` lies in the stretch, so that a run-in needs no frames beyond it. */
static bool look_at(SsWork *work, const SsMeans *means, int frame, int measured_on, SsMeansOnFrame *found)
{
    const SsColourFormat planes = planes_for(work, means->frames);
    found->frame = ss_source_frame(work, means->frames, frame);
    found->brightness =
        ss_brightness_level(work, means->frames, frame, ss_matching_level(means->frames) + BRIGHTNESS_LEVELS);
    if (!ss_noise_estimate(work, means->frames, measured_on, &planes, &found->measured)) {
        return false;
    }
    found->noise = means->wanted(means->user, measured_on, found->measured);
    return true;
}

/* A mean is resampled again and again, so a softer filter would blur it and a sharper one ring. */
static void fill_lanczos(float shift, int16_t taps[SS_LANCZOS_TAPS])
{
    float values[SS_LANCZOS_TAPS];
    float total = 0;
    for (int tap = 0; tap < SS_LANCZOS_TAPS; tap++) {
        const float angle = SS_PI * ((float)(tap - 2) - shift) + 1e-4F;
        total += values[tap] = sinf(angle) * sinf(angle / 3) / (angle * angle);
    }
    /* Rounding errors are handed on, so that the sum is exact. */
    float sum = 0;
    for (int tap = 0; tap < SS_LANCZOS_TAPS; tap++) {
        const float before = roundf(sum);
        sum += values[tap] / total * SS_LANCZOS_ONE;
        taps[tap] = (int16_t)(roundf(sum) - before);
    }
}

static SsCarryBlocks carrying(const SsNoise *noise, int channel, float step)
{
    const Recipe recipe = recipe_for(noise, channel);
    SsCarryBlocks job = {.trust = recipe.trust};
    /* A sum's variance is mostly that of the details at its own scale, and a quarter that of coarser ones. */
    float variance = noise->variance[SS_NOISE_SCALES - 1][channel];
    for (int scale = SS_NOISE_SCALES; scale-- > 0;) {
        variance = ss_mix(noise->variance[scale][channel], variance, 0.25F);
        job.energies[scale] = recipe.scales[scale] / ((float)(64 << scale) * variance * step * step);
    }
    for (int phase = 0; phase < SS_LANCZOS_PHASES; phase++) {
        fill_lanczos((float)phase / SS_LANCZOS_PHASES, job.lanczos[phase]);
    }
    return job;
}

static void carry_channel(const SsMeansOnFrame *here, SsPlanBlocks planning, const SsRecord *before,
                          int channel, SsRecord *mean)
{
    const SsImage *blocks = mean->images[BLOCKS + channel];
    const SsSize size = ss_frame_format(here->frame)->size;
    g_autoptr(SsImage) plan = ss_floats_like(blocks, blocks->plane.layers / SS_MEAN_LAYERS * SS_PLAN_LAYERS);
    SsCarryBlocks job = carrying(&here->noise, channel, ss_frame_channel(mean, channel).levels.step);
    job.frame = ss_frame_channel(here->frame, channel);
    job.before = ss_frame_channel(before, channel);
    job.after = ss_frame_channel(mean, channel);
    job.grids = blocks->plane.layers / SS_MEAN_LAYERS;
    planning.width = job.frame.plane.width;
    planning.height = job.frame.plane.height;
    planning.step_x = planning.width < size.width ? 2 : 1;
    planning.step_y = planning.height < size.height ? 2 : 1;
    planning.before = before->images[BLOCKS + channel]->plane;
    planning.plan = plan->plane;
    ss_device_launch(plan->device, SS_KERNEL_ID_SsPlanBlocks, &planning, plan->plane.area);
    SsChain chain = {plan->device};
    for (job.grid = job.grids - 1; job.grid >= 0; job.grid--) {
        job.blocks = ss_plane_layers(blocks->plane, job.grid * SS_MEAN_LAYERS, SS_MEAN_LAYERS);
        job.plan = ss_plane_layers(plan->plane, job.grid * SS_PLAN_LAYERS, SS_PLAN_LAYERS);
        ss_chain_add(&chain, (SsLink){SS_KERNEL_ID_SsCarryBlocks, &job, plan->plane.area, .pace = {8, 8}});
    }
    ss_chain_run(&chain);
}

static SsImage *change_of_light(SsWork *work, const SsMeans *means, const SsMeansOnFrame *here, int from,
                                SsWayBack back)
{
    const int level = ss_matching_level(means->frames) + BRIGHTNESS_LEVELS;
    g_autoptr(SsImage) before = ss_brightness_level(work, means->frames, from, level);
    if (!before) {
        return NULL;
    }
    const float step = (float)(1 << level);
    g_autoptr(SsImage) light = ss_floats_like(before, 2);
    SS_LAUNCH_OVER(work->device, SsSurveyLight, light->plane, .back = back,
                   .brightness = here->brightness->plane, .before = before->plane, .step = step,
                   .tolerance =
                       LIGHT_TOLERANCE * (1 + sqrtf(here->noise.variance[SS_NOISE_SCALES - 1][0]) / step),
                   .light = light->plane);
    ss_image_replace(&light, ss_floats_halved(light, 0));
    return ss_floats_blurred(light,
                             (ss_noise_lasts(&here->noise) ? 2 * LIGHT_SIGMA : LIGHT_SIGMA) / (2 * step));
}

/* Its noise is the same again, and must not count twice. */
static bool is_repeat(SsWork *work, const SsMeans *means, const SsMeansOnFrame *here, int from)
{
    const int level = ss_matching_level(means->frames) + BRIGHTNESS_LEVELS;
    g_autoptr(SsImage) before =
        here->noise.repeated > 0 ? ss_brightness_level(work, means->frames, from, level) : NULL;
    if (!before) {
        return false;
    }
    g_autofree float *earlier = ss_image_read(before);
    g_autofree float *later = ss_image_read(here->brightness);
    const int count = before->plane.width * before->plane.height;
    float change = 0;
    for (int i = 0; i < count; i++) {
        change += ss_square(later[i] - earlier[i]) / (float)count;
    }
    return change * (float)(1 << 2 * level) < REPEAT_SHARE * here->measured.variance[0][0];
}

static const SsRelay relay;

static SsRecord *make_mean(SsWork *work, SsRequest request, SsRelayStep *step)
{
    const SsMeans *means = request.user;
    const SsWindow stretch = stretch_in(request);
    const SsRecord *before = step->records[0];
    const int from = step->parents.requests[0].frame;
    g_autoptr(SsImage) nodes = before ? ss_flow_to_next(work, means->frames, MIN(from, request.frame)) : NULL;
    g_auto(SsMeansOnFrame) here = {0};
    if (!look_at(work, means, request.frame, CLAMP(request.frame, stretch.first, stretch.last), &here)) {
        return NULL;
    }
    if (before && is_repeat(work, means, &here, from)) {
        return ss_record_ref(before);
    }
    SsFrameFormat deep = *ss_frame_format(here.frame);
    deep.colour.bits = 16;
    deep.colour.alpha = false;
    g_autoptr(SsFrame) planes =
        before ? ss_frame_new(work->device, &deep) : ss_frame_recoded(here.frame, &deep.colour);
    SsRecord *mean = SS_RECORD_OF(deep);
    for (int i = 0; i < 3; i++) {
        const SsChannel channel = ss_frame_channel(planes, i);
        const SsSize blocks = {ss_divide_up(channel.plane.width + 4, 8),
                               ss_divide_up(channel.plane.height + 4, 8)};
        /* In colour that is not subsampled, the edges of one grid are too fine to show. */
        const int layers = (i > 0 && !deep.colour.halved_x ? 1 : 2) * SS_MEAN_LAYERS;
        mean->images[i] = ss_image_ref(planes->images[i]);
        mean->images[BLOCKS + i] = before ? ss_floats_new(work->device, blocks, layers)
                                          : ss_floats_filled(work->device, blocks, layers, 1);
    }

    const SsWayBack back = {ss_flow_of(nodes, ss_matching_level(means->frames)), from < request.frame};
    g_autoptr(SsImage) light = before ? change_of_light(work, means, &here, from, back) : NULL;
    for (int i = 0; light && i < 3; i++) {
        carry_channel(&here,
                      (SsPlanBlocks){.back = back,
                                     .light = ss_plane_of(i ? NULL : light),
                                     .brightness = here.brightness->plane,
                                     .noise = here.noise},
                      before, i, mean);
    }
    if (before && (from < stretch.first || from > stretch.last)) {
        ss_cache_retire(work->cache, ss_relay_key(&relay, step->parents.requests[0]));
    }
    return mean;
}

static const SsRelay relay = {mean_before, make_mean};

static bool is_going_backwards(SsWork *work, const SsMeans *means, int frame)
{
    SsRequest request = request_for(means, frame, -1);
    for (const int last = with_run_in(means, stretch_in(request)).last; request.frame <= last;
         request.frame++) {
        const SsCacheState state = ss_cache_state(work->cache, ss_relay_key(&relay, request));
        if (state != SS_CACHE_MISSING) {
            return state == SS_CACHE_UNDER_WAY;
        }
    }
    return false;
}

bool ss_means_on_frame(SsWork *work, const SsMeans *means, int frame, SsMeansOnFrame *found)
{
    const SsWindow stretch = stretch_of(means, frame);
    const SsWindow run = with_run_in(means, stretch);
    const SsColourFormat planes = planes_for(work, means->frames);
    if (ss_cache_state(work->cache, ss_relay_key(&relay, request_for(means, frame, -1))) ==
        SS_CACHE_MISSING) {
        ss_window_prefetch(work, means->frames, run);
        ss_flow_prefetch(work, means->frames, run);
    }
    ss_noise_prefetch(work, means->frames, stretch, &planes);
    if (!look_at(work, means, frame, frame, found)) {
        return false;
    }
    /* The way back is the longer one. A worker that would wait for it goes forwards meanwhile, and then
     * decodes. */
    for (int ahead = frame; ahead <= stretch.last && is_going_backwards(work, means, frame); ahead++) {
        ss_relay_prefetch(work, &relay, request_for(means, ahead, 1));
    }
    for (int ahead = run.last + 1; ahead < MIN(run.last + means->run_in, means->frames->frames) &&
                                   is_going_backwards(work, means, frame);
         ahead++) {
        ss_level_prefetch(work, means->frames, ahead);
    }
    found->means[SS_FUSING_BACKWARDS] = ss_relayed(work, &relay, request_for(means, frame, -1));
    found->means[SS_FUSING_FORWARDS] = ss_relayed(work, &relay, request_for(means, frame, 1));
    return ss_work_continues(work);
}

void ss_means_on_frame_clear(SsMeansOnFrame *found)
{
    ss_record_unref(found->frame);
    ss_record_unref(found->means[0]);
    ss_record_unref(found->means[1]);
    ss_image_unref(found->brightness);
}

SsImage *ss_means_fused(const SsMeansOnFrame *found, int channel, SsImage **cells)
{
    const SsImage *own = found->frame->images[channel];
    SsRecord *const *means = found->means;
    *cells = ss_floats_new(own->device, ss_size_halved(ss_size_halved(ss_image_size(own))), SS_FUSING_LAYERS);
    SS_LAUNCH_OVER(
        own->device, SsWeighMeans, (*cells)->plane,
        .blocks = {means[0]->images[BLOCKS + channel]->plane, means[1]->images[BLOCKS + channel]->plane},
        .overlap = recipe_for(&found->noise, channel).overlap, .brightness = found->brightness->plane,
        .noise = found->noise, .cells = (*cells)->plane);
    SsImage *fused = ss_floats_like(own, 1);
    SS_LAUNCH_OVER(own->device, SsFuseMeans, own->plane, .frame = ss_frame_channel(found->frame, channel),
                   .means = {ss_frame_channel(means[0], channel), ss_frame_channel(means[1], channel)},
                   .cells = (*cells)->plane, .fused = fused->plane);
    return fused;
}

/* Takes the share of the aligner's frame out of what is `left` of one mean's. */
static SsGrid *take_share(const SsRecord *mean, bool is_start, const SsAligner *aligner, SsGrid *left)
{
    g_autoptr(SsGrid) blocks = ss_grid_from_image(mean->images[BLOCKS], left->area);
    g_autofree float *nodes = aligner->nodes ? ss_image_read(aligner->nodes) : NULL;
    SsGrid *share = ss_grid_copy(left);
    SS_EACH_CELL (left, x, y) {
        SsPoint there = ss_grid_position(left, x, y);
        if (nodes) {
            ss_flow_follow(ss_flow_on_host(aligner, nodes), &there.x, &there.y);
        }
        *ss_grid_at(left, 0, x, y) *= is_start ? 0 : ss_grid_sample(blocks, SS_MEAN_KEPT, there);
        *ss_grid_at(share, 0, x, y) -= *ss_grid_at(left, 0, x, y);
    }
    return share;
}

void ss_means_note(SsWork *work, const SsMeans *means, int frame, const SsImage *cells)
{
    g_autoptr(SsGrid) shares = ss_grid_from_image(cells, ss_bounds_of_size(means->frames->size));
    g_autoptr(SsGrid) own = ss_grid_like(shares, 1);
    for (int side = 0; side < 2; side++) {
        SsRequest request = request_for(means, frame, side ? -1 : 1);
        const SsWindow run = with_run_in(means, stretch_in(request));
        g_auto(SsAligner) aligner = ss_aligner_start(means->frames, frame, side ? 1 : -1);
        g_autoptr(SsGrid) left = ss_grid_resampled(shares, side, shares, 0);
        do {
            request.frame = aligner.source;
            g_autoptr(SsRecord) mean = ss_relayed(work, &relay, request);
            g_autoptr(SsGrid) share =
                mean ? take_share(mean, mean_before(work, request).count == 0, &aligner, left) : NULL;
            for (int i = 0; !aligner.nodes && i < ss_grid_cells(own); i++) {
                own->values[i] += 0.5F - left->values[i];
            }
            g_autoptr(SsImage) weights =
                share && aligner.nodes ? ss_grid_to_image(share, work->device) : NULL;
            if (weights) {
                ss_provenance_note(
                    work, (SsContribution){aligner.source, SS_WEIGHT_OWN, weights, .flow = aligner.flow});
            }
        } while (abs(aligner.source - frame) < NOTED_FRAMES && ss_aligner_step(work, &aligner, run));
    }
    g_autoptr(SsImage) weights = ss_grid_to_image(own, work->device);
    ss_provenance_note(work, (SsContribution){frame, SS_WEIGHT_OWN, weights});
}

void ss_means_retire(SsWork *work, const SsMeans *means, int frame, int direction)
{
    ss_cache_retire(work->cache, ss_relay_key(&relay, request_for(means, frame, direction)));
}

void ss_means_retire_frame(SsWork *work, const SsMeans *means, int frame)
{
    ss_cache_retire(work->cache, ss_request_key(recode, (SsRequest){means->frames, frame}));
    ss_levels_retire(work, means->frames, frame);
}
