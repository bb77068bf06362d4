#include "engine/surfaces/matching.h"

#include "engine/base/least_squares.h"

enum { DETAIL, TRUST, TEXTURE_LAYERS };

/* In cells. What is broader than the second is light, not texture. */
#define FINE_SIGMA 0.6F
#define BROAD_SIGMA 3.0F
#define BLOCK 6
#define FEWEST_ACROSS 16
#define SEARCH_REACH 3
#define MOST_STEPS 6
/* In cells of a level: a step that moves no corner farther ends it. */
#define SETTLED 0.02F
/* What lies in the margin may be another surface. */
#define MARGIN_TRUST 0.25F
/* Of two blocks' energy: with a larger difference they show different things. */
#define DISAGREEMENT 0.4F
/* Squares of contrast, of 255: what noise has, and what a block needs to have detail or to clash. */
#define NOISE 0.5F
#define LEAST_DETAIL 4.0F
#define CLASH 60.0F
/* Neighbouring cells share their errors, so each tells this much. */
#define INDEPENDENCE 0.15F
/* A shift must be this much more alike than none, or noise would choose. */
#define CLEARLY_BETTER 0.1F
/* Of 255: more contrast counts no more in a search, or one passing edge would outvote a faint texture. */
#define LOUDEST 3.0F
/* In cells: a prediction is tried as it stands, before a wider search. */
#define NEAR_SLACK 2.0F

static SsGrid *detail_of(const SsGrid *weighted)
{
    SsGrid *level = ss_grid_copy(weighted);
    g_autoptr(SsGrid) broad = ss_grid_copy(weighted);
    ss_grid_blur(level, FINE_SIGMA);
    ss_grid_blur(broad, BROAD_SIGMA);
    SS_EACH_CELL (level, x, y) {
        float *trust = ss_grid_at(level, TRUST, x, y);
        const float mean = *ss_grid_at(broad, 0, x, y) / fmaxf(*ss_grid_at(broad, TRUST, x, y), 1e-3F);
        const SsPoint here = ss_grid_position(level, x, y);
        const bool is_seen = *trust > 0.9F;
        *ss_grid_at(level, DETAIL, x, y) =
            is_seen ? (*ss_grid_at(level, 0, x, y) / *trust - mean) * 150 / (fmaxf(mean, 0) + 25) : 0;
        *trust = !is_seen ? 0 : (ss_bounds_hold((SsBounds){0, 0, 1, 1}, here) ? 1 : MARGIN_TRUST);
    }
    return level;
}

SsTexture ss_texture_of(const SsGrid *view)
{
    g_autoptr(SsGrid) weighted = ss_grid_like(view, TEXTURE_LAYERS);
    for (int i = 0; i < ss_grid_cells(view); i++) {
        const float seen = ss_grid_layer(weighted, TRUST)[i] = ss_grid_layer(view, SS_VIEW_SEEN)[i];
        weighted->values[i] =
            seen * (ss_grid_layer(view, 0)[i] + 2 * ss_grid_layer(view, 1)[i] + ss_grid_layer(view, 2)[i]) /
            4;
    }
    SsTexture texture = {{detail_of(weighted)}, 1};
    while (texture.count < SS_TEXTURE_LEVELS &&
           MIN(weighted->size.width, weighted->size.height) >= 2 * FEWEST_ACROSS) {
        /* A halved grid of odd size reaches half a cell farther. */
        SsBounds area = weighted->area;
        area.right += ss_bounds_width(area) * (float)(weighted->size.width % 2) / (float)weighted->size.width;
        area.bottom +=
            ss_bounds_height(area) * (float)(weighted->size.height % 2) / (float)weighted->size.height;
        ss_grid_replace(&weighted, ss_grid_halved(weighted));
        weighted->area = area;
        texture.levels[texture.count++] = detail_of(weighted);
    }
    return texture;
}

void ss_texture_clear(SsTexture *texture)
{
    while (texture->count > 0) {
        g_free(texture->levels[--texture->count]);
    }
}

/* Cells in one of the surface's units. */
static SsPoint density_of(const SsGrid *level)
{
    return (SsPoint){(float)level->size.width / ss_bounds_width(level->area),
                     (float)level->size.height / ss_bounds_height(level->area)};
}

