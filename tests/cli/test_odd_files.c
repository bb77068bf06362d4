/* What devices write beside plain pictures, held to FFmpeg's own command line. */
#include "tests/support/support.h"

#include <gio/gio.h>

#define FFMPEG "ffmpeg -v error -y "
#define PATTERN FFMPEG "-f lavfi -i testsrc2=s=96x64:r=25:d=0.4 "
#define TONE "-f lavfi -i sine=d=0.4:r=48000 "
#define PROBE "ffprobe -v error -of csv=p=0 "

/* Rewrites the matrix in an MP4's track header. */
static void set_display_matrix(const char *path, const int matrix[4])
{
    g_autofree char *file = NULL;
    gsize size = 0;
    g_assert_true(g_file_get_contents(path, &file, &size, NULL));
    char *numbers = (char *)memmem(file, size, "tkhd", 4) + 44;
    for (ptrdiff_t i = 0; i < 4; i++) {
        const gint32 fixed = GINT32_TO_BE(matrix[i] * 65536);
        memcpy(numbers + 4 * (i + i / 2), &fixed, sizeof fixed);
    }
    g_assert_true(g_file_set_contents(path, file, (gssize)size, NULL));
}

static void test_flips(void)
{
    const int matrices[][4] = {{-1, 0, 0, 1}, {1, 0, 0, -1}, {0, 1, 1, 0}, {0, -1, -1, 0}};
    const char *const filters[] = {"hflip", "vflip", "transpose=cclock_flip", "transpose=clock_flip"};
    ss_shell(PATTERN "flipped.mp4");
    for (size_t i = 0; i < G_N_ELEMENTS(matrices); i++) {
        set_display_matrix("flipped.mp4", matrices[i]);
        ss_shell(FFMPEG "-noautorotate -i flipped.mp4 -vf %s upright.y4m", filters[i]);
        g_assert_cmpfloat(ss_files_psnr("flipped.mp4", 3, "upright.y4m", 3), >, 60);
    }
}

static void test_descriptions_are_kept(void)
{
    const char *const cases[][2] = {
        {"-vf setsar=4/3", "stream=sample_aspect_ratio"},
        {"-vf setfield=tff -flags +ildct", "frame=interlaced_frame,top_field_first"},
        {"-vf setfield=bff -flags +ildct", "frame=interlaced_frame,top_field_first"},
        {"-pix_fmt yuv420p10le -color_primaries bt2020 -colorspace bt2020nc -color_trc arib-std-b67",
         "stream=pix_fmt,color_primaries,color_transfer"},
        {"-pix_fmt yuv420p10le -c:v libx265 -color_primaries bt2020 -colorspace bt2020nc -color_trc "
         "smpte2084 -x265-params "
         "'log-level=none:max-cll=900,300:master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,"
         "16450)L(10000000,1)'",
         "stream=color_transfer:frame_side_data=max_content,max_luminance,red_x"},
        {"-s 75x43 -pix_fmt yuv444p", "stream=width,height"},
        {"-frames:v 1", "stream=nb_frames"}};
    const char *describe = PROBE "-read_intervals %%+#1 -show_entries %s %s | tr -s ',\\n' ' ' | xargs";
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        ss_shell(PATTERN "%s in.mp4 && scenespace render in.mp4 --effect denoise -o out.mp4 --overwrite",
                 cases[i][0]);
        g_assert_cmpstr(ss_shell(describe, cases[i][1], "in.mp4"), !=, "");
        g_assert_cmpstr(ss_shell(describe, cases[i][1], "out.mp4"), ==,
                        ss_shell(describe, cases[i][1], "in.mp4"));
    }
}

static void test_grey_and_alpha(void)
{
    ss_shell(PATTERN "-pix_fmt gray -c:v ffv1 grey.mkv && scenespace render grey.mkv -o grey%%d.png");
    g_assert_cmpfloat(ss_files_psnr("grey%d.png", 4, "grey.mkv", 4), >, 50);
    const char *const encodings[] = {"-c:v png alpha.mov", "-c:v prores_ks -profile:v 4444 alpha.mov",
                                     "-c:v libvpx-vp9 -f webm alpha.mov"};
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        ss_shell(PATTERN "-vf format=rgba,colorchannelmixer=aa=0.5 %s && scenespace render alpha.mov "
                         "--effect denoise -o alpha%%d.png --overwrite",
                 encodings[i]);
        const char *alpha = ss_shell(
            FFMPEG "-i alpha4.png -vf format=rgba,alphaextract,crop=1:1 -f rawvideo - | od -An -tu1");
        g_assert_cmpfloat_with_epsilon(g_ascii_strtod(alpha, NULL), 128, 3);
    }
}

