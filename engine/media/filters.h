/*
 * These helpers build a chain of FFmpeg's filters one by one, so that no graph is ever parsed from text.
 */
#pragma once

#include "engine/media/libav.h"

#include <libavfilter/avfilter.h>

static inline void ss_filter_graph_free(AVFilterGraph *graph)
{
    avfilter_graph_free(&graph);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AVFilterGraph, ss_filter_graph_free)

static inline AVFilterGraph *ss_filter_graph_new(void)
{
    AVFilterGraph *graph = avfilter_graph_alloc();
    graph->nb_threads = 1;
    return graph;
}

/* `before` is NULL for the first. The options are ours, never the user's. NULL if FFmpeg lacks it. */
static inline AVFilterContext *ss_filter_append(AVFilterGraph *graph, AVFilterContext *before,
                                                const char *name, const char *options)
{
    AVFilterContext *filter = NULL;
    const AVFilter *kind = avfilter_get_by_name(name);
    return kind && avfilter_graph_create_filter(&filter, kind, NULL, options, NULL, graph) >= 0 &&
                   (!before || avfilter_link(before, 0, filter, 0) >= 0)
               ? filter
               : NULL;
}
