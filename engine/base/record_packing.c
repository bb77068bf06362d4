#include "engine/base/record_packing.h"

#include <zstd.h>

/* Elements that are filtered at once, within the processor's cache. */
#define RUN 4096

typedef struct {
    SsSize size;
    SsArea area;
    int layers; /* 0 for no image */
    SsElement element;
    SsLevels levels;
} Shape;

/* The first zstd frame. One for the data follows, and one for each image. */
typedef struct {
    size_t data_size;
    Shape shapes[SS_RECORD_IMAGES];
} Header;

/* Gathers the bytes of equal rank from neighbouring elements and keeps their differences, which compress far
 * better than the elements do. */
static void filter(guint8 *data, size_t count, size_t size)
{
    guint8 run[RUN * sizeof(SsPixel)];
    for (size_t first = 0; first < count; first += RUN, data += RUN * size) {
        const size_t length = MIN(RUN, count - first);
        memcpy(run, data, size);
        for (size_t i = size; i < length * size; i++) {
            run[i] = (guint8)(data[i] - data[i - size]);
        }
        for (size_t rank = 0; rank < size; rank++) {
            for (size_t i = 0; i < length; i++) {
                data[rank * length + i] = run[i * size + rank];
            }
        }
    }
}

static void unfilter(guint8 *data, size_t count, size_t size)
{
    guint8 run[RUN * sizeof(SsPixel)];
    for (size_t first = 0; first < count; first += RUN, data += RUN * size) {
        const size_t length = MIN(RUN, count - first);
        memcpy(run, data, length * size);
        for (size_t rank = 0; rank < size; rank++) {
            guint8 value = 0;
            for (size_t i = 0; i < length; i++) {
                value = (guint8)(value + run[rank * length + i]);
                data[i * size + rank] = value;
            }
        }
    }
}

static size_t count_elements(const Shape *shape)
{
    return (size_t)ss_area_width(shape->area) * (size_t)ss_area_height(shape->area) * (size_t)shape->layers;
}

static void append(GByteArray *packed, const void *data, size_t size)
{
    const guint before = packed->len;
    g_byte_array_set_size(packed, before + (guint)ZSTD_compressBound(size));
    const size_t length = ZSTD_compress(packed->data + before, packed->len - before, data, size, 1);
    g_byte_array_set_size(packed, before + (ZSTD_isError(length) ? 0 : (guint)length));
}

GBytes *ss_record_pack(const SsRecord *record)
{
    Header header = {record->size};
    for (int i = 0; i < SS_RECORD_IMAGES; i++) {
        const SsImage *image = record->images[i];
        if (image) {
            header.shapes[i] = (Shape){ss_image_size(image), image->plane.area, image->plane.layers,
                                       image->element, image->levels};
        }
    }
    GByteArray *packed = g_byte_array_new();
    append(packed, &header, sizeof header);
    append(packed, record->data, record->size);
    for (int i = 0; i < SS_RECORD_IMAGES; i++) {
        if (record->images[i]) {
            const size_t size = ss_element_size(header.shapes[i].element);
            g_autofree guint8 *elements = ss_image_read(record->images[i]);
            filter(elements, count_elements(&header.shapes[i]), size);
            append(packed, elements, count_elements(&header.shapes[i]) * size);
        }
    }
    return g_byte_array_free_to_bytes(packed);
}

static bool take(const char **packed, const char *end, void *data, size_t size)
{
    const size_t length = ZSTD_findFrameCompressedSize(*packed, (size_t)(end - *packed));
    *packed += ZSTD_isError(length) ? 0 : length;
    return !ZSTD_isError(length) && ZSTD_decompress(data, size, *packed - length, length) == size;
}

SsRecord *ss_record_unpack(SsDevice *device, GBytes *packed)
{
    size_t length = 0;
    const char *next = g_bytes_get_data(packed, &length);
    const char *end = next + length;
    Header header;
    if (!take(&next, end, &header, sizeof header)) {
        return NULL;
    }
    g_autoptr(SsRecord) record = ss_record_new(NULL, header.data_size);
    bool is_whole = take(&next, end, record->data, record->size);
    for (int i = 0; i < SS_RECORD_IMAGES && is_whole; i++) {
        const Shape *shape = &header.shapes[i];
        const size_t size = ss_element_size(shape->element);
        g_autofree guint8 *elements = g_malloc(count_elements(shape) * size);
        if (elements && (is_whole = take(&next, end, elements, count_elements(shape) * size))) {
            unfilter(elements, count_elements(shape), size);
            record->images[i] = ss_image_new_in(device, shape->element, shape->size.width, shape->size.height,
                                                shape->layers, shape->area);
            record->images[i]->levels = shape->levels;
            ss_image_write(record->images[i], elements);
        }
    }
    return is_whole ? g_steal_pointer(&record) : NULL;
}
