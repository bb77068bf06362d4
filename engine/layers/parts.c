#include "engine/layers/parts.h"

#include "engine/base/geometry.h"
#include "engine/base/grid_filters.h"

/* Of 255: less is noise, even before a calm background. */
#define LEAST_STRANGE 9.0F
/* A part must differ this many times as much as the restless tenth of the surroundings does. */
#define ABOVE_RESTLESS 1.5F
/* And more again, where the views differ from each other on the spot. */
#define RESTLESS_WEIGHT 4
/* In the layer's widths. */
#define TOUCHING 0.05F
#define FRINGE 0.08F
#define CLOSE 0.3F
#define RING 0.6F
/* Of the layer's area: a patch with more than this lying far off is somebody else, or smoke. */
#define MOST_FAR 0.12F
/* Of the layer's area: a larger opening in it shows the world. */
#define MOST_ENCLOSED 0.15F
/* These trade leftovers that are named for clean frames that are. Of the layer's area; of the ring round it;
 * of 255; of its rectangle. */
#define MOST_UNEXPLAINED 0.02F
#define LEAST_SEEN 0.3F
#define TOO_RESTLESS 20.0F
#define SLENDER 0.34F
#define MOST_PIECES 3
/* In pixels: gaps this narrow do not part a patch. */
#define GAP 2.0F

static SsGrid *compare(const SsSurroundings *around)
{
    const SsImage *picture = around->picture;
    g_autoptr(SsImage) difference = ss_floats_like(picture, SS_DIFFERENCE_LAYERS);
    SsCompareWithWorld job = {ss_picture_of(picture), .count = (int)around->views->len,
                              .difference = difference->plane};
    for (int i = 0; i < job.count; i++) {
        job.views[i] = ss_picture_of(g_ptr_array_index(around->views, i));
    }
    ss_device_launch(picture->device, SS_KERNEL_ID_SsCompareWithWorld, &job, picture->plane.area);
    return ss_grid_from_image(difference, ss_bounds_of_size(ss_image_size(picture)));
}

/* Leaves, water and a poor alignment all raise it. */
static float threshold_of(const SsSurroundings *around, const SsGrid *difference)
{
    g_autoptr(GArray) ring = g_array_new(FALSE, FALSE, sizeof(float));
    for (int i = 0; i < ss_grid_cells(difference); i += 3) {
        const float apart = around->distance->values[i];
        if (apart > FRINGE && apart < RING && ss_grid_layer(difference, SS_DIFFERENCE_VIEWS)[i] > 0) {
            g_array_append_val(ring, difference->values[i]);
        }
    }
    return fmaxf(ABOVE_RESTLESS * ss_percentile((float *)ring->data, ring->len, 0.9), LEAST_STRANGE);
}

static SsGrid *strange_cells(const SsSurroundings *around, const SsGrid *difference, const SsGrid *shade)
{
    const float threshold = threshold_of(around, difference);
    g_autoptr(SsGrid) restless = ss_grid_like(difference, 1);
    for (int i = 0; i < ss_grid_cells(restless); i++) {
        restless->values[i] = ss_min(ss_grid_layer(difference, SS_DIFFERENCE_RESTLESS)[i], 2 * LEAST_STRANGE);
    }
    ss_grid_blur(restless, 5);
    SsGrid *strange = ss_grid_like(difference, 1);
    SS_EACH_CELL (strange, x, y) {
        const float apart = *ss_grid_at(around->distance, 0, x, y);
        /* One view is weak evidence, as what it shows may be the stranger. */
        *ss_grid_at(strange, 0, x, y) =
            (float)(*ss_grid_at(difference, SS_DIFFERENCE_STRANGE, x, y) >
                        threshold + RESTLESS_WEIGHT * *ss_grid_at(restless, 0, x, y) &&
                    apart > 0 &&
                    apart<around->reach && * ss_grid_at(difference, SS_DIFFERENCE_VIEWS, x, y)>(
                        apart < CLOSE / 2 ? 0 : 1) &&
                    (!around->clearance || apart < *ss_grid_at(around->clearance, 0, x, y)) &&
                    ss_grid_sample(shade, 0, ss_grid_position(strange, x, y)) < 0.5F);
    }
    /* Lone cells are the ground's grain. A thin line keeps half its strength. */
    ss_grid_blur(strange, 0.8F);
    for (int i = 0; i < ss_grid_cells(strange); i++) {
        strange->values[i] = (float)(strange->values[i] > 0.33F);
    }
    return strange;
}

typedef struct {
    int cells, far;
    float nearest;
} Patch;

