/* A clip comes back with everything it had, as FFmpeg's own command line sees it. */
#include "tests/support/support.h"

#define FFMPEG "ffmpeg -v error -y "
#define PATTERN FFMPEG "-f lavfi -i testsrc2=s=96x64:r=25:d=2 "
#define PROBE "ffprobe -v error -of csv=p=0 "
#define COUNT PROBE "-count_frames -select_streams v -show_entries stream=nb_read_frames "
#define RENDER "scenespace render --overwrite -q "

/* Each take is silent until it beeps after a second. */
static void test_broken_clocks(void)
{
    const char *const offsets[][2] = {{"0", "0"}, {"0", "500"}, {"95441.2", "95443.2"}};
    for (size_t i = 0; i < G_N_ELEMENTS(offsets); i++) {
        ss_shell("for offset in %s %s; do " PATTERN
                 "-f lavfi -i sine=d=1:r=48000,adelay=1000 -c:v libx264 -c:a mp2 "
                 "-output_ts_offset $offset -f mpegts -; done > joined.ts && " RENDER
                 "joined.ts -o joined.mov",
                 offsets[i][0], offsets[i][1]);
        g_assert_cmpfloat(ss_shell_number(COUNT "joined.mov"), ==, 100);
        g_assert_cmpfloat_with_epsilon(ss_shell_number(PROBE "-show_entries format=duration joined.mov"), 4,
                                       0.1);
        g_assert_cmpfloat_with_epsilon(ss_shell_number("ffmpeg -i joined.mov -af silencedetect=d=0.5 -f null "
                                                       "- 2>&1 | sed -n 's/.*silence_end: //p' | sed -n 2p"),
                                       3, 0.06);
    }
}

static void test_what_rides_along(void)
{
    ss_shell(
        "printf '1\\n00:00:01,200 --> 00:00:01,800\\nHello\\n' > words.srt && printf "
        "';FFMETADATA1\\n[CHAPTER]\\n"
        "TIMEBASE=1/10\\nSTART=0\\nEND=12\\ntitle=One\\n[CHAPTER]\\nTIMEBASE=1/"
        "10\\nSTART=12\\nEND=20\\ntitle=Two\\n' > marks && " PATTERN
        "-i words.srt -i marks -map 0 -map 1 -map_chapters 2 -c:s mov_text -timecode 01:02:03:04 -metadata "
        "location=+10.0+020.0/ -metadata title=Walk rich.mov && " RENDER
        "rich.mov --frames 25-49 -o part.mov");
    g_assert_cmpstr(ss_shell(PROBE "-select_streams v -show_entries stream_tags=timecode part.mov"), ==,
                    "01:02:04:04");
    ss_assert_contains(ss_shell(PROBE "-show_entries chapter=start_time:chapter_tags=title part.mov"),
                       "0.200000,Two");
    ss_assert_contains(ss_shell(FFMPEG "-i part.mov -f srt -"), "00:00:00,200 --> 00:00:00,800");
    ss_assert_contains(ss_shell(PROBE "-show_entries format_tags=location part.mov"), "+10.0");
    g_assert_cmpstr(ss_shell(RENDER "rich.mov --strip-metadata -o bare.mov && " PROBE
                                    "-show_entries format_tags=location,title bare.mov"),
                    ==, "Walk");
    ss_assert_contains(ss_shell(RENDER "rich.mov -o rich.y4m 2>&1"), "subtitles");
}

static void test_sound_keeps_its_layout(void)
{
    ss_shell(PATTERN "-f lavfi -i 'aevalsrc=0|0|sin(3000*t):c=3.0:d=2' -c:a pcm_s16le centre.mov");
    const char *const outputs[] = {"centre.mp4", "centre.webm"};
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++) {
        g_assert_cmpfloat(
            ss_shell_number(
                RENDER "centre.mov -o %s && ffmpeg -i %s -af 'pan=mono|c0=FC,volumedetect' -f null - 2>&1 | "
                       "sed -n 's/.*mean_volume: //p'",
                outputs[i], outputs[i]),
            >, -6);
    }
}

static void test_colours(void)
{
    ss_shell(PATTERN "-frames:v 1 plate.dpx && " RENDER "plate.dpx -o plate.mp4");
    g_assert_cmpstr(ss_shell(PROBE "-show_entries stream=color_transfer plate.mp4"), !=, "linear");
    g_assert_cmpfloat(ss_files_psnr("plate.mp4", 0, "plate.dpx", 0), >, 24);
    ss_shell("printf '\\0\\0\\100\\100%%.0s' {1..256} | " FFMPEG
             "-f rawvideo -pix_fmt grayf32le -s 16x16 -i - bright.exr && " RENDER "bright.exr -o again.exr");
    g_assert_cmpfloat_with_epsilon(
        ss_shell_number(FFMPEG "-i again.exr -f rawvideo - | od -An -tf4 | sed -n 1p"), 3, 0.02);
    ss_assert_contains(ss_shell(PATTERN "-frames:v 1 -s 75x43 odd.png && " RENDER "odd.png -o odd.mp4 2>&1"),
                       "4:4:4");
}

