/* Bad input gets one sentence, before any long work, and nothing is lost. */
#include "tests/support/support.h"

#define RENDER "scenespace render clip.mp4 --effect denoise "

static const struct {
    int status;
    const char *words, *command;
} refusals[] = {
    {1, "“gone.mp4” does not exist", "scenespace render gone.mp4 -o out.mp4"},
    {1, "“empty.mp4” is empty", ": > empty.mp4; scenespace render empty.mp4 -o out.mp4"},
    {1, "“text.mp4” is not a video", "echo hello > text.mp4; scenespace info text.mp4"},
    {1, "cut off after",
     "head -c $(($(stat -c %s clip.mp4) * 2 / 3)) clip.mp4 > half.mp4; scenespace render half.mp4 -o "
     "out.mp4"},
    {1, "cut off after",
     "ffmpeg -v error -i clip.mp4 -c copy all.mkv; head -c $(($(stat -c %s all.mkv) * 2 / 3)) all.mkv > "
     "half.mkv; scenespace info half.mkv"},
    {1, "has no video track", "ffmpeg -v error -f lavfi -i sine=d=0.2 sound.m4a; scenespace info sound.m4a"},
    {1, "is not a video",
     "printf 'ffconcat version 1.0\\nfile clip.mp4\\n' > list.mp4; scenespace info list.mp4"},
    {1, "holds no images", "mkdir bare; scenespace info bare"},
    {1, "No image matches", "scenespace info 'shot_%04d.png'"},
    {1, "is a pipe", "mkfifo pipe.mp4; scenespace info pipe.mp4"},
    {1, "cannot be opened",
     "echo '{\"scenespace\": 1, \"source\": ' > cut.scenespace; scenespace info cut.scenespace"},
    {1, "newer Scenespace", "echo '{\"scenespace\": 99}' > new.scenespace; scenespace info new.scenespace"},
    {1, "nested",
     "head -c 100000 /dev/zero | tr '\\0' '[' > deep.scenespace; scenespace info deep.scenespace"},
    {2, "no effect “denoize”", "scenespace render clip.mp4 --effect denoize -o out.mp4"},
    {2, "no parameter “power”", RENDER "--set power=1 -o out.mp4"},
    {2, "from 0 to 4", RENDER "--set strength=5 -o out.mp4"},
    {2, "from 0 to 4", RENDER "--set strength=nan -o out.mp4"},
    {2, "rising frames", RENDER "--set strength=5:1,2:1 -o out.mp4"},
    {2, "best or paper", RENDER "--set method=good -o out.mp4"},
    {2, "put --effect NAME before it", "scenespace render clip.mp4 --set strength=1 -o out.mp4"},
    {2, "does not know what to work on", "scenespace render clip.mp4 --effect remove -o out.mp4"},
    {2, "is not a box", RENDER "--box 1,2,3,0,1,1 -o out.mp4"},
    {2, "is not a shape", RENDER "--shape star:0:1,2,3,4 -o out.mp4"},
    {2, "no region to apply to", RENDER "--feather 3 -o out.mp4"},
    {1, "the clip ends at 49", RENDER "--rect 50:1,1,9,9 -o out.mp4"},
    {1, "lies outside", RENDER "--rect 5:500,1,9,9 -o out.mp4"},
    {1, "has 4 frames",
     "ffmpeg -v error -i clip.mp4 -frames:v 4 short.mkv; " RENDER "--mask short.mkv -o out.mp4"},
    {1, "is a source", "cp clip.mp4 mask.mp4; " RENDER "--mask mask.mp4 -o mask.mp4 --overwrite"},
    {2, "not a shutter curve", "scenespace render clip.mp4 --effect shutter --set curve=0:0 -o out.mp4"},
    {1, "outside the clip", "scenespace render clip.mp4 --effect aperture --set points=3:900,5 -o out.mp4"},
    {2, "--frames cannot be", RENDER "--frames 9-3 -o out.mp4"},
    {1, "choose from 0-49", RENDER "--frames 40-50 -o out.mp4"},
    {2, "--threads cannot be", RENDER "--threads 0 -o out.mp4"},
    {1, "need --memory", RENDER "--memory 1M -o out.mp4"},
    {2, "“--fast” is not an option", RENDER "--fast -o out.mp4"},
    {2, "output is missing", RENDER},
    {2, "type of “out.gif” is unknown", RENDER "-o out.gif"},
    {2, "cannot hold the codec", RENDER "-o out.webm --codec h264"},
    {2, "is one image", RENDER "-o out.png"},
    {1, "folder does not exist", RENDER "-o nowhere/out.mp4"},
    {1, "Cannot write “/proc/out.mp4”", RENDER "-o /proc/out.mp4"},
    {1, "--overwrite", "echo old > old.mp4; " RENDER "-o old.mp4"},
    {1, "--overwrite", "echo old > old7.png; " RENDER "-o old%d.png"},
    {1, "is a source", RENDER "-o ./clip.mp4 --overwrite"},
    {1, "is a source", "ln -s clip.mp4 soft.mp4; " RENDER "-o soft.mp4 --overwrite"},
    {1, "is a source", "ln clip.mp4 hard.mp4; " RENDER "-o hard.mp4 --overwrite"},
    {1, "is a source",
     "mkdir stills; ffmpeg -v error -i clip.mp4 -frames:v 3 stills/%d.png; scenespace render stills -o "
     "stills/%d.png --overwrite"},
    {2, "Depth cannot go to", "scenespace analyze clip.mp4 --export-depth depth.pfm"},
    {2, "neither a command nor a file", "scenespace rendre"},
    {1, "no display",
     "env -u DISPLAY -u WAYLAND_DISPLAY -u XDG_RUNTIME_DIR scenespace clip.mp4 2> >(grep '^scenespace:' "
     ">&2)"},
};

