/* Other programs' cameras and depth, in and out. */
#include "engine/exchange/foreign.h"
#include "engine/exchange/lens_fit.h"
#include "tests/support/support.h"

#define TRUE_CAMERAS "demo/truth/cameras.tum"

static SsScene *imported(const char *clip, const char *cameras)
{
    return ss_test_solve(clip, &(SsAnalysisSettings){SS_DEFAULT_RATE, .cameras = g_intern_string(cameras)});
}

static void assert_true_cameras(const char *clip, const char *cameras, float tolerance)
{
    const SsDemoWorld *world = ss_test_demo();
    g_test_message("%s", cameras);
    g_autoptr(SsScene) scene = imported(clip, cameras);
    for (int frame = 0; frame < world->frames; frame++) {
        const SsCamera *camera = &ss_scene_cameras(scene)->frames[frame].camera;
        const SsCamera truth = ss_demo_camera(world, frame);
        g_assert_cmpfloat_with_epsilon(camera->lens.focal_x / world->focal, 1, 0.03F);
        for (int i = 0; i < 9; i++) {
            g_assert_cmpfloat_with_epsilon(camera->rotation[i], truth.rotation[i], tolerance);
            g_assert_cmpfloat_with_epsilon(camera->position[i / 3], truth.position[i / 3], 4 * tolerance);
        }
    }
}

static SsCamera camera_of(const SsForeignView *view, SsSize size)
{

    SsCamera camera = {.lens = ss_lens_from_foreign(&view->lens, size, &(float){0})};
    for (int i = 0; i < 9; i++) {
        camera.rotation[i] = (float)view->rotation[i];
        camera.position[i / 3] = (float)view->position[i / 3];
    }
    return camera;
}

/* The median distance between a file's points, through our camera model, and where it says they are seen. */
static float reprojection_error(const char *path, SsSize size, SsPoint centre)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(SsForeignSolve) solve = ss_foreign_read(path, &error);
    g_assert_no_error(error);
    const guint count = MIN(solve->sightings->len, 2000);
    g_assert_cmpuint(count, >, 10);
    g_autofree float *errors = g_new(float, count);
    for (guint i = 0; i < count; i++) {
        const SsForeignSighting *sighting =
            &g_array_index(solve->sightings, SsForeignSighting, (gsize)i * (solve->sightings->len / count));
        const SsCamera camera = camera_of(ss_foreign_view(solve, (guint)sighting->view), size);
        const double *point = (const double *)solve->points->data + 3 * (ptrdiff_t)sighting->point;
        const SsSighting seen =
            ss_camera_project(&camera, (SsVector){(float)point[0], (float)point[1], (float)point[2]});
        errors[i] = seen.in_front
                        ? hypotf(seen.x - (float)camera.lens.width / 2 - sighting->place.x + centre.x,
                                 seen.y - (float)camera.lens.height / 2 - sighting->place.y + centre.y)
                        : 1e6F;
    }
    const float median = ss_percentile(errors, count, 0.5);
    g_test_message("%s: %g px", path, (double)median);
    return median;
}

static void test_round_trips(void)
{
    ss_test_demo();
    const char *const files[] = {"out.tum", "transforms.json", "model"};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        ss_shell("scenespace analyze demo/demo.mp4 --cameras " TRUE_CAMERAS " --export-cameras %s", files[i]);
        assert_true_cameras("demo/demo.mp4", files[i], 1e-4F);
    }
}

static void test_missing_frames_are_filled(void)
{
    ss_test_demo();
    ss_shell("awk '$1 %% 3 == 1' " TRUE_CAMERAS " > sparse.tum");
    assert_true_cameras("demo/demo.mp4", "sparse.tum", 0.005F);
}

static void test_matching_by_time(void)
{
    ss_test_demo();
    ss_shell("mkdir timed && for n in $(seq 0 31); do cp demo/truth/clean/$(printf %%05d $n).png "
             "timed/1305031232.$((100 + 25 * n))000.png; done");
    ss_shell("awk '!/^#/ { $1 = \"1305031232.\" (100 + 25 * $1); print }' " TRUE_CAMERAS " > timed.txt");
    assert_true_cameras("timed", "timed.txt", 1e-4F);
}

