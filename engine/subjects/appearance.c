#include "engine/subjects/appearance.h"

#include "engine/networks/pass.h"

#define COLOUR_PATCHES 3000
#define COLOUR_STEPS 6
#define FEATURES (COLOUR_STEPS * COLOUR_STEPS * COLOUR_STEPS)
/* A weight for each feature, and a constant. */
#define UNKNOWNS (FEATURES + 1)
#define RIDGE 0.3

struct SsAppearance {
    SsWork *work;
    /* The normal equations, with the right-hand side as one more row. */
    double *sums;
};

/* Shares among the corners of a colour cube's cells, so that a linear model can prefer any set of colours.
 * There is a layer for each unknown, and one to spare. */
static SsGrid *features_of(const SsAppearance *appearance, int frame, SsBounds area)
{
    g_autoptr(SsGrid) colours =
        ss_crop_footage(appearance->work, frame, area, ss_bounds_cells(area, COLOUR_PATCHES, 0));
    SsGrid *features = ss_grid_like(colours, UNKNOWNS + 1);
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
                const float rest = steps - floorf(steps);
                index = index * COLOUR_STEPS + (int)steps + (corner >> c & 1);
                share *= (corner >> c & 1 ? rest : 1 - rest) / hypotf(rest, 1 - rest);
            }
            ss_grid_layer(features, index)[i] = share;
        }
        ss_grid_layer(features, FEATURES)[i] = 1;
    }
    return features;
}

SsAppearance *ss_appearance_new(SsWork *work)
{
    SsAppearance *appearance = g_new(SsAppearance, 1);
    *appearance = (SsAppearance){work, g_new0(double, (ptrdiff_t)(UNKNOWNS + 1) * (UNKNOWNS + 1))};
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
        *ss_grid_at(features, UNKNOWNS, x, y) = 2 * covered - 1;
        for (int layer = 0; layer < features->layers; layer++) {
            *ss_grid_at(features, layer, x, y) *= sureness;
        }
    }
    const int side = UNKNOWNS + 1;
    g_auto(SsPass) pass = ss_pass_begin(appearance->work, NULL);
    const SsImage *rows = ss_pass_matrix(&pass, side, ss_grid_cells(features), features->values);
    g_autofree float *sums = ss_image_read(ss_pass_product(&pass, rows, rows, true));
    for (int i = 0; i < side * side; i++) {
        appearance->sums[i] += (double)(weight * sums[i]);
    }
}

/* By Cholesky's method. Factoring the extra row as well does the forward substitution. */
static double *solve(const SsAppearance *appearance)
{
    const ptrdiff_t count = UNKNOWNS;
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
    for (int layer = 0; layer < UNKNOWNS; layer++) {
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
        for (int layer = 0; layer < FEATURES && !are_outside[patch]; layer++) {
            const float *values = ss_grid_layer(features, layer);
            for (int other = 0; other < count && values[patch] > 0; other++) {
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
