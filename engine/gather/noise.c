#include "engine/gather/noise.h"

#include "engine/frames/relay.h"
#include "engine/motion/align.h"

#define ANCHOR_SPACING 16
/* Codecs copy a block's noise into the next frames, so it is compared near by and farther off. */
#define NEAR_DISTANCE 2
#define FAR_DISTANCE SS_NOISE_REACH
/* In one survey. More would only take longer. */
#define MOST_BLOCKS 1000
/* A side on which frames differ this many times more than on the other lies across a cut. */
#define ACROSS_A_CUT 5.0F
#define FLAT_SHARE 0.35
/* A codec wipes the noise out of some blocks and leaves it in others, so more of them are needed to measure
 * it. */
#define CODED_SHARE 0.7
/* Such noise is worst in those others, so its variance is taken to be this many times its average. Colour has
 * little detail to lose. */
#define CODED_CAUTION 2.6F
#define CODED_COLOUR_CAUTION 16.0F
/* How much of it a codec keeps hardly follows the brightness. */
#define CODED_BRIGHTNESS_POWER 0.2F

#define FEWEST_IN_A_BIN 12
#define LEAST_VARIANCE 0.02F
#define MEASURES (3 * SS_NOISE_SCALES)
#define NOISE_FLOATS ((int)(sizeof(SsNoise) / sizeof(float)))

typedef struct {
    float brightness;
    float texture;
    float variance[MEASURES];
    float detail[MEASURES]; /* of the two sightings together: noise and picture */
    bool is_repeat;
} Block;

/* Adds the blocks that a frame shares with a source, which may be the frame itself. */
static void survey(SsWork *work, const SsAligner *aligner, const SsColourFormat *planes, GArray *blocks)
{
    const SsSize size = aligner->frames->size;
    const int spacing =
        SS_NOISE_BLOCK * (int)ceil(sqrt((double)size.width * size.height / MOST_BLOCKS) / SS_NOISE_BLOCK);
    const SsSize grid = {(size.width + spacing - SS_NOISE_BLOCK) / spacing,
                         (size.height + spacing - SS_NOISE_BLOCK) / spacing};
    g_autoptr(SsFrame) own = ss_source_frame(work, aligner->frames, aligner->target);
    g_autoptr(SsFrame) other = ss_source_frame(work, aligner->frames, aligner->source);
    if (!other || grid.width == 0 || grid.height == 0) {
        return;
    }
    g_autoptr(SsFrame) target = ss_frame_recoded(own, planes);
    g_autoptr(SsFrame) source = ss_frame_recoded(other, planes);
    g_autoptr(SsImage) unmoved = ss_floats_filled(work->device, (SsSize){1, 1}, 2, 0);
    g_autoptr(SsImage) table = ss_floats_new(work->device, grid, SS_SURVEY_LAYERS);
    SsNoiseSurvey job = {.flow = aligner->nodes ? aligner->flow : (SsFlow){unmoved->plane, 1},
                         .spacing = spacing,
                         .survey = table->plane};
    for (int i = 0; i < 3; i++) {
        job.target[i] = ss_frame_channel(target, i);
        job.source[i] = ss_frame_channel(source, i);
    }
    ss_device_launch(work->device, SS_KERNEL_ID_SsNoiseSurvey, &job, ss_area_of(grid));
    g_autofree float *values = ss_image_read(table);
    const size_t count = (size_t)grid.width * (size_t)grid.height;
    for (size_t i = 0; i < count; i++) {
        Block block = {.brightness = values[i]};
        /* A frozen picture shows its noise in the sum alone, at twice the variance. */
        const bool is_repeat = block.is_repeat = values[SS_SURVEY_DIFFERENCE * count + i] == 0;
        for (size_t measure = 0; measure < (size_t)MEASURES; measure++) {
            const float sum = values[(SS_SURVEY_SUM + measure) * count + i];
            block.variance[measure] = is_repeat
                                          ? fminf(sum, values[(SS_SURVEY_SUM + measure % 3) * count + i]) / 2
                                          : values[(SS_SURVEY_DIFFERENCE + measure) * count + i];
            block.detail[measure] = sum;
            block.texture += sum;
        }
        if (block.brightness >= 0 && block.variance[0] > 0) {
            g_array_append_val(blocks, block);
        }
    }
}

