#include "engine/effects/stabilize/mosaic.h"

#include "engine/effects/sparing.h"
#include "engine/effects/stabilize/mesh.h"
#include "engine/effects/stabilize/path.h"
#include "engine/effects/stabilize/warp.h"
#include "engine/frames/letterbox.h"
#include "engine/frames/relay.h"
#include "engine/gather/inpaint.h"
#include "engine/motion/align.h"
#include "engine/motion/fixtures.h"

#define NODES_ACROSS 100
#define STRIPS 4
/* In the clip's pixels. */
#define BAR_INSET 2.5F
/* The rest are shares of the picture's width. */
#define FEATHER 0.008F
/* Flow is vague at a frame's very edge, so it is read this far inside. */
#define SEAM_INSET 0.012F
#define SEAM_REACH 0.04F
/* A frame that would add less than this is passed over. */
#define LEAST_GAIN (3 * FEATHER)
/* An unseen strip that is thinner than this is mirrored. */
#define LEAST_INVENTED 0.012F
/* What no frame saw is invented on every so many frames, in a view that is so many times as wide. */
#define ANCHOR_SPACING 16
#define ANCHOR_VIEW 1.15F

typedef struct {
    const SsStage *stage;
    const SsSource *frames;
    int frame;
    SsBounds content;      /* the picture less its bars */
    float spacing;         /* of the nodes, in the output's pixels */
    SsGrid *own;           /* for each node, its position in the frame as it was filmed */
    SsGrid *covered;       /* for each node, how far inside a frame it has been so far */
    SsImage *sums[STRIPS]; /* of the border; NULL for a strip that is empty */
    SsImage *result;
    bool has_alpha;
    SsArea middle;        /* that its own frame covers */
    bool clears_fixtures; /* which the stage lays back where they were */
} Mosaic;

static void mosaic_clear(Mosaic *mosaic)
{
    g_free(mosaic->own);
    g_free(mosaic->covered);
    ss_image_unref(mosaic->result);
    for (int i = 0; i < STRIPS; i++) {
        ss_image_unref(mosaic->sums[i]);
    }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Mosaic, mosaic_clear)

/* Frames on one side in time. `places` has each node's position in the latest, then that of its nearest point
 * inside the target frame. */
typedef struct {
    SsAligner aligner;
    SsGrid *places;
    int source;
} Side;

static SsPoint point_at(const SsGrid *grid, int pair, int x, int y)
{
    return (SsPoint){*ss_grid_at(grid, 2 * pair, x, y), *ss_grid_at(grid, 2 * pair + 1, x, y)};
}

static void set_point(SsGrid *grid, int pair, int x, int y, SsPoint point)
{
    *ss_grid_at(grid, 2 * pair, x, y) = point.x;
    *ss_grid_at(grid, 2 * pair + 1, x, y) = point.y;
}

/* Negative outside the picture. */
static float depth_inside(const Mosaic *mosaic, SsPoint point)
{
    const SsBounds content = mosaic->content;
    return fminf(fminf(point.x - content.left, content.right - point.x),
                 fminf(point.y - content.top, content.bottom - point.y)) /
           (float)mosaic->frames->size.width;
}

/* How much deeper inside a frame these places put the nodes that still lack cover. */
static float gain_of(const Mosaic *mosaic, const SsGrid *places)
{
    float gain = 0;
    SS_EACH_CELL (places, x, y) {
        gain += fmaxf(fminf(depth_inside(mosaic, point_at(places, 0, x, y)), FEATHER) -
                          fmaxf(*ss_grid_at(mosaic->covered, 0, x, y), -FEATHER),
                      0);
    }
    return gain;
}

/* The area of a frame of this size that a strip reads. */
static SsArea area_read(const Mosaic *mosaic, const SsGrid *places, SsArea strip, SsSize size)
{
    const SsBounds nodes = ss_bounds_grown(ss_bounds_of_area(strip), mosaic->spacing);
    const SsPoint scale = {(float)size.width / (float)mosaic->frames->size.width,
                           (float)size.height / (float)mosaic->frames->size.height};
    SsBounds read = {0};
    SS_EACH_CELL (places, x, y) {
        const SsPoint place = point_at(places, 0, x, y);
        const SsPoint there = {place.x * scale.x, place.y * scale.y};
        if (ss_bounds_hold(nodes, (SsPoint){(float)x * mosaic->spacing, (float)y * mosaic->spacing})) {
            read = ss_bounds_united(read, ss_bounds_grown((SsBounds){there.x, there.y, there.x, there.y}, 4));
        }
    }
    return ss_area_round(read, size);
}

