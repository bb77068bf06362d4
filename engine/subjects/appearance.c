#include "engine/subjects/appearance.h"

#include "engine/networks/dino.h"

#define DINO_PATCHES 520
#define COLOUR_PATCHES 3000
#define COLOUR_STEPS 6
#define RIDGE 0.3

struct SsAppearance {
    SsWork *work;
    const SsWeights *dino;
    int unknowns; /* a weight for each feature, and a constant */
    /* The normal equations, with the right-hand side as one more row. */
    double *sums;
};

typedef struct {
    const SsWeights *dino;
    int frame;
    SsBounds area;
    SsSize patches;
} Request;

/* Shares among the corners of a colour cube's cells, so that a linear model can prefer any set of colours. */
static SsImage *describe_colours(SsWork *work, const SsGrid *colours)
{
    g_autoptr(SsGrid) features = ss_grid_new(
        (SsSize){COLOUR_STEPS * COLOUR_STEPS * COLOUR_STEPS, ss_grid_cells(colours)}, 1, colours->area);
    for (int i = 0; i < ss_grid_cells(colours); i++) {
        const SsColour opponent = ss_opponent_from_rgb(
            (SsColour){{colours->values[i], ss_grid_layer(colours, 1)[i], ss_grid_layer(colours, 2)[i]}});
        const float place[3] = {opponent.channel[0] / 442, 0.5F + opponent.channel[1] / 140,
                                0.5F + opponent.channel[2] / 100};
        for (int corner = 0; corner < 8; corner++) {
            int index = 0;
            float share = 1;
            SS_EACH_CHANNEL (c) {
                const float steps = ss_clamp(place[c], 0, 0.999F) * (COLOUR_STEPS - 1);
                index = index * COLOUR_STEPS + (int)steps + (corner >> c & 1);
                share *= corner >> c & 1 ? steps - floorf(steps) : 1 - (steps - floorf(steps));
            }
            *ss_grid_at(features, 0, index, i) = share;
        }
    }
    return ss_grid_to_image(features, work->device);
}

static SsImage *describe(SsWork *work, SsRequest request)
{
    const Request *given = request.user;
    const int side = given->dino ? SS_DINO_PATCH : 1;
    g_autoptr(SsGrid) colours = ss_crop_footage(
        work, given->frame, given->area, (SsSize){given->patches.width * side, given->patches.height * side});
    return given->dino ? ss_dino_describe(work, given->dino, colours) : describe_colours(work, colours);
}

/* A layer for each unknown, and one to spare. */
static SsGrid *features_of(const SsAppearance *appearance, int frame, SsBounds area)
{
    const Request request = {appearance->dino, frame, area,
                             ss_bounds_cells(area, appearance->dino ? DINO_PATCHES : COLOUR_PATCHES, 0)};
    g_autoptr(SsImage) described = ss_cached_image(appearance->work, describe,
                                                   (SsRequest){.frame = frame,
                                                               .variant = appearance->unknowns,
                                                               .key = ss_hash_bytes(0, &area, sizeof area),
                                                               .user = &request});
    g_autoptr(SsGrid) rows = described ? ss_grid_from_image(described, area) : NULL;
    SsGrid *features = ss_grid_new(request.patches, appearance->unknowns + 1, area);
    for (int patch = 0; rows && patch < rows->size.height; patch++) {
        const float *row = ss_grid_at(rows, 0, 0, patch);
        float squares = 1e-12F;
        for (int i = 0; i < rows->size.width; i++) {
            squares += row[i] * row[i];
        }
        for (int i = 0; i < rows->size.width; i++) {
            ss_grid_layer(features, i)[patch] = row[i] / sqrtf(squares);
        }
        ss_grid_layer(features, rows->size.width)[patch] = 1;
    }
    return features;
}

SsAppearance *ss_appearance_new(SsWork *work, const SsWeights *dino)
{
    const int unknowns = 1 + (dino ? SS_DINO_WIDTH : COLOUR_STEPS * COLOUR_STEPS * COLOUR_STEPS);
    SsAppearance *appearance = g_new(SsAppearance, 1);
    *appearance =
        (SsAppearance){work, dino, unknowns, g_new0(double, (ptrdiff_t)(unknowns + 1) * (unknowns + 1))};
    return appearance;
}

void ss_appearance_free(SsAppearance *appearance)
{
    g_free(appearance->sums);
    g_free(appearance);
}

static float coverage_of_patch(const SsGrid *coverage, const SsGrid *patches, int x, int y)
{
    const SsPoint centre = ss_grid_position(patches, x, y);
    const float third = ss_grid_step(patches) / 3;
    float sum = 0;
    for (int down = -1; down <= 1; down++) {
        for (int across = -1; across <= 1; across++) {
            sum += ss_grid_sample_or(
                coverage, (SsPoint){centre.x + (float)across * third, centre.y + (float)down * third}, 0);
        }
    }
    return sum / 9;
}

