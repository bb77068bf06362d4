#include "engine/base/record.h"

SsRecord *ss_record_new(const void *data, size_t size)
{
    SsRecord *record = g_atomic_rc_box_alloc0(sizeof(SsRecord) + size);
    record->size = size;
    if (data) {
        memcpy(record->data, data, size);
    }
    return record;
}

SsRecord *ss_record_of_image(SsImage *image)
{
    SsRecord *record = image ? ss_record_new(NULL, 0) : NULL;
    if (record) {
        record->images[0] = image;
    }
    return record;
}

SsRecord *ss_record_ref(const SsRecord *record)
{
    return g_atomic_rc_box_acquire((SsRecord *)record);
}

static void clear_record(void *data)
{
    for (int i = 0; i < SS_RECORD_IMAGES; i++) {
        ss_image_unref(((SsRecord *)data)->images[i]);
    }
}

void ss_record_unref(SsRecord *record)
{
    if (record) {
        g_atomic_rc_box_release_full(record, clear_record);
    }
}

size_t ss_record_bytes(const SsRecord *record)
{
    size_t bytes = sizeof *record + record->size;
    for (int i = 0; i < SS_RECORD_IMAGES; i++) {
        bytes += record->images[i] ? record->images[i]->bytes : 0;
    }
    return bytes;
}

bool ss_record_take(SsRecord *record, void *value, size_t size)
{
    g_autoptr(SsRecord) taken = record;
    if (taken) {
        g_assert(taken->size == size);
        memcpy(value, taken->data, size);
    }
    return taken != NULL;
}
