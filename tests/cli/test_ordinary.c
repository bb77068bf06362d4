/* Footage as people have it: untagged, interlaced, with words on it, with birds in it, from field recorders.
 */
#include "tests/effects/scoring.h"

static void assert_first_pixel(const char *path, const float wanted[3], float within)
{
    g_auto(SsRgb) picture = ss_rgb_load(path, 0);
    SS_EACH_CHANNEL (c) {
        g_assert_cmpfloat_with_epsilon(picture.rgb[c], wanted[c], within);
    }
}

static void test_untagged(void)
{
    const char *const clips[][3] = {{"1280x720", "bt709", ""},
                                    {"720x578", "bt709", ""},
                                    {"720x576", "bt601", ""},
                                    {"1280x720", "bt601", "--matrix bt601"}};
    for (size_t i = 0; i < G_N_ELEMENTS(clips); i++) {
        ss_shell("ffmpeg -v error -y -f lavfi -i color=0x20c040:s=%s,format=rgb24 -vf "
                 "scale=out_color_matrix=%s:flags=accurate_rnd,format=yuv420p -frames:v 1 bare.y4m && "
                 "scenespace render bare.y4m %s --save-project bare.scenespace --overwrite && scenespace "
                 "render bare.scenespace -o bare.png --overwrite",
                 clips[i][0], clips[i][1], clips[i][2]);
        assert_first_pixel("bare.png", (float[]){32, 192, 64}, 2.5F);
    }
    ss_assert_contains(ss_shell("scenespace render bare.y4m -o tagged.mp4 2>&1"), "read as BT.709");
}

#define LOUDNESS \
    "ffmpeg -i six.mp4 -map 0:a:%d -af volumedetect -f null - 2>&1 | sed -n 's/.*mean_volume: //p'"

static void test_unlabelled_channels(void)
{
    ss_shell("ffmpeg -v error -f lavfi -i color=s=64x48:d=0.6 -f lavfi -i "
             "'aevalsrc=0|0|0|0.5*sin(9000*t)|0|0:d=0.6' -c:a pcm_s24le six.mkv");
    ss_assert_contains(ss_shell("scenespace render six.mkv -o six.mp4 -q 2>&1"), "6 channels");
    g_assert_cmpstr(ss_shell("ffprobe -v error -select_streams a -show_entries stream=channels -of csv=p=0 "
                             "six.mp4 | xargs echo -n"),
                    ==, "1 1 1 1 1 1");
    /* As a speaker, the fourth would be the subwoofer, and lose its tone. */
    g_assert_cmpfloat_with_epsilon(ss_shell_number(LOUDNESS, 3), -9, 1);
    g_assert_cmpfloat(ss_shell_number(LOUDNESS, 2), <, -80);
}

static void test_what_a_container_cannot_hold(void)
{
    ss_shell("printf '1\\n00:00:00,100 --> 00:00:00,800\\nOne\\n\\n2\\n00:00:00,400 --> "
             "00:00:00,900\\nTwo\\n' > both.srt && "
             "ffmpeg -v error -f lavfi -i color=s=64x48:d=1 -i both.srt -metadata SCENE=12b -metadata:s:s "
             "MIXER=left both.mkv");
    const char *said = ss_shell("scenespace render both.mkv -o both.mp4 -q 2>&1");
    ss_assert_contains(said, "subtitles that overlap");
    ss_assert_contains(said, "tags of single tracks");
    ss_assert_contains(ss_shell("ffprobe -v error -show_format both.mp4"), "SCENE=12b");
}

