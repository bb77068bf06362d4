#include "tests/effects/scoring.h"

static void test_upscale(void)
{
    ss_shell("mkdir small && ffmpeg -v error -i " CLEAN
             "/%%05d.png -vf scale=160:90:flags=area -start_number 0 small/%%d.png && ffmpeg -v error -i "
             "small/16.png -vf scale=320:180:flags=lanczos lanczos.png");
    const double lanczos = ss_files_psnr("lanczos.png", 0, CLEAN, FRAME);
    g_assert_cmpfloat(ss_likeness(ss_render_frame("small", FRAME, "upscale"), CLEAN, FRAME, NULL), >,
                      lanczos + 1);
    g_assert_cmpfloat(
        ss_likeness(ss_render_frame("small", FRAME, "upscale --set method=paper"), CLEAN, FRAME, NULL), >,
        lanczos - 3);
}

/* The paper's mean is no sharper than a plain enlargement, but it has less noise. */
static void test_paper_uses_other_frames(void)
{
    ss_shell("mkdir grainy && ffmpeg -v error -i " CLEAN
             "/%%05d.png -vf scale=160:90:flags=area,format=gbrp,noise=alls=30:allf=t -start_number 0 "
             "grainy/%%d.png && "
             "ffmpeg -v error -i grainy/16.png -vf scale=320:180:flags=bilinear bilinear.png && mkdir alone "
             "&& cp grainy/16.png alone");
    const double least = ss_files_psnr("bilinear.png", 0, CLEAN, FRAME) + 0.5;
    g_assert_cmpfloat(
        ss_likeness(ss_render_frame("grainy", FRAME, "upscale --set method=paper --set window=4"), CLEAN,
                    FRAME, NULL),
        >, least);
    g_assert_cmpfloat(
        ss_likeness(ss_render_frame("alone", 0, "upscale --set method=paper"), CLEAN, FRAME, NULL), <, least);
}

static void test_blur_is_measured(void)
{
    ss_shell("mkdir soft && ffmpeg -v error -i " CLEAN
             "/%%05d.png -vf gblur=sigma=1.2:steps=3,scale=160:90:flags=area -start_number 0 soft/%%d.png");
    const double assumed =
        ss_likeness(ss_render_frame("soft", FRAME, "upscale --set blur=0.07"), CLEAN, FRAME, NULL);
    g_assert_cmpfloat(ss_likeness(ss_render_frame("soft", FRAME, "upscale"), CLEAN, FRAME, NULL), >,
                      assumed + 0.3);
    g_assert_cmpfloat(
        ss_likeness(ss_render_frame("soft", FRAME, "upscale --set blur=0.55"), CLEAN, FRAME, NULL), >,
        assumed + 0.6);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    g_test_add_func("/upscale/against-the-truth", test_upscale);
    g_test_add_func("/upscale/blur-is-measured", test_blur_is_measured);
    g_test_add_func("/upscale/paper-uses-other-frames", test_paper_uses_other_frames);
    return ss_test_run();
}
