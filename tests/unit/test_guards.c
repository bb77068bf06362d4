/* Nothing that some work reads is replaced, whatever it is called and whoever writes. */
#include "engine/project/project_paths.h"
#include "tests/support/support.h"

static void test_every_input_of_a_project(void)
{
    static const char *const inputs[] = {"shot/1.png",
                                         "shot/2.png",
                                         "masks/m1.png",
                                         "plate.png",
                                         "data/depth/1.pfm",
                                         "solve/sparse/0/images.txt",
                                         "solve/sparse/0/cameras.txt",
                                         "link/1.png",
                                         "hard.png",
                                         "shot/../plate.png"};
    ss_shell("mkdir -p shot masks data/depth solve/sparse/0 && ln -s shot link && touch shot/{1,2}.png "
             "shot/out.mp4 "
             "masks/m1.png plate.png data/depth/1.pfm solve/sparse/0/{images,cameras}.txt && ln plate.png "
             "hard.png");
    g_autoptr(SsProject) project = ss_project_new("shot");
    SsEffect *effect = ss_effect_new(ss_effect_type_find("remove", NULL));
    g_ptr_array_add(project->effects, effect);
    g_ptr_array_add(effect->regions, ss_region_new(SS_REGION_MASK, "masks/m#.png", NULL));
    ss_effect_set(effect, "plate", "plate.png", NULL);
    project->analysis.cameras = "solve";
    project->analysis.depth = "data";
    SsGuard *guard = ss_project_guard(project);
    for (size_t i = 0; i < G_N_ELEMENTS(inputs); i++) {
        g_assert_false(ss_path_check_writable(inputs[i], true, NULL));
        g_assert_false(ss_output_write_file(inputs[i], "x", 1, NULL));
    }
    g_assert_cmpstr(ss_shell("find . -type f -size +0"), ==, "");
    g_assert_true(ss_path_check_writable("shot/out.mp4", true, NULL));
    ss_guard_free(guard);
    for (size_t i = 0; i < G_N_ELEMENTS(inputs); i++) {
        g_assert_true(ss_path_check_writable(inputs[i], true, NULL));
    }
}

/* As in the window's queue, where each export has a guard of its own. */
static void test_guards_know_each_other(void)
{
    ss_shell("mkdir out && ln -s out alias && touch out/later.mp4");
    g_autoptr(SsGuard) first = ss_guard_new();
    g_autoptr(SsGuard) second = ss_guard_new();
    g_assert_true(ss_guard_reserve(first, "out/a.mp4", NULL));
    g_assert_false(ss_guard_reserve(second, "alias/./a.mp4", NULL));
    g_assert_true(ss_guard_reserve(second, "alias/b.mp4", NULL));

    g_autoptr(SsOutput) under_way = ss_output_begin("out/later.mp4", NULL);
    ss_guard_protect(second, "alias/later.mp4");
    g_assert_false(ss_output_commit(under_way, NULL));
}

static void test_a_document_takes_its_own_revision(void)
{
    ss_shell("touch real.mp4 edit.scenespace && ln -s real.mp4 odd.scenespace");
    g_autoptr(SsGuard) guard = ss_guard_new();
    ss_guard_protect_document(guard, "edit.scenespace");
    ss_guard_protect_document(guard, "odd.scenespace");
    g_assert_true(ss_path_check_writable("edit.scenespace", true, NULL));
    g_assert_false(ss_path_check_writable("real.mp4", true, NULL));
}

static void test_stems(void)
{
    static const char *const names[][2] = {{"take #1.mp4", "take #1"},   {"zoom 50%done.mov", "zoom 50%done"},
                                           {"photo #2.png", "photo #2"}, {"day.2/", "day.2"},
                                           {"day.2/%05d.png", "day.2"},  {"a.v2_####.exr", "a.v2_"},
                                           {"b.%04d.exr", "b"},          {"caf\xe9.mp4", "caf\xe9"}};
    ss_shell("mkdir day.2 && touch 'photo #2.png'");
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(SsProject) project = ss_project_new(names[i][0]);
        g_autofree char *stem = ss_project_stem(project);
        g_assert_cmpstr(stem, ==, names[i][1]);
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/guards/every-input-of-a-project", test_every_input_of_a_project);
    g_test_add_func("/guards/know-each-other", test_guards_know_each_other);
    g_test_add_func("/guards/a-document-takes-its-own-revision", test_a_document_takes_its_own_revision);
    g_test_add_func("/guards/stems", test_stems);
    return ss_test_run();
}