/* With no `tone`, it is the frame's own and comes first. */
static void paint(Mosaic *mosaic, const SsFrame *source, const SsGrid *places, const SsImage *tone,
                  float opacity)
{
    const SsSize size = ss_frame_format(source)->size;
    SsDevice *device = mosaic->result->device;
    const SsPoint scale = {(float)size.width / (float)mosaic->frames->size.width,
                           (float)size.height / (float)mosaic->frames->size.height};
    g_autoptr(SsGrid) flow = ss_grid_like(places, 2);
    SS_EACH_CELL (places, x, y) {
        const SsPoint place = point_at(places, 0, x, y);
        set_point(flow, 0, x, y,
                  (SsPoint){place.x * scale.x - (float)x * mosaic->spacing,
                            place.y * scale.y - (float)y * mosaic->spacing});
        float *covered = ss_grid_at(mosaic->covered, 0, x, y);
        *covered = fmaxf(*covered, depth_inside(mosaic, place));
    }
    g_autoptr(SsImage) nodes = ss_grid_to_image(flow, device);
    const SsBounds content = mosaic->content;
    const SsFlow way = {nodes->plane, mosaic->spacing};
    g_autoptr(SsImage) picture = tone ? NULL : ss_frame_picture(source, ss_area_of(size));
    if (!tone) {
        SS_LAUNCH_IN(picture->device, SsWarpPicture, mosaic->middle, .source = ss_picture_of(picture),
                     .result = ss_picture_of(mosaic->result), .flow = way, .has_alpha = mosaic->has_alpha);
    }
    for (SsImage *const *sums = mosaic->sums; sums < mosaic->sums + STRIPS; sums++) {
        if (!*sums) {
            continue;
        }
        if (tone) {
            ss_image_replace(&picture,
                             ss_frame_picture(source, area_read(mosaic, places, (*sums)->plane.area, size)));
        }
        SS_LAUNCH_IN(
            device, SsMosaicAdd, ss_plane_of(*sums).area, .source = ss_picture_of(picture), .flow = way,
            .tone = ss_plane_of(tone), .least = {content.left * scale.x, content.top * scale.y},
            .most = {content.right * scale.x, content.bottom * scale.y},
            .feather = FEATHER * (float)picture->plane.width, .opacity = opacity, .sums = ss_plane_of(*sums));
    }
}

/* Moves each side of the picture in, until every node lies well inside the frame. */
static SsArea middle_of(const Mosaic *mosaic, SsSize size)
{
    const SsSize nodes = mosaic->own->size;
    int sides[STRIPS] = {0};
    SS_EACH_CELL (mosaic->own, x, y) {
        const int distances[STRIPS] = {x, y, nodes.width - 1 - x, nodes.height - 1 - y};
        int nearest = 0;
        for (int i = 1; i < STRIPS; i++) {
            nearest = distances[i] < distances[nearest] ? i : nearest;
        }
        if (depth_inside(mosaic, point_at(mosaic->own, 0, x, y)) < FEATHER) {
            sides[nearest] = MAX(sides[nearest], distances[nearest] + 1);
        }
    }
    const int ends[2] = {MIN((int)((float)(nodes.width - 1 - sides[2]) * mosaic->spacing), size.width),
                         MIN((int)((float)(nodes.height - 1 - sides[3]) * mosaic->spacing), size.height)};
    const SsArea middle = {
        ss_divide_up((int)ceilf((float)sides[0] * mosaic->spacing), SS_ROW_PADDING) * SS_ROW_PADDING,
        ss_divide_up((int)ceilf((float)sides[1] * mosaic->spacing), SS_AREA_ROWS) * SS_AREA_ROWS,
        ends[0] / SS_ROW_PADDING * SS_ROW_PADDING, ends[1] / SS_AREA_ROWS * SS_AREA_ROWS};
    return ss_area_is_empty(middle) ? (SsArea){0} : middle;
}

/* With no middle, the last is the whole picture. */
static void make_strips(Mosaic *mosaic, SsSize size)
{
    const SsArea middle = mosaic->middle;
    const SsArea strips[STRIPS] = {{0, middle.top, middle.left, middle.bottom},
                                   {middle.right, middle.top, size.width, middle.bottom},
                                   {0, 0, size.width, middle.top},
                                   {0, middle.bottom, size.width, size.height}};
    for (int i = 0; i < STRIPS; i++) {
        mosaic->sums[i] = ss_area_is_empty(strips[i])
                              ? NULL
                              : ss_floats_in(mosaic->result->device, size, strips[i], SS_MOSAIC_LAYERS);
    }
}

