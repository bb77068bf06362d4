/* What must hold for any input, tried on seeded random ones. */
#include "engine/base/pattern.h"
#include "engine/base/rows.h"
#include "engine/project/project.h"
#include "tests/support/support.h"

#define ROUNDS 300

static GRand *dice;

static int whole(int low, int high)
{
    return g_rand_int_range(dice, low, high + 1);
}

static double number(double low, double high)
{
    return g_rand_double_range(dice, low, high);
}

static SsCamera any_camera(void)
{
    double rotation[9];
    ss_matrix_from_turn((double[]){number(-2, 2), number(-2, 2), number(-2, 2)}, rotation);
    SsCamera camera = {.lens = {.width = 640,
                                .height = 480,
                                .focal_x = (float)number(400, 2000),
                                .focal_y = (float)number(400, 2000),
                                .centre_x = (float)number(300, 340),
                                .centre_y = (float)number(220, 260),
                                .distortion = (float)number(-0.2, 0.1)}};
    for (int i = 0; i < 9; i++) {
        camera.rotation[i] = (float)rotation[i];
        camera.position[i / 3] = (float)number(-3, 3);
    }
    return camera;
}

static void test_a_pixels_ray_projects_back(void)
{
    for (int round = 0; round < ROUNDS; round++) {
        const SsCamera camera = any_camera();
        const SsPoint pixel = {(float)number(0, 640), (float)number(0, 480)};
        const SsVector point =
            ss_vector_scaled(ss_lens_ray(&camera.lens, pixel.x, pixel.y), (float)number(1, 50));
        const SsSighting seen = ss_camera_project(
            &camera, ss_vector_moved(ss_rotate(camera.rotation, point), camera.position, 1));
        g_assert_cmpfloat(hypotf(seen.x - pixel.x, seen.y - pixel.y), <, 0.02F);
    }
}

static void test_rotations_survive_quaternions(void)
{
    for (int round = 0; round < ROUNDS; round++) {
        const SsCamera camera = any_camera();
        double quaternion[4];
        double matrix[9];
        ss_quaternion_from_matrix(camera.rotation, quaternion);
        ss_matrix_from_quaternion(quaternion, matrix);
        for (int i = 0; i < 9; i++) {
            g_assert_cmpfloat_with_epsilon(matrix[i], (double)camera.rotation[i], 1e-5);
        }
    }
}

static void test_keys_stay_between_their_values(void)
{
    for (int round = 0; round < ROUNDS; round++) {
        g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(SsKey));
        for (int left = whole(2, 8); left > 0; left--) {
            ss_keys_put(keys, (SsKey){whole(0, 60), (SsEasing)whole(0, 2), number(-5, 5)});
        }
        for (const SsKey *key = (SsKey *)keys->data; key + 1 < (SsKey *)keys->data + keys->len; key++) {
            const double value = ss_keys_value(keys, number(key[0].frame, key[1].frame));
            g_assert_cmpfloat_with_epsilon(ss_keys_value(keys, key->frame), key->value, 1e-9);
            g_assert_cmpfloat((value - key[0].value) * (value - key[1].value), <=, 1e-9);
        }
    }
}

static char *any_name(void)
{
    const char *const pieces[] = {"a", " ", "'", "\"", ":", "ü", "映", "$(x)", "\\", "&<", "*", ";"};
    GString *name = g_string_new("n");
    for (int left = whole(1, 6); left > 0; left--) {
        g_string_append(name, pieces[whole(0, G_N_ELEMENTS(pieces) - 1)]);
    }
    return g_string_free(name, FALSE);
}

static void test_patterns_know_their_files(void)
{
    for (int round = 0; round < ROUNDS; round++) {
        g_autofree char *name = any_name();
        g_autofree char *text = g_strdup_printf("%s%%0%dd.png", name, whole(1, 8));
        g_autoptr(SsPattern) pattern = ss_pattern_parse(text);
        g_autofree char *path = ss_pattern_path(pattern, whole(0, 999999));
        g_assert_true(g_str_has_prefix(path, name) && ss_pattern_matches_name(pattern, path));
        g_assert_false(ss_pattern_matches_name(pattern, path + 1));
    }
}

static SsEffect *any_effect(void)
{
    int types = 0;
    while (ss_effect_types[types]) {
        types++;
    }
    SsEffect *effect = ss_effect_new(ss_effect_types[whole(0, types - 1)]);
    effect->enabled = whole(0, 1);
    for (int i = 0; i < effect->type->param_count; i++) {
        const SsParam *param = &effect->type->params[i];
        if (param->kind == SS_PARAM_NUMBER) {
            ss_effect_set_number(effect, i, 0, number(param->min, param->max));
        }
    }
    g_autofree char *text = g_strdup_printf("ellipse:%d:%.3f,%.3f,%d,%d", whole(0, 99), number(0, 99),
                                            number(0, 99), whole(1, 50), whole(1, 50));
    SsRegion *region = ss_region_new(SS_REGION_SHAPE, text, NULL);
    region->feather = number(0, 20);
    region->inverted = whole(0, 1);
    g_ptr_array_add(effect->regions, region);
    return effect;
}

static void test_projects_open_as_saved(void)
{
    for (int round = 0; round < ROUNDS / 10; round++) {
        g_autofree char *name = any_name();
        g_autofree char *source = g_canonicalize_filename(name, NULL);
        g_autoptr(SsProject) saved = ss_project_new(source);
        for (int left = whole(0, 5); left > 0; left--) {
            g_ptr_array_add(saved->effects, any_effect());
        }
        g_assert_true(ss_project_save(saved, "any.scenespace", NULL));
        g_autoptr(SsProject) opened = ss_project_open("any.scenespace", NULL);
        g_autofree char *found = g_canonicalize_filename(opened->source, NULL);
        g_assert_cmpstr(found, ==, source);
        g_assert_cmpuint(opened->effects->len, ==, saved->effects->len);
        for (guint i = 0; i < saved->effects->len; i++) {
            g_assert_cmpuint(ss_effect_hash(opened->effects->pdata[i], 0, 0), ==,
                             ss_effect_hash(saved->effects->pdata[i], 0, 0));
        }
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    dice = g_rand_new_with_seed(2015);
    g_test_add_func("/properties/a-pixels-ray-projects-back", test_a_pixels_ray_projects_back);
    g_test_add_func("/properties/rotations-survive-quaternions", test_rotations_survive_quaternions);
    g_test_add_func("/properties/keys-stay-between-their-values", test_keys_stay_between_their_values);
    g_test_add_func("/properties/patterns-know-their-files", test_patterns_know_their_files);
    g_test_add_func("/properties/projects-open-as-saved", test_projects_open_as_saved);
    return ss_test_run();
}