static void test_refusals(void)
{
    const char *before = ss_shell("md5sum clip.mp4");
    for (size_t i = 0; i < G_N_ELEMENTS(refusals); i++) {
        ss_assert_refused(refusals[i].status, refusals[i].words, refusals[i].command);
    }
    g_assert_cmpstr(ss_shell("md5sum clip.mp4"), ==, before);
    g_assert_cmpstr(ss_shell("cat old.mp4; find . -name 'out*' -o -name '*.part' -o -name '*.zst'"), ==,
                    "old");
}

static void test_failed_write_keeps_the_old_file(void)
{
    ss_assert_refused(
        1, "Cannot write “kept.y4m”",
        "echo old > kept.y4m; ulimit -f 64; scenespace render clip.mp4 -o kept.y4m --overwrite -q");
    g_assert_cmpstr(ss_shell("cat kept.y4m; find . -name '*.part'"), ==, "old");
    ss_shell("scenespace render clip.mp4 -o kept.y4m --overwrite");
    g_assert_cmpfloat(ss_files_psnr("kept.y4m", 49, "clip.mp4", 49), ==, 99);
}

static void test_stopping_leaves_nothing(void)
{
    ss_assert_refused(1, "Stopped",
                      RENDER "--set method=paper --set window=120 -o stopped.mp4 -q & until ls .*.part "
                             ">/dev/null 2>&1; do sleep 0.02; done; kill $!; wait $!");
    g_assert_cmpstr(ss_shell("find . -name 'stopped*' -o -name '*.part'"), ==, "");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_shell("ffmpeg -v error -f lavfi -i testsrc2=s=160x120:r=25:d=2 -movflags faststart clip.mp4");
    g_test_add_func("/bad-input/refusals", test_refusals);
    g_test_add_func("/bad-input/failed-write-keeps-the-old-file", test_failed_write_keeps_the_old_file);
    g_test_add_func("/bad-input/stopping-leaves-nothing", test_stopping_leaves_nothing);
    return ss_test_run();
}
