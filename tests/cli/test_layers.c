/* Two balls that pass each other before a fixed camera, as layers. */
#include "engine/demo/projects.h"
#include "tests/support/support.h"

#define FRAMES 17
/* Here they are apart, and here the far one is partly hidden. */
#define APART 2
#define PASSING 7
#define RENDER "scenespace render street.mkv --overwrite -q "

static SsDemoWorld world;
static char *near_ball, *far_ball;

static void film(const char *path, bool are_alike)
{
    world = ss_demo_world_resized(ss_demo_world(), (SsSize){384, 216}, FRAMES);
    memcpy(world.from, (float[]){0, -1.3F, 0}, sizeof world.from);
    memcpy(world.to, world.from, sizeof world.to);
    world.shake = 0;
    SsDemoObject *ball = &world.objects[ss_demo_find(&world, "ball")];
    SsDemoObject *twin = &world.objects[ss_demo_find(&world, "crate")];
    ball->bounce = 0;
    memcpy(ball->size, (float[]){0.7F, 0.7F, 0.7F}, sizeof ball->size);
    *twin = *ball;
    g_strlcpy(twin->name, "twin", sizeof twin->name);
    memcpy(ball->centre, (float[]){-1.3F, -0.35F, 3.7F}, sizeof ball->centre);
    memcpy(twin->centre, (float[]){1.5F, -0.35F, 4.9F}, sizeof twin->centre);
    if (!are_alike) {
        memcpy(twin->colour, (float[]){240, 200, 30}, sizeof twin->colour);
        memcpy(twin->accent, (float[]){30, 30, 30}, sizeof twin->accent);
    }
    ball->travel[0] = 0.16F;
    twin->travel[0] = -0.17F;
    g_autoptr(GByteArray) pixels = g_byte_array_new();
    for (int frame = 0; frame < FRAMES; frame++) {
        g_auto(SsDemoFrame) traced = ss_demo_trace(&world, frame, (SsDemoOptions){0});
        g_byte_array_append(pixels, traced.rgb, (guint)(3 * world.size.width * world.size.height));
    }
    g_assert_true(g_file_set_contents("street.rgb", (char *)pixels->data, pixels->len, NULL));
    ss_shell("ffmpeg -v error -f rawvideo -pix_fmt rgb24 -s 384x216 -i street.rgb -c:v ffv1 %s", path);
    near_ball = ss_demo_rectangle_round(&world, "ball", 0);
    far_ball = ss_demo_rectangle_round(&world, "twin", 0);
}

/* In dB, on an object's pixels: how like the same frame without `gone` the result is. That may be NULL. */
static double likeness_on(const char *path, int frame, const char *object, const char *gone)
{
    SsDemoWorld wanted = world;
    if (gone) {
        wanted.objects[ss_demo_find(&world, gone)].centre[2] = -100;
    }
    g_auto(SsDemoFrame) traced = ss_demo_trace(&wanted, frame, (SsDemoOptions){0});
    g_auto(SsRgb) truth = ss_rgb_from_demo(&traced, world.size);
    g_auto(SsRgb) result = ss_rgb_load(path, frame);
    g_autofree guint8 *where = ss_demo_pixels_of(&world, frame, object, gone ? 0 : -3);
    return ss_rgb_psnr(&result, &truth, where);
}

static void test_removal_leaves_the_other(void)
{
    if (!ss_test_use_models()) {
        return;
    }
    ss_shell(RENDER "--effect remove --subject %s -o gone%%d.png --save-project gone.scenespace", near_ball);
    for (int frame = 0; frame < FRAMES; frame++) {
        g_assert_cmpfloat(likeness_on("gone%d.png", frame, "twin", NULL), >, 30);
    }
    g_assert_cmpfloat(likeness_on("gone%d.png", APART, "ball", "ball"), >, 25);
    /* Where it was hidden, the far one comes from the frames in which it was not. */
    g_assert_cmpfloat(likeness_on("gone%d.png", PASSING, "ball", "ball"), >, 19);
    g_assert_cmpstr(ss_shell("SCENESPACE_MODELS=nowhere scenespace render gone.scenespace --cache other "
                             "--frames 7 -o saved.png -q 2>&1 | "
                             "{ grep rougher || true; } && cmp saved.png gone7.png"),
                    ==, "");
}

static void test_look_alike_is_let_go(void)
{
    if (!ss_test_use_models()) {
        return;
    }
    ss_shell("scenespace render twins.mkv -q --effect matte --subject %s --frames 14 -o one.png", near_ball);
    g_auto(SsRgb) matte = ss_rgb_load("one.png", 0);
    const char *const objects[] = {"twin", "ball"};
    for (int is_chosen = 0; is_chosen < 2; is_chosen++) {
        g_autofree guint8 *where = ss_demo_pixels_of(&world, 14, objects[is_chosen], -3);
        for (ptrdiff_t i = 0; i < (ptrdiff_t)world.size.width * world.size.height; i++) {
            g_assert_true(!where[i] || (matte.rgb[3 * i] > 127) == is_chosen);
        }
    }
}

static void test_movers(void)
{
    if (!ss_test_use_models()) {
        return;
    }
    g_assert_cmpstr(ss_shell("scenespace layers street.mkv -q | awk '/Mover/ { print $1, $2, $4 }' | xargs"),
                    ==, "Mover 1 0-16 Mover 2 0-16");
    ss_assert_contains(ss_shell("scenespace layers street.mkv -q --json"), "\"name\" : \"Mover 2\"");
    ss_shell(RENDER "--effect remove --movers -o empty%%d.png");
    g_assert_cmpfloat(likeness_on("empty%d.png", APART, "ball", "ball"), >, 25);
    g_assert_cmpfloat(likeness_on("empty%d.png", APART, "twin", "twin"), >, 25);
    ss_shell(RENDER "--effect remove --movers --keep 'Mover 1' -o one%%d.png");
    g_assert_cmpfloat(likeness_on("one%d.png", APART, "ball", NULL), ==, 99);
    g_assert_cmpfloat(likeness_on("one%d.png", APART, "twin", "twin"), >, 25);
}

