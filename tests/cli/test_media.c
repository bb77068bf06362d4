/* Reading and writing, held to FFmpeg's own command line. */
#include "tests/support/support.h"

#define FFMPEG "ffmpeg -v error -y "
#define PATTERN FFMPEG "-f lavfi -i testsrc2=s=96x64:r=25:d=2 "
#define TONE "-f lavfi -i 'aevalsrc=sin(3000*t)*gte(t\\,1):d=2:s=48000' "
#define PROBE "ffprobe -v error -of csv=p=0 "

static const char *frame_sums(const char *path, const char *format)
{
    return ss_shell(FFMPEG "-i %s -map 0:v:0 -vsync 0 -pix_fmt %s -f framemd5 - | grep -v '^#' | cut -d, -f6",
                    path, format);
}

static void test_random_access(void)
{
    const char *const files[][2] = {{"b-frames.mp4", "-bf 3 -g 7"},
                                    {"open.mkv", "-x264-params open-gop=1 -g 9"},
                                    {"stream.ts", "-c:v mpeg2video -bf 2 -g 6"},
                                    {"old.avi", "-c:v mpeg4 -bf 2"},
                                    {"bare.h264", "-bf 2 -g 10"}};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        ss_shell(PATTERN "%s %s", files[i][1], files[i][0]);
        g_auto(GStrv) wanted = g_strsplit(frame_sums(files[i][0], "yuv420p"), "\n", -1);
        g_assert_cmpuint(g_strv_length(wanted), ==, 50);
        for (int frame = 49; frame >= 0; frame -= 22) {
            ss_shell("scenespace render %s --frames %d-%d -o one.y4m --overwrite", files[i][0], frame, frame);
            g_assert_cmpstr(frame_sums("one.y4m", "yuv420p"), ==, wanted[frame]);
        }
    }
}

static void test_untouched_pixels_are_exact(void)
{
    const char *const cases[][3] = {
        {"yuv420p", "in.mkv", "out.y4m"},     {"yuv422p10le", "in.mkv", "out.mkv"},
        {"yuv444p12le", "in.mkv", "out.y4m"}, {"rgba", "in%d.png", "out%d.png"},
        {"rgb48be", "in%d.png", "out%d.png"}, {"rgb48le", "in%d.tif", "out%d.tif"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        ss_shell(FFMPEG
                 "-f lavfi -i 'nullsrc=s=75x43:d=0.1,format=%s,geq=random(1)*%s:random(2)*255:random(3)*255' "
                 "%s -pix_fmt %s %s",
                 i < 3 ? cases[i][0] : "yuv444p", i == 1 ? "1023" : "255", i < 3 ? "-c:v ffv1" : "",
                 cases[i][0], cases[i][1]);
        ss_shell("scenespace render %s -o %s --overwrite %s", cases[i][1], cases[i][2],
                 i == 1 ? "--codec ffv1" : "");
        g_assert_cmpstr(frame_sums(cases[i][2], cases[i][0]), ==, frame_sums(cases[i][1], cases[i][0]));
    }
}

static void test_colour_is_honoured(void)
{
    const char *const cases[][3] = {
        {"bt709", "bt709", "tv"}, {"smpte170m", "bt601", "pc"}, {"bt2020nc", "bt2020", "tv"}};
    ss_shell(PATTERN "-frames:v 1 -pix_fmt rgb24 truth.png");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        ss_shell(
            FFMPEG
            "-i truth.png -vf "
            "scale=out_color_matrix=%s:out_range=%s,format=yuv444p,setparams=color_trc=bt709 -colorspace "
            "%s -color_range %s -color_trc bt709 -c:v ffv1 tagged.mkv",
            cases[i][1], cases[i][2], cases[i][0], cases[i][2]);
        g_assert_cmpfloat(ss_files_psnr("tagged.mkv", 0, "truth.png", 0), >, 48);
        ss_shell("scenespace render tagged.mkv -o tagged.mp4 --overwrite");
        g_autofree char *tags = g_strdup_printf("%s,%s,bt709", cases[i][2], cases[i][0]);
        g_assert_cmpstr(
            ss_shell(PROBE "-show_entries stream=color_range,color_space,color_transfer tagged.mp4"), ==,
            tags);
    }
}

static void test_rotation(void)
{
    ss_shell(PATTERN "-frames:v 2 level.mp4");
    for (int angle = 90; angle < 360; angle += 90) {
        /* The first form is FFmpeg 6's and later. */
        ss_shell(FFMPEG "-display_rotation %d -i level.mp4 -c copy turned.mp4 || " FFMPEG
                        "-i level.mp4 -c copy -metadata:s:v rotate=%d turned.mp4",
                 angle, angle);
        ss_shell(FFMPEG "-i turned.mp4 -frames:v 1 upright.y4m");
        g_assert_cmpfloat(ss_files_psnr("turned.mp4", 0, "upright.y4m", 0), >, 60);
    }
    ss_assert_contains(ss_shell("scenespace info turned.mp4 --json"), "\"width\" : 64");
}