void ss_appearance_learn(SsAppearance *appearance, const SsOutline *outline, SsBounds area, float weight)
{
    g_autoptr(SsGrid) features = features_of(appearance, outline->info.frame, area);
    g_autoptr(SsGrid) distance = ss_grid_signed_distance(outline->coverage, 0.5F);
    SS_EACH_CELL (features, x, y) {
        /* A patch that a thin limb crosses is the subject's, and one beside the outline may hold a part that
         * was missed. */
        const float covered = ss_min(1.5F * coverage_of_patch(outline->coverage, features, x, y), 1);
        const float apart = -ss_grid_sample_or(distance, ss_grid_position(features, x, y), -1e6F) *
                            ss_grid_step(distance) / ss_grid_step(features);
        const float sureness = covered > 0.5F ? 1 : ss_mix(0.5F, 1, ss_ease(apart, 1, 3));
        *ss_grid_at(features, appearance->unknowns, x, y) = 2 * covered - 1;
        for (int layer = 0; layer < features->layers; layer++) {
            *ss_grid_at(features, layer, x, y) *= sureness;
        }
    }
    const int side = appearance->unknowns + 1;
    SsDevice *device = appearance->work->device;
    g_autoptr(SsImage) rows = ss_floats_new(device, (SsSize){ss_grid_cells(features), side}, 1);
    g_autoptr(SsImage) product = ss_floats_new(device, (SsSize){side, side}, 1);
    ss_image_write(rows, features->values);
    SS_LAUNCH(device, SsMatrixProduct, side, side, .left = {rows->plane}, .right = {rows->plane},
              .result = {product->plane}, .rows = side, .inner = rows->plane.width, .is_transposed = true);
    g_autofree float *sums = ss_image_read(product);
    for (int i = 0; i < side * side; i++) {
        appearance->sums[i] += (double)(weight * sums[i]);
    }
}

/* By Cholesky's method. Factoring the extra row as well does the forward substitution. */
static double *solve(const SsAppearance *appearance)
{
    const ptrdiff_t count = appearance->unknowns;
    const ptrdiff_t side = count + 1;
    g_autofree double *lower = g_memdup2(appearance->sums, sizeof(double) * (size_t)(side * side));
    for (ptrdiff_t row = 0; row < side; row++) {
        for (ptrdiff_t column = 0; column <= MIN(row, count - 1); column++) {
            double rest = lower[row * side + column];
            for (ptrdiff_t k = 0; k < column; k++) {
                rest -= lower[row * side + k] * lower[column * side + k];
            }
            lower[row * side + column] =
                row == column ? sqrt(fmax(rest, 0) + RIDGE) : rest / lower[column * side + column];
        }
    }
    double *weights = g_memdup2(lower + count * side, sizeof(double) * (size_t)count);
    for (ptrdiff_t row = count; row-- > 0;) {
        weights[row] /= lower[row * side + row];
        for (ptrdiff_t k = 0; k < row; k++) {
            weights[k] -= lower[row * side + k] * weights[row];
        }
    }
    return weights;
}

SsGrid *ss_appearance_score(SsAppearance *appearance, int frame, SsBounds area)
{
    g_autoptr(SsGrid) features = features_of(appearance, frame, area);
    g_autofree double *weights = solve(appearance);
    SsGrid *score = ss_grid_like(features, 1);
    for (int layer = 0; layer < appearance->unknowns; layer++) {
        for (int i = 0; i < ss_grid_cells(score); i++) {
            score->values[i] += (float)weights[layer] * ss_grid_layer(features, layer)[i];
        }
    }
    return score;
}

SsGrid *ss_appearance_novelty(SsAppearance *appearance, int frame, SsBounds box, SsBounds area)
{
    g_autoptr(SsGrid) features = features_of(appearance, frame, area);
    SsGrid *novelty = ss_grid_like(features, 1);
    const int count = ss_grid_cells(features);
    g_autofree float *likeness = g_new(float, count);
    g_autofree bool *are_outside = g_new0(bool, count);
    SS_EACH_CELL (features, x, y) {
        are_outside[y * features->size.width + x] = !ss_bounds_hold(box, ss_grid_position(features, x, y));
    }
    for (int patch = 0; patch < count; patch++) {
        memset(likeness, 0, sizeof(float) * (size_t)count);
        for (int layer = 0; layer < appearance->unknowns - 1 && !are_outside[patch]; layer++) {
            const float *values = ss_grid_layer(features, layer);
            for (int other = 0; other < count; other++) {
                likeness[other] += values[patch] * values[other];
            }
        }
        float likest = are_outside[patch] ? 1 : 0;
        for (int other = 0; other < count; other++) {
            likest = are_outside[other] ? fmaxf(likest, likeness[other]) : likest;
        }
        novelty->values[patch] = 1 - likest;
    }
    return novelty;
}
