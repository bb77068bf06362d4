/*
 * This module lets a graphics card encode H.264 or HEVC, through NVENC or VA-API.
 */
#pragma once

#include "engine/media/encoding.h"

/* Gives the encoding a card's encoder, if one opens for such pictures. */
bool ss_hardware_choose(SsEncoding *encoding, SsSize size);
/* Before any encoder is opened, once its size and pixel format are set. Returns FFmpeg's status. */
int ss_hardware_prepare(AVCodecContext *encoder);
/* The frame where that encoder wants it, as a new reference; or NULL. */
AVFrame *ss_hardware_upload(const AVCodecContext *encoder, const AVFrame *frame);
