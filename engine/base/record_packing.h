/*
 * This module turns a record into compressed bytes and back, for the spill file and the analysis on disk.
 */
#pragma once

#include "engine/base/record.h"

GBytes *ss_record_pack(const SsRecord *record);
/* NULL if the bytes are not a whole record. */
SsRecord *ss_record_unpack(SsDevice *device, GBytes *packed);