static int bin_of(const Block *block)
{
    return CLAMP((int)lroundf(block->brightness * (SS_NOISE_BINS - 1) / 255), 0, SS_NOISE_BINS - 1);
}

static int compare_texture(const void *a, const void *b)
{
    return (((const Block *)a)->texture > ((const Block *)b)->texture) -
           (((const Block *)a)->texture < ((const Block *)b)->texture);
}

/* The flattest blocks of each brightness, where a slip in alignment shows least. They are judged by
 * the sum of the two sightings, which tells nothing about the noise in their difference. */
static GArray *keep_flat(GArray *blocks, double share)
{
    int room[SS_NOISE_BINS] = {0};
    for (guint i = 0; i < blocks->len; i++) {
        room[bin_of(&g_array_index(blocks, Block, i))]++;
    }
    for (int bin = 0; bin < SS_NOISE_BINS; bin++) {
        room[bin] = (int)ceil(room[bin] * share);
    }
    g_array_sort(blocks, compare_texture);
    GArray *flat = g_array_new(FALSE, FALSE, sizeof(Block));
    for (guint i = 0; i < blocks->len; i++) {
        if (room[bin_of(&g_array_index(blocks, Block, i))]-- > 0) {
            g_array_append_val(flat, g_array_index(blocks, Block, i));
        }
    }
    return flat;
}

/* A bin with few blocks follows its nearest full one. No bin may be far above the rest, because a
 * brightness that only textured things have would read as noisy. */
static void fit_brightness(const GArray *flat, SsNoise *noise)
{
    g_autofree float *values = g_new(float, flat->len + 1);
    float levels[SS_NOISE_BINS] = {0};
    float overall = 0;
    for (int bin = -1; bin < SS_NOISE_BINS; bin++) {
        size_t count = 0;
        for (guint i = 0; i < flat->len; i++) {
            const Block *block = &g_array_index(flat, Block, i);
            if (bin < 0 || bin_of(block) == bin) {
                values[count++] = block->variance[0] + block->variance[1] + block->variance[2];
            }
        }
        *(bin < 0 ? &overall : &levels[bin]) =
            bin < 0 || count >= FEWEST_IN_A_BIN ? ss_percentile(values, count, 0.4) : 0;
    }
    for (int bin = 0; bin < SS_NOISE_BINS; bin++) {
        float level = levels[bin];
        for (int away = 1; level == 0 && away < SS_NOISE_BINS; away++) {
            level = fmaxf(levels[MAX(bin - away, 0)], levels[MIN(bin + away, SS_NOISE_BINS - 1)]);
        }
        noise->by_brightness[bin] = level > 0 ? ss_clamp(level / overall, 0.1F, 3) : 1;
    }
}

/* Aliasing and slips also differ between sightings, but only noise is in the flattest blocks too.
 * The margin covers how far below their mean the least of many variances fall. */
static void cap_by_flattest(const GArray *flat, SsNoise *noise)
{
    const float margin = 1.45F;
    g_autofree float *values = g_new(float, flat->len + 1);
    for (guint i = 0; i < flat->len; i++) {
        const Block *block = &g_array_index(flat, Block, i);
        values[i] = block->detail[0] / ss_noise_at_brightness(noise, block->brightness);
    }
    const float share = fminf(margin * ss_percentile(values, flat->len, 0.04) / noise->variance[0][0], 1);
    for (int measure = 0; measure < MEASURES; measure++) {
        noise->variance[measure / 3][measure % 3] =
            fmaxf(noise->variance[measure / 3][measure % 3] * share, LEAST_VARIANCE);
    }
}

static SsNoise fit_variances(const GArray *flat)
{
    /* What brings the 35th percentile of a block's variance to its mean, with 192, 48 and 12 samples. */
    const float unbiased[SS_NOISE_SCALES] = {1.043F, 1.097F, 1.245F};
    g_autofree float *values = g_new(float, flat->len + 1);
    SsNoise noise = {0};
    fit_brightness(flat, &noise);
    for (int measure = 0; measure < MEASURES; measure++) {
        for (guint i = 0; i < flat->len; i++) {
            const Block *block = &g_array_index(flat, Block, i);
            values[i] = block->variance[measure] / ss_noise_at_brightness(&noise, block->brightness);
        }
        noise.variance[measure / 3][measure % 3] =
            fmaxf(ss_percentile(values, flat->len, 0.35) * unbiased[measure / 3], LEAST_VARIANCE);
    }
    return noise;
}