static float correlation(const SsGrid *first, const SsGrid *second, int across, int down)
{
    float product = 0;
    float energies[2] = {NOISE * (float)ss_grid_cells(first), NOISE * (float)ss_grid_cells(first)};
    for (int y = MAX(-down, 0); y < first->size.height - MAX(down, 0); y++) {
        for (int x = MAX(-across, 0); x < first->size.width - MAX(across, 0); x++) {
            const float trust =
                *ss_grid_at(first, TRUST, x, y) * *ss_grid_at(second, TRUST, x + across, y + down);
            const float values[2] = {
                ss_clamp(*ss_grid_at(first, DETAIL, x, y), -LOUDEST, LOUDEST),
                ss_clamp(*ss_grid_at(second, DETAIL, x + across, y + down), -LOUDEST, LOUDEST)};
            product += trust * values[0] * values[1];
            energies[0] += trust * values[0] * values[0];
            energies[1] += trust * values[1] * values[1];
        }
    }
    return product / sqrtf(energies[0] * energies[1]);
}

static float search(const SsGrid *first, const SsGrid *second, int reach, SsPoint *shift)
{
    float best = -1;
    for (int down = -reach; down <= reach; down++) {
        for (int across = -reach; across <= reach; across++) {
            const float likeness =
                correlation(first, second, across, down) - (across || down ? CLEARLY_BETTER : 0);
            if (likeness > best) {
                best = likeness;
                *shift = (SsPoint){(float)across, (float)down};
            }
        }
    }
    /* Nothing is alike, so the prediction stands. */
    *shift = best > 4 * CLEARLY_BETTER ? *shift : (SsPoint){0};
    return best;
}

float ss_textures_likeness(const SsTexture *first, const SsTexture *second)
{
    return search(first->levels[first->count - 1], second->levels[first->count - 1], SEARCH_REACH,
                  &(SsPoint){0});
}

typedef struct {
    float weight;
    float xx, xy, yy, pull[2]; /* of the gradients, with themselves and with the difference */
    float difference, first_energy, second_energy;
} Block;

static Block sum_block(const SsGrid *first, const SsGrid *second, const float to_cells[9], int left, int top)
{
    const SsSize size = first->size;
    Block block = {0};
    for (int y = top; y < MIN(top + BLOCK, size.height - 1); y++) {
        for (int x = left; x < MIN(left + BLOCK, size.width - 1); x++) {
            const float *own = ss_grid_at(first, DETAIL, x, y);
            const float *own_trust = ss_grid_at(first, TRUST, x, y);
            const SsVector there = ss_surface_under(to_cells, (SsVector){(float)x, (float)y, 1});
            if (!ss_is_inside(there.x, there.y, size.width - 1, size.height - 1) ||
                own_trust[-1] * own_trust[1] * own_trust[-size.width] * own_trust[size.width] <= 0) {
                continue;
            }
            const float *other = ss_grid_at(second, DETAIL, (int)there.x, (int)there.y);
            const float *trust = ss_grid_at(second, TRUST, (int)there.x, (int)there.y);
            const float weight =
                trust[0] * trust[1] * trust[size.width] * trust[size.width + 1] > 0 ? *own_trust : 0;
            const float value = ss_bilinear(other[0], other[1], other[size.width], other[size.width + 1],
                                            there.x - (float)(int)there.x, there.y - (float)(int)there.y);
            const float slope[2] = {(own[1] - own[-1]) / 2, (own[size.width] - own[-size.width]) / 2};
            const float difference = *own - value;
            block.weight += weight;
            block.xx += weight * slope[0] * slope[0];
            block.xy += weight * slope[0] * slope[1];
            block.yy += weight * slope[1] * slope[1];
            block.pull[0] += weight * slope[0] * difference;
            block.pull[1] += weight * slope[1] * difference;
            block.difference += weight * difference * difference;
            block.first_energy += weight * *own * *own;
            block.second_energy += weight * value * value;
        }
    }
    return block;
}

/* Asks that a small warp move a place by `way` along a direction. Both are in cells. */
static void ask(SsLeastSquares *problem, SsPoint density, SsPoint place, SsPoint direction, float way,
                float weight)
{
    const double x = (double)place.x - 0.5;
    const double y = (double)place.y - 0.5;
    const double across = (double)(direction.x * density.x);
    const double down = (double)(direction.y * density.y);
    const double outwards = across * x + down * y;
    ss_least_squares_add(
        problem, 0,
        (double[]){across * x, across * y, across, down * x, down * y, down, -outwards * x, -outwards * y}, 8,
        (double)way, (double)weight);
}

