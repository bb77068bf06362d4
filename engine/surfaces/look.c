#include "engine/surfaces/look.h"

#include "engine/surfaces/key.h"

/* In cells. A smaller one gives shadows a crisper edge, and lets the surface's texture through. */
#define LIGHT_SIGMA 1.8F
#define COLOUR_SIGMA 2.5F
/* Of 255: how far a colour may be from the expected, and by how many times its texture more. */
#define LEAST_TOLERANCE 8.0F
#define TEXTURE_TOLERANCE 2.5F
/* Of its distance from grey: a strong colour shifts with the angle and the light. */
#define COLOUR_TOLERANCE 0.12F
/* Of a gain in coded values: less is noise, or a match that is slightly off. */
#define STEADY 0.05F
/* What was in shade when it was pinned may get this much brighter than the rest. */
#define MOST_LIFT 1.08F
/* Coded values to light, near enough for a gain. */
#define GAMMA 2.2F
/* Of 255: keeps a gain calm in the dark. */
#define DARK 6.0F
/* Of 255: a screen is this far from grey at least, and has at most this much texture. */
#define SCREEN_COLOUR 60.0F
#define SCREEN_TEXTURE 9.0F
/* Of 255: nearer scenery that differs by more is taken to hide the surface. */
#define PLAIN_DIFFERENCE 28.0F

static SsColour colour_at(const SsGrid *grid, int first, int cell)
{
    return (SsColour){{ss_grid_layer(grid, first)[cell], ss_grid_layer(grid, first + 1)[cell],
                       ss_grid_layer(grid, first + 2)[cell]}};
}

static float seen_in(const SsGrid *view, int cell)
{
    return ss_grid_layer(view, SS_VIEW_SEEN)[cell];
}

void ss_views_gains(const SsGrid *reference, const SsGrid *view, float gains[3])
{
    const int stride = 13;
    g_autofree float *ratios = g_new(float, ss_grid_cells(view) / stride + 1);
    SS_EACH_CHANNEL (c) {
        size_t count = 0;
        for (int i = 0; i < ss_grid_cells(view); i += stride) {
            ratios[count] = (fmaxf(ss_grid_layer(view, c)[i], 0) + DARK) /
                            (fmaxf(ss_grid_layer(reference, c)[i], 0) + DARK);
            count += seen_in(reference, i) * seen_in(view, i) > 0.5F;
        }
        gains[c] = count > 8 ? powf(ss_percentile(ratios, count, 0.5), GAMMA) : 1;
    }
    /* A channel that the surface hardly reflects says little, so it follows the others. */
    float sums[3] = {1, 1, 1};
    for (int i = 0; i < ss_grid_cells(view); i += stride) {
        SS_EACH_CHANNEL (c) {
            sums[c] += seen_in(reference, i) * fmaxf(ss_grid_layer(reference, c)[i], 0);
        }
    }
    const float mean =
        (gains[0] * sums[0] + gains[1] * sums[1] + gains[2] * sums[2]) / (sums[0] + sums[1] + sums[2]);
    SS_EACH_CHANNEL (c) {
        gains[c] =
            ss_mix(mean, gains[c], ss_ease(sums[c] / fmaxf(sums[0], fmaxf(sums[1], sums[2])), 0.4F, 0.8F));
    }
}

static SsGrid *seen_part(const SsGrid *view)
{
    SsGrid *seen = ss_grid_like(view, 1);
    memcpy(seen->values, ss_grid_layer(view, SS_VIEW_SEEN), sizeof(float) * (size_t)ss_grid_cells(view));
    return seen;
}

static float strength_of(SsColour colour)
{
    return sqrtf(ss_colour_distance_squared(colour, ss_colour_grey(ss_colour_brightness(colour))));
}

/* A screen's colour is its own up to its edge, whatever lies round it. */
static SsGrid *known_part(const SsGrid *reference)
{
    SsGrid *known = seen_part(reference);
    const SsColourKey key = ss_colour_key_of(reference);
    const SsColour colour = {{key.colour[0], key.colour[1], key.colour[2]}};
    for (int i = 0; key.is_blank && strength_of(colour) > SCREEN_COLOUR && i < ss_grid_cells(known); i++) {
        known->values[i] *=
            ss_colour_misfit(colour_at(reference, 0, i), colour) < LEAST_TOLERANCE ? 1 : 1e-5F;
    }
    return known;
}

