/* Project files: saved whole, opened whole, and refused with the place and the cause. */
#include "engine/project/project.h"
#include "tests/support/support.h"

#define CLIP "demo/demo.mp4"

static const SsEffect *effect_at(const SsProject *project, guint index)
{
    return g_ptr_array_index(project->effects, index);
}

static const SsRegion *region_at(const SsProject *project, guint effect, guint index)
{
    return g_ptr_array_index(effect_at(project, effect)->regions, index);
}

static double value_of(const SsEffect *effect, const char *name, int frame)
{
    return ss_effect_value(effect, ss_effect_find_param(effect->type, name, NULL), frame);
}

/* The sample is never to be changed: every release must open it. */
static void test_format_1(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(SsProject) project = ss_project_open(SS_SAMPLES_FOLDER "/format-1.scenespace", &error);
    g_assert_no_error(error);
    g_assert_cmpstr(project->source, ==, SS_SAMPLES_FOLDER "/../clips/clip.mp4");
    g_assert_cmpint(project->first, ==, 1);
    g_assert_cmpuint(project->effects->len, ==, 10);
    g_assert_cmpuint(effect_at(project, 0)->regions->len, ==, 6);
    g_assert_cmpfloat(region_at(project, 0, 0)->box.size[2], ==, 3);
    g_assert_cmpint(region_at(project, 0, 2)->carry, ==, SS_CARRY_TRACK);
    g_assert_cmpuint(region_at(project, 0, 4)->shape->strokes->len, ==, 2);
    g_assert_true(region_at(project, 0, 5)->inverted);
    g_assert_false(effect_at(project, 2)->enabled);
    const SsEffect *denoise = effect_at(project, 1);
    g_assert_cmpfloat_with_epsilon(value_of(denoise, "strength", 1), 0.15625, 1e-9); /* smooth */
    g_assert_cmpfloat_with_epsilon(value_of(denoise, "strength", 5), 1.25, 1e-9);    /* linear */
    g_assert_cmpfloat(value_of(denoise, "strength", 11), ==, 2);                     /* held */
    const SsSolve *solve = g_bytes_get_data(project->cameras->solve, NULL);
    g_assert_cmpint(solve->count, ==, 3);
    g_assert_cmpint(solve->frames[1].shot_last, ==, 1);
    g_assert_cmpfloat(solve->frames[1].camera.position[0], ==, 0.25F);

    g_assert_true(ss_project_save(project, "again.scenespace", NULL));
    g_autoptr(SsProject) again = ss_project_open("again.scenespace", NULL);
    g_assert_true(g_bytes_equal(again->cameras->solve, project->cameras->solve));
    for (guint i = 1; i < project->effects->len; i++) {
        g_assert_cmpuint(ss_effect_hash(effect_at(again, i), 0, 0), ==,
                         ss_effect_hash(effect_at(project, i), 0, 0));
    }
}

/* The lines of a project that "again.scenespace" beside it lacks, whatever their order and indent. Format 3
 * adds a number to each camera, and gives subjects a list of their own. */
static const char *lines_lost(const char *folder, const char *name)
{
    return ss_shell("cd %s && plain() { sed -E 's/^ +//; s/,$//' \"$1\" | sort; } && "
                    "comm -23 <(plain %s.scenespace) <(sed -E 's/^( +\"([^,]+,){22}[^,]+),0\"/\\1\"/' "
                    "again.scenespace | plain -) | "
                    "awk '!/\"(first|last|scenespace)\"/'",
                    folder, name);
}

static void test_saved_by_the_first_release(void)
{
    const char *const names[] = {"removal", "focus-pull", "stack"};
    ss_shell("cp -r '" SS_SAMPLES_FOLDER "/saved-by-06ca94a' old");
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        ss_shell("cd old && scenespace render %s.scenespace --save-project again.scenespace -o frame%%d.png "
                 "--overwrite -q %s",
                 names[i], i ? "--frames 6" : "");
        g_assert_cmpstr(lines_lost("old", names[i]), ==, "");
        ss_shell("ffmpeg -v error -y -i old/frame6.png -s 320x180 changed.png");
        g_assert_cmpfloat(ss_files_psnr("changed.png", 0, "old/clip.mp4", 6), <, 35);
    }
    g_assert_cmpstr(
        ss_shell("cd old && echo frame*"), ==,
        "frame2.png frame3.png frame4.png frame5.png frame6.png frame7.png frame8.png frame9.png");
}

