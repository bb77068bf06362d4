/* One rectangle round the demo's bouncing ball, against its true outline. */
#include "tests/effects/scoring.h"

#define MATTE "scenespace render " CLEAN " --effect matte --overwrite -q "

static const SsDemoWorld *world;
static char *ball;

/* Intersection over union. */
static double overlap(const char *path, int file_frame, const char *object, int frame)
{
    g_auto(SsRgb) matte = ss_rgb_load(path, file_frame);
    g_autofree guint8 *truth = ss_demo_pixels_of(world, frame, object, 0);
    double both = 0;
    double either = 0;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)matte.size.width * matte.size.height; i++) {
        both += truth[i] && matte.rgb[3 * i] > 127;
        either += truth[i] || matte.rgb[3 * i] > 127;
    }
    g_test_message("frame %d overlaps by %.2f", frame, both / either);
    return both / either;
}

static void test_follows_both_ways(void)
{
    if (!ss_test_use_models()) {
        return;
    }
    ss_shell(MATTE "--subject %s -o matte%%d.png --save-project ball.scenespace", ball);
    double mean = 0;
    for (int frame = 0; frame < world->frames; frame++) {
        const double found = overlap("matte%d.png", frame, "ball", frame);
        g_assert_cmpfloat(found, >, 0.5);
        mean += found / world->frames;
    }
    g_assert_cmpfloat(mean, >, 0.8);
    /* The saved outlines serve where there is neither a model nor a cache. */
    g_assert_cmpstr(
        ss_shell("SCENESPACE_MODELS=nowhere scenespace render ball.scenespace --cache other --frames 27 -o "
                 "saved.png -q 2>&1 && cmp saved.png matte27.png"),
        ==, "");

    g_autofree guint8 *where = ss_demo_pixels_of(world, 22, "ball", 12);
    g_auto(SsRgb) without = ss_true_frame(world, 22, (SsDemoOptions){.hidden = "ball"});
    g_assert_cmpfloat(ss_gain(ss_render_frame(CLEAN, 22, "remove --subject %s", ball), &without, 22, where),
                      >, 7);

    g_autofree char *globe = ss_demo_point_on(world, "globe", 8);
    ss_shell(MATTE "--subject '%s;8:/9,%s' --frames 8 -o added.png", ball, strchr(globe, ':') + 1);
    g_assert_cmpfloat(overlap("added.png", 0, "globe", 8), >, overlap("matte8.png", 0, "globe", 8) + 0.1);
}

static void test_without_models(void)
{
    const char *said = ss_shell(MATTE "--subject %s --frames 12-20 -o rough%%d.png --cache rough 2>&1", ball);
    ss_assert_contains(said, "Subjects will be rougher");
    ss_assert_contains(said, "scenespace models --fetch");
    g_assert_cmpfloat(overlap("rough16.png", 0, "ball", 16), >, 0.6);
    g_assert_cmpfloat(overlap("rough20.png", 0, "ball", 20), >, 0.5);
    ss_shell(MATTE
             "--subject %s --frames 19 --cache other --threads 1 -o alone.png && cmp alone.png rough19.png",
             ball);
    g_assert_cmpstr(ss_shell("scenespace render " CLEAN " --effect denoise --frames 3 -o plain.png -q 2>&1"),
                    ==, "");
}

static void test_matte_as_alpha(void)
{
    const char *const outputs[] = {"alpha.png", "alpha.exr", "alpha.mov --codec prores"};
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++) {
        ss_shell(MATTE "--set output=alpha --shape rectangle:0:0,0,80,180 --frames 0 -o %s", outputs[i]);
        g_assert_cmpstr(
            ss_shell("ffmpeg -v error -i %.9s -vf format=rgba,alphaextract,scale=8:1:flags=area -f "
                     "rawvideo - | od -An -tu1 | xargs",
                     outputs[i]),
            ==, "255 255 0 0 0 0 0 0");
    }
    ss_assert_refused(2, "cannot hold the matte",
                      MATTE "--set output=alpha --shape rectangle:0:0,0,80,180 -o no.mp4");
}

static void test_a_box_on_a_mover_is_reported(void)
{
    ss_assert_contains(ss_shell(MATTE "--rect %s --frames 16 -o box.png 2>&1", ball), "--subject");
    g_autofree char *crate = ss_demo_rectangle_round(world, "crate", FRAME);
    g_assert_cmpstr(ss_shell(MATTE "--rect %s --frames 16 -o box.png 2>&1", crate), ==, "");
}

static void test_removal_spares_a_passer_by(void)
{
    if (!ss_test_use_models()) {
        return;
    }
    g_autofree char *crate = ss_demo_rectangle_round(world, "crate", FRAME);
    ss_shell("scenespace render " CLEAN
             " --effect remove --subject %s --set show=tinted --frames 16 -o passing.png -q",
             crate);
    g_autofree guint8 *pixels = ss_demo_pixels_of(world, FRAME, "ball", -4);
    g_assert_cmpfloat(ss_likeness(ss_rgb_load("passing.png", 0), CLEAN, FRAME, pixels), >, 30);
}

static void test_a_box_holds_a_marked_mover(void)
{
    if (!ss_test_use_models()) {
        return;
    }
    const SsDemoObject object = ss_demo_object_at(world->objects[ss_demo_find(world, "ball")], FRAME);
    ss_shell(MATTE "--box %g,%g,%g,1.2,%g,1.6 --cameras demo/truth/cameras.tum --focal %g --mover %s "
                   "--frames 16 -o boxed.png",
             (double)object.centre[0], (double)object.centre[1], (double)object.centre[2],
             1.1 * (double)object.size[1], (double)world->focal, ball);
    g_assert_cmpfloat(overlap("boxed.png", 0, "ball", FRAME), >, 0.7);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    world = ss_test_demo();
    ball = ss_demo_rectangle_round(world, "ball", FRAME);
    g_test_add_func("/models/follows-both-ways", test_follows_both_ways);
    g_test_add_func("/models/a-box-holds-a-marked-mover", test_a_box_holds_a_marked_mover);
    g_test_add_func("/models/removal-spares-a-passer-by", test_removal_spares_a_passer_by);
    g_test_add_func("/subjects/without-models", test_without_models);
    g_test_add_func("/subjects/matte-as-alpha", test_matte_as_alpha);
    g_test_add_func("/subjects/a-box-on-a-mover-is-reported", test_a_box_on_a_mover_is_reported);
    return ss_test_run();
}
