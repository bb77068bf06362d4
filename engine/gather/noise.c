#include "engine/gather/noise.h"

#include "engine/motion/align.h"

#define ANCHOR_SPACING 16
/* Codecs copy a block's noise into the next frame, so the comparison reaches a little farther. */
#define COMPARED_DISTANCE 2
#define FLAT_SHARE 0.35
#define FEWEST_IN_A_BIN 12
#define LEAST_VARIANCE 0.02F
#define MEASURES (3 * SS_NOISE_SCALES)
#define NOISE_FLOATS ((int)(sizeof(SsNoise) / sizeof(float)))

typedef struct {
    float brightness;
    float texture;
    float variance[MEASURES];
    float detail[MEASURES]; /* of the two sightings together: noise and picture */
} Block;

/* Adds the blocks that a frame shares with a source, which may be the frame itself. */
static void survey(SsWork *work, const SsAligner *aligner, GArray *blocks)
{
    const SsSize grid = {aligner->frames->size.width / SS_NOISE_BLOCK,
                         aligner->frames->size.height / SS_NOISE_BLOCK};
    g_autoptr(SsImage) target = ss_source_picture(work, aligner->frames, aligner->target);
    g_autoptr(SsImage) source = ss_source_picture(work, aligner->frames, aligner->source);
    if (!source || grid.width == 0 || grid.height == 0) {
        return;
    }
    ss_image_replace(&target, ss_picture_opponent(target));
    ss_image_replace(&source, ss_picture_opponent(source));
    g_autoptr(SsImage) unmoved = ss_floats_filled(work->device, (SsSize){1, 1}, 2, 0);
    g_autoptr(SsImage) table = ss_floats_new(work->device, grid, SS_SURVEY_LAYERS);
    SS_LAUNCH_OVER(work->device, SsNoiseSurvey, grid, target->plane, source->plane,
                   aligner->nodes ? aligner->flow : (SsFlow){unmoved->plane, 1}, table->plane);
    g_autofree float *values = ss_image_read(table);
    const size_t count = (size_t)grid.width * (size_t)grid.height;
    for (size_t i = 0; i < count; i++) {
        Block block = {.brightness = values[i]};
        /* A frozen picture shows its noise in the sum alone, at twice the variance. */
        const bool is_repeat = values[SS_SURVEY_DIFFERENCE * count + i] == 0;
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
static GArray *keep_flat(GArray *blocks)
{
    int room[SS_NOISE_BINS] = {0};
    for (guint i = 0; i < blocks->len; i++) {
        room[bin_of(&g_array_index(blocks, Block, i))]++;
    }
    for (int bin = 0; bin < SS_NOISE_BINS; bin++) {
        room[bin] = (int)ceil(room[bin] * FLAT_SHARE);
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

static SsNoise fit_noise(GArray *blocks)
{
    /* What brings the 35th percentile of a block's variance to its mean, with 192, 48 and 12 samples. */
    const float unbiased[SS_NOISE_SCALES] = {1.043F, 1.097F, 1.245F};
    g_autoptr(GArray) flat = keep_flat(blocks);
    g_autofree float *values = g_new(float, flat->len + 1);
    SsNoise noise;
    fit_brightness(flat, &noise);
    for (int measure = 0; measure < MEASURES; measure++) {
        for (guint i = 0; i < flat->len; i++) {
            const Block *block = &g_array_index(flat, Block, i);
            values[i] = block->variance[measure] / ss_noise_at_brightness(&noise, block->brightness);
        }
        noise.variance[measure / 3][measure % 3] =
            fmaxf(ss_percentile(values, flat->len, 0.35) * unbiased[measure / 3], LEAST_VARIANCE);
    }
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

static SsImage *make_estimate(SsWork *work, const SsSource *frames, int frame, int unused G_GNUC_UNUSED)
{
    const SsSolvedFrame *solved = ss_work_solved(work, frame);
    const SsWindow window = {MAX(solved->shot_first, frame - COMPARED_DISTANCE),
                             MIN(solved->shot_last, frame + COMPARED_DISTANCE)};
    g_autoptr(GArray) blocks = g_array_new(FALSE, FALSE, sizeof(Block));
    for (int direction = -1; direction <= 1; direction += 2) {
        g_auto(SsAligner) aligner = ss_aligner_start(frames, frame, direction);
        while (ss_aligner_step(work, &aligner, window)) {
        }
        if (aligner.source != frame || (direction > 0 && blocks->len == 0)) {
            survey(work, &aligner, blocks);
        }
    }
    const SsNoise noise = fit_noise(blocks);
    return ss_floats_holding(work->device, &noise, sizeof noise);
}

bool ss_noise_estimate(SsWork *work, const SsSource *frames, int frame, SsNoise *noise)
{
    const SsSolvedFrame *solved = ss_work_solved(work, frame);
    const int earlier = frame - (frame - solved->shot_first) % ANCHOR_SPACING;
    const int later = frame > earlier ? MIN(earlier + ANCHOR_SPACING, solved->shot_last) : earlier;
    g_autoptr(SsImage) first = ss_source_cached(work, frames, make_estimate, earlier, 0);
    g_autoptr(SsImage) second = ss_source_cached(work, frames, make_estimate, later, 0);
    if (!second) {
        return false;
    }
    g_autofree float *mixed = ss_image_read(first);
    g_autofree float *other = ss_image_read(second);
    for (int i = 0; i < NOISE_FLOATS; i++) {
        mixed[i] = ss_mix(mixed[i], other[i], (float)(frame - earlier) / (float)MAX(later - earlier, 1));
    }
    memcpy(noise, mixed, sizeof *noise);
    return ss_work_continues(work);
}

SsNoise ss_noise_scaled(SsNoise noise, float factor)
{
    for (int measure = 0; measure < MEASURES; measure++) {
        noise.variance[measure / 3][measure % 3] *= factor * factor;
    }
    return noise;
}

float ss_noise_sigma(const SsNoise *noise, float brightness)
{
    return sqrtf((noise->variance[0][0] + noise->variance[0][1] + noise->variance[0][2]) / 3 *
                 ss_noise_at_brightness(noise, brightness));
}
