/*
 * This module finds a subject by its colours and its motion, where the segmenter cannot be had.
 */
#pragma once

#include "engine/subjects/search.h"

SsOutline *ss_rough_search(SsWork *work, const SsSearch *search, SsBounds likely, int frame);
