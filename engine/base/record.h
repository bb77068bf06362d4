/*
 * A record is a counted, immutable result: plain data of any type, and up to a few images. It is what the
 * cache holds, whether that is a picture, a frame's planes, a mesh or one number.
 */
#pragma once

#include "engine/base/images.h"

#define SS_RECORD_IMAGES 6

typedef struct {
    SsImage *images[SS_RECORD_IMAGES]; /* its own references; any may be NULL */
    size_t size;
    max_align_t data[];
} SsRecord;

/* With a copy of the data, or zeros for NULL, and no images yet. */
SsRecord *ss_record_new(const void *data, size_t size);
#define SS_RECORD_OF(value) ss_record_new(&(value), sizeof(value))
/* Takes the image over. NULL for NULL. */
SsRecord *ss_record_of_image(SsImage *image);

SsRecord *ss_record_ref(const SsRecord *record);
/* Accepts NULL. */
void ss_record_unref(SsRecord *record);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsRecord, ss_record_unref)

size_t ss_record_bytes(const SsRecord *record);

/* Copies the data out and drops the reference. False, with `value` as it was, for NULL. */
bool ss_record_take(SsRecord *record, void *value, size_t size);
#define SS_RECORD_TAKE(record, value) ss_record_take(record, &(value), sizeof(value))