static void test_text_however_saved(void)
{
    const char *const edits[] = {"sed 's/$/\\r/'",
                                 "tr '\\n' '\\r'",
                                 "(printf '\\357\\273\\277'; cat)",
                                 "iconv -t UTF-16",
                                 "iconv -t UTF-16BE",
                                 "iconv -t UTF-32",
                                 "(printf '# caf\\351\\n'; cat)",
                                 "tr ' ' '\\t'",
                                 "tr ' ' ,",
                                 "tr ' .' ';,'",
                                 "sed 's/ /, /g; G'",
                                 "head -c -1",
                                 "(echo time,tx,ty,tz,qx,qy,qz,qw; tr ' ' ,; echo ,,,,,,,)"};
    ss_test_demo();
    g_autoptr(SsForeignSolve) wanted = ss_foreign_read(TRUE_CAMERAS, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(edits); i++) {
        ss_shell("grep -v '^#' " TRUE_CAMERAS " | %s > saved.txt", edits[i]);
        g_autoptr(GError) error = NULL;
        g_autoptr(SsForeignSolve) read = ss_foreign_read("saved.txt", &error);
        g_assert_no_error(error);
        g_assert_cmpuint(read->views->len, ==, wanted->views->len);
        for (guint view = 0; view < read->views->len; view++) {
            g_assert_cmpfloat(ss_foreign_view(read, view)->position[2], ==,
                              ss_foreign_view(wanted, view)->position[2]);
        }
    }
}

static void test_given_depth(void)
{
    ss_test_demo();
    /* Millimetres in 16 bits, with a hole in the floor. */
    ss_shell("mkdir sensor");
    for (int frame = 0; frame < ss_test_demo()->frames; frame++) {
        const SsSize size = ss_test_demo()->size;
        g_autofree char *truth = NULL;
        g_autofree char *path = g_strdup_printf("demo/truth/depth/%05d.pfm", frame);
        gsize bytes = 0;
        g_assert_true(g_file_get_contents(path, &truth, &bytes, NULL));
        const gsize count = (gsize)size.width * (gsize)size.height;
        g_autofree guint16 *values = g_new(guint16, count);
        for (gsize i = 0; i < count; i++) {
            float z = 0;
            memcpy(&z, truth + bytes - sizeof z * (count - i), sizeof z);
            values[i] = z > 60 || (i / (gsize)size.width / 10 == 2 && i % (gsize)size.width / 10 == 4)
                            ? 0
                            : (guint16)(z * 1000);
        }
        g_assert_true(g_file_set_contents("depth.raw", (char *)values, (gssize)(2 * count), NULL));
        ss_shell(frame % 16 == 15 || frame % 4 == 0 ? "ffmpeg -v error -f rawvideo -pix_fmt gray16le -s "
                                                      "%dx%d -i depth.raw -vf vflip sensor/%05d.png"
                                                    : "true",
                 size.width, size.height, frame);
    }
    const char *analyse = "scenespace analyze demo/demo.mp4 --cameras " TRUE_CAMERAS
                          " --depth %s --export-depth given%%d.%s --overwrite";
    const char *const sources[] = {"sensor --depth-scale 1000", "sensor", "demo/truth/depth", "given%d.exr"};
    ss_shell(analyse, "sensor", "exr");
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        ss_shell(analyse, sources[i], "pfm");
        g_assert_cmpfloat(ss_test_depth_agreement("given15.pfm", 15, 1), >, 0.97);
    }
}

/* As a network gives it: inverse, in 8 bits, and with another scale and offset on each frame. */
static void test_relative_depth(void)
{
    const SsDemoWorld *world = ss_test_demo();
    g_autoptr(GByteArray) pixels = g_byte_array_new();
    for (int frame = 0; frame < world->frames; frame++) {
        g_auto(SsDemoFrame) traced = ss_demo_trace(world, frame, (SsDemoOptions){0});
        for (int i = 0; i < world->size.width * world->size.height; i++) {
            const float inverse = traced.depth[i] > 0 ? 1 / traced.depth[i] : 0;
            const guint8 level = (guint8)fminf(
                (450 + 100 * sinf((float)frame * 2)) * inverse + (float)(frame % 3) * 9 + 5, 255);
            g_byte_array_append(pixels, &level, 1);
        }
    }
    g_assert_true(g_file_set_contents("network.raw", (char *)pixels->data, pixels->len, NULL));
    ss_shell("mkdir network && ffmpeg -v error -f rawvideo -pix_fmt gray -s 320x180 -i network.raw "
             "-start_number 0 network/%%d.png "
             "-c:v ffv1 network.mkv");
    const char *const sources[] = {"network", "network.mkv"};
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        ss_shell(
            "scenespace analyze demo/demo.mp4 --cameras demo/truth/cameras.tum --depth %s --export-depth "
            "fitted%%d.pfm --overwrite",
            sources[i]);
        g_assert_cmpfloat(ss_test_depth_agreement("fitted15.pfm", 15, 1), >, 0.9);
        g_assert_cmpfloat(ss_test_depth_agreement("fitted16.pfm", 16, 1), >, 0.9);
    }
}

