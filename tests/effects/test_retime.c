/* New frames against the demo traced at twice the rate, and sound against the time map. */
#include "engine/media/stretcher.h"
#include "tests/effects/scoring.h"

#define HALVED "scenespace render kept.mkv --quiet --overwrite --effect retime "

static void keep_every_other_frame(void)
{
    ss_test_demo();
    ss_shell("test -e kept.mkv || ffmpeg -v error -framerate 24 -i " CLEAN
             "/%%05d.png -vf framestep=2 -c:v ffv1 kept.mkv");
}

static double frames_in(const char *path)
{
    return ss_shell_number("ffprobe -v error -count_packets -select_streams v -show_entries "
                           "stream=nb_read_packets -of csv=p=0 %s",
                           path);
}

static void test_samples_new_frames(void)
{
    keep_every_other_frame();
    ss_shell(HALVED "--set speed=0.5 --codec ffv1 -o slow.mkv");
    ss_shell("ffmpeg -v error -i kept.mkv -vf tblend=all_mode=average -c:v ffv1 mixed.mkv");
    g_assert_cmpfloat(frames_in("slow.mkv"), ==, 32);
    g_assert_cmpfloat(ss_files_psnr("slow.mkv", 14, "kept.mkv", 7), ==, 99);
    g_assert_cmpfloat(ss_files_psnr("slow.mkv", 15, CLEAN, 15), >,
                      ss_files_psnr("mixed.mkv", 7, CLEAN, 15) + 4);
    ss_shell(HALVED "--set speed=0.5 --frames 15 --threads 1 -o alone.png");
    g_assert_cmpfloat(ss_files_psnr("alone.png", 0, "slow.mkv", 15), ==, 99);

    ss_shell(HALVED "--set rate=24 --codec ffv1 -o smooth.mkv");
    g_assert_cmpfloat(ss_files_psnr("smooth.mkv", 15, "slow.mkv", 15), >, 45);
    g_assert_cmpfloat_with_epsilon(
        ss_shell_number("ffprobe -v error -show_entries format=duration -of csv=p=0 smooth.mkv"), 32.0 / 24,
        0.01);
}

static void test_repeats_and_cuts(void)
{
    keep_every_other_frame();
    ss_shell("ffmpeg -v error -i kept.mkv -vf fps=24 -c:v ffv1 twice.mkv && "
             "scenespace render twice.mkv --effect retime --set speed=0.5 --frames 30 -o even.png");
    g_assert_cmpfloat(ss_files_psnr("even.png", 0, CLEAN, 15), >, ss_files_psnr(CLEAN, 14, CLEAN, 15) + 5);

    ss_shell("ffmpeg -v error -i kept.mkv -vf \"vflip=enable='gte(n,8)',negate=enable='gte(n,8)'\" -c:v ffv1 "
             "cut.mkv && "
             "scenespace render cut.mkv --effect retime --set speed=0.5 --frames 15 -o last.png");
    g_assert_cmpfloat(ss_files_psnr("last.png", 0, "cut.mkv", 7), ==, 99);
}

static void test_shutter(void)
{
    keep_every_other_frame();
    ss_shell(HALVED "--set speed=4 --frames 2 -o sharp.png && " HALVED
                    "--set speed=4 --set shutter=360 --frames 2 -o smeared.png && "
                    "ffmpeg -v error -framerate 24 -start_number 12 -i " CLEAN
                    "/%%05d.png -vf \"tmix=9,select=eq(n\\,8)\" -frames:v 1 mean.png");
    g_assert_cmpfloat(ss_files_psnr("sharp.png", 0, "kept.mkv", 8), ==, 99);
    g_assert_cmpfloat(ss_files_psnr("smeared.png", 0, "mean.png", 0), >,
                      ss_files_psnr("sharp.png", 0, "mean.png", 0) + 5);
}

enum { RATE = 48000, FPS = 25, SECONDS = 40 };

/* A tone sounds from each odd second on, for half of one. */
static GArray *stretched_beeps(const SsTimeMap *map)
{
    SsStretcher *stretcher = ss_stretcher_new(map, RATE, 1, 0);
    GArray *sound = g_array_new(FALSE, FALSE, sizeof(float));
    g_autofree float *second = g_new(float, RATE);
    for (int start = 0; start < SECONDS; start++) {
        for (int i = 0; i < RATE; i++) {
            second[i] = start % 2 && i < RATE / 2 ? 0.5F * sinf(2 * SS_PI * 440 * (float)i / RATE) : 0;
        }
        g_assert_cmpint(ss_stretcher_add(stretcher, second, RATE, sound), >=, 0);
    }
    g_assert_cmpint(ss_stretcher_add(stretcher, NULL, 0, sound), >=, 0);
    ss_stretcher_free(stretcher);
    return sound;
}