static void test_tracks(void)
{
    ss_shell(PATTERN "-frames:v 1 -s 200x200 cover.png && " PATTERN TONE TONE
                     "-i cover.png -map 0 -map 1 -map 2 -c:a pcm_s24le -c:v ffv1 "
                     "-attach cover.png -metadata:s:t mimetype=image/png tracks.mkv");
    ss_shell("scenespace render tracks.mkv -o tracks.mp4 && scenespace render tracks.mkv -o tracks.webm");
    g_assert_cmpstr(ss_shell(PROBE "-show_entries stream=codec_name,width tracks.mp4 | xargs"), ==,
                    "h264,96 aac aac");
    g_assert_cmpstr(ss_shell(PROBE "-show_entries stream=codec_name tracks.webm | xargs"), ==,
                    "vp9 opus opus");
}

static void test_resampled_sound_is_whole(void)
{
    ss_shell(PATTERN "-f lavfi -i sine=d=0.4:r=8000,aresample=11025 -c:a pcm_s16le low.mov && scenespace "
                     "render low.mov -o low.webm");
    g_assert_cmpfloat_with_epsilon(
        g_ascii_strtod(ss_shell(FFMPEG "-i low.webm -f s16le - | wc -c"), NULL) / 2, 19200, 30);
}

static void test_edit_list(void)
{
    ss_shell(PATTERN "-g 50 whole.mp4 && " FFMPEG "-ss 0.12 -i whole.mp4 -c copy trimmed.mp4");
    ss_assert_contains(ss_shell("scenespace info trimmed.mp4 --json"), "\"frames\" : 7,");
    g_assert_cmpfloat(ss_files_psnr("trimmed.mp4", 0, "whole.mp4", 3), ==, 99);
}

static void test_size_changes_midway(void)
{
    ss_shell(PATTERN "-f h264 large.h264 && " PATTERN
                     "-s 48x32 -f h264 small.h264 && cat large.h264 small.h264 > both.h264 && scenespace "
                     "render both.h264 -o both.y4m");
    g_assert_cmpfloat(ss_files_psnr("both.y4m", 15, "large.h264", 5), >, 18);
}

static void test_damage_is_counted(void)
{
    ss_shell(FFMPEG "-f lavfi -i testsrc2=s=320x240:d=2 -g 10 -bf 0 damaged.mp4 && "
                    "head -c 300 /dev/zero | tr '\\0' U | dd of=damaged.mp4 bs=1 seek=$(($(stat -c %%s "
                    "damaged.mp4) / 2)) conv=notrunc");
    g_auto(SsRun) run = ss_run("scenespace render damaged.mp4 -o patched.y4m -q");
    g_assert_true(g_regex_match_simple("damaged.*[0-9]+ (of its 50 )?frames", run.err, 0, 0));
}

static void test_limits(void)
{
    ss_assert_refused(1, "huge.y4m",
                      "ulimit -v 2000000; printf 'YUV4MPEG2 W16000 H16000 F25:1 C420\\nFRAME\\n' > huge.y4m; "
                      "timeout 20 scenespace info huge.y4m");
    ss_assert_refused(
        1, "big.scenespace",
        "truncate -s 20G big.scenespace; ulimit -v 2000000; timeout 20 scenespace info big.scenespace");
    ss_assert_refused(1, "values",
                      "(echo '{\"a\":['; yes 0, | head -n 4000000; echo '0]}') > wide.scenespace; ulimit -v "
                      "2000000; timeout 20 scenespace info wide.scenespace");
}

/* The server is the test's own, and must hear nothing. */
static void test_nothing_is_fetched(void)
{
    g_autoptr(GSocket) server =
        g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, NULL);
    g_autoptr(GSocketAddress) any = g_inet_socket_address_new_from_string("127.0.0.1", 0);
    g_assert_true(g_socket_bind(server, any, TRUE, NULL) && g_socket_listen(server, NULL));
    g_autoptr(GSocketAddress) bound = g_socket_get_local_address(server, NULL);
    ss_shell("url=http://127.0.0.1:%d/a.ts; printf "
             "'#EXTM3U\\n#EXT-X-TARGETDURATION:1\\n#EXTINF:1,\\n%%s\\n#EXT-X-ENDLIST\\n' $url > list.m3u8; "
             "echo \"{\\\"scenespace\\\": 1, \\\"source\\\": \\\"$url\\\"}\" > remote.scenespace; "
             "for input in $url list.m3u8 remote.scenespace; do timeout 5 scenespace info $input; [ $? = 1 ] "
             "|| exit; done",
             g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound)));
    g_assert_cmpint(g_socket_condition_check(server, G_IO_IN), ==, 0);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/files/flips", test_flips);
    g_test_add_func("/files/descriptions-are-kept", test_descriptions_are_kept);
    g_test_add_func("/files/grey-and-alpha", test_grey_and_alpha);
    g_test_add_func("/files/tracks", test_tracks);
    g_test_add_func("/files/resampled-sound-is-whole", test_resampled_sound_is_whole);
    g_test_add_func("/files/edit-list", test_edit_list);
    g_test_add_func("/files/size-changes-midway", test_size_changes_midway);
    g_test_add_func("/files/damage-is-counted", test_damage_is_counted);
    g_test_add_func("/files/limits", test_limits);
    g_test_add_func("/files/nothing-is-fetched", test_nothing_is_fetched);
    return ss_test_run();
}
