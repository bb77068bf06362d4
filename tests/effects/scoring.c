#include "tests/effects/scoring.h"

SsRgb ss_render_frame(const char *source, int frame, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *effects = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    ss_shell("scenespace render %s --effect %s --frames %d -o result.png --overwrite", source, effects,
             frame);
    return ss_rgb_load("result.png", 0);
}

SsRgb ss_true_frame(const SsDemoWorld *scene, int frame, SsDemoOptions options)
{
    g_auto(SsDemoFrame) traced = ss_demo_trace(scene, frame, options);
    return ss_rgb_from_demo(&traced, scene->size);
}

double ss_gain(SsRgb result, const SsRgb *wanted, int frame, const guint8 *where)
{
    g_auto(SsRgb) held = result;
    g_auto(SsRgb) before = ss_rgb_load(CLEAN, frame);
    return ss_rgb_psnr(&held, wanted, where) - ss_rgb_psnr(&before, wanted, where);
}

double ss_likeness(SsRgb result, const char *path, int frame, const guint8 *where)
{
    g_auto(SsRgb) held = result;
    g_auto(SsRgb) wanted = ss_rgb_load(path, frame);
    return ss_rgb_psnr(&held, &wanted, where);
}