/* Each frame's first field is red and its second blue. */
static void test_fields(void)
{
    ss_shell("ffmpeg -v error -f lavfi -i "
             "'color=s=96x64:d=0.3,format=gbrp,geq=r=200*(1-mod(Y\\,2)):g=30:b=200*mod(Y\\,2)' "
             "-vf setfield=tff,scale=interl=1,format=yuv420p -c:v ffv1 fields.mkv");
    g_assert_cmpstr(
        ss_shell(
            "scenespace render fields.mkv --effect denoise --effect grade --codec ffv1 -o kept.mkv -q 2>&1"),
        ==, "");
    g_assert_cmpfloat(ss_files_psnr("kept.mkv", 3, "fields.mkv", 3), >, 38);
    ss_assert_contains(ss_shell("scenespace info kept.mkv --json | tr -d ' '"), "\"interlaced\":true");
    ss_assert_contains(
        ss_shell("scenespace render fields.mkv --effect long-exposure --frames 3 -o one.png -q 2>&1"),
        "is written progressive");
    g_auto(SsRgb) one = ss_rgb_load("one.png", 0);
    for (ptrdiff_t row = 20; row < 24; row++) {
        g_assert_cmpfloat(one.rgb[row * 3 * 96] - one.rgb[row * 3 * 96 + 2], >, 150);
    }
}

#define SHAKEN \
    "-loop 1 -i " CLEAN "/00000.png -frames:v 28 -c:v ffv1 -filter_complex " \
    "'scale=512:288%s,format=gbrp,crop=400:220:56+7*sin(1.3*n):34+6*sin(0.9*n+1)%s'"

/* Between a frame and the next but one, in a part of the picture. */
static double stillness(const char *path, int frame, SsArea area)
{
    g_auto(SsRgb) first = ss_rgb_load(path, frame);
    g_auto(SsRgb) second = ss_rgb_load(path, frame + 2);
    g_autofree guint8 *where = g_malloc0((gsize)first.size.width * (gsize)first.size.height);
    for (ptrdiff_t y = area.top; y < area.bottom; y++) {
        memset(where + y * first.size.width + area.left, 1, (size_t)(area.right - area.left));
    }
    return ss_rgb_psnr(&first, &second, where);
}

static void test_fixtures_stay_put(void)
{
    ss_test_demo();
    ss_shell(
        "ffmpeg -v error " SHAKEN
        " words.mkv && scenespace render words.mkv --effect stabilize --codec ffv1 -o calm.mkv",
        "",
        ",drawtext=text=NEWS 24:fontsize=20:fontcolor=white:box=1:boxborderw=3:boxcolor=navy:x=290:y=170");
    for (int frame = 2; frame < 24; frame += 7) {
        g_assert_cmpfloat(stillness("calm.mkv", frame, (SsArea){292, 170, 370, 184}), >, 35);
        g_assert_cmpfloat(stillness("calm.mkv", frame, (SsArea){60, 40, 260, 150}), >, 28);
    }
}

static void test_bars(void)
{
    ss_test_demo();
    ss_shell("ffmpeg -v error " SHAKEN
             " bars.mkv && scenespace render bars.mkv --effect remove --shape rectangle:0:60,254,280,24 "
             "--effect stabilize --frames 8-11 -o bare%%d.png",
             "",
             ",drawbox=c=skyblue:t=fill:h=40,pad=400:280:0:30,drawtext=text=We walked to the "
             "wall.:fontsize=16:fontcolor=white:x=100:y=258");
    for (int frame = 0; frame < 4; frame++) {
        g_auto(SsRgb) made = ss_rgb_load("bare%d.png", frame);
        for (ptrdiff_t row = 0; row < 280; row++) {
            for (const float *green = made.rgb + row * 3 * 400 + 1; green < made.rgb + (row + 1) * 3 * 400;
                 green += 3) {
                g_assert_true(row < 30 || row >= 250 ? *green < 3 : row > 45 || fabsf(*green - 206) < 14);
            }
        }
    }
}

/* A field of marks that drifts as one over the sky could be a near wall seen from a moving camera. */
static void test_flock(void)
{
    ss_test_demo();
    ss_shell("ffmpeg -v error " SHAKEN " flock.mkv",
             ",format=gbrp,split[view][sky];[sky]crop=512:160:0:0,format=gray,"
             "geq=if(lt(mod(X-3*N+900+7*trunc((Y+8*sin(N/4)+20)/17)\\,19)\\,5)*lt(mod(Y+8*sin(N/"
             "4)+20\\,17)\\,3)\\,30\\,190)[birds];[view][birds]overlay=format=gbrp",
             "");
    ss_assert_contains(
        ss_shell("scenespace render flock.mkv --effect stabilize --codec ffv1 -o held.mkv 2>&1"),
        "only turns");
    g_assert_cmpfloat(stillness("held.mkv", 10, (SsArea){40, 140, 360, 200}), >, 28);
}

