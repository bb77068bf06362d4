/* What the tests share. Each test program runs in a temporary folder of its own. */
#pragma once

#include "engine/analysis/analysis.h"
#include "engine/demo/demo.h"
#include "engine/effects/stage.h"

void ss_test_init(int *count, char ***words);
int ss_test_run(void);

typedef struct {
    int status;
    char *out, *err;
} SsRun;

void ss_run_clear(SsRun *run);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsRun, ss_run_clear)

/* A shell command, in which `scenespace` is the program under test. */
SsRun ss_run(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* The same, which must succeed. Returns its standard output, which lives until the program ends. */
const char *ss_shell(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* The same, for a command whose output starts with a number. */
double ss_shell_number(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* The command must exit with this status and one line that holds `words`. */
void ss_assert_refused(int status, const char *words, const char *command);
#define ss_assert_contains(text, words) g_assert_cmpstr(strstr(text, words) ? (words) : (text), ==, words)

/* A path below the real footage, which must exist. If there is no footage at all, NULL after marking the test
 * as skipped. */
const char *ss_test_footage(const char *name);

/* Tests run without the models unless they call this, which fetches them into the build folder once. If the
 * hub cannot be reached, false after marking the test as skipped. */
bool ss_test_use_models(void);
bool ss_hub_is_unreachable(const char *complaint);

/* The demo at half its size, written to "demo" on first use. */
const SsDemoWorld *ss_test_demo(void);

/* The clip with its cameras, on the CPU. NULL settings are the defaults. */
SsScene *ss_test_solve(const char *path, const SsAnalysisSettings *settings);
/* The share of the test demo's pixels below the sky where a .pfm file, times `scale`, is within 5 % of the
 * truth. */
double ss_test_depth_agreement(const char *path, int frame, float scale);

/* R, G and B of 255, unpadded. */
typedef struct {
    SsSize size;
    float *rgb;
} SsRgb;

void ss_rgb_clear(SsRgb *image);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsRgb, ss_rgb_clear)

SsRgb ss_rgb_from_picture(const SsImage *picture);
SsRgb ss_rgb_load(const char *path, int frame);
SsRgb ss_rgb_from_demo(const SsDemoFrame *frame, SsSize size);
/* Over the pixels where `where` is not 0, or all of them for NULL. 99 if there is no difference. */
double ss_rgb_psnr(const SsRgb *a, const SsRgb *b, const guint8 *where);
double ss_files_psnr(const char *a, int a_frame, const char *b, int b_frame);
/* 1 where a demo frame shows an object, grown or (if negative) shrunk by some pixels. */
guint8 *ss_demo_pixels_of(const SsDemoWorld *world, int frame, const char *object, int grown);
/* Writes those pixels of the test demo, for every frame, to a folder named as the object. */
void ss_test_write_masks(const char *object);
