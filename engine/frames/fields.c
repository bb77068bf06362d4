#include "engine/frames/fields.h"

#include "engine/frames/decoded.h"

/* Half of each plane's rows: every other one from `half` on, or the upper or the lower ones. */
typedef struct {
    bool alternates;
    int half;
} Rows;

static SsCodedPlanes rows_of(const SsFrame *frame, Rows rows)
{
    SsCodedPlanes coded = ss_frame_planes(frame, true);
    for (SsPlane *plane = coded.planes; plane <= coded.planes + SS_FRAME_ALPHA && plane->data; plane++) {
        plane->area.bottom = plane->height /= 2;
        const ptrdiff_t skipped =
            (ptrdiff_t)rows.half * (rows.alternates ? 1 : plane->height) * plane->stride;
        plane->data = (guint8 *)plane->data + skipped * (coded.deep ? 2 : 1);
        plane->stride *= rows.alternates ? 2 : 1;
    }
    return coded;
}

static void copy_rows(const SsFrame *from, Rows read, SsFrame *to, Rows written, int channel)
{
    const SsCodedPlanes planes = rows_of(to, written);
    SS_LAUNCH_OVER(to->images[0]->device, SsRecodePlane, planes.planes[channel], .from = rows_of(from, read),
                   .to = planes, .channel = channel, .gain = 1);
}

static bool has_whole_pairs(SsSize size, const SsColourFormat *colour)
{
    return size.height % (2 << colour->halved_y) == 0;
}

/* In 4:2:0, a row of colour serves two rows of one field, and would be spread over both. */
static SsFrame *with_colour_of(const SsFrame *frame, int kept_rows)
{
    const SsFrameFormat *format = ss_frame_format(frame);
    if (!format->colour.halved_y || frame->images[SS_FRAME_PATCH] ||
        !has_whole_pairs(format->size, &format->colour)) {
        return ss_record_ref(frame);
    }
    SsFrame *result = ss_frame_new(frame->images[0]->device, format);
    for (int channel = 0; result->images[channel]; channel++) {
        for (int half = 0; half < 2; half++) {
            copy_rows(frame, (Rows){true, channel == 1 || channel == 2 ? kept_rows : half}, result,
                      (Rows){true, half}, channel);
        }
    }
    return result;
}

SsFrame *ss_frame_of_field(const SsFrame *interlaced, SsFields order, int field)
{
    const int kept_rows = (field + (order != SS_FIELDS_TOP_FIRST)) % 2;
    g_autoptr(SsFrame) frame = with_colour_of(interlaced, kept_rows);
    g_autoptr(SsImage) both = ss_frame_picture(frame, ss_area_of(ss_frame_format(frame)->size));
    SsImage *joined = ss_picture_like(both);
    SS_LAUNCH_OVER(both->device, SsJoinFields, both->plane, .interlaced = ss_picture_of(both),
                   .joined = ss_picture_of(joined), .kept_rows = kept_rows);
    return ss_frame_of_picture(joined);
}

bool ss_fields_can_be_stacked(const SsClipInfo *clip)
{
    return has_whole_pairs(clip->size, &clip->colour) && !clip->colour.floating;
}

static SsFrame *sorted(SsWork *work, SsRequest request)
{
    const bool stacks = request.source->fields == SS_FIELDS_NONE;
    g_autoptr(SsFrame) input = ss_source_frame_once(work, request.source->input, request.frame);
    if (!input) {
        return NULL;
    }
    g_autoptr(SsFrame) planes = ss_frame_recoded(input, &ss_scene_info(work->scene)->colour);
    SsFrame *result = ss_frame_new(work->device, ss_frame_format(planes));
    for (int channel = 0; result->images[channel]; channel++) {
        for (int half = 0; half < 2; half++) {
            copy_rows(planes, (Rows){stacks, half}, result, (Rows){!stacks, half}, channel);
        }
    }
    return result;
}

static SsFrame *sorted_frame(SsWork *work, const SsSource *source, int frame, SsKeeping keeping)
{
    return ss_cached(work, sorted, (SsRequest){source, frame, .keeping = keeping});
}

SsSource ss_source_stacked(const SsSource *input)
{
    static const SsSourceType type = {sorted_frame, ss_depth_unknown, ss_solved_unknown};
    SsSource source = ss_source_derived(input, &type, "stacked");
    source.fields = SS_FIELDS_NONE;
    return source;
}

static SsImage *depth_as_filmed(SsWork *work, const SsSource *source, int frame)
{
    return ss_source_depth(work, ss_source_original(source->input)->input, frame);
}

static SsSolvedFrame solved_as_filmed(SsWork *work, const SsSource *source, int frame)
{
    return ss_source_solved(work, ss_source_original(source->input)->input, frame);
}

SsSource ss_source_woven(const SsSource *input, const SsClipInfo *clip)
{
    static const SsSourceType type = {sorted_frame, depth_as_filmed, solved_as_filmed};
    SsSource source = ss_source_derived(input, &type, "woven");
    source.fields = clip->fields;
    return source;
}