static void test_keep(void)
{
    ss_shell(RENDER "--effect matte --shape rectangle:0:0,0,384,216 --keep %s --frames 0 -o all.png",
             near_ball);
    ss_shell(RENDER "--effect matte --subject %s --invert --frames 0 -o rest.png && cmp all.png rest.png",
             near_ball);
    ss_shell(RENDER "--effect long-exposure --keep %s --frames 0 -o smear.png", near_ball);
    g_assert_cmpfloat(likeness_on("smear.png", 0, "ball", NULL), >, 30);
    g_assert_cmpfloat(likeness_on("smear.png", 0, "twin", NULL), <, 20);
}

static void test_names(void)
{
    ss_shell(RENDER "--effect denoise --subject %s --name 'Red <b> & \"white\"' --effect matte --layer 'Red "
                    "<b> & \"white\"' "
                    "--frames 0 -o named.png --save-project named.scenespace",
             near_ball);
    ss_shell(RENDER "--effect matte --subject %s --frames 0 -o direct.png && cmp direct.png named.png",
             near_ball);
    g_assert_cmpstr(ss_shell("sed '/\"cameras\"/,$d' named.scenespace | grep -c '\"subject\"'"), ==, "1");
    ss_shell("scenespace render named.scenespace --effect matte --layer 'Red <b> & \"white\"' -o again.png "
             "-q && cmp again.png named.png");
    ss_assert_refused(2, "choose from “Red <b> &",
                      "scenespace render named.scenespace --effect matte --layer dog -o no.png");
    ss_assert_refused(2, "already",
                      RENDER
                      "--effect matte --subject 0:9,9,9,9 --name a --subject 0:9,9,20,20 --name a -o no.png");
    ss_assert_refused(2, "no new layer", RENDER "--effect matte --name a -o no.png");
    ss_assert_refused(2, "reads as a rectangle",
                      RENDER "--effect matte --subject 0:9,9,9,9 --name 1:2 -o no.png");
    ss_assert_refused(2, "what to work on", RENDER "--effect remove --keep 0:9,9,9,9 -o no.png");
    ss_shell("sed 's/\"layer\" : \"Red/\"layer\" : \"Blue/' named.scenespace > broken.scenespace");
    ss_assert_refused(1, "there is no layer called “Blue", "scenespace render broken.scenespace -o no.png");
}

/* A dark line one pixel high, which hangs from the near ball or stays on the wall. */
static void test_brushed_things_go(void)
{
    const char *const lines[] = {"overlay=x='t*24*14.5+20':y=60", "overlay=x=60:y=60"};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        ss_shell("ffmpeg -v error -y -i street.mkv -f lavfi -i color=black:s=50x2 -filter_complex "
                 "\"[1]format=rgb24[l];[0][l]%s:format=rgb:shortest=1\" -c:v ffv1 line.mkv && "
                 "scenespace render line.mkv --effect remove --subject '%s;3:/4,58,61,116,61' --frames 3 -o "
                 "line.png --overwrite -q",
                 lines[i], near_ball);
        g_assert_cmpfloat(
            ss_shell_number("ffmpeg -v error -i line.png -vf crop=40:2:66:60,scale=1:1:flags=area -pix_fmt "
                            "gray -f rawvideo - | od -An -tu1"),
            >, 70);
    }
}

static void test_takes(void)
{
    /* Nothing but the ball can be tracked, and one frame is nearly white. */
    ss_shell(
        "ffmpeg -v error -f lavfi -i color=gray:s=192x108:r=24 -f lavfi -i color=red:s=30x40:r=24 "
        "-filter_complex "
        "\"overlay=x=20+t*60:y=30,eq=brightness=0.9:enable='eq(n,5)'\" -frames:v 11 -c:v ffv1 flash.mkv");
    const char *said = ss_shell(
        "scenespace render flash.mkv --effect matte --subject 0:17,27,36,46 --frames 10 -o after.png 2>&1");
    g_assert_null(strstr(said, "none of the frames"));
    g_assert_cmpfloat(
        ss_shell_number("ffmpeg -v error -i after.png -vf crop=16:20:52:40,scale=1:1:flags=area -pix_fmt "
                        "gray -f rawvideo - | od -An -tu1"),
        >, 240);

    ss_shell("ffmpeg -v error -i street.mkv -vf \"vflip=enable='gte(n,9)'\" -c:v ffv1 cut.mkv");
    ss_assert_contains(
        ss_shell("scenespace render cut.mkv --effect matte --subject %s --frames 8-9 -o cut%%d.png -q 2>&1",
                 near_ball),
        "“Subject 1” is followed through frames 0-8, and ends at a cut");
    ss_assert_contains(
        ss_shell("scenespace render cut.mkv --effect matte --subject %s --frames 12 -o late.png -q 2>&1",
                 near_ball),
        "in none of the frames rendered");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    film("twins.mkv", true);
    film("street.mkv", false);
    g_test_add_func("/models/removal-leaves-the-other", test_removal_leaves_the_other);
    g_test_add_func("/models/look-alike-is-let-go", test_look_alike_is_let_go);
    g_test_add_func("/models/movers", test_movers);
    g_test_add_func("/layers/keep", test_keep);
    g_test_add_func("/layers/names", test_names);
    g_test_add_func("/layers/brushed-things-go", test_brushed_things_go);
    g_test_add_func("/layers/takes", test_takes);

    return ss_test_run();
}
