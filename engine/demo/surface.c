#include "engine/demo/surface.h"

static float random_at(int x, int y, int z)
{
    uint32_t hash = (uint32_t)x * 0x8da6b343U ^ (uint32_t)y * 0xd8163841U ^ (uint32_t)z * 0xcb1ab31fU;
    hash = (hash ^ hash >> 15) * 0x2c1b3c6dU;
    return (float)((hash ^ hash >> 13) & 0xffff) / 32768 - 1;
}

static float ease(float share)
{
    share = ss_clamp(share, 0, 1);
    return share * share * (3 - 2 * share);
}

static float value_noise(const float point[3], float frequency)
{
    int cell[3];
    float share[3];
    SS_EACH_CHANNEL (axis) {
        const float place = point[axis] * frequency + 4096.37F;
        cell[axis] = (int)place;
        share[axis] = ease(place - (float)cell[axis]);
    }
    float edges[4];
    for (int edge = 0; edge < 4; edge++) {
        const int y = cell[1] + (edge & 1);
        const int z = cell[2] + (edge >> 1);
        edges[edge] = ss_mix(random_at(cell[0], y, z), random_at(cell[0] + 1, y, z), share[0]);
    }
    return ss_mix(ss_mix(edges[0], edges[1], share[1]), ss_mix(edges[2], edges[3], share[1]), share[2]);
}

static float grain(const float point[3], float scale, float blur)
{
    float sum = 0;
    for (int octave = 0; octave < 5 && scale > blur; octave++) {
        sum += value_noise(point, 1 / scale) * ease(scale / blur - 1) / (1.4F + 0.6F * (float)octave);
        scale /= 2.3F;
    }
    return sum;
}

/* How much of a pixel lies on the joints at whole numbers, which are `width` wide. */
static float joint(float place, float width, float blur)
{
    const float distance = fabsf(place - floorf(place + 0.5F));
    return (ss_clamp(distance + blur / 2, -width / 2, width / 2) -
            ss_clamp(distance - blur / 2, -width / 2, width / 2)) /
           blur;
}

void ss_demo_surface_colour(const SsDemoObject *object, const float local[3], const float normal[3],
                            float blur, float colour[3])
{
    const bool lies_flat = !object->is_ball && fabsf(normal[1]) > 0.5F;
    float u = local[!object->is_ball && fabsf(normal[0]) > 0.5F ? 2 : 0] / object->scale;
    const float v = local[lies_flat ? 2 : 1] / object->scale;
    const float soft = fmaxf(blur / object->scale, 1e-3F);
    const float rough = grain(local, object->scale * (object->pattern == SS_PATTERN_STONE ? 1 : 0.45F), blur);
    float accent = 0;
    float shade = 1 + 0.2F * rough;
    switch (object->pattern) {
    case SS_PATTERN_STONE:
        accent = ease(0.5F + 1.1F * rough);
        break;
    case SS_PATTERN_TILES:
        accent = ease(0.45F + 0.55F * random_at((int)floorf(u), (int)floorf(v), 1));
        shade *= 1 - 0.5F * fmaxf(joint(u, 0.04F, soft), joint(v, 0.04F, soft));
        break;
    case SS_PATTERN_BRICKS:
        u = u / 2.2F + 0.5F * floorf(v);
        accent = fmaxf(joint(u, 0.05F, soft / 2.2F), joint(v, 0.11F, soft));
        shade *= 1 + 0.16F * random_at((int)floorf(u), (int)floorf(v), 2) * (1 - accent);
        break;
    case SS_PATTERN_PLANKS:
        accent = joint(object->is_ball ? v : u, 0.16F, soft);
        break;
    }
    SS_EACH_CHANNEL (c) {
        colour[c] = ss_square(ss_mix(object->colour[c], object->accent[c], accent) * shade / 255);
    }
}

void ss_demo_sky_colour(const float direction[3], float colour[3])
{
    const float horizon[3] = {0.62F, 0.74F, 0.86F};
    const float zenith[3] = {0.16F, 0.36F, 0.76F};
    const float cloud =
        ease(0.25F + grain((float[]){direction[0], 3 * direction[1], direction[2]}, 0.22F, 0.006F));
    SS_EACH_CHANNEL (c) {
        colour[c] = ss_mix(ss_mix(horizon[c], zenith[c], ease(-3.5F * direction[1])), 0.88F, 0.8F * cloud);
    }
}