/* Its two gradient directions are two such requests. */
static void add_block(SsLeastSquares *problem, SsPoint density, SsPoint place, Block block, float weight)
{
    const float xx = block.xx + 1e-3F;
    const float lean = block.xy / xx;
    const float rest = fmaxf(block.yy - lean * block.xy, 1e-3F);
    ask(problem, density, place, (SsPoint){1, lean}, block.pull[0] / xx, weight * xx);
    ask(problem, density, place, (SsPoint){0, 1}, (block.pull[1] - lean * block.pull[0]) / rest,
        weight * rest);
}

/* The prediction holds the shape more firmly than the place. `slack` is in this level's cells. */
static void add_prediction(SsLeastSquares *problem, SsPoint density, const SsHomography *warp, float slack)
{
    const SsPoint middle = ss_homography_apply(warp, (SsPoint){0.5F, 0.5F});
    for (int i = 0; i < 4; i++) {
        const SsPoint corner = ss_square_corner(i);
        const SsPoint moved = ss_homography_apply(warp, corner);
        const float firmness = 1 / ss_square(slack);
        const float kept = 0.75F;
        ask(problem, density, corner, (SsPoint){1, 0},
            (corner.x + kept * (middle.x - 0.5F) - moved.x) * density.x, firmness);
        ask(problem, density, corner, (SsPoint){0, 1},
            (corner.y + kept * (middle.y - 0.5F) - moved.y) * density.y, firmness);
    }
}

static void count_block(SsMatch *match, Block block, float misfit)
{
    const bool has_detail = block.first_energy > LEAST_DETAIL * block.weight;
    match->seen++;
    match->textured += (float)has_detail;
    match->agreeing += (float)(has_detail && misfit < DISAGREEMENT);
    match->clashes += block.weight > MARGIN_TRUST * BLOCK * BLOCK && misfit > 1.5F * DISAGREEMENT &&
                      block.difference > CLASH * block.weight;
}

/* One step of Gauss and Newton. Returns how far it moved a corner, in cells. */
static float improve(SsMatch *match, const SsGrid *first, const SsGrid *second, float slack)
{
    const SsPoint density = density_of(first);
    const SsPoint origin = ss_grid_position(first, 0, 0);
    const SsHomography from_cells = ss_homography_to_bounds(
        (SsBounds){origin.x, origin.y, origin.x + 1 / density.x, origin.y + 1 / density.y});
    float to_cells[9];
    ss_matrix_to_floats(
        ss_matrix_times(ss_matrix_inverse(from_cells), ss_matrix_times(match->warp, from_cells)), to_cells);
    g_autoptr(SsLeastSquares) problem = ss_least_squares_new(8, 8);
    *match = (SsMatch){match->warp};
    int blocks = 0;
    for (int top = 1; top < first->size.height - 1; top += BLOCK) {
        for (int left = 1; left < first->size.width - 1; left += BLOCK, blocks++) {
            const Block block = sum_block(first, second, to_cells, left, top);
            if (block.weight > MARGIN_TRUST * BLOCK) {
                const float noise = NOISE * block.weight;
                const float misfit =
                    (block.difference + 2 * noise) / (block.first_energy + block.second_energy + 2 * noise);
                /* A strong edge is not surer than a faint one by all of its contrast, as no surface is quite
                 * flat. */
                const float error = (block.difference + noise + 0.02F * block.first_energy) / block.weight;
                add_block(problem, density,
                          ss_homography_apply(&from_cells, (SsPoint){(float)left + (BLOCK - 1) / 2.0F,
                                                                     (float)top + (BLOCK - 1) / 2.0F}),
                          block,
                          INDEPENDENCE / error /
                              ss_square(1 + ss_square(ss_square(misfit / DISAGREEMENT / 1.3F))));
                count_block(match, block, misfit);
            }
        }
    }
    match->textured /= fmaxf(match->seen, 1);
    match->agreeing /= fmaxf(match->seen, 1);
    match->seen /= (float)blocks;
    add_prediction(problem, density, &match->warp, slack);
    SsHomography step = {0};
    ss_least_squares_solve(problem, step.m);
    step.m[0]++;
    step.m[4]++;
    step.m[8]++;
    const SsHomography centred = ss_homography_to_bounds((SsBounds){-0.5F, -0.5F, 0.5F, 0.5F});
    step = ss_matrix_times(ss_matrix_inverse(centred), ss_matrix_times(step, centred));
    float farthest = 0;
    for (int i = 0; i < 4; i++) {
        const SsPoint corner = ss_square_corner(i);
        const SsPoint moved = ss_homography_apply(&step, corner);
        farthest =
            fmaxf(farthest, hypotf((moved.x - corner.x) * density.x, (moved.y - corner.y) * density.y));
    }
    /* Gradients say nothing of what lies farther off than a block. */
    match->warp = ss_homography_between(match->warp, ss_matrix_times(match->warp, step),
                                        (double)fminf(BLOCK / (farthest + 1e-6F), 1));
    return farthest;
}

