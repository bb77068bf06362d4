/* Every reader of cameras and depth gets every input. COLMAP's three files are divided by "@@@". */
#include "engine/exchange/depth_files.h"
#include "engine/exchange/lens_fit.h"
#include "engine/exchange/readers.h"
#include "tests/fuzz/fuzz.h"

static void check(const SsForeignSolve *solve, bool is_read, const GError *error)
{
    g_assert_true(is_read == (error == NULL));
    for (guint i = 0; is_read && i < solve->sightings->len; i++) {
        const SsForeignSighting *seen = &g_array_index(solve->sightings, SsForeignSighting, i);
        g_assert_true((guint)seen->view < solve->views->len && (guint)seen->point < solve->points->len);
    }
    if (is_read && solve->views->len > 0) {
        ss_lens_from_foreign(&ss_foreign_view(solve, 0)->lens, (SsSize){64, 48}, &(float){0});
    }
}

static void read_as_colmap(const uint8_t *data, size_t size)
{
    SsNamedBytes files[3];
    const uint8_t *end = data + size;
    for (int i = 0; i < 3; i++) {
        const uint8_t *divider = memmem(data, (size_t)(end - data), "@@@", 3);
        files[i] = (SsNamedBytes){"fuzzed", g_bytes_new(data, (size_t)((divider ? divider : end) - data))};
        data = divider ? divider + 3 : end;
    }
    for (int is_binary = 0; is_binary < 2; is_binary++) {
        g_autoptr(SsForeignSolve) solve = ss_foreign_new();
        g_autoptr(GError) error = NULL;
        const bool is_read = (is_binary ? ss_read_colmap_binary : ss_read_colmap_text)(solve, files, &error);
        check(solve, is_read, error);
    }
    for (int i = 0; i < 3; i++) {
        g_bytes_unref(files[i].bytes);
    }
}

int fuzz(const uint8_t *data, size_t size)
{
    bool (*const readers[])(SsForeignSolve *, SsNamedBytes, GError **) = {
        ss_read_nvm, ss_read_bundler, ss_read_transforms, ss_read_trajectory};
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    for (size_t i = 0; i < G_N_ELEMENTS(readers); i++) {
        g_autoptr(SsForeignSolve) solve = ss_foreign_new();
        g_autoptr(GError) error = NULL;
        const bool is_read = readers[i](solve, (SsNamedBytes){"fuzzed", bytes}, &error);
        check(solve, is_read, error);
    }
    read_as_colmap(data, size);
    SsDepthMap map = ss_depth_map_from_pfm(bytes);
    ss_depth_map_clear(&map);
    return 0;
}