/* Each renders without finding cameras or outlines. */
static void test_saved_by_the_second_release(void)
{
    const char *const names[] = {"subject", "box", "pull", "steadied-stack"};
    ss_shell("mkdir second && cp -r '" SS_SAMPLES_FOLDER "'/saved-by-* second");
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_assert_cmpstr(
            ss_shell("cd second/saved-by-d8d2da0 && scenespace render %s.scenespace --save-project "
                     "again.scenespace "
                     "--frames 6 -o ../frame.png --overwrite 2>&1 | { grep Tracking || true; }",
                     names[i]),
            ==, "");
        g_assert_cmpstr(lines_lost("second/saved-by-d8d2da0", names[i]), ==, "");
        g_assert_cmpfloat(ss_files_psnr("second/frame.png", 0, "second/saved-by-06ca94a/clip.mp4", 6), <, 42);
    }
    /* A removal also looks for who else is there, which a matte does not. */
    g_assert_cmpstr(ss_shell("cd second/saved-by-d8d2da0 && sed -e 's/\"remove\"/\"matte\"/' -e "
                             "'/\"parameters\"/,/}/d' subject.scenespace > matte.scenespace && "
                             "scenespace render matte.scenespace --overwrite -o ../matte%%d.png -q 2>&1"),
                    ==, "");
}

static void test_moves_with_its_clip(void)
{
    ss_shell(
        "mkdir -p job/clips job/edits && cp " CLIP
        " job/clips/ && scenespace render job/clips/demo.mp4 --effect aperture --set focus=0:4:linear,20:9 "
        "--frames 9 -o direct.png --save-project job/edits/a.scenespace && mv job moved");
    ss_shell("grep '\"source\" : \"../clips/demo.mp4\"' moved/edits/a.scenespace");
    ss_assert_contains(ss_shell("scenespace render moved/edits/a.scenespace -o saved.png --cache fresh 2>&1 "
                                "| grep -c Tracking || true"),
                       "0");
    g_assert_cmpfloat(ss_files_psnr("saved.png", 0, "direct.png", 0), ==, 99);
}

static void test_edits_outlive_a_new_solve(void)
{
    ss_shell("scenespace render " CLIP
             " --effect denoise --box 12:0.5,0.5,8,2,2,12 --save-project old.scenespace && scenespace render "
             "old.scenespace --focal 420 --save-project new.scenespace");
    SsSighting seen[2];
    for (int i = 0; i < 2; i++) {
        g_autoptr(SsProject) project = ss_project_open(i ? "new.scenespace" : "old.scenespace", NULL);
        const SsSolve *solve = g_bytes_get_data(project->cameras->solve, NULL);
        g_assert_true((fabsf(solve->frames[12].camera.lens.focal_x - 420) < 0.1F) == (i == 1));
        seen[i] =
            ss_camera_project(&solve->frames[12].camera, ss_vector_of(region_at(project, 0, 0)->box.centre));
    }
    g_assert_cmpfloat(hypotf(seen[0].x - seen[1].x, seen[0].y - seen[1].y), <, 1);
}

static void test_refusals(void)
{
    static const struct {
        const char *change, *words;
    } damages[] = {
        {"s/\"enabled\": false/\"enabled\": 0/", "in effects[2], “enabled” must be true or false"},
        {"s/\"grow\": 2/\"grow\": \"2\"/", "in effects[0].regions[1], “grow” must be a number"},
        {"s/\"scale\": \"3\"/\"scale\": \"9\"/", "in effects[3], the scale of upscale cannot be “9”"},
        {"s/,0.25,0,0\"/,0.25\"/", "in cameras, “frames[1]” is not a camera"},
        {"5s/,/ ]/", "line 5"},
        {"", "its “source”"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(damages); i++) {
        const char *before = ss_shell(
            "sed '%s' " SS_SAMPLES_FOLDER "/format-1.scenespace | tee bad.scenespace", damages[i].change);
        ss_assert_refused(1, damages[i].words,
                          "scenespace render bad.scenespace --save-project bad.scenespace --overwrite");
        g_assert_cmpstr(ss_shell("cat bad.scenespace"), ==, before);
    }
    ss_assert_refused(2, "end its name in .scenespace", "scenespace render " CLIP " --save-project a.json");
    ss_assert_refused(1, "holds nothing",
                      "scenespace render " CLIP " --effect remove --box 0,0,-9,1,1,1 -o out.mp4 -q");
    ss_shell("ffmpeg -v error -i " CLIP " -vf loop=8:1,trim=end_frame=8 still.mp4");
    ss_assert_refused(1, "as a --subject",
                      "scenespace render still.mp4 --effect remove --rect 0:9,9,50,50 -o out.mp4 -q");
    g_assert_cmpstr(ss_shell("find . -name 'out.*' -o -name '*.part'"), ==, "");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    g_test_add_func("/projects/format-1", test_format_1);
    g_test_add_func("/projects/saved-by-the-first-release", test_saved_by_the_first_release);
    g_test_add_func("/projects/saved-by-the-second-release", test_saved_by_the_second_release);
    g_test_add_func("/projects/moves-with-its-clip", test_moves_with_its_clip);
    g_test_add_func("/projects/edits-outlive-a-new-solve", test_edits_outlive_a_new_solve);
    g_test_add_func("/projects/refusals", test_refusals);
    return ss_test_run();
}