/* Spokes are too thin to differ, so all that a layer rings round goes with it. */
static void add_enclosed(const SsSurroundings *around, SsGrid *parts, float body)
{
    g_autoptr(SsGrid) open = ss_grid_like(parts, 1);
    for (int i = 0; i < ss_grid_cells(open); i++) {
        open->values[i] = around->distance->values[i] * around->width;
    }
    g_autofree int *labels = g_new(int, ss_grid_cells(open));
    const int count = ss_filter_label_parts(open->values, labels, open->size.width, open->size.height, GAP);
    g_autofree Patch *patches = g_new0(Patch, count + 1);
    for (int i = 0; i < ss_grid_cells(open); i++) {
        patches[labels[i]].cells++;
        patches[labels[i]].far +=
            around->distance->values[i] > CLOSE || (around->clearance && around->clearance->values[i] <= 0);
    }
    for (int i = 0; i < ss_grid_cells(open); i++) {
        const Patch *patch = &patches[labels[i]];
        if (labels[i] && patch->far == 0 && (float)patch->cells < MOST_ENCLOSED * body) {
            parts->values[i] = 1;
        }
    }
}

/* Nothing shows against a world that no other frame sees, or that never looks the same twice. */
static bool can_be_checked(const SsSurroundings *around, const SsGrid *difference)
{
    int counts[2] = {0};
    for (int i = 0; i < ss_grid_cells(difference); i++) {
        const float apart = around->distance->values[i];
        if (apart * around->width > 3 && apart < CLOSE / 2) {
            counts[0]++;
            counts[1] += ss_grid_layer(difference, SS_DIFFERENCE_VIEWS)[i] > 0;
        }
    }
    return (float)counts[1] >= LEAST_SEEN * (float)counts[0] &&
           threshold_of(around, difference) < TOO_RESTLESS;
}

/* A slender thing that is cut up by what hides it has most likely lost a piece. */
static bool is_in_pieces(const SsSurroundings *around, float body)
{
    g_autoptr(SsGrid) inside = ss_grid_like(around->distance, 1);
    for (int i = 0; i < ss_grid_cells(inside); i++) {
        inside->values[i] = (float)(around->distance->values[i] <= 0);
    }
    g_autofree int *labels = g_new(int, ss_grid_cells(inside));
    const int count =
        ss_filter_label_parts(inside->values, labels, inside->size.width, inside->size.height, 0);
    g_autofree float *cells = g_new0(float, count + 1);
    for (int i = 0; i < ss_grid_cells(inside); i++) {
        cells[labels[i]]++;
    }
    float largest = 0;
    for (int label = 1; label <= count; label++) {
        largest = fmaxf(largest, cells[label]);
    }
    return count > MOST_PIECES && body < SLENDER * ss_square(around->width) && largest < 0.97F * body;
}

SsParts ss_parts_find(const SsSurroundings *around, const SsGrid *shade, const SsGrid *likely)
{
    g_autoptr(SsGrid) difference = compare(around);
    SsParts found = {strange_cells(around, difference, shade)};
    const int cells = ss_grid_cells(difference);
    const float *apart = around->distance->values;
    float *strange = found.parts->values;
    g_autoptr(SsGrid) joined = ss_grid_signed_distance(found.parts, 0.5F);
    g_autofree int *labels = g_new(int, cells);
    const int count =
        ss_filter_label_parts(joined->values, labels, joined->size.width, joined->size.height, -GAP / 2);
    g_autofree Patch *patches = g_new0(Patch, count + 1);
    float body = 1;
    float unexplained = 0;
    for (int i = 0; i < cells; i++) {
        Patch *patch = &patches[labels[i]];
        body += (float)(apart[i] <= 0);
        if (strange[i] > 0) {
            patch->nearest = patch->cells++ ? ss_min(patch->nearest, apart[i]) : apart[i];
            patch->far += apart[i] > CLOSE;
        }
    }
    for (int i = 0; i < cells; i++) {
        const Patch *patch = &patches[labels[i]];
        /* A larger piece may lie farther off, as a hand does whose arm matches the background. */
        const bool touches =
            patch->nearest <
            TOUCHING + 2 / around->width + ss_min(sqrtf((float)patch->cells) / around->width, CLOSE / 2);
        const bool is_part =
            (likely && likely->values[i] > 0) ||
            (patch->cells > 3 && touches && ((float)patch->far < MOST_FAR * body || apart[i] < FRINGE));
        unexplained += (float)(strange[i] > 0 && !is_part && apart[i] < CLOSE && patch->cells > 12) / body;
        strange[i] *= (float)is_part;
    }
    found.is_in_doubt =
        unexplained > MOST_UNEXPLAINED || !can_be_checked(around, difference) || is_in_pieces(around, body);
    add_enclosed(around, found.parts, body);
    return found;
}

float ss_share_strange(const SsSurroundings *around, const SsGrid *mask)
{
    g_autoptr(SsGrid) difference = compare(around);
    const float threshold = threshold_of(around, difference);
    float counts[2] = {1e-3F, 0};
    for (int i = 0; i < ss_grid_cells(mask); i++) {
        if (mask->values[i] > 0 && around->distance->values[i] * around->width > 2) {
            counts[0]++;
            counts[1] += (float)(difference->values[i] > threshold);
        }
    }
    return counts[1] / counts[0];
}