static void test_mattes_take_no_curve(void)
{
    ss_shell("ffmpeg -v error -f lavfi -i color=s=96x64:d=0.1 -pix_fmt yuv420p10 -vf "
             "setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc -c:v ffv1 pq.mkv && "
             "for type in exr png; do scenespace render pq.mkv --effect matte --shape ellipse:0:20,10,50,40 "
             "--feather 12 --frames 0 -o soft.$type; done && "
             "ffmpeg -v error -i soft.exr -pix_fmt rgb48be as-stored.png");
    g_assert_cmpfloat(ss_files_psnr("as-stored.png", 0, "soft.png", 0), >, 45);
    g_assert_cmpstr(ss_shell("grep -c cICP soft.png || true"), ==, "0");
}

static void test_hdr_through_images(void)
{
    ss_shell(
        "ffmpeg -v error -f lavfi -i testsrc2=s=96x64:d=0.1,boxblur=3 -pix_fmt yuv444p10 -vf "
        "setparams=color_trc=arib-std-b67:color_primaries=bt2020:colorspace=bt2020nc -c:v ffv1 hlg.mkv && "
        "for type in exr png; do scenespace render hlg.mkv --frames 0 -o hlg.$type; done && "
        "scenespace render hlg.mkv --effect remove --shape rectangle:0:20,10,40,40 --set plate=hlg.exr "
        "--frames 0 -o patched.png");
    ss_assert_contains(ss_shell("scenespace info hlg.png"), "primaries bt2020, transfer arib-std-b67");
    ss_assert_contains(ss_shell("scenespace info hlg.exr"), "primaries bt2020");
    g_assert_cmpfloat(ss_files_psnr("patched.png", 0, "hlg.png", 0), >, 42);
}

static void test_alpha_conventions(void)
{
    ss_shell("ffmpeg -v error -f lavfi -i color=white@0.5:s=32x32,format=rgba -frames:v 1 veil.png && "
             "scenespace render veil.png -o veil.exr && "
             "scenespace render veil.exr -o again.png && scenespace render veil.png -o veil.tif && ffmpeg -v "
             "error -i veil.exr -pix_fmt rgb24 stored.png");
    assert_first_pixel("stored.png", (float[]){127, 127, 127}, 2);
    assert_first_pixel("again.png", (float[]){255, 255, 255}, 1);
    /* The same TIFF with grey in it, and its ExtraSamples changed from straight to multiplied. */
    ss_shell("ffmpeg -v error -f lavfi -i color=0x404040@0.5:s=32x32,format=rgba -frames:v 1 grey.png && "
             "scenespace render grey.png -o grey.tif && "
             "LC_ALL=C sed "
             "'s/\\x52\\x01\\x03\\x00\\x01\\x00\\x00\\x00\\x02/\\x52\\x01\\x03\\x00\\x01\\x00\\x00\\x00\\x01/"
             "' grey.tif > multiplied.tif");
    assert_first_pixel("grey.tif", (float[]){64, 64, 64}, 1);
    assert_first_pixel("multiplied.tif", (float[]){128, 128, 128}, 1.5F);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/ordinary/untagged", test_untagged);
    g_test_add_func("/ordinary/unlabelled-channels", test_unlabelled_channels);
    g_test_add_func("/ordinary/what-a-container-cannot-hold", test_what_a_container_cannot_hold);
    g_test_add_func("/ordinary/fields", test_fields);
    g_test_add_func("/ordinary/fixtures-stay-put", test_fixtures_stay_put);
    g_test_add_func("/ordinary/bars", test_bars);
    g_test_add_func("/ordinary/flock", test_flock);
    g_test_add_func("/ordinary/mattes-take-no-curve", test_mattes_take_no_curve);
    g_test_add_func("/ordinary/hdr-through-images", test_hdr_through_images);
    g_test_add_func("/ordinary/alpha-conventions", test_alpha_conventions);
    return ss_test_run();
}
