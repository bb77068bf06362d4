#include "engine/subjects/strangers.h"

#include "engine/subjects/carry.h"
#include "engine/subjects/edge.h"
#include "engine/subjects/follow.h"

/* Of the outline's area: anything smaller may be a hand or a foot. */
#define LEAST_SHARE 0.08F
/* Of its area on recent keys: with the stranger, and without. */
#define LEAST_GROWTH 1.1F
#define LEAST_REST 0.8F
/* Of the subject's size. */
#define APART 0.04F
#define LEAST_SPEED 0.05F /* against the subject, in a frame */
#define LEAST_THICKNESS 0.05F
/* Of 255, in each frame that it is carried: with more, flow has lost it, as it does a limb that swings. */
#define MOST_MISMATCH 16.0F

typedef struct {
    SsPoint centre;
    float area, mismatch;
} Body;

static Body body_of(const SsGrid *carried)
{
    Body body = {.area = 1e-6F};
    SS_EACH_CELL (carried, x, y) {
        if (*ss_grid_at(carried, SS_CARRIED_DISTANCE, x, y) > 0) {
            const SsPoint here = ss_grid_position(carried, x, y);
            body = (Body){{body.centre.x + here.x, body.centre.y + here.y},
                          body.area + 1,
                          body.mismatch + *ss_grid_at(carried, SS_CARRIED_MISMATCH, x, y)};
        }
    }
    return (Body){{body.centre.x / body.area, body.centre.y / body.area},
                  body.area * ss_square(ss_grid_step(carried)),
                  body.mismatch / body.area};
}

static SsGrid *carried_from_cells(const SsGrid *cells)
{
    g_autoptr(SsOutline) outline = ss_outline_new(0, ss_grid_copy(cells));
    return ss_carried_from_outline(outline);
}

/* The share of the first that lies within a gap of the second. */
static float share_near(const SsGrid *carried, const SsGrid *other, float gap)
{
    float counts[2] = {1e-6F, 0};
    SS_EACH_CELL (carried, x, y) {
        if (*ss_grid_at(carried, SS_CARRIED_DISTANCE, x, y) > 0) {
            counts[0]++;
            counts[1] += (float)(ss_grid_sample_or(other, ss_grid_position(carried, x, y), -2 * gap) > -gap);
        }
    }
    return counts[1] / counts[0];
}

static SsPoint way_of(SsWork *work, const SsGrid *carried, int from, int to)
{
    g_autoptr(SsGrid) moved = ss_carry_step(work, carried, from, to);
    const SsPoint ends[2] = {body_of(carried).centre, body_of(moved).centre};
    return (SsPoint){ends[1].x - ends[0].x, ends[1].y - ends[0].y};
}

/* `piece` and `rest` are 1 on their cells. */
static bool is_stranger(SsWork *work, const SsSearch *search, int frame, const SsGrid *piece,
                        const SsGrid *rest)
{
    const SsOutline *last = search->recent[0] ? search->recent[0] : search->drawn;
    const int steps = abs(last->info.frame - frame);
    const int step = last->info.frame > frame ? 1 : -1;
    const float size = ss_bounds_side(ss_grid_bounds_above(rest, 0));
    g_autoptr(SsGrid) carried = carried_from_cells(piece);
    g_autoptr(SsGrid) subject = carried_from_cells(rest);
    if (steps == 0 || steps > 2 * SS_KEY_INTERVAL ||
        ss_point_distance(way_of(work, carried, frame, frame + step),
                          way_of(work, subject, frame, frame + step)) < LEAST_SPEED * size) {
        return false;
    }
    if (share_near(carried, subject, APART * size) == 0) {
        return true;
    }
    const float area = body_of(carried).area;
    for (int i = 0; i < steps; i++) {
        ss_grid_replace(&carried, ss_carry_step(work, carried, frame + i * step, frame + (i + 1) * step));
    }
    g_autoptr(SsGrid) before = ss_carried_from_outline(last);
    const Body then = body_of(carried);
    return then.area > area / 2 && then.mismatch < MOST_MISMATCH * (float)steps &&
           share_near(carried, before, 3 * APART * size) < 0.2F;
}

/* Tries each connected part of the cells above 0, but for the one that is most expected. */
static void try_parts(SsWork *work, const SsSearch *search, int frame, const SsGrid *cells, SsGrid *logits)
{
    g_autofree int *labels = g_new(int, ss_grid_cells(cells));
    const int count = ss_filter_label_parts(cells->values, labels, cells->size.width, cells->size.height, 0);
    g_autofree float *areas = g_new0(float, count + 1);
    g_autofree float *expected = g_new0(float, count + 1);
    SS_EACH_CELL (cells, x, y) {
        const int label = labels[y * cells->size.width + x];
        areas[label] += ss_square(ss_bounds_side(cells->area)) / (float)ss_grid_cells(cells);
        expected[label] +=
            (float)(label && ss_grid_sample_or(search->expected, ss_grid_position(cells, x, y), 0) > 0);
    }
    int own = 0;
    for (int label = 1; label <= count; label++) {
        own = expected[label] > expected[own] ? label : own;
    }
    const float whole = ss_grid_area_above(logits, 0);
    float usual = 0;
    for (int i = 0; i < SS_RECENT_KEYS; i++) {
        usual = fmaxf(usual, ss_grid_area_above(
                                 (search->recent[i] ? search->recent[i] : search->drawn)->coverage, 0.5F));
    }
    for (int label = 1; label <= count; label++) {
        /* What a tree parts in two is no larger than it was, and leaves less than that on either side. */
        if (label == own || areas[label] < LEAST_SHARE * whole || whole < LEAST_GROWTH * usual ||
            whole - areas[label] < LEAST_REST * usual) {
            continue;
        }
        g_autoptr(SsGrid) piece = ss_grid_like(cells, 1);
        g_autoptr(SsGrid) rest = ss_grid_like(cells, 1);
        for (int i = 0; i < ss_grid_cells(cells); i++) {
            piece->values[i] = (float)(labels[i] == label);
            rest->values[i] = (float)(labels[i] != label && logits->values[i] > 0);
        }
        float thickness = 0;
        ss_grid_deepest_point(piece, 0.5F, &thickness);
        const bool is_dropped =
            thickness > LEAST_THICKNESS * sqrtf(whole) && is_stranger(work, search, frame, piece, rest);
        g_autoptr(SsGrid) distance = is_dropped ? ss_grid_signed_distance(piece, 0.5F) : NULL;
        for (int i = 0; distance && i < ss_grid_cells(cells); i++) {
            logits->values[i] = distance->values[i] > -1.5F ? -SS_SURE_LOGIT : logits->values[i];
        }
    }
}

void ss_strangers_drop(SsWork *work, const SsSearch *search, int frame, SsGrid *logits)
{
    g_autoptr(SsGrid) cells = ss_grid_copy(logits);
    try_parts(work, search, frame, cells, logits);
    /* One that touches the subject lies where flow has not carried that. */
    SS_EACH_CELL (cells, x, y) {
        const float inside = ss_grid_sample_or(search->expected, ss_grid_position(cells, x, y), -G_MAXFLOAT);
        *ss_grid_at(cells, 0, x, y) =
            (float)(*ss_grid_at(logits, 0, x, y) > 0 && inside < -1.5F * ss_grid_step(cells));
    }
    try_parts(work, search, frame, cells, logits);
}
