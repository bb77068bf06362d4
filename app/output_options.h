/*
 * These options are shared by the commands that write a render.
 */
#pragma once

#include "app/options.h"
#include "engine/export/export.h"

#define SS_OUTPUT_OPTIONS \
    {"output", 'o', "OUTPUT", N_(".mp4, .mov, .mkv, .webm, .y4m, or a pattern of .png, .tif or .exr")}, \
        {"frames", 0, "A-B", N_("write only these frames, counted from 0")}, \
        {"codec", 0, "NAME", N_("h264, hevc, vp9, prores or ffv1")}, \
        {"quality", 0, "N", N_("0 (smallest) to 100 (best); 80 is visually lossless")}, \
        {"start-number", 0, "N|source", N_("number images from N, or as the source's are")}, \
        {"strip-metadata", 0, NULL, N_("leave out the place, the date, the camera and other tags")}, \
    { \
        "overwrite", 0, NULL, N_("replace existing files") \
    }

/* The settings point into the arguments. */
bool ss_output_options_read(const SsArguments *arguments, SsExportSettings *settings, GError **error);
bool ss_output_options_read_range(const SsArguments *arguments, SsProject *project, GError **error);