static SsPoint inside(const Mosaic *mosaic, SsPoint point)
{
    const SsBounds inner = ss_bounds_grown(mosaic->content, -SEAM_INSET * ss_bounds_height(mosaic->content));
    return (SsPoint){ss_clamp(point.x, inner.left, inner.right), ss_clamp(point.y, inner.top, inner.bottom)};
}

static Side side_start(const Mosaic *mosaic, int direction)
{
    Side side = {ss_aligner_start(mosaic->frames, mosaic->frame, direction), ss_grid_like(mosaic->own, 4),
                 mosaic->frame};
    SS_EACH_CELL (mosaic->own, x, y) {
        set_point(side.places, 0, x, y, point_at(mosaic->own, 0, x, y));
        set_point(side.places, 1, x, y, inside(mosaic, point_at(mosaic->own, 0, x, y)));
    }
    return side;
}

static bool is_near_border(const Mosaic *mosaic, int x, int y)
{
    return depth_inside(mosaic, point_at(mosaic->own, 0, x, y)) < FEATHER + 3.0F / NODES_ACROSS;
}

/* Moves each point of the nodes near the border on by one frame. */
static void follow_motion(const Mosaic *mosaic, SsGrid *places, const SsGrid *motion, bool forwards)
{
    SS_EACH_CELL (places, x, y) {
        for (int pair = 0; pair < places->layers / 2 && is_near_border(mosaic, x, y); pair++) {
            set_point(
                places, pair, x, y,
                (forwards ? ss_mesh_follow : ss_mesh_follow_back)(motion, point_at(places, pair, x, y)));
        }
    }
}

/* The scene's motion is too smooth to meet the frame's own pixels exactly. Optical flow does, and carried
 * outwards it also takes along a mover that crosses the edge. */
static SsGrid *fit_seam(const Mosaic *mosaic, const Side *side)
{
    g_autofree float *nodes = ss_image_read(side->aligner.nodes);
    g_autoptr(SsGrid) misses = ss_grid_like(mosaic->own, 2);
    SS_EACH_CELL (misses, x, y) {
        SsPoint seam = inside(mosaic, point_at(mosaic->own, 0, x, y));
        ss_flow_follow(ss_flow_on_host(&side->aligner, nodes), &seam.x, &seam.y);
        const SsPoint expected = point_at(side->places, 1, x, y);
        if (is_near_border(mosaic, x, y)) {
            set_point(misses, 0, x, y, (SsPoint){seam.x - expected.x, seam.y - expected.y});
        }
    }
    g_autoptr(SsGrid) smooth = ss_grid_copy(misses);
    ss_grid_blur(misses, 0.6F);
    ss_grid_blur(smooth, 2);
    SsGrid *places = ss_grid_copy(side->places);
    for (int axis = 0; axis < 2; axis++) {
        SS_EACH_CELL (places, x, y) {
            const float out = -depth_inside(mosaic, point_at(mosaic->own, 0, x, y));
            *ss_grid_at(places, axis, x, y) +=
                ss_mix(*ss_grid_at(misses, axis, x, y), *ss_grid_at(smooth, axis, x, y),
                       ss_ease(out, 0, SEAM_REACH));
        }
    }
    return places;
}

static SsImage *same_tone(SsDevice *device)
{
    g_autoptr(SsGrid) gains = ss_grid_new((SsSize){3, 2}, 1, (SsBounds){0});
    gains->values[0] = gains->values[1] = gains->values[2] = 1;
    return ss_grid_to_image(gains, device);
}

static void add_next(SsWork *work, Mosaic *mosaic, Side *side, SsWindow window)
{
    const int direction = side->aligner.direction;
    const int source = side->source + direction;
    g_autoptr(SsGrid) motion = source >= window.first && source <= window.last
                                   ? ss_mesh_of_scene_motion(work, mosaic->frames, MIN(source, side->source))
                                   : NULL;
    if (!motion) {
        return;
    }
    side->source = source;
    follow_motion(mosaic, side->places, motion, direction > 0);
    if (gain_of(mosaic, side->places) < LEAST_GAIN) {
        return;
    }
    while (ss_aligner_step(work, &side->aligner,
                           (SsWindow){MIN(source, mosaic->frame), MAX(source, mosaic->frame)})) {
    }
    if (!side->aligner.nodes) {
        return;
    }
    g_autoptr(SsImage) tone = ss_stage_needs(mosaic->stage).is_data
                                  ? same_tone(work->device)
                                  : ss_aligner_match_tone(work, &side->aligner);
    g_autoptr(SsFrame) picture =
        tone ? (mosaic->clears_fixtures ? ss_frame_without_fixtures
                                        : ss_source_frame)(work, mosaic->stage->input, source)
             : NULL;
    if (picture) {
        g_autoptr(SsGrid) places = fit_seam(mosaic, side);
        paint(mosaic, picture, places, tone, 1);
    }
}

