/* Nothing is lost: not by a crash, by closing, or by a clip that has moved. */
#include "tests/window/editing.h"

#define UNSAVED "cache/scenespace/unsaved"

static void test_recovers_after_a_kill(void)
{
    GPid editor = ss_editor_start(CLIP);
    ss_editor_drag_round("crate", 0, 0);
    ss_wait_until("grep -r '\"subject\"' " UNSAVED " --include '*.scenespace'");
    kill(editor, SIGKILL);
    g_assert_cmpint(ss_screen_wait_for_exit(editor), ==, 128 + SIGKILL);

    editor = ss_screen_start("");
    ss_editor_answer("Restore Your Edits", "alt+r");
    ss_wait_until("xdotool search --name '. demo.mp4$'");
    ss_shell("xdotool key ctrl+q");
    ss_editor_answer("Save Changes", "Escape");
    ss_editor_save("restored.scenespace");
    ss_editor_wait_for_render(SS_EDITOR_PICTURE, "restored.scenespace", 0);
    ss_editor_quit(editor);
    g_assert_cmpstr(ss_shell("ls -A " UNSAVED), ==, "");
}

static void test_finds_a_moved_clip(void)
{
    ss_shell("cp " CLIP " 'a&<b>.mp4' && scenespace render 'a&<b>.mp4' --effect denoise --set strength=2 "
             "--save-project moved.scenespace && mv 'a&<b>.mp4' found.mp4");
    const GPid editor = ss_screen_start("moved.scenespace");
    ss_editor_answer("The Clip Has Moved", "Return");
    ss_editor_choose_file("Find the Clip", "found.mp4");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 0, SS_SHOWS - 3, 100);
    ss_shell("xdotool key ctrl+q");
    ss_editor_answer("Save Changes", "Return");
    g_assert_cmpint(ss_screen_wait_for_exit(editor), ==, 0);
    ss_shell(
        "grep '\"source\" : \"found.mp4\"' moved.scenespace && grep '\"strength\" : \"2\"' moved.scenespace");
}

static void test_reopens_as_it_was_left(void)
{
    GPid editor = ss_editor_start(CLIP);
    ss_editor_save("left.scenespace");
    ss_shell("cp left.scenespace kept && xdotool key shift+Right shift+Right z");
    ss_screen_wait_for(SS_EDITOR_ACTUAL_PIXELS, CLIP, 20, 45, 100);
    ss_editor_quit(editor);
    editor = ss_screen_start("left.scenespace");
    ss_screen_wait_for(SS_EDITOR_ACTUAL_PIXELS, CLIP, 20, 45, 100);
    ss_editor_quit(editor);
    ss_shell("cmp left.scenespace kept");
}

static void test_one_image_opens_its_sequence(void)
{
    const GPid editor = ss_editor_start("demo/truth/clean/00007.png");
    ss_shell("xdotool key End");
    ss_screen_wait_for(SS_EDITOR_PICTURE, "demo/truth/clean", 31, SS_SHOWS, 100);
    ss_editor_quit(editor);
}

static void wait_until_processor_is(GPid program, bool is_busy)
{
    g_autofree char *check = g_strdup_printf(
        "ticks() { cut -d' ' -f14 /proc/%d/stat; }; a=$(ticks); sleep 1; test $(($(ticks) - a)) %s", program,
        is_busy ? "-ge 20" : "-le 1");
    ss_wait_until(check);
}

static void test_cancel_and_close_during_analysis(void)
{
    const GPid editor = ss_editor_start("long.mp4 --cache untouched");
    wait_until_processor_is(editor, true);
    ss_shell("xdotool mousemove " SS_CANCEL_BUTTON " sleep 0.2 click 1");
    wait_until_processor_is(editor, false);
    ss_shell("xdotool key alt+a");
    wait_until_processor_is(editor, true);
    ss_editor_quit(editor);
    ss_shell("test ! -e untouched/*/cameras.zst");
}

static void test_close_during_export(void)
{
    const GPid editor = ss_editor_start("long.mp4 --cache untouched");
    ss_editor_export("alt+m", "unfinished.mp4");
    ss_wait_until("ls .*.part");
    ss_shell("xdotool key ctrl+q");
    ss_editor_answer("Stop the Export", "alt+s");
    g_assert_cmpint(ss_screen_wait_for_exit(editor), ==, 0);
    g_assert_cmpstr(ss_shell("find . -name 'unfinished*' -o -name '*.part'"), ==, "");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    ss_shell("ffmpeg -v error -stream_loop 150 -i " CLIP " -c copy long.mp4");
    g_test_add_func("/documents/recovers-after-a-kill", test_recovers_after_a_kill);
    g_test_add_func("/documents/finds-a-moved-clip", test_finds_a_moved_clip);
    g_test_add_func("/documents/reopens-as-it-was-left", test_reopens_as_it_was_left);
    g_test_add_func("/documents/one-image-opens-its-sequence", test_one_image_opens_its_sequence);
    g_test_add_func("/documents/close-during-analysis", test_cancel_and_close_during_analysis);
    g_test_add_func("/documents/close-during-export", test_close_during_export);
    return ss_test_run();
}
