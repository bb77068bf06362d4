/*
 * These options are shared by the commands that write a render.
 */
#pragma once

#include "app/options.h"
#include "engine/export/export.h"

/* Those that apply to each result of a batch too. */
#define SS_CODING_OPTIONS \
    {"purpose", 0, "share|edit|archive", N_("a small MP4 that plays everywhere, ProRes, or lossless")}, \
        {"codec", 0, "NAME", N_("h264, hevc, vp9, prores or ffv1")}, \
        {"quality", 0, "N", N_("0 (smallest) to 100 (best); 80 is visually lossless")}, \
        {"size", 0, "WxH", N_("scale to this; leave a side out to keep the shape, as in x1080")}, \
        {"bitrate", 0, "RATE", N_("bits a second for the picture, such as 8M")}, \
        {"file-size", 0, "SIZE", N_("stay under this, such as 25M")}, \
        {"hardware", 0, NULL, N_("encode on a graphics card, if one can")}, \
        {"passes", 0, "matte,depth,plate", \
         N_("also write each layer's matte, the depth or the clean plate")}, \
        {"strip-metadata", 0, NULL, N_("leave out the place, the date, the camera and other tags")}, \
    { \
        "overwrite", 0, NULL, N_("replace existing files") \
    }

#define SS_OUTPUT_OPTIONS \
    {"output", 'o', "OUTPUT", N_(".mp4, .mov, .mkv, .webm, .y4m, or a pattern of .png, .tif or .exr")}, \
        {"frames", 0, "A-B", N_("write only these frames, counted from 0")}, \
        {"start-number", 0, "N|source", N_("number images from N, or as the source's are")}, \
        SS_CODING_OPTIONS

/* The settings point into the arguments. */
bool ss_output_options_read(const SsArguments *arguments, SsExportSettings *settings, GError **error);
bool ss_output_options_read_range(const SsArguments *arguments, SsProject *project, GError **error);