/* Of the nodes that lie more than `beyond` outside every frame so far. */
static float uncovered_share(const Mosaic *mosaic, float beyond)
{
    int count = 0;
    for (int i = 0; i < ss_grid_cells(mosaic->covered); i++) {
        count += mosaic->covered->values[i] < -beyond;
    }
    return (float)count / (float)ss_grid_cells(mosaic->covered);
}

static void add_neighbours(SsWork *work, Mosaic *mosaic)
{
    const SsWindow window =
        ss_stage_window(work, mosaic->stage, mosaic->frame, SS_BORDER_REACH, SS_BORDER_REACH);
    Side sides[] = {side_start(mosaic, -1), side_start(mosaic, 1)};
    for (int step = 0; step < 2 * SS_BORDER_REACH && uncovered_share(mosaic, 0) > 0; step++) {
        add_next(work, mosaic, &sides[step % 2], window);
    }
    for (int i = 0; i < 2; i++) {
        ss_aligner_clear(&sides[i].aligner);
        g_free(sides[i].places);
    }
}

/* The rows beside a bar are darkened by it, and by the filter that reads them. */
static SsBounds content_of(SsWork *work, const SsSource *frames, int frame)
{
    const SsBounds shares = ss_content_shares(work, frames, frame);
    const SsSize clip = ss_scene_info(work->scene)->size;
    const SsPoint inset = {shares.left > 0 ? BAR_INSET / (float)clip.width : 0,
                           shares.top > 0 ? BAR_INSET / (float)clip.height : 0};
    const SsPoint size = {(float)frames->size.width, (float)frames->size.height};
    return (SsBounds){(shares.left + inset.x) * size.x, (shares.top + inset.y) * size.y,
                      (shares.right - inset.x) * size.x, (shares.bottom - inset.y) * size.y};
}

typedef struct {
    const SsStage *stage;
    const SsSteadying *steadying;
    int frame;
} Request;

/* Paints all that frames saw of a view, which is in shares of the steadied one. */
static bool gather(SsWork *work, const Request *request, SsBounds view, Mosaic *mosaic)
{
    const SsSource *input = request->stage->input;
    g_autoptr(SsGrid) warp = ss_steady_warp(work, request->steadying, request->frame);
    const bool clears_fixtures = ss_bounds_width(view) >= 1 && ss_stage_spares_fixtures(request->stage);
    g_autoptr(SsFrame) original =
        (clears_fixtures ? ss_frame_without_fixtures : ss_source_frame)(work, input, request->frame);
    if (!original) {
        return false;
    }
    const SsSize size = input->size;
    const SsSize small = request->steadying->frames->size;
    const float spacing = fmaxf((float)size.width / NODES_ACROSS, 1);
    const SsSize nodes = {(int)lroundf((float)size.width / spacing) + 1,
                          (int)ceilf((float)size.height / spacing) + 1};
    *mosaic = (Mosaic){request->stage,
                       request->steadying->frames,
                       request->frame,
                       content_of(work, request->steadying->frames, request->frame),
                       spacing,
                       ss_grid_new(nodes, 2, ss_bounds_of_size(nodes)),
                       ss_grid_new(nodes, 1, ss_bounds_of_size(nodes)),
                       .result = ss_picture_new(work->device, size, ss_frame_format(original)->levels),
                       .clears_fixtures = clears_fixtures,
                       .has_alpha =
                           ss_scene_info(work->scene)->colour.alpha || ss_stage_needs(request->stage).alpha};
    SS_EACH_CELL (mosaic->own, x, y) {
        const SsPoint node = {(float)x * spacing * (float)small.width / (float)size.width,
                              (float)y * spacing * (float)small.height / (float)size.height};
        const SsPoint viewed = {view.left * (float)small.width + node.x * ss_bounds_width(view),
                                view.top * (float)small.height + node.y * ss_bounds_height(view)};
        set_point(mosaic->own, 0, x, y, ss_mesh_follow(warp, viewed));
        /* Nodes on the bars need no cover. */
        *ss_grid_at(mosaic->covered, 0, x, y) = depth_inside(mosaic, node) < -1.0F / NODES_ACROSS ? 1 : -1;
    }
    mosaic->middle = ss_bounds_width(view) > 1.01F ? (SsArea){0} : middle_of(mosaic, size);
    make_strips(mosaic, size);
    paint(mosaic, original, mosaic->own, NULL, 1);
    add_neighbours(work, mosaic);
    return true;
}

