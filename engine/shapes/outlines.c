#include "engine/shapes/outlines.h"

#include <zstd.h>

/* More would record little but noise, and triple a project's size. */
#define LEVELS 15.0F
#define FARTHEST 1e6F

/* A packed outline is this, then a zstd frame with a byte for each cell. docs/formats.md describes it. */
typedef struct {
    SsOutlineInfo info;
    SsBounds area;
    SsSize size;
} Header;
G_STATIC_ASSERT(sizeof(Header) == 88 && G_BYTE_ORDER == G_LITTLE_ENDIAN);

struct SsOutlines {
    GMutex lock;
    GRecMutex turn;
    const char *footage;
    GHashTable *packed; /* name to GBytes */
};

SsOutline *ss_outline_new(int frame, SsGrid *coverage)
{
    coverage = coverage ? coverage : ss_grid_new((SsSize){1, 1}, 1, (SsBounds){0, 0, 1, 1});
    for (int i = 0; i < ss_grid_cells(coverage); i++) {
        coverage->values[i] = roundf(ss_clamp(coverage->values[i], 0, 1) * LEVELS) / LEVELS;
    }
    SsOutline *outline = g_new(SsOutline, 1);
    *outline = (SsOutline){{.frame = frame, .bounds = ss_grid_bounds_above(coverage, 0.5F)}, coverage};
    return outline;
}

void ss_outline_free(SsOutline *outline)
{
    if (outline) {
        g_free(outline->coverage);
        g_free(outline);
    }
}

GBytes *ss_outline_pack(const SsOutline *outline)
{
    const SsGrid *coverage = outline->coverage;
    const size_t count = (size_t)ss_grid_cells(coverage);
    g_autofree guint8 *cells = g_malloc(count);
    for (size_t i = 0; i < count; i++) {
        cells[i] = (guint8)lroundf(coverage->values[i] * LEVELS);
    }
    g_autofree Header *header = g_malloc(sizeof *header + ZSTD_compressBound(count));
    *header = (Header){outline->info, coverage->area, coverage->size};
    const size_t size = ZSTD_compress(header + 1, ZSTD_compressBound(count), cells, count, 6);
    return g_bytes_new(header, sizeof *header + (ZSTD_isError(size) ? 0 : size));
}

static bool are_sane(SsBounds bounds)
{
    return fabsf(bounds.left) < FARTHEST && fabsf(bounds.top) < FARTHEST && fabsf(bounds.right) < FARTHEST &&
           fabsf(bounds.bottom) < FARTHEST;
}

static bool is_sane(const Header *header)
{
    const SsOutlineInfo *info = &header->info;
    return header->size.width > 0 && header->size.height > 0 &&
           (gint64)header->size.width * header->size.height <= (gint64)4 * SS_OUTLINE_CELLS &&
           are_sane(header->area) && ss_bounds_width(header->area) >= 0.5F &&
           ss_bounds_height(header->area) >= 0.5F && are_sane(info->bounds) && are_sane(info->search) &&
           info->frame >= 0 && info->speed >= 0 && info->speed < FARTHEST && info->doubt >= 0 &&
           info->doubt <= 1;
}

static SsOutline *unpack(GBytes *packed)
{
    size_t size = 0;
    const char *bytes = g_bytes_get_data(packed, &size);
    Header header;
    if (size <= sizeof header || !is_sane(memcpy(&header, bytes, sizeof header))) {
        return NULL;
    }
    const size_t count = (size_t)header.size.width * (size_t)header.size.height;
    g_autofree guint8 *cells = g_malloc(count);
    if (ZSTD_decompress(cells, count, bytes + sizeof header, size - sizeof header) != count) {
        return NULL;
    }
    SsOutline *outline = g_new(SsOutline, 1);
    *outline = (SsOutline){header.info, ss_grid_new(header.size, 1, header.area)};
    for (size_t i = 0; i < count; i++) {
        outline->coverage->values[i] = ss_min((float)cells[i] / LEVELS, 1);
    }
    return outline;
}

SsOutlines *ss_outlines_new(void)
{
    SsOutlines *outlines = g_atomic_rc_box_new0(SsOutlines);
    g_mutex_init(&outlines->lock);
    g_rec_mutex_init(&outlines->turn);
    outlines->packed =
        g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, (GDestroyNotify)g_bytes_unref);
    return outlines;
}

SsOutlines *ss_outlines_ref(SsOutlines *outlines)
{
    return g_atomic_rc_box_acquire(outlines);
}

static void clear_outlines(void *data)
{
    SsOutlines *outlines = data;
    g_hash_table_unref(outlines->packed);
    g_mutex_clear(&outlines->lock);
    g_rec_mutex_clear(&outlines->turn);
}

void ss_outlines_unref(SsOutlines *outlines)
{
    g_atomic_rc_box_release_full(outlines, clear_outlines);
}

void ss_outlines_set_footage(SsOutlines *outlines, const char *footage)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&outlines->lock);
    if (g_strcmp0(outlines->footage, footage) != 0) {
        g_hash_table_remove_all(outlines->packed);
        outlines->footage = g_intern_string(footage);
    }
}

const char *ss_outlines_footage(SsOutlines *outlines)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&outlines->lock);
    return outlines->footage;
}

bool ss_outlines_add(SsOutlines *outlines, GBytes *packed)
{
    g_autoptr(SsOutline) outline = unpack(packed);
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&outlines->lock);
    if (outline) {
        g_hash_table_insert(outlines->packed, g_memdup2(&outline->info.name, sizeof(guint64)),
                            g_bytes_ref(packed));
    }
    return outline != NULL;
}

static SsOutlineInfo info_of(GBytes *packed)
{
    SsOutlineInfo info;
    memcpy(&info, g_bytes_get_data(packed, NULL), sizeof info);
    return info;
}

static GBytes *find(SsOutlines *outlines, guint64 name)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&outlines->lock);
    GBytes *packed = g_hash_table_lookup(outlines->packed, &name);
    return packed ? g_bytes_ref(packed) : NULL;
}

bool ss_outlines_peek(SsOutlines *outlines, guint64 name, SsOutlineInfo *info)
{
    g_autoptr(GBytes) packed = find(outlines, name);
    if (packed) {
        *info = info_of(packed);
    }
    return packed != NULL;
}

SsOutline *ss_outlines_get(SsOutlines *outlines, guint64 name)
{
    g_autoptr(GBytes) packed = find(outlines, name);
    return packed ? unpack(packed) : NULL;
}

static int by_frame(const void *a, const void *b)
{
    return info_of(*(GBytes *const *)a).frame - info_of(*(GBytes *const *)b).frame;
}

GPtrArray *ss_outlines_costly(SsOutlines *outlines, guint64 hint)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&outlines->lock);
    GPtrArray *costly = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    g_autoptr(GList) all = g_hash_table_get_values(outlines->packed);
    for (const GList *link = all; link; link = link->next) {
        const SsOutlineInfo info = info_of(link->data);
        if (info.hint == hint && info.flags & SS_OUTLINE_COSTLY) {
            g_ptr_array_add(costly, g_bytes_ref(link->data));
        }
    }
    g_ptr_array_sort(costly, by_frame);
    return costly;
}

GRecMutex *ss_outlines_turn(SsOutlines *outlines)
{
    return &outlines->turn;
}