/* Errs on the low side, so that a clean picture is left alone. */
static SsNoise fit_cautiously(GArray *blocks)
{
    g_autoptr(GArray) flat = keep_flat(blocks, FLAT_SHARE);
    SsNoise noise = fit_variances(flat);
    /* In a picture that is texture all over, brightness also changes by aliasing and by slips. Colour
     * does so far less, and shows how the noise itself grows with scale. */
    for (int scale = 1; scale < SS_NOISE_SCALES; scale++) {
        const float growth = (noise.variance[scale][1] + noise.variance[scale][2]) /
                             (noise.variance[0][1] + noise.variance[0][2]);
        noise.variance[scale][0] = fminf(noise.variance[scale][0], noise.variance[0][0] * fmaxf(growth, 1));
    }
    cap_by_flattest(flat, &noise);
    return noise;
}

static SsNoise fit_generously(GArray *blocks)
{
    g_autoptr(GArray) flat = keep_flat(blocks, CODED_SHARE);
    return fit_variances(flat);
}

static float lower_quartile(const GArray *blocks)
{
    g_autofree float *values = g_new(float, blocks->len + 1);
    for (guint i = 0; i < blocks->len; i++) {
        values[i] =
            g_array_index(blocks, Block, i).is_repeat ? 0 : g_array_index(blocks, Block, i).variance[0];
    }
    return ss_percentile(values, blocks->len, 0.25);
}

enum { NEXT, NEAR, FAR, DISTANCES };

static float colour_variance(const SsNoise *noise, int scale)
{
    return (noise->variance[scale][1] + noise->variance[scale][2]) / 2;
}

/* From 0 to 1. A camera's noise, once demosaiced and coded, is coarse, and is as large near by as it is
 * farther off. What differs in a clean picture comes from slips, which keep growing with distance. So does
 * noise that a codec copies for long, but unlike slips it is about as strong in colour as in brightness. */
static float how_coded(const SsNoise *near, const SsNoise *far)
{
    const float own = near->variance[1][0];
    const float colour = colour_variance(near, 1);
    return fmaxf(ss_ease(own / near->variance[0][0], 2.5F, 3.5F) *
                     ss_ease(own / far->variance[1][0], 0.36F, 0.48F) * ss_ease(own, 12, 30),
                 ss_ease(colour, 1.5F, 4) * ss_ease(colour / own, 0.25F, 0.5F) *
                     ss_ease(colour_variance(far, 1) / colour, 1.3F, 1.8F) *
                     ss_ease(colour_variance(near, 2) / colour_variance(near, 0), 1.8F, 2.8F));
}

static SsNoise fit_noise(GArray *const blocks[DISTANCES])
{
    const bool has_repeats = lower_quartile(blocks[NEXT]) < 0.12F * lower_quartile(blocks[FAR]) &&
                             2 * fit_cautiously(blocks[FAR]).variance[0][0] > lower_quartile(blocks[FAR]);
    SsNoise noise = fit_cautiously(blocks[has_repeats ? FAR : NEAR]);
    const SsNoise near = fit_generously(blocks[NEAR]);
    const SsNoise far = fit_generously(blocks[FAR]);
    const float is_coded = how_coded(&near, &far);
    for (int measure = 0; measure < MEASURES; measure++) {
        float *variance = &noise.variance[measure / 3][measure % 3];
        const float coded =
            fminf(far.variance[measure / 3][measure % 3], 3 * near.variance[measure / 3][measure % 3]) *
            (measure % 3 ? CODED_COLOUR_CAUTION : CODED_CAUTION);
        *variance = ss_mix(*variance, fmaxf(coded, *variance), is_coded);
    }
    for (int bin = 0; bin < SS_NOISE_BINS; bin++) {
        noise.by_brightness[bin] =
            ss_mix(noise.by_brightness[bin], powf(far.by_brightness[bin], CODED_BRIGHTNESS_POWER), is_coded);
    }
    noise.lasting = is_coded;
    noise.repeated = has_repeats;
    return noise;
}

