#include "tests/support/support.h"

#define CLEAN "demo/truth/clean"
#define DENOISE "scenespace render demo/demo.mp4 --effect denoise --overwrite "

static double gain(const char *path, int frame, const guint8 *where)
{
    g_auto(SsRgb) truth = ss_rgb_load(CLEAN, frame);
    g_auto(SsRgb) noisy = ss_rgb_load("noisy", frame);
    g_auto(SsRgb) result = ss_rgb_load(path, 0);
    return ss_rgb_psnr(&result, &truth, where) - ss_rgb_psnr(&noisy, &truth, where);
}

static void test_best(void)
{
    const int frames[] = {0, 16, 31};
    for (size_t i = 0; i < G_N_ELEMENTS(frames); i++) {
        ss_shell("scenespace render noisy --effect denoise --frames %d -o best.png --overwrite", frames[i]);
        g_assert_cmpfloat(gain("best.png", frames[i], NULL), >, 7);
        /* A ghost would lie on the ball or just beside it. */
        g_autofree guint8 *ball = ss_demo_pixels_of(ss_test_demo(), frames[i], "ball", 6);
        g_assert_cmpfloat(gain("best.png", frames[i], ball), >, 4);
    }
}

typedef struct {
    const char *filters, *encoding;
    double least_gain;
} Noise;

/* Grey noise is added to the clean frames, after filters that shape it. */
static void test_real_noise(const void *data)
{
    const Noise *noise = data;
    ss_shell("ffmpeg -v error -y -i " CLEAN
             "/%%05d.png -f lavfi -i color=0x808080:s=320x180:d=1.28,format=gbrp -filter_complex \"%s\" %s "
             "real.mkv",
             noise->filters, noise->encoding);
    ss_shell("scenespace render real.mkv --effect denoise --frames 16 -o real.png --overwrite");
    g_assert_cmpfloat(ss_files_psnr("real.png", 0, CLEAN, 16) - ss_files_psnr("real.mkv", 16, CLEAN, 16), >,
                      noise->least_gain);
}

#define GRAIN \
    "[1]noise=alls=30:allf=t[n];[0]format=gbrp[c];[c][n]blend=all_expr='clip(A+(B-128)*sqrt(A/200),0,255)'"
#define BLOTCHES \
    "[1]scale=80:45,noise=alls=40:allf=t,scale=320:180,format=yuv444p,lutyuv=y=126,format=gbrp,noise=alls=" \
    "10:allf=t[n];[0]format=gbrp[c];[c][n]blend=grainmerge"

static void test_paper(void)
{
    ss_shell("scenespace render noisy --effect denoise --set method=paper --frames 16 -o paper.png");
    g_assert_cmpfloat(gain("paper.png", 16, NULL), >, 1);
}

static void test_strength(void)
{
    ss_shell(
        "scenespace render noisy --effect denoise --set strength=0:0,16:0.4,20:1 --frames 0-20 -o s%%d.png");
    g_assert_cmpfloat(ss_files_psnr("s0.png", 0, "noisy", 0), ==, 99);
    g_assert_cmpfloat(gain("s16.png", 16, NULL), >, 0.2);
    g_assert_cmpfloat(gain("s16.png", 16, NULL) + 3, <, gain("s20.png", 20, NULL));
}

static void test_clean_stays_clean(void)
{
    ss_shell("scenespace render " CLEAN " --effect denoise --frames 16 -o clean.png");
    g_assert_cmpfloat(ss_files_psnr("clean.png", 0, CLEAN, 16), >, 42);
}

static void test_repeated_frames_count_once(void)
{
    ss_shell(
        "ffmpeg -v error -framerate 8 -i noisy/%%d.png -vf fps=24 -c:v ffv1 thrice.mkv && scenespace render "
        "thrice.mkv --effect "
        "denoise --frames 49 -o thrice.png && scenespace render noisy --effect denoise --frames 16 -o "
        "once.png");
    g_assert_cmpfloat(gain("thrice.png", 16, NULL), >, gain("once.png", 16, NULL) - 1.5);
}

static void test_controls(void)
{
    const char *const settings[] = {"strength=1", "luma=0", "colour=0", "grain=0.5"};
    double gains[G_N_ELEMENTS(settings)];
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++) {
        ss_shell("scenespace render noisy --effect denoise --set %s --frames 16 -o part.png --overwrite",
                 settings[i]);
        gains[i] = gain("part.png", 16, NULL);
        g_assert_cmpfloat(gains[i], >, 0.5);
        g_assert_true(i == 0 || gains[i] < gains[0] - 1);
    }
    g_assert_cmpfloat(gains[3], >, gains[1]);
    ss_shell("scenespace render " CLEAN " --effect denoise --set show=removed --frames 16 -o removed.png && "
             "ffmpeg -v error -f lavfi -i color=0x808080:s=320x180,format=rgb24 -frames:v 1 grey.png");
    g_assert_cmpfloat(ss_files_psnr("removed.png", 0, "grey.png", 0), >, 30);
}

static void test_deterministic(void)
{
    ss_shell(DENOISE "--frames 10-14 --threads 3 -o many%%d.tif --cache a && " DENOISE
                     "--frames 13 --threads 1 --memory 300M -o one.tif --cache b && cmp many13.tif one.tif");
    ss_shell(
        "scenespace render demo/denoise.scenespace --frames 13 -o project.tif && cmp project.tif one.tif");
    ss_shell(DENOISE
             "--set method=paper --set window=3 --frames 13 --threads 3 -o many.tif && " DENOISE
             "--set method=paper --set window=3 --frames 13 --threads 1 -o one.tif && cmp many.tif one.tif");
}

static void test_tiny_clips(void)
{
    const char *const clips[][2] = {{"1:1", "3"}, {"17:9", "1"}, {"33:47", "2"}};
    for (size_t i = 0; i < G_N_ELEMENTS(clips); i++) {
        ss_shell("ffmpeg -v error -y -i demo/demo.mp4 -vf scale=%s -frames:v %s -pix_fmt yuv444p tiny.y4m",
                 clips[i][0], clips[i][1]);
        ss_shell("scenespace render tiny.y4m --effect denoise -o tiny.mkv --codec ffv1 --overwrite");
        g_assert_cmpfloat(ss_files_psnr("tiny.mkv", 0, "tiny.y4m", 0), >, 22);
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    ss_shell("mkdir noisy && ffmpeg -v error -i " CLEAN
             "/%%05d.png -vf format=gbrp,noise=alls=24:allf=t -start_number 0 noisy/%%d.png");
    g_test_add_func("/denoise/best", test_best);
    g_test_add_data_func("/denoise/grows-with-brightness", &(Noise){GRAIN, "-c:v ffv1", 5}, test_real_noise);
    g_test_add_data_func("/denoise/blotchy-colour", &(Noise){BLOTCHES, "-c:v ffv1", 4.5}, test_real_noise);
    g_test_add_data_func("/denoise/through-h264", &(Noise){GRAIN, "-pix_fmt yuv444p -c:v libx264 -crf 22", 3},
                         test_real_noise);
    g_test_add_func("/denoise/repeated-frames-count-once", test_repeated_frames_count_once);
    g_test_add_func("/denoise/controls", test_controls);
    g_test_add_func("/denoise/paper", test_paper);
    g_test_add_func("/denoise/strength", test_strength);
    g_test_add_func("/denoise/clean-stays-clean", test_clean_stays_clean);
    g_test_add_func("/denoise/deterministic", test_deterministic);
    g_test_add_func("/denoise/tiny-clips", test_tiny_clips);
    return ss_test_run();
}