static void test_sound_follows_a_ramp(gconstpointer pitch)
{
    const int frames = SECONDS * FPS;
    g_autofree int64_t *ticks = g_new(int64_t, frames + 1);
    g_autofree double *speeds = g_new(double, frames + 1);
    for (int i = 0; i <= frames; i++) {
        ticks[i] = i;
        speeds[i] = i < 30 * FPS ? pow(3, sin(i * 0.02)) : 0.5;
    }
    const SsClipInfo clip = {
        .frames = frames, .timestamps = ticks, .time_base = {1, FPS}, .frame_rate = {FPS, 1}};
    g_autoptr(SsTimeMap) map = ss_time_map_new(&clip, speeds, 0, (SsPitch)GPOINTER_TO_INT(pitch));
    g_autoptr(GArray) sound = stretched_beeps(map);
    const float *samples = (const float *)sound->data;
    guint onset = 0;
    for (int second = 1; second < SECONDS; second += 2) {
        for (onset = (guint)(ss_time_written(map, second - 0.5) * RATE);
             onset < sound->len && fabsf(samples[onset]) < 0.2F;) {
            onset++;
        }
        /* A frame of the slower of the two times. */
        g_assert_cmpfloat_with_epsilon((double)onset / RATE, ss_time_written(map, second),
                                       1 / (FPS * fmin(ss_time_speed(map, second), 1)));
    }
    int crossings = 0;
    for (guint i = onset + RATE / 4; i < onset + RATE * 3 / 4; i++) {
        crossings += (samples[i] < 0) != (samples[i + 1] < 0);
    }
    g_assert_cmpfloat_with_epsilon(crossings, map->pitch == SS_PITCH_KEPT ? 440 : 220, 6);
}

static void test_other_tracks_follow(void)
{
    keep_every_other_frame();
    ss_shell("printf '1\\n00:00:00,500 --> 00:00:01,000\\nWords\\n' > words.srt && "
             "ffmpeg -v error -i kept.mkv -f lavfi -i sine=r=16000:d=1.333 -i words.srt -c:v copy -c:a flac "
             "spoken.mkv");
    g_auto(SsRun) run =
        ss_run("scenespace render spoken.mkv --quiet --effect retime --set speed=0.5 -o drawn-out.mkv");
    g_assert_cmpint(run.status, ==, 0);
    g_assert_cmpfloat_with_epsilon(
        ss_shell_number("ffmpeg -v error -i drawn-out.mkv -f s16le - | wc -c") / 2 / 16000, 32.0 / 12, 0.02);
    ss_assert_contains(ss_shell("ffmpeg -v error -i drawn-out.mkv -f srt -"),
                       "00:00:01,000 --> 00:00:02,000");
    ss_shell("scenespace render spoken.mkv --effect retime --set speed=2 --set sound=mute -o mute.mkv");
    g_assert_cmpstr(
        ss_shell("ffprobe -v error -select_streams a -show_entries stream=index -of csv mute.mkv"), ==, "");
}

static void test_refusals(void)
{
    keep_every_other_frame();
    ss_assert_refused(2, "from 0.05 to 20", HALVED "--set speed=0 -o x.mp4");
    ss_assert_refused(2, "from 0.05 to 20", HALVED "--set speed=0:1,9:-1 -o x.mp4");
    ss_assert_refused(2, "rising", HALVED "--set speed=9:1,3:2 -o x.mp4");
    ss_assert_refused(1, "more than 1000000 frames",
                      "scenespace render " CLEAN
                      " --fps 0.1 --effect retime --set speed=0.05 --set rate=240 -o x.mp4");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/retime/samples-new-frames", test_samples_new_frames);
    g_test_add_func("/retime/repeats-and-cuts", test_repeats_and_cuts);
    g_test_add_func("/retime/shutter", test_shutter);
    g_test_add_data_func("/retime/sound-keeps-pitch", GINT_TO_POINTER(SS_PITCH_KEPT),
                         test_sound_follows_a_ramp);
    g_test_add_data_func("/retime/sound-shifts-pitch", GINT_TO_POINTER(SS_PITCH_SHIFTED),
                         test_sound_follows_a_ramp);
    g_test_add_func("/retime/other-tracks-follow", test_other_tracks_follow);
    g_test_add_func("/retime/refusals", test_refusals);
    return ss_test_run();
}