static SsRecord *make_estimate(SsWork *work, SsRequest request)
{
    const SsSource *frames = request.source;
    const int frame = request.frame;
    static const int distances[DISTANCES] = {1, NEAR_DISTANCE, FAR_DISTANCE};
    g_auto(SsAligner) earlier = ss_aligner_start(frames, frame, -1);
    g_auto(SsAligner) later = ss_aligner_start(frames, frame, 1);
    g_autoptr(GPtrArray) lists = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (int i = 0; i < DISTANCES; i++) {
        GArray *blocks = g_array_new(FALSE, FALSE, sizeof(Block));
        g_ptr_array_add(lists, blocks);
        const SsWindow window = ss_source_window(work, frames, frame, distances[i], distances[i]);
        while (ss_aligner_step(work, &earlier, window) || ss_aligner_step(work, &later, window)) {
        }
        g_autoptr(GArray) after = g_array_new(FALSE, FALSE, sizeof(Block));
        if (earlier.source != frame) {
            survey(work, &earlier, request.user, blocks);
        }
        if (later.source != frame || blocks->len == 0) {
            survey(work, &later, request.user, after);
        }
        const float levels[2] = {lower_quartile(blocks), lower_quartile(after)};
        const bool is_cut = fminf(levels[0], levels[1]) > 0 &&
                            fmaxf(levels[0], levels[1]) > ACROSS_A_CUT * fminf(levels[0], levels[1]);
        g_array_set_size(blocks, is_cut && levels[0] > levels[1] ? 0 : blocks->len);
        g_array_append_vals(blocks, after->data, is_cut && levels[1] > levels[0] ? 0 : after->len);
    }
    const SsNoise noise = fit_noise((GArray *const *)lists->pdata);
    return SS_RECORD_OF(noise);
}

static SsRequest anchor_request(const SsSource *frames, int frame, const SsColourFormat *planes)
{
    return (SsRequest){frames, frame, planes->opponent, .user = planes, .keeping = SS_KEEP_ON_DISK};
}

void ss_noise_prefetch(SsWork *work, const SsSource *frames, SsWindow window, const SsColourFormat *planes)
{
    for (int i = 0; i < 2; i++) {
        const int frame = i ? window.last : window.first;
        const SsAnchors anchors =
            ss_anchors_round(ss_source_shot(work, frames, frame), frame, ANCHOR_SPACING);
        ss_prefetch(work, make_estimate, anchor_request(frames, i ? anchors.later : anchors.earlier, planes));
    }
}

bool ss_noise_estimate(SsWork *work, const SsSource *frames, int frame, const SsColourFormat *planes,
                       SsNoise *noise)
{
    const SsAnchors anchors = ss_anchors_round(ss_source_shot(work, frames, frame), frame, ANCHOR_SPACING);
    float ends[2][NOISE_FLOATS] = {0};
    for (int i = 0; i < 2; i++) {
        SS_RECORD_TAKE(ss_cached(work, make_estimate,
                                 anchor_request(frames, i ? anchors.later : anchors.earlier, planes)),
                       ends[i]);
    }
    for (int i = 0; i < NOISE_FLOATS; i++) {
        ends[0][i] = ss_mix(ends[0][i], ends[1][i], anchors.share);
    }
    memcpy(noise, ends[0], sizeof *noise);
    return ss_work_continues(work);
}

SsNoise ss_noise_scaled(SsNoise noise, float brightness, float colour)
{
    for (int measure = 0; measure < MEASURES; measure++) {
        noise.variance[measure / 3][measure % 3] *= ss_square(measure % 3 ? colour : brightness);
    }
    return noise;
}

float ss_noise_sigma(const SsNoise *noise, float brightness)
{
    return sqrtf((noise->variance[0][0] + noise->variance[0][1] + noise->variance[0][2]) / 3 *
                 ss_noise_at_brightness(noise, brightness));
}

bool ss_noise_lasts(const SsNoise *noise)
{
    return noise->lasting > 0.5F;
}