static void test_masks(void)
{
    const char *const paints[] = {"format=rgba,geq=r=0:g=0:b=0:a='255*lt(X,48)'",
                                  "format=gray16le,geq='lt(X,48)':i=nearest"};
    ss_shell(PATTERN "-frames:v 1 one.png");
    for (size_t i = 0; i < G_N_ELEMENTS(paints); i++) {
        ss_shell(PATTERN "-frames:v 1 -vf \"%s\" mask.png && " RENDER
                         "one.png --effect matte --mask mask.png -o matte.png",
                 paints[i]);
        g_auto(SsRgb) matte = ss_rgb_load("matte.png", 0);
        g_assert_cmpfloat(matte.rgb[(ptrdiff_t)3 * 10], >, 250);
        g_assert_cmpfloat(matte.rgb[(ptrdiff_t)3 * 80], <, 5);
    }
    ss_assert_contains(ss_shell(PATTERN "-frames:v 1 -vf format=gray,geq=0 mask.png && " RENDER
                                        "one.png --effect matte --mask mask.png -o matte.png 2>&1"),
                       "selects nothing");
}

static void test_numbers(void)
{
    ss_shell(PATTERN "-frames:v 3 -start_number 1001 in.%%d.png && " RENDER
                     "in.%%d.png --frames 1-2 --start-number source -o a.%%d.png && " RENDER
                     "in.%%d.png --frames 1-2 --start-number 7 -o b.%%d.png && " RENDER
                     "in.%%d.png --frames 1-2 -o c.%%d.png");
    g_assert_cmpstr(ss_shell("echo [abc].*.png"), ==,
                    "a.1002.png a.1003.png b.7.png b.8.png c.1.png c.2.png");
}

static void test_interrupted(void)
{
    const char *const kinds[][2] = {{"-g 5 -movflags frag_keyframe+empty_moov", "mp4"},
                                    {"-c:v mjpeg", "avi"}};
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        ss_assert_contains(
            ss_shell(
                "e=%s; " PATTERN
                "%s whole.$e && head -c $(($(stat -c %%s whole.$e) * 2 / 3)) whole.$e > cut.$e && " RENDER
                "cut.$e -o cut.y4m 2>&1",
                kinds[i][1], kinds[i][0]),
            "is cut off");
        g_assert_cmpfloat_with_epsilon(ss_shell_number(COUNT "cut.y4m"), 31, 6);
    }
}

static void test_dissolves(void)
{
    ss_test_demo();
    const char *const transitions[] = {"fade", "fadeblack"};
    for (size_t i = 0; i < G_N_ELEMENTS(transitions); i++) {
        ss_shell(FFMPEG "-i demo/demo.mp4 -filter_complex "
                        "'split[a][b];[b]vflip,hflip,negate[c];[a][c]xfade=%s:duration=0.5:offset=0.75' "
                        "-c:v ffv1 mixed.mkv",
                 transitions[i]);
        g_autoptr(SsScene) scene = ss_test_solve("mixed.mkv", NULL);
        const SsSolve *solve = ss_scene_cameras(scene);
        g_assert_cmpint(solve->frames[0].shot_last, >=, 14);
        g_assert_cmpint(solve->frames[0].shot_last, <=, 21);
        g_assert_cmpint(solve->frames[solve->count - 1].shot_first, >=, 26);
        g_assert_cmpint(solve->frames[solve->count - 1].shot_first, <=, 34);
    }
}

static void test_colmap_folder(void)
{
    ss_test_demo();
    ss_shell("mkdir 'with space' solve && for i in {10..25}; do cp demo/truth/clean/000$i.png \"with space/a "
             "b$i.png\"; done && "
             "touch solve/{cameras,images,points3D}.bin solve/frames.txt && "
             "scenespace analyze 'with space' --export-cameras solve --overwrite");
    g_assert_cmpstr(ss_shell("find solve -name '*.bin' -o -name frames.txt"), ==, "");
    g_assert_cmpstr(ss_shell("awk '!/^#/ && /png$/ { print NF }' solve/images.txt | sort -u"), ==, "10");
    g_assert_cmpstr(ss_shell("scenespace analyze 'with space' --cameras solve -q 2>&1 >/dev/null"), ==, "");
    ss_shell("scenespace analyze 'with space' --export-cameras transforms.json && test -s \"$(sed -n "
             "'s/.*ply_file_path\" : \"\\([^\"]*\\).*/\\1/p' transforms.json)\"");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/round-trip/broken-clocks", test_broken_clocks);
    g_test_add_func("/round-trip/what-rides-along", test_what_rides_along);
    g_test_add_func("/round-trip/sound-keeps-its-layout", test_sound_keeps_its_layout);
    g_test_add_func("/round-trip/colours", test_colours);
    g_test_add_func("/round-trip/masks", test_masks);
    g_test_add_func("/round-trip/numbers", test_numbers);
    g_test_add_func("/round-trip/interrupted", test_interrupted);
    g_test_add_func("/round-trip/dissolves", test_dissolves);
    g_test_add_func("/round-trip/colmap-folder", test_colmap_folder);
    return ss_test_run();
}
