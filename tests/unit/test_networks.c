/* The networks against their reference implementation. */
#include "engine/networks/dino.h"
#include "engine/networks/models.h"
#include "engine/networks/sam.h"
#include "tests/support/support.h"

/* A disc on waves. */
static SsGrid *picture_of(SsSize size)
{
    SsGrid *picture = ss_grid_new(size, 3, ss_bounds_of_size(size));
    for (int c = 0; c < 3; c++) {
        SS_EACH_CELL (picture, x, y) {
            const bool is_inside = hypot(x - size.width * 0.5, y - size.height * 0.45) < size.height * 0.25;
            *ss_grid_at(picture, c, x, y) =
                (float)(is_inside ? 220 - 70 * c : 100 + 50 * sin(x * 0.07 * (c + 1)) * cos(y * 0.05));
        }
    }
    return picture;
}

/* At places spread evenly from the first value to the last. */
static void assert_samples(const float *values, int count, const float *wanted, int samples, float tolerance)
{
    for (int i = 0; i < samples; i++) {
        g_assert_cmpfloat_with_epsilon(values[(count - 1) * i / (samples - 1)], wanted[i], tolerance);
    }
}

/* The values are those of Transformers 4.46. DINOv2 was read after its ninth block and final norm. SAM was
 * given the top left 14 x 14 of its position tables. */
static void *compare_with_reference(SsWork *work, int unused G_GNUC_UNUSED, void *user)
{
    SsWeights *const *models = ss_models_for(work);
    g_autoptr(SsGrid) small = picture_of((SsSize){112, 84});
    g_autoptr(SsImage) features = ss_dino_describe(work, models[SS_MODEL_DINO], small);
    g_autofree float *described = ss_image_read(features);
    assert_samples(described, 18432,
                   (float[]){-2.1199F, -1.9568F, 1.7736F, 0.4007F, 2.6907F, 0.1186F, 2.6389F, -11.4991F}, 8,
                   0.01F);

    g_autoptr(SsGrid) large = picture_of((SsSize){224, 224});
    g_autoptr(SsImage) encoded = ss_sam_encode(work, models[SS_MODEL_SAM], large);
    g_autofree float *tokens = ss_image_read(encoded);
    assert_samples(tokens, 50176,
                   (float[]){-0.0283F, 0.0478F, 0.0012F, 0.0255F, 0.0092F, 0.0344F, 0.0117F, -0.0058F}, 8,
                   0.001F);
    float quality[SS_SAM_MASKS];
    g_autoptr(SsGrid) logits =
        ss_sam_decode(work, models[SS_MODEL_SAM], encoded, large,
                      &(SsPrompt){{50, 40, 172, 160}, 1, {{112, 100}}, {true}}, quality);
    assert_samples(
        logits->values, 12544,
        (float[]){-11.9843F, -9.2932F, -18.7238F, -23.2329F, -17.7335F, -17.5999F, -12.3713F, -13.4778F}, 8,
        0.05F);
    assert_samples(quality, 4, (float[]){0.9442F, 0.9643F, 0.9745F, 0.9381F}, 4, 0.002F);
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