static void test_every_output(void)
{
    const char *const outputs[][2] = {{"o.mp4", ""},
                                      {"o.mov", ""},
                                      {"o.mkv", ""},
                                      {"o.webm", ""},
                                      {"h.mp4", "--codec hevc"},
                                      {"p.mov", "--codec prores"},
                                      {"o%03d.png", ""},
                                      {"o###.tif", ""},
                                      {"o%d.exr", ""}};
    ss_shell(PATTERN TONE "-vf gblur=sigma=2 -t 0.4 source.mp4");
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++) {
        ss_shell("scenespace render source.mp4 -o '%s' %s", outputs[i][0], outputs[i][1]);
        g_assert_cmpfloat(ss_files_psnr(outputs[i][0], 9, "source.mp4", 9), >, 37);
        ss_assert_contains(ss_shell("scenespace info '%s' --json", outputs[i][0]), "\"frames\" : 10,");
        ss_assert_contains(ss_shell("scenespace info '%s' --json", outputs[i][0]),
                           i < 6 ? "\"audio_tracks\" : 1" : "\"audio_tracks\" : 0");
    }
}

static void test_uneven_timestamps(void)
{
    ss_shell(
        PATTERN
        "-vf 'select=lt(mod(n\\,7)\\,4)' -vsync vfr uneven.mp4 && scenespace render uneven.mp4 -o kept.mp4");
    const char *times = PROBE "-select_streams v -show_entries packet=pts_time %s | sort -n";
    g_assert_cmpstr(ss_shell(times, "kept.mp4"), ==, ss_shell(times, "uneven.mp4"));
}

static void test_sound(void)
{
    ss_shell(PATTERN TONE "sound.mp4 && scenespace render sound.mp4 -o whole.mp4");
    g_assert_cmpstr(ss_shell(FFMPEG "-i whole.mp4 -map a -f md5 -"), ==,
                    ss_shell(FFMPEG "-i sound.mp4 -map a -f md5 -"));
    /* The tone starts one second in, and the range at 0.6 s. */
    const char *const outputs[] = {"part.mp4", "part.mkv", "part.webm"};
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++) {
        ss_shell("scenespace render sound.mp4 --frames 15-39 -o %s", outputs[i]);
        const char *start = ss_shell("ffmpeg -i %s -af silencedetect=d=0.1:n=0.1 -f null - 2>&1 | grep -m1 "
                                     "-o 'silence_end: [0-9.]*' | cut -d' ' -f2",
                                     outputs[i]);
        g_assert_cmpfloat_with_epsilon(g_ascii_strtod(start, NULL), 0.4, 0.012);
        g_assert_cmpfloat_with_epsilon(
            g_ascii_strtod(ss_shell(FFMPEG "-i %s -f s16le - | wc -c", outputs[i]), NULL) / 96000, 1, 0.025);
    }
}

static void test_image_folders(void)
{
    ss_shell("mkdir \"it's 100%%d: ä\" && " PATTERN
             "-frames:v 12 -start_number 5 %%d.png && cp 16.png last.png && cp 5.png poster.png && touch "
             "notes.txt && mv [0-9]*.png poster.png notes.txt it*/");
    ss_shell("scenespace render it*/ --fps 29.97 -o \"a:b %%d's.mkv\" --codec ffv1");
    g_assert_cmpfloat(ss_files_psnr("a:b %d's.mkv", 11, "last.png", 0), ==, 99);
    ss_assert_contains(ss_shell("scenespace info it*/ --fps 30 --json"), "\"duration\" : 0.4");
}

static void test_device_footage(void)
{
    const char *folder = ss_test_footage("devices");
    g_autoptr(GDir) listing = folder ? g_dir_open(folder, 0, NULL) : NULL;
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *frames = g_strdup_printf(
            "\"frames\" : %s,",
            ss_shell(
                FFMPEG
                "-i '%s/%s' -map 0:v:0 -vsync 0 -enc_time_base -1 -s 16x16 -f framecrc - | grep -vc '^#'",
                folder, name));
        ss_assert_contains(ss_shell("scenespace info '%s/%s' --json", folder, name), frames);
        ss_shell("scenespace render '%s/%s' --frames 2-3 -o device.y4m --overwrite && " FFMPEG
                 "-i '%s/%s' -map 0:v:0 -vsync 0 -vf 'select=eq(n\\,3)' -strict -1 wanted.y4m",
                 folder, name, folder, name);
        g_assert_cmpfloat(ss_files_psnr("device.y4m", 1, "wanted.y4m", 0), >, 55);
    }
}

static void test_threads_change_no_frame(void)
{
    const char *const outputs[] = {"threads.mp4", "threads.mp4 --codec hevc", "threads.webm"};
    ss_shell("ffmpeg -v error -f lavfi -i testsrc2=s=256x192:d=0.4,noise=alls=20:allf=t busy.y4m");
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++) {
        g_assert_cmpstr(
            ss_shell(
                "for count in 1 3; do rm -f threads.*; scenespace render busy.y4m --threads $count -o %s && "
                "ffmpeg -v error -i threads.* -f md5 - || exit; done | uniq | wc -l",
                outputs[i]),
            ==, "1");
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/media/random-access", test_random_access);
    g_test_add_func("/media/untouched-pixels-are-exact", test_untouched_pixels_are_exact);
    g_test_add_func("/media/colour-is-honoured", test_colour_is_honoured);
    g_test_add_func("/media/rotation", test_rotation);
    g_test_add_func("/media/every-output", test_every_output);
    g_test_add_func("/media/uneven-timestamps", test_uneven_timestamps);
    g_test_add_func("/media/sound", test_sound);
    g_test_add_func("/media/image-folders", test_image_folders);
    g_test_add_func("/footage/devices", test_device_footage);
    g_test_add_func("/media/threads-change-no-frame", test_threads_change_no_frame);
    return ss_test_run();
}
