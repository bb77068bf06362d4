#include "tests/effects/scoring.h"

static void test_deblur(void)
{
    ss_shell("mkdir shaken && ffmpeg -v error -i " CLEAN
             "/%%05d.png -vf 'avgblur=3:sizeY=1:enable=mod(n\\,3)' -start_number 0 shaken/%%d.png");
    const double before = ss_files_psnr("shaken", FRAME, CLEAN, FRAME);
    g_assert_cmpfloat(ss_likeness(ss_render_frame("shaken", FRAME, "deblur"), CLEAN, FRAME, NULL), >,
                      before + 4);
    g_assert_cmpfloat(ss_likeness(ss_render_frame("shaken", 15, "deblur"), CLEAN, 15, NULL), ==, 99);
    g_assert_cmpfloat(
        ss_likeness(ss_render_frame("shaken", FRAME, "deblur --set method=paper"), CLEAN, FRAME, NULL), >,
        before - 3);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    ss_test_share_analysis();
    g_test_add_func("/deblur/against-the-truth", test_deblur);
    return ss_test_run();
}
