#include "tests/window/editing.h"

#include "engine/base/text.h"
#include "engine/demo/projects.h"

#define ACTIVE_TITLE "xdotool getactivewindow getwindowname | grep "

GPid ss_editor_start(const char *words)
{
    const GPid editor = ss_screen_start(words);
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 0, SS_SHOWS - 6, 100);
    return editor;
}

void ss_editor_quit(GPid editor)
{
    ss_shell("xdotool mousemove 400 300 key ctrl+q");
    g_assert_cmpint(ss_screen_wait_for_exit(editor), ==, 0);
}

void ss_editor_wait_for_dialog(const char *title)
{
    g_autofree char *is_active = g_strdup_printf(ACTIVE_TITLE "'^%s' && sleep 0.5", title);
    ss_wait_until(is_active);
}

static void wait_until_gone(const char *title, const char *nudge)
{
    g_autofree char *gone =
        g_strdup_printf("! xdotool search --onlyvisible --name '^%s' || ! %s", title, nudge);
    ss_wait_until(gone);
    /* The window manager must hand the keyboard on, without a click. */
    ss_wait_until("xdotool getactivewindow || ! xdotool search --onlyvisible --class scenespace");
}

void ss_editor_answer(const char *title, const char *keys)
{
    ss_editor_wait_for_dialog(title);
    ss_shell("xdotool key --delay 250 %s", keys);
    wait_until_gone(title, "true");
}

void ss_editor_choose_file(const char *title, const char *name)
{
    ss_editor_wait_for_dialog(title);
    /* Typing would race with GTK's completion. */
    ss_shell("printf %%s \"$PWD/%s\" | xclip -selection clipboard >/dev/null 2>&1; xdotool key slash sleep "
             "0.4 key ctrl+a ctrl+v sleep 0.5",
             name);
    wait_until_gone(title, "xdotool key Return sleep 0.5");
}

void ss_editor_export(const char *keys, const char *name)
{
    ss_shell("xdotool key ctrl+e");
    ss_editor_wait_for_dialog("Export$");
    ss_shell("xdotool key --delay 300 %s alt+e", keys);
    ss_editor_choose_file("Export To", name);
}

void ss_editor_save(const char *name)
{
    g_autofree char *exists = g_strconcat("test -e ", name, NULL);
    ss_shell("xdotool key ctrl+shift+s");
    ss_editor_choose_file("Save the Project", name);
    ss_wait_until(exists);
}

void ss_editor_drag(int from_x, int from_y, int to_x, int to_y)
{
    ss_shell("xdotool mousemove %d %d sleep 0.1 mousedown 1 sleep 0.1 mousemove %d %d sleep 0.2 mousemove %d "
             "%d sleep 0.2 mouseup 1 sleep 0.2",
             from_x, from_y, (from_x + to_x) / 2, (from_y + to_y) / 2, to_x, to_y);
}

/* Left, top, width and height on the screen. */
static SsScreenArea area_of(const char *object, int frame)
{
    const SsScreenArea picture = SS_EDITOR_PICTURE;
    const float scale = (float)picture.width / (float)ss_test_demo()->size.width;
    g_autofree char *text = ss_demo_rectangle_round(ss_test_demo(), object, frame);
    float numbers[4];
    g_assert_cmpint(ss_parse_frame_and_numbers(text, &frame, numbers, 4), ==, 4);
    return (SsScreenArea){picture.x + (int)(numbers[0] * scale), picture.y + (int)(numbers[1] * scale),
                          (int)(numbers[2] * scale), (int)(numbers[3] * scale)};
}

void ss_editor_drag_round(const char *object, int frame, int margin)
{
    const SsScreenArea area = area_of(object, frame);
    ss_editor_drag(area.x - margin, area.y - margin, area.x + area.width + margin,
                   area.y + area.height + margin);
}

void ss_editor_click_on(const char *object, int frame)
{
    const SsScreenArea area = area_of(object, frame);
    ss_shell("xdotool mousemove %d %d sleep 0.1 click 1 sleep 0.2", area.x + area.width / 2,
             area.y + area.height / 2);
}

void ss_editor_wait_for_render(SsScreenArea area, const char *project, int frame)
{
    ss_shell("scenespace render %s --frames %d -o wanted.png --overwrite", project, frame);
    g_auto(SsRgb) wanted = ss_rgb_load("wanted.png", 0);
    g_auto(SsRgb) plain = ss_rgb_load(CLIP, frame);
    /* Clearly nearer to it than the plain frame is. */
    ss_screen_wait_for(area, "wanted.png", 0, fmax(ss_rgb_psnr(&wanted, &plain, NULL) + 1.5, SS_SHOWS - 1),
                       100);
}
