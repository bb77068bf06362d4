#include "engine/media/lut.h"

#include "engine/base/rows.h"
#include "engine/media/filters.h"

#include <glib/gstdio.h>
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/opt.h>

/* It has a node on each of those of a table of 17, 33 or 65. */
#define SIDE 65

/* FFmpeg's reader wants plain lines, with one space between fields and decimal points. `kind` gets the name
 * of the filter that reads it. */
static char *tidied(const char *path, const char **kind, GError **error)
{
    g_autoptr(GBytes) bytes = ss_file_read(path, error);
    if (!bytes) {
        return NULL;
    }
    g_auto(SsRows) rows = ss_rows_new(path, bytes);
    g_autoptr(GString) head = g_string_new(NULL);
    g_autoptr(GString) body = g_string_new(NULL);
    double wanted = 0;
    while (ss_rows_next(&rows)) {
        const char *word = ss_rows_field(&rows, 0);
        double numbers[3];
        if (g_str_has_suffix(word, "D_SIZE") && !*kind && ss_rows_numbers(&rows, 1, 1, numbers)) {
            *kind = g_str_equal(word, "LUT_1D_SIZE") ? "lut1d" : "lut3d";
            wanted = g_str_equal(word, "LUT_1D_SIZE") ? numbers[0] : pow(numbers[0], 3);
            g_string_append_printf(head, "%s %.0f\n", word, numbers[0]);
        } else if (g_str_has_suffix(word, "_INPUT_RANGE") && ss_rows_numbers(&rows, 1, 2, numbers)) {
            if (numbers[0] != 0 || numbers[1] != 1) {
                ss_rows_fail(&rows, _("a range from 0 to 1"), error);
                return NULL;
            }
        } else if (g_str_has_prefix(word, "DOMAIN_") && ss_rows_numbers(&rows, 1, 3, numbers)) {
            const double end = g_str_equal(word, "DOMAIN_MAX");
            if (numbers[0] != end || numbers[1] != end || numbers[2] != end) {
                ss_rows_fail(&rows, _("a range from 0 to 1"), error);
                return NULL;
            }
        } else if (rows.fields->len == 3 && ss_rows_numbers(&rows, 0, 3, numbers)) {
            for (int i = 0; i < 3; i++) {
                char text[G_ASCII_DTOSTR_BUF_SIZE];
                g_string_append_printf(
                    body, "%s%c", g_ascii_formatd(text, sizeof text, "%.7f", CLAMP(numbers[i], -100, 100)),
                    i < 2 ? ' ' : '\n');
            }
            wanted--;
        } else if (body->len > 0 || g_str_has_suffix(word, "D_SIZE")) {
            ss_rows_fail(&rows, _("three numbers of a LUT's one table"), error);
            return NULL;
        }
    }
    if (!*kind || wanted != 0) {
        ss_fail(error, _("“%s” is no .cube LUT, or has not as many rows as its size says; export it again."),
                path);
        return NULL;
    }
    return g_strconcat(head->str, body->str, NULL);
}

static float *sample_at(const AVFrame *frame, int channel, int x, int y)
{
    const int plane = av_pix_fmt_desc_get(frame->format)->comp[channel].plane;
    return (float *)(frame->data[plane] + (ptrdiff_t)y * frame->linesize[plane]) + x;
}

/* The file's name is set as an option, so nothing in it is parsed. */
static bool pass_through(AVFrame *frame, const char *kind, const char *file)
{
    g_autoptr(AVFilterGraph) graph = ss_filter_graph_new();
    g_autofree char *format = g_strdup_printf("video_size=%dx%d:pix_fmt=%d:time_base=1/1:pixel_aspect=1/1",
                                              frame->width, frame->height, frame->format);
    AVFilterContext *source = ss_filter_append(graph, NULL, "buffer", format);
    AVFilterContext *lut = source && avfilter_get_by_name(kind)
                               ? avfilter_graph_alloc_filter(graph, avfilter_get_by_name(kind), NULL)
                               : NULL;
    const bool is_read = lut && av_opt_set(lut, "file", file, AV_OPT_SEARCH_CHILDREN) >= 0 &&
                         avfilter_init_str(lut, NULL) >= 0 && avfilter_link(source, 0, lut, 0) >= 0;
    AVFilterContext *sink = is_read ? ss_filter_append(graph, lut, "buffersink", NULL) : NULL;
    return sink && avfilter_graph_config(graph, NULL) >= 0 && av_buffersrc_add_frame(source, frame) >= 0 &&
           av_buffersink_get_frame(sink, frame) >= 0 && frame->format == AV_PIX_FMT_GBRPF32;
}

/* A lattice of colours goes through the filter, and what comes out is the table. */
SsGrid *ss_lut_read(const char *path, GError **error)
{
    const char *kind = NULL;
    g_autofree char *text = tidied(path, &kind, error);
    g_autofree char *copy = NULL;
    const int file = text ? g_file_open_tmp("scenespace-XXXXXX.cube", &copy, error) : -1;
    if (file < 0) {
        return NULL;
    }
    g_close(file, NULL);
    ss_av_silence();
    g_autoptr(SsGrid) table = ss_grid_new((SsSize){SIDE, SIDE * SIDE}, 3, (SsBounds){0, 0, 1, 1});
    g_autoptr(AVFrame) frame = av_frame_alloc();
    frame->format = AV_PIX_FMT_GBRPF32;
    frame->width = table->size.width;
    frame->height = table->size.height;
    const bool is_ready = g_file_set_contents_full(copy, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL) &&
                          av_frame_get_buffer(frame, 0) >= 0;
    for (int c = 0; is_ready && c < 3; c++) {
        SS_EACH_CELL (table, x, y) {
            const int node[3] = {x, y % SIDE, y / SIDE};
            *sample_at(frame, c, x, y) = (float)node[c] / (SIDE - 1);
        }
    }
    const bool is_read = is_ready && pass_through(frame, kind, copy);
    g_unlink(copy);
    if (!is_read) {
        ss_fail(error, _("FFmpeg cannot use the LUT “%s”; export it again with a size from 2 to 256."), path);
        return NULL;
    }
    SS_EACH_CHANNEL (c) {
        SS_EACH_CELL (table, x, y) {
            *ss_grid_at(table, c, x, y) = *sample_at(frame, c, x, y);
        }
    }
    return g_steal_pointer(&table);
}
