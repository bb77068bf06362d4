/* Renders on a real Slurm, whose arrays hold four tasks, against one machine's. */
#include "tests/support/support.h"

#define FOLDER "odd=$'it\\'s \"100%%j\" $(touch hacked) \\\\ #x'; "
#define FARM FOLDER "scenespace farm \"$odd/shot.scenespace\" -o \"$odd/%s\" "
#define AWAIT_EMPTY_QUEUE "while squeue --noheader | grep -q .; do sleep 0.2; done"

static void test_equals_one_machine(void)
{
    ss_shell(FARM "--chunk 2 --sbatch=--partition=render --threads 1", "out.mp4");
    g_assert_cmpstr(ss_shell(FOLDER "ffmpeg -v error -i \"$odd/out.mp4\" -f framemd5 -"), ==,
                    ss_shell("ffmpeg -v error -i single.mp4 -f framemd5 -"));
    g_assert_cmpstr(ss_shell("find . -name hacked"), ==, "");
    ss_assert_contains(ss_shell(FARM "2>&1", "out.mp4"), "up to date");
    g_assert_cmpstr(ss_shell("find . -name '*.zst' -path '*farm-*'"), ==, "");
}

static void test_a_fill_is_made_once(void)
{
    ss_shell(
        "scenespace render demo/demo.mp4 --effect remove --shape ellipse:0:30,90,60,60 --frames 0-3 "
        "--save-project fill.scenespace -o alone.y4m -q && "
        "scenespace farm fill.scenespace -o fill.y4m --chunk 2 --detach --sbatch=--hold -q && "
        "scenespace farm $(grep -l ellipse scenespace-farm-*/plan.scenespace) -o fill.y4m --step solve -q");
    g_autofree char *plates = g_strdup(ss_shell("find . -name 'plate-*' -printf '%%p %%T@ '"));
    ss_assert_contains(plates, "plate-000000");
    ss_shell("scenespace farm fill.scenespace -o fill.y4m --cancel -q && " AWAIT_EMPTY_QUEUE
             "; scenespace farm "
             "$(grep -l ellipse scenespace-farm-*/solved.scenespace) -o fill.y4m --step render -q");
    g_assert_cmpstr(ss_shell("find . -name 'plate-*' -printf '%%p %%T@ '"), ==, plates);
    ss_shell("scenespace farm fill.scenespace -o fill.y4m --chunk 2 -q && cmp fill.y4m alone.y4m");
}

static void test_resumes_after_a_killed_task(void)
{
    /* A job that holds one of the node's two processors leaves the last task waiting for long. */
    ss_shell("sbatch --output=/dev/null --job-name blocker --wrap 'sleep 600' && " FARM
             "--chunk 16 --threads 1 --detach",
             "out%d.png");
    ss_shell("until find . -name 'frame-0000017.zst' | grep -q .; do sleep 0.02; done; "
             "scancel $(squeue --noheader --states running --format '%%i %%j' | awk "
             "'/scenespace/ { print $1 }'); "
             "scancel --name blocker; " AWAIT_EMPTY_QUEUE);
    g_assert_cmpstr(ss_shell("find . -name 'out*.png'"), ==, "");
    ss_assert_contains(ss_shell("find . -name slurm.log -exec cat {} +"), "CANCELLED");
    const char *rest = ss_shell(FARM "--chunk 16 --dry-run", "out%d.png");
    g_assert_null(strstr(rest, "--step solve"));
    ss_assert_contains(rest, "'--array' '1'");
    ss_shell(FARM "--chunk 16", "out%d.png");
    ss_shell(FOLDER "for n in $(seq 0 31); do cmp \"$odd/out$n.png\" single$n.png || exit; done");
}

static void test_cancel(void)
{
    ss_shell(FARM "--sbatch=--hold --detach && squeue --noheader | grep -q .", "held.mp4");
    ss_shell(FARM "--cancel && " AWAIT_EMPTY_QUEUE, "held.mp4");
    g_autofree char *stopped = g_strdup_printf(FARM "--sbatch=--hold -q & until [ $(squeue --noheader | wc "
                                                    "-l) = 4 ]; do sleep 0.1; done; kill $!; wait $!",
                                               "held.mp4");
    ss_assert_refused(1, "Stopped", stopped);
    ss_shell(AWAIT_EMPTY_QUEUE);
}

/* Several clusters need an accounting database, so scripts stand in for Slurm's commands here. */
static void test_asks_the_right_cluster(void)
{
    ss_shell("mkdir fake && for name in sbatch squeue scancel scontrol; do printf '#!/bin/sh\\necho %%s "
             "\"$@\" >> asked\\n%%s\\n' $name "
             "\"$([ $name = sbatch ] && echo 'cat >/dev/null; echo \"7;west\"' || echo 'echo CLUSTER: "
             "west')\" > fake/$name; done; "
             "chmod +x fake/*; PATH=$PWD/fake:$PATH; for how in --detach --cancel; do scenespace farm "
             "demo/denoise.scenespace -o "
             "far.mp4 --sbatch=-Meast,west $how || exit; done");
    g_assert_cmpstr(ss_shell("grep -v ^sbatch asked | grep -e --clusters=east,west | cut -d' ' -f1 | xargs"),
                    ==, "squeue scontrol scancel");
    g_assert_cmpstr(ss_shell("grep -c 'afterok:7 .*--clusters west' asked"), ==, "3");
}

static void test_refusals(void)
{
    ss_assert_refused(1, "invalid partition",
                      "scenespace farm demo/denoise.scenespace -o no.mp4 --sbatch=--partition=none");
    ss_assert_refused(1, "--overwrite", "scenespace farm demo/denoise.scenespace -o single.mp4");
    ss_assert_refused(1, "was not found",
                      "PATH=/nowhere " SS_BUILD_FOLDER "/scenespace farm demo/denoise.scenespace -o no.mp4");
    ss_assert_refused(
        1, "A job failed",
        "scenespace render demo/demo.mp4 --effect denoise --save-project boxed.scenespace -q && "
        "sed -i 's/\"regions\" : \\[\\]/\"regions\" : [{\"box\": \"0,0,-50,1,1,1\"}]/' boxed.scenespace && "
        "scenespace farm boxed.scenespace -o no.mp4 -q");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    ss_shell(FOLDER "mkdir \"$odd\" && ffmpeg -v error -i demo/demo.mp4 -f lavfi -i sine=d=1.3 -c:v copy "
                    "sound.mp4 && mv sound.mp4 \"$odd\" && "
                    "echo '{\"scenespace\": 1, \"source\": \"sound.mp4\", \"effects\": [{\"name\": "
                    "\"long-exposure\"}]}' > \"$odd/shot.scenespace\" && "
                    "for name in single.mp4 single%%d.png; do scenespace render \"$odd/shot.scenespace\" -o "
                    "$name --threads 1 || exit; done");
    g_test_add_func("/farm/equals-one-machine", test_equals_one_machine);
    g_test_add_func("/farm/a-fill-is-made-once", test_a_fill_is_made_once);
    g_test_add_func("/farm/resumes-after-a-killed-task", test_resumes_after_a_killed_task);
    g_test_add_func("/farm/cancel", test_cancel);
    g_test_add_func("/farm/asks-the-right-cluster", test_asks_the_right_cluster);
    g_test_add_func("/farm/refusals", test_refusals);
    return ss_test_run();
}
