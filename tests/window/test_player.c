#include "tests/window/layout.h"

#define CLIP "demo/demo.mp4"

static void leave(GPid player)
{
    ss_shell("xdotool key Escape");
    g_assert_cmpint(ss_screen_wait_for_exit(player), ==, 0);
}

static void test_keys(void)
{
    const GPid player = ss_screen_start("play " CLIP);
    ss_shell("xdotool sleep 1 key End");
    ss_screen_wait_for(SS_PLAYER_PICTURE, CLIP, 31, SS_SHOWS - 3, 100);
    ss_shell("xdotool key Home shift+Right Right Left Left");
    ss_screen_wait_for(SS_PLAYER_PICTURE, CLIP, 9, SS_SHOWS - 3, 100);
    ss_screen_save(SS_PLAYER_PICTURE, "video.png");
    const char *const keys[] = {"h", "h 2", "3"};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        ss_screen_save(SS_PLAYER_PICTURE, "before.png");
        ss_shell("xdotool key %s", keys[i]);
        ss_screen_wait_for(SS_PLAYER_PICTURE, "before.png", 0, 0, i ? 14 : 22);
    }
    ss_shell("xdotool key 1");
    ss_screen_wait_for(SS_PLAYER_PICTURE, "video.png", 0, 60, 100);
    leave(player);
}

static void test_loops(void)
{
    ss_shell("scenespace render " CLIP " --frames 0 -o slow0.png && scenespace render " CLIP
             " --frames 31 -o slow1.png");
    const GPid player = ss_screen_start("play slow%d.png --fps 1");
    for (int turn = 1; turn < 4; turn++) {
        ss_screen_wait_for(SS_PLAYER_PICTURE, "slow%d.png", turn % 2, SS_SHOWS - 5, 100);
    }
    leave(player);
}

static void test_original(void)
{
    const SsScreenArea above_the_caption = {0, 0, 1280, 600};
    const GPid player = ss_screen_start("play demo/denoise.scenespace");
    ss_shell("xdotool sleep 1 key Home");
    ss_screen_wait_for(SS_PLAYER_PICTURE, "demo/truth/clean", 0, SS_SHOWS - 3, 100);
    ss_screen_save(above_the_caption, "denoised.png");
    ss_shell("xdotool keydown o");
    ss_screen_wait_for(above_the_caption, "denoised.png", 0, 25, 45);
    ss_shell("xdotool keyup o");
    ss_screen_wait_for(above_the_caption, "denoised.png", 0, 60, 100);
    leave(player);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    g_test_add_func("/player/keys", test_keys);
    g_test_add_func("/player/loops", test_loops);
    g_test_add_func("/player/original", test_original);
    return ss_test_run();
}