static SsImage *finish(const Mosaic *mosaic, const SsImage *colours)
{
    for (int i = 0; i < STRIPS; i++) {
        const SsPlane sums = ss_plane_of(mosaic->sums[i]);
        SS_LAUNCH_IN(mosaic->result->device, SsMosaicFinish, sums.area, .sums = sums,
                     .colours = ss_plane_of(colours), .result = ss_picture_of(mosaic->result));
    }
    return ss_image_ref(mosaic->result);
}

static SsFrame *make_wide_view(SsWork *work, SsRequest request)
{
    g_auto(Mosaic) mosaic = {0};
    if (!gather(work, request.user, ss_bounds_grown((SsBounds){0, 0, 1, 1}, (ANCHOR_VIEW - 1) / 2),
                &mosaic)) {
        return NULL;
    }
    SsImage weighted = ss_image_layers(mosaic.sums[STRIPS - 1], 0, SS_MOSAIC_WEIGHT + 1);
    g_autoptr(SsImage) colours = ss_inpaint(&weighted, ss_gap_in(&weighted), NULL, NULL, 1);
    return ss_frame_of_picture(finish(&mosaic, colours));
}

/* Where the nodes lie in an anchor's wide view. */
static SsGrid *places_in_wide_view(SsWork *work, const Mosaic *mosaic, const Request *anchor)
{
    g_autoptr(SsGrid) places = ss_grid_copy(mosaic->own);
    for (int frame = mosaic->frame; frame != anchor->frame;) {
        const bool is_later = anchor->frame > frame;
        g_autoptr(SsGrid) motion =
            ss_mesh_of_scene_motion(work, mosaic->frames, is_later ? frame++ : --frame);
        if (!motion) {
            return NULL;
        }
        follow_motion(mosaic, places, motion, is_later);
    }
    g_autoptr(SsGrid) warp = ss_steady_warp(work, anchor->steadying, anchor->frame);
    if (!warp) {
        return NULL;
    }
    SS_EACH_CELL (places, x, y) {
        set_point(places, 0, x, y,
                  ss_point_zoomed(mosaic->frames->size, ss_mesh_follow_back(warp, point_at(places, 0, x, y)),
                                  1 / ANCHOR_VIEW));
    }
    return g_steal_pointer(&places);
}

/* Taken from the anchors on either side, it moves with the scene and does not flicker. */
static void add_invented(SsWork *work, Mosaic *mosaic, Request anchor)
{
    const SsAnchors anchors =
        ss_anchors_round(ss_source_shot(work, mosaic->frames, mosaic->frame), mosaic->frame, ANCHOR_SPACING);
    const float share = anchors.share;
    g_autoptr(SsImage) tone = same_tone(work->device);
    /* The farther one first, since each only fills what is still open. */
    for (int i = share > 0 ? 0 : 1; i < 2; i++) {
        anchor.frame = (i == 0) == (share > 0.5F) ? anchors.earlier : anchors.later;
        g_autoptr(SsFrame) picture = ss_cached(work, make_wide_view,
                                               (SsRequest){.frame = anchor.frame,
                                                           .key = mosaic->stage->output.key,
                                                           .user = &anchor,
                                                           .keeping = SS_KEEP_ON_DISK});
        g_autoptr(SsGrid) places = picture ? places_in_wide_view(work, mosaic, &anchor) : NULL;
        if (places) {
            paint(mosaic, picture, places, tone, i ? 1 : ss_ease(fminf(share, 1 - share), 0, 1));
        }
    }
}

SsImage *ss_mosaic_paint(SsWork *work, const SsStage *stage, const SsSteadying *steadying, int frame,
                         SsBounds view)
{
    const Request request = {stage, steadying, frame};
    g_auto(Mosaic) mosaic = {0};
    if (!gather(work, &request, view, &mosaic)) {
        return NULL;
    }
    ss_tally_add(ss_scene_tallies(work->scene), SS_TALLY_UNSEEN_BORDER, uncovered_share(&mosaic, 0), 1);
    if (uncovered_share(&mosaic, LEAST_INVENTED) > 0) {
        add_invented(work, &mosaic, request);
    }
    return finish(&mosaic, NULL);
}