static SsMatch match_within(const SsTexture *first, const SsTexture *second, float slack)
{
    int level = 0;
    while (level + 1 < first->count && (float)(1 << level) < slack) {
        level++;
    }
    SsPoint shift = {0};
    search(first->levels[level], second->levels[level], (int)fminf(ldexpf(slack, -level), SEARCH_REACH),
           &shift);
    const SsPoint density = density_of(first->levels[level]);
    SsMatch match = {{{1, 0, (double)(shift.x / density.x), 0, 1, (double)(shift.y / density.y), 0, 0, 1}}};
    for (; level >= 0; level--) {
        for (int step = 0;
             step < MOST_STEPS && improve(&match, first->levels[level], second->levels[level],
                                          ldexpf(slack, -level) / 4) > SETTLED * (float)(1 + 2 * level);
             step++) {
        }
    }
    return match;
}

SsMatch ss_textures_match(const SsTexture *first, const SsTexture *second, float slack)
{
    const SsMatch near = match_within(first, second, NEAR_SLACK);
    const SsMatch wide = slack > NEAR_SLACK && near.agreeing < 0.7F * near.textured
                             ? match_within(first, second, slack)
                             : near;
    return wide.agreeing > 1.1F * near.agreeing ? wide : near;
}

/* The mean square of the change over a way, for each cell of it. */
static float slope_energy(const SsGrid *level, const SsGrid *other, SsPoint direction, float length)
{
    const int stride = 3;
    const int across = (int)lroundf(direction.x * length);
    const int down = (int)lroundf(direction.y * length);
    float sums[2] = {0, 1e-6F};
    for (int y = MAX(-down, 0); y < level->size.height - MAX(down, 0); y += stride) {
        for (int x = MAX(-across, 0); x < level->size.width - MAX(across, 0); x += stride) {
            const float trust = *ss_grid_at(level, TRUST, x, y) *
                                *ss_grid_at(level, TRUST, x + across, y + down) *
                                *ss_grid_at(other, TRUST, x, y);
            sums[0] += trust * ss_square(*ss_grid_at(level, DETAIL, x + across, y + down) -
                                         *ss_grid_at(level, DETAIL, x, y));
            sums[1] += trust;
        }
    }
    return sums[0] / sums[1] / (float)MAX(across * across + down * down, 1);
}

/* The slope of a smeared line is the line's change over the smear's length. */
float ss_textures_smear(const SsTexture *first, const SsTexture *second, SsPoint direction, float most)
{
    const float wanted = slope_energy(second->levels[0], first->levels[0], direction, 1.2F);
    int length = 1;
    while ((float)length < most &&
           slope_energy(first->levels[0], second->levels[0], direction, (float)length + 1) > wanted) {
        length++;
    }
    return length > 1 ? (float)length : 0;
}

SsGrid *ss_view_smeared(const SsGrid *view, SsPoint smear)
{
    const int taps = (int)ss_clamp(hypotf(smear.x, smear.y), 1, 15) | 1;
    SsGrid *smeared = ss_grid_like(view, view->layers);
    for (int tap = 0; tap < taps; tap++) {
        const float share = ((float)tap + 0.5F) / (float)taps - 0.5F;
        const int across = (int)lroundf(share * smear.x);
        const int down = (int)lroundf(share * smear.y);
        for (int layer = 0; layer < view->layers; layer++) {
            SS_EACH_CELL (view, x, y) {
                *ss_grid_at(smeared, layer, x, y) +=
                    *ss_grid_at(view, layer, CLAMP(x + across, 0, view->size.width - 1),
                                CLAMP(y + down, 0, view->size.height - 1)) /
                    (float)taps;
            }
        }
    }
    return smeared;
}
