/*
 * A piece is one finished frame that a farm task has left in a store, in the encoder's pixel format.
 * Encoding the pieces in one pass gives the very file that one machine would have written.
 */
#pragma once

#include "engine/base/store.h"
#include "engine/media/encoding.h"

bool ss_piece_exists(const SsStore *store, int frame);
bool ss_piece_save(SsStore *store, int frame, const AVFrame *picture, GError **error);
/* NULL if it is missing or damaged. */
AVFrame *ss_piece_load(SsStore *store, int frame, const SsEncoding *encoding, SsSize size);
