#include "engine/media/stretcher.h"

#include "engine/media/filters.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/opt.h>
#include <libswresample/swresample.h>

/* Samples between two changes of speed. */
#define STEP 128
#define MOST_FILTERS 4
/* Rubber Band works this many seconds behind its input. Unlike atempo, it does not slip when its tempo
 * changes. */
#define LAG 0.021
/* Below this rate its windows are too short for a high speed. */
#define LEAST_RATE 44100
/* So they are above this speed, and a second filter then takes a fixed part of it. */
#define FASTEST_ALONE 8
#define SECOND_TEMPO 3
/* The resampler's speed is a whole number of samples in this many. */
#define RESAMPLED (1 << 22)

struct SsStretcher {
    const SsTimeMap *map;
    int rate, channels;
    double start;
    int64_t taken, given;
    AVFilterGraph *graph;
    AVFilterContext *source, *sink, *filters[MOST_FILTERS];
    int filter_count;
    SwrContext *resampler; /* if the pitch is shifted */
};

static bool build_graph(SsStretcher *self)
{
    const bool shifts = self->map->pitch == SS_PITCH_SHIFTED;
    g_autofree char *format = g_strdup_printf("sample_fmt=flt:sample_rate=%d:time_base=1/%d:channels=%d",
                                              self->rate, self->rate, self->channels);
    self->graph = ss_filter_graph_new();
    self->filter_count =
        shifts ? MOST_FILTERS * (self->map->fastest > 1) : 1 + (self->map->fastest > FASTEST_ALONE);
    AVFilterContext *last = self->source = ss_filter_append(self->graph, NULL, "abuffer", format);
    if (last && !shifts && self->rate < LEAST_RATE) {
        last = ss_filter_append(self->graph, last, "aresample", G_STRINGIFY(LEAST_RATE));
    }
    for (int i = 0; last && i < self->filter_count; i++) {
        last = self->filters[i] =
            shifts ? ss_filter_append(self->graph, last, "lowpass", NULL)
                   : ss_filter_append(self->graph, last, "rubberband", "channels=together");
    }
    g_autofree char *wanted = g_strdup_printf("sample_fmts=flt:sample_rates=%d", self->rate);
    last = last ? ss_filter_append(self->graph, last, "aformat", wanted) : NULL;
    self->sink = last ? ss_filter_append(self->graph, last, "abuffersink", "all_channel_counts=1") : NULL;
    return self->sink && avfilter_graph_config(self->graph, NULL) >= 0;
}

static bool open_resampler(SsStretcher *self)
{
    const AVChannelLayout layout = {AV_CHANNEL_ORDER_UNSPEC, self->channels};
    return swr_alloc_set_opts2(&self->resampler, (AVChannelLayout *)&layout, AV_SAMPLE_FMT_FLT, self->rate,
                               (AVChannelLayout *)&layout, AV_SAMPLE_FMT_FLT, self->rate, 0, NULL) >= 0 &&
           av_opt_set_int(self->resampler, "flags", SWR_FLAG_RESAMPLE, 0) >= 0 &&
           swr_init(self->resampler) >= 0;
}

SsStretcher *ss_stretcher_new(const SsTimeMap *map, int rate, int channels, double start)
{
    SsStretcher *self = g_new(SsStretcher, 1);
    *self = (SsStretcher){map, rate, channels, start};
    if (!build_graph(self) || (map->pitch == SS_PITCH_SHIFTED && !open_resampler(self))) {
        g_clear_pointer(&self, ss_stretcher_free);
    }
    return self;
}

void ss_stretcher_free(SsStretcher *stretcher)
{
    avfilter_graph_free(&stretcher->graph);
    swr_free(&stretcher->resampler);
    g_free(stretcher);
}

static void set_option(AVFilterContext *filter, const char *name, double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    avfilter_process_command(filter, name, g_ascii_dtostr(text, sizeof text, value), NULL, 0, 0);
}

static void steer_tempo(SsStretcher *self)
{
    double tempo = ss_time_speed(self->map, self->start + (double)self->taken / self->rate - LAG);
    if (self->filter_count > 1) {
        set_option(self->filters[1], "tempo", SECOND_TEMPO);
        tempo /= SECOND_TEMPO;
    }
    set_option(self->filters[0], "tempo", tempo);
}

static int steer_resampler(SsStretcher *self)
{
    const double speed =
        ss_time_speed(self->map, self->start + ((double)self->taken + STEP / 2.0) / self->rate);
    /* What would fold back at this speed is filtered out first. */
    for (int i = 0; i < self->filter_count; i++) {
        set_option(self->filters[i], "frequency", self->rate * (speed > 1 ? 0.45 / speed : 0.49));
    }
    return swr_set_compensation(self->resampler, (int)lround((1 - speed) * RESAMPLED), RESAMPLED);
}

static void give(SsStretcher *self, const float *samples, int count, GArray *stretched)
{
    g_array_append_vals(stretched, samples, (guint)(MAX(count, 0) * self->channels));
    self->given += MAX(count, 0);
}

static int resample(SsStretcher *self, const AVFrame *frame, GArray *stretched)
{
    const int room = (int)((frame->nb_samples + 256) / self->map->slowest) + STEP;
    g_autofree float *made = g_new(float, (size_t)room *(size_t)self->channels);
    const int count = swr_convert(self->resampler, (uint8_t *[]){(uint8_t *)made}, room,
                                  (const uint8_t *[]){frame->data[0]}, frame->nb_samples);
    give(self, made, count, stretched);
    return count;
}

/* NULL samples are silence. */
static int feed(SsStretcher *self, const float *samples, int count, GArray *stretched)
{
    g_autoptr(AVFrame) frame = av_frame_alloc();
    frame->format = AV_SAMPLE_FMT_FLT;
    frame->sample_rate = self->rate;
    frame->ch_layout = (AVChannelLayout){AV_CHANNEL_ORDER_UNSPEC, self->channels};
    frame->nb_samples = count;
    frame->pts = self->taken;
    int status = av_frame_get_buffer(frame, 0);
    if (status >= 0 && samples) {
        memcpy(frame->data[0], samples, sizeof *samples * (size_t)(count * self->channels));
    } else if (status >= 0) {
        av_samples_set_silence(frame->data, 0, count, self->channels, AV_SAMPLE_FMT_FLT);
    }
    if (self->resampler) {
        status = status < 0 ? status : steer_resampler(self);
    } else {
        steer_tempo(self);
    }
    self->taken += count;
    status = status < 0 ? status : av_buffersrc_add_frame(self->source, frame);
    while (status >= 0 && av_buffersink_get_frame(self->sink, frame) >= 0) {
        if (self->resampler) {
            status = resample(self, frame, stretched);
        } else {
            give(self, (const float *)frame->data[0], frame->nb_samples, stretched);
        }
        av_frame_unref(frame);
    }
    return status;
}

int ss_stretcher_add(SsStretcher *stretcher, const float *samples, int count, GArray *stretched)
{
    int status = 0;
    for (int done = 0; samples && status >= 0 && done < count; done += STEP) {
        status = feed(stretcher, samples + (ptrdiff_t)done * stretcher->channels, MIN(STEP, count - done),
                      stretched);
    }
    /* Silence pushes out what the filters hold. */
    const double length =
        ss_time_written(stretcher->map, stretcher->start + (double)stretcher->taken / stretcher->rate) -
        ss_time_written(stretcher->map, stretcher->start);
    while (!samples && status >= 0 && (double)stretcher->given < length * stretcher->rate) {
        status = feed(stretcher, NULL, STEP, stretched);
    }
    return status;
}
