/* The network against its reference implementation. */
#include "engine/networks/models.h"
#include "engine/networks/sam.h"
#include "tests/support/support.h"

static bool is_in_disc(int x, int y, int middle)
{
    return hypot(x - middle, y - 170) < 96;
}

static SsRecord *encode_disc_on_waves(SsWork *work, int middle)
{
    const SsSize size = {SS_SAM_PIXELS, SS_SAM_PIXELS};
    g_autoptr(SsGrid) picture = ss_grid_new(size, 3, ss_bounds_of_size(size));
    for (int c = 0; c < 3; c++) {
        SS_EACH_CELL (picture, x, y) {
            *ss_grid_at(picture, c, x, y) =
                (float)(is_in_disc(x, y, middle) ? 220 - 70 * c
                                                 : 100 + 50 * sin(x * 0.07 * (c + 1)) * cos(y * 0.05));
        }
    }
    return ss_sam_encode(work, ss_segmenter_for(work), picture);
}

/* At places spread evenly from the first value to the last. */
static void assert_samples(const float *values, int count, const float *wanted, int samples, float tolerance)
{
    for (int i = 0; i < samples; i++) {
        g_assert_cmpfloat_with_epsilon(values[(count - 1) * i / (samples - 1)], wanted[i], tolerance);
    }
}

static void assert_matrix(const SsImage *matrix, const float wanted[8])
{
    g_autofree float *values = ss_image_read(matrix);
    assert_samples(values, matrix->plane.width * matrix->plane.height, wanted, 8, 0.003F);
}

/* The values are those of Transformers 5.27, set to 384 pixels, windows of 8, 4, 12 and 6, and no pointers.
 */
static void *compare_with_reference(SsWork *work, int unused G_GNUC_UNUSED, void *user)
{
    const SsWeights *sam = ss_segmenter_for(work);
    const SsSize size = {SS_SAM_PIXELS, SS_SAM_PIXELS};
    g_autoptr(SsRecord) first = encode_disc_on_waves(work, 192);
    assert_matrix(first->images[SS_SAM_TOKENS],
                  (float[]){-0.0632F, -0.3118F, -0.3402F, -0.0258F, 0.2977F, 0.0933F, 0.2949F, 0.1922F});
    SsVerdict verdict;
    g_autoptr(SsGrid) logits =
        ss_sam_decode(work, sam, first, ss_bounds_of_size(size),
                      &(SsPrompt){{90, 70, 292, 270}, 1, {{192, 170}}, {true}}, &verdict);
    assert_samples(
        ss_grid_layer(logits, 1), 3 * ss_grid_cells(logits),
        (float[]){-5.9771F, -4.5636F, -5.2817F, 1.9926F, -7.8670F, -10.6660F, -10.3087F, -12.0742F}, 8,
        0.05F);
    assert_samples(verdict.quality + 1, 3, (float[]){0.9841F, 0.9838F, 0.9936F}, 3, 0.001F);

    g_autoptr(SsGrid) disc = ss_grid_new(size, 1, ss_bounds_of_size(size));
    SS_EACH_CELL (disc, x, y) {
        *ss_grid_at(disc, 0, x, y) = is_in_disc(x, y, 192);
    }
    g_autoptr(SsImage) memory = ss_sam_memorise(work, sam, first, disc);
    assert_matrix(memory,
                  (float[]){0.5534F, -0.3956F, 0.0202F, 0.1830F, 0.4395F, 0.0954F, -0.2642F, -0.1062F});
    g_autoptr(SsRecord) second = encode_disc_on_waves(work, 230);
    g_autoptr(SsImage) recalled = ss_sam_recall(work, sam, second, (SsImage *[]){memory, memory}, 2);
    assert_matrix(recalled,
                  (float[]){0.3328F, 0.4206F, 0.6677F, -0.9435F, 2.7700F, 0.0474F, 0.1477F, -0.0881F});
    g_free(ss_sam_decode(work, sam, second, disc->area, &(SsPrompt){.recalled = recalled}, &verdict));
    g_assert_cmpfloat_with_epsilon(verdict.presence, 11.5488F, 0.05F);
    return user;
}

static void test_reference(void)
{
    if (ss_test_use_models()) {
        ss_shell("ffmpeg -v error -f lavfi -i color=s=32x32 -frames:v 1 any.png");
        g_autoptr(SsScene) scene =
            ss_scene_open("any.png", &(SsAnalysisSettings){SS_DEFAULT_RATE}, &(SsResources){0}, NULL);
        g_assert_nonnull(ss_scene_run(scene, &(SsJob){0}, compare_with_reference, NULL, 0, scene, NULL));
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/models/reference", test_reference);

    return ss_test_run();
}