/* Its broad colour under this frame's exposure, with the tolerance for that and whether it is a screen. */
static void expect(SsGrid *look, const SsGrid *reference, const float gains[3])
{
    g_autoptr(SsGrid) known = known_part(reference);
    g_autoptr(SsGrid) broad = ss_grid_weighted_mean(reference, known, COLOUR_SIGMA);
    g_autoptr(SsGrid) texture = ss_grid_like(known, 1);
    for (int i = 0; i < ss_grid_cells(look); i++) {
        texture->values[i] =
            ss_square(fmaxf(ss_colour_misfit(colour_at(reference, 0, i), colour_at(broad, 0, i)), 0));
    }
    ss_grid_replace(&texture, ss_grid_weighted_mean(texture, known, COLOUR_SIGMA));
    const float coded[3] = {powf(gains[0], 1 / GAMMA), powf(gains[1], 1 / GAMMA), powf(gains[2], 1 / GAMMA)};
    float screens[2] = {1e-6F, 0};
    SS_EACH_CELL (look, x, y) {
        const int i = y * look->size.width + x;
        const SsColour colour = colour_at(broad, 0, i);
        const float spread = sqrtf(fmaxf(texture->values[i], 0));
        const float strength = strength_of(colour);
        SS_EACH_CHANNEL (c) {
            ss_grid_layer(look, SS_LOOK_EXPECTED + c)[i] = colour.channel[c] * coded[c];
        }
        ss_grid_layer(look, SS_LOOK_TOLERANCE)[i] =
            LEAST_TOLERANCE + TEXTURE_TOLERANCE * spread + COLOUR_TOLERANCE * strength;
        ss_grid_layer(look, SS_LOOK_SCREEN)[i] = (float)(strength > SCREEN_COLOUR && spread < SCREEN_TEXTURE);
        const float weight =
            known->values[i] * (float)ss_bounds_hold((SsBounds){0, 0, 1, 1}, ss_grid_position(look, x, y));
        screens[0] += weight;
        screens[1] += weight * ss_grid_layer(look, SS_LOOK_SCREEN)[i];
    }
    const bool is_screen = screens[1] > screens[0] / 2;
    for (int i = 0; i < ss_grid_cells(look); i++) {
        ss_grid_layer(look, SS_LOOK_SCREEN)[i] *= (float)is_screen;
        /* Only of a screen can one say what was never seen. */
        ss_grid_layer(look, SS_LOOK_TOLERANCE)[i] += known->values[i] > 0.5F || is_screen ? 0 : 255;
    }
}

static void put_grown(SsGrid *look, int layer, SsGrid *cells, float sigma, float from, float to)
{
    ss_grid_blur(cells, sigma);
    for (int i = 0; i < ss_grid_cells(look); i++) {
        ss_grid_layer(look, layer)[i] = ss_ease(cells->values[i], from, to);
    }
}

static bool differs_by(const SsGrid *look, const SsGrid *view, int cell, float tolerances)
{
    const SsColour colour = colour_at(view, 0, cell);
    const SsColour expected = colour_at(look, SS_LOOK_EXPECTED, cell);
    return ss_colour_misfit(colour, expected) >
           tolerances * ss_screen_tolerance(ss_grid_layer(look, SS_LOOK_TOLERANCE)[cell],
                                            ss_grid_layer(look, SS_LOOK_SCREEN)[cell], colour, expected);
}

/* What passes in front comes from outside. What changes within, such as a screen's picture, is the surface.
 */
static void suspect(SsGrid *look, SsLookInput input)
{
    const SsSize size = look->size;
    g_autoptr(SsGrid) strange = ss_grid_like(look, 1);
    g_autofree int *labels = g_new(int, ss_grid_cells(look));
    for (int i = 0; i < ss_grid_cells(look); i++) {
        strange->values[i] = (float)(seen_in(input.view, i) < 0.5F || differs_by(look, input.view, i, 1.5F));
    }
    ss_grid_blur(strange, 0.7F);
    g_autofree bool *enters =
        g_new0(bool, ss_filter_label_parts(strange->values, labels, size.width, size.height, 0.4F) + 1);
    SS_EACH_CELL (look, x, y) {
        enters[labels[y * size.width + x]] |= x == 0 || y == 0 || x == size.width - 1 ||
                                              y == size.height - 1 ||
                                              *ss_grid_at(input.view, SS_VIEW_SEEN, x, y) < 0.5F;
    }
    for (int i = 0; i < ss_grid_cells(look); i++) {
        strange->values[i] = (float)(labels[i] > 0 && enters[labels[i]]);
    }
    put_grown(look, SS_LOOK_SUSPECT, strange, 1.2F, 0.02F, 0.15F);
}