static void test_refusals(void)
{
    const char *const cases[][2] = {
        {"does not exist", "--cameras gone.nvm"},
        {"Line 2", "--cameras $(printf '0 0 0 0 0 0 0 1\\n1 0 0 x\\n' > broken.tum; echo broken.tum)"},
        {"do not belong", "--cameras $(echo 500 0 0 0 0 0 0 1 > other.tum; echo other.tum)"},
        {"holds no cameras", "--cameras $(mkdir bare; echo bare)"}};
    ss_test_demo();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *command = g_strconcat("scenespace analyze demo/demo.mp4 -q ", cases[i][1], NULL);
        ss_assert_refused(1, cases[i][0], command);
    }
}

static void test_real_solves(void)
{
    const char *const names[] = {"solves/colmap-txt", "solves/colmap-bin", "solves/kermit/bundle.out",
                                 "solves/VisualSFM_example.nvm"};
    for (size_t i = 0; i < G_N_ELEMENTS(names) && ss_test_footage(names[i]); i++) {
        /* This NVM file measures from the corner of its 2832 x 2128 pictures. */
        const SsPoint centre = g_str_has_suffix(names[i], ".nvm") ? (SsPoint){1416, 1064} : (SsPoint){0};
        g_assert_cmpfloat(reprojection_error(
                              ss_test_footage(names[i]),
                              strstr(names[i], "kermit") ? (SsSize){640, 480} : (SsSize){2832, 2128}, centre),
                          <, 1.5F);
    }
}

/* It has no points, but its cameras stand round an object at the origin and look at it. */
static void test_real_transforms(void)
{
    const char *path = ss_test_footage("solves/transforms.json");
    g_autoptr(SsForeignSolve) solve = path ? ss_foreign_read(path, NULL) : NULL;
    for (guint i = 0; path && i < solve->views->len; i++) {
        const SsCamera camera = camera_of(ss_foreign_view(solve, i), (SsSize){1080, 1920});
        const SsSighting origin = ss_camera_project(&camera, (SsVector){0});
        g_assert_true(origin.in_front && origin.x > 0 && origin.x < 1080 && origin.y > 0 && origin.y < 1920);
        g_assert_cmpfloat(ss_camera_project(&camera, (SsVector){0, 0, 0.1F}).y, <, origin.y);
    }
}

static void test_real_photographs(void)
{
    const char *folder = ss_test_footage("solves/kermit");
    if (folder) {
        ss_assert_contains(ss_shell("scenespace analyze '%s' --cameras '%s' 2>&1", folder, folder),
                           "cameras for 9 of the 11 frames");
        ss_assert_contains(ss_shell("scenespace analyze '%s' --cameras '%s'", folder, folder),
                           "Frames 0-10: the camera moves");
    }
}

static void test_real_sensor(void)
{
    const char *folder = ss_test_footage("tum");
    if (folder) {
        ss_shell("ln -s '%s' tum && scenespace analyze tum/rgb --cameras tum/groundtruth.txt --depth "
                 "tum/depth --depth-scale 5000 --export-depth tum%%d.pfm",
                 folder);
        const char *raw = ss_shell("ffmpeg -v error -i tum/depth/1305031232.868557.png -vf crop=1:1:320:239 "
                                   "-f rawvideo -pix_fmt gray16le - | od -An -tu2");
        const char *ours = ss_shell("tail -c $((4 * (640 * 240 - 320))) tum0.pfm > rest; od -An -f -N4 rest");
        g_assert_cmpfloat_with_epsilon(g_ascii_strtod(ours, NULL), g_ascii_strtod(raw, NULL) / 5000, 0.02);
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/exchange/round-trips", test_round_trips);
    g_test_add_func("/exchange/missing-frames-are-filled", test_missing_frames_are_filled);
    g_test_add_func("/exchange/matching-by-time", test_matching_by_time);
    g_test_add_func("/exchange/text-however-saved", test_text_however_saved);
    g_test_add_func("/exchange/given-depth", test_given_depth);
    g_test_add_func("/exchange/relative-depth", test_relative_depth);
    g_test_add_func("/exchange/refusals", test_refusals);
    g_test_add_func("/footage/solves", test_real_solves);
    g_test_add_func("/footage/transforms", test_real_transforms);
    g_test_add_func("/footage/photographs", test_real_photographs);
    g_test_add_func("/footage/sensor", test_real_sensor);
    return ss_test_run();
}