/* Depth's edges are vague, so the picture says where within them the surface ends. Round a mover, depth is
 * wrong. */
static void hide_behind_scenery(SsGrid *look, SsLookInput input, const float gains[3])
{
    g_autoptr(SsGrid) round = ss_grid_copy(input.nearer);
    g_autoptr(SsGrid) spoilt = input.passing ? ss_grid_copy(input.passing) : ss_grid_like(look, 1);
    g_autoptr(SsGrid) hidden = ss_grid_like(look, 1);
    const float gain = powf(gains[1], 1 / GAMMA);
    ss_grid_blur(round, COLOUR_SIGMA);
    ss_grid_blur(spoilt, 3 * COLOUR_SIGMA);
    for (int i = 0; i < ss_grid_cells(look); i++) {
        const bool differs =
            seen_in(input.reference, i) > 0.5F &&
            ss_colour_distance_squared(colour_at(input.view, 0, i),
                                       ss_colour_scaled(colour_at(input.reference, 0, i), gain)) >
                ss_square(PLAIN_DIFFERENCE + ss_grid_layer(look, SS_LOOK_TOLERANCE)[i] / 2);
        hidden->values[i] =
            (float)(spoilt->values[i] < 0.02F &&
                    round->values[i] >
                        (differs ? 0.15F : (seen_in(input.reference, i) > 0.5F ? 0.85F : 0.5F)));
    }
    put_grown(look, SS_LOOK_HIDDEN, hidden, 0.9F, 0.25F, 0.6F);
}

static void relight(SsGrid *look, SsLookInput input, const float gains[3])
{
    g_autoptr(SsGrid) pair = ss_grid_like(look, 2);
    g_autoptr(SsGrid) weights = ss_grid_like(look, 1);
    for (int i = 0; i < ss_grid_cells(look); i++) {
        const bool is_strange =
            ss_grid_layer(look, SS_LOOK_HIDDEN)[i] > 0 || differs_by(look, input.view, i, 1);
        weights->values[i] =
            seen_in(input.reference, i) * seen_in(input.view, i) * (is_strange ? 0 : 1) + 1e-7F;
        ss_grid_layer(pair, 0)[i] = ss_colour_brightness(colour_at(input.reference, 0, i));
        ss_grid_layer(pair, 1)[i] = ss_colour_brightness(colour_at(input.view, 0, i));
    }
    ss_grid_replace(&pair, ss_grid_weighted_mean(pair, weights, LIGHT_SIGMA));
    const float exposure = powf((gains[0] + gains[1] + gains[2]) / 3, 1 / GAMMA);
    for (int i = 0; i < ss_grid_cells(look); i++) {
        const float change = (fmaxf(ss_grid_layer(pair, 1)[i], 0) + DARK) /
                                 (fmaxf(ss_grid_layer(pair, 0)[i], 0) + DARK) / exposure -
                             1;
        const float shade =
            ss_clamp(1 + change * ss_ease(fabsf(change), STEADY, 3 * STEADY), SS_DEEPEST_SHADE, MOST_LIFT);
        const float light = shade == 1 ? 1 : powf(shade, GAMMA);
        SS_EACH_CHANNEL (c) {
            ss_grid_layer(look, SS_LOOK_GAIN + c)[i] = gains[c] * light;
            ss_grid_layer(look, SS_LOOK_EXPECTED + c)[i] *= shade;
        }
    }
}

SsGrid *ss_look_of(SsLookInput input)
{
    SsGrid *look = ss_grid_like(input.view, SS_LOOK_LAYERS);
    float gains[3];
    ss_views_gains(input.reference, input.view, gains);
    expect(look, input.reference, gains);
    if (input.suspects) {
        suspect(look, input);
    }
    if (input.nearer) {
        hide_behind_scenery(look, input, gains);
    }
    relight(look, input, gains);
    return look;
}
