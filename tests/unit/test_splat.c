/* Holds the splat gather to the paper's epipolar walk, which is written here in doubles. */
#include "engine/gather/splat.h"
#include "kernels/cpu/cpu.h"
#include "tests/support/support.h"

#define WIDTH 45
#define HEIGHT 31
#define PIXELS (WIDTH * HEIGHT)
#define FOOTPRINT 3.0
#define SEEDS 6

typedef struct {
    const char *name;
    double turn, sideways, forward; /* the most that the source camera differs by */
    double nearest;
} Motion;

static const Motion motions[] = {
    {"/splat/sideways", 0.1, 1, 0, 2},
    {"/splat/forward", 0.02, 0.02, 1.5, 2},
    {"/splat/rotation", 0.3, 0, 0, 2},
    {"/splat/behind-the-camera", 0.3, 0.5, -3, 0.5},
};

typedef struct {
    SsCamera output, source;
    float depth[SS_DEPTH_LAYERS * PIXELS];
    SsPixel pixels[PIXELS];
} Case;

static Case random_case(const Motion *motion, guint32 seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    Case c = {
        .output = {{40, 42, WIDTH / 2.0F, HEIGHT / 2.0F, 0, WIDTH, HEIGHT}, {1, 0, 0, 0, 1, 0, 0, 0, 1}}};
    c.source = c.output;
    c.source.lens.focal_x = (float)g_rand_double_range(random, 30, 60);
    double turn[3];
    double rotation[9];
    for (int axis = 0; axis < 3; axis++) {
        turn[axis] = g_rand_double_range(random, -1, 1) * motion->turn;
        c.source.position[axis] = (float)(axis < 2 ? g_rand_double_range(random, -1, 1) * motion->sideways
                                                   : g_rand_double_range(random, 0.5, 1) * motion->forward);
    }
    ss_matrix_from_turn(turn, rotation);
    for (int i = 0; i < 9; i++) {
        c.source.rotation[i] = (float)rotation[i];
    }
    for (int i = 0; i < PIXELS; i++) {
        c.depth[i] = (float)(1 / g_rand_double_range(random, motion->nearest, 9));
        /* Random colours, so that the sum of a set's colours names the set. */
        c.pixels[i] =
            (SsPixel){(int16_t)g_rand_int_range(random, 1, 256), (int16_t)g_rand_int_range(random, 1, 256),
                      (int16_t)g_rand_int_range(random, 1, 256)};
    }
    return c;
}

/* A position and a depth in one camera, as a point in the other. */
static void carry(const SsCamera *from, const SsCamera *to, double x, double y, double z, double point[3])
{
    const double local[3] = {(x - (double)from->lens.centre_x) / (double)from->lens.focal_x * z,
                             (y - (double)from->lens.centre_y) / (double)from->lens.focal_y * z, z};
    memset(point, 0, 3 * sizeof *point);
    for (int k = 0; k < 3; k++) {
        double world = (double)from->position[k] - (double)to->position[k];
        for (int j = 0; j < 3; j++) {
            world += (double)from->rotation[3 * k + j] * local[j];
        }
        for (int i = 0; i < 3; i++) {
            point[i] += (double)to->rotation[3 * k + i] * world;
        }
    }
}

static void project(const SsLens *lens, const double point[3], double place[2])
{
    place[0] = point[0] / point[2] * (double)lens->focal_x + (double)lens->centre_x;
    place[1] = point[1] / point[2] * (double)lens->focal_y + (double)lens->centre_y;
}

/* The source pixels under an output pixel's frustum, found slab by slab along the epipolar line. */
static void mark_strip(const Case *c, int x, int y, bool strip[PIXELS])
{
    enum { SLABS = 60 };
    for (int slab = 0; slab < SLABS; slab++) {
        double low[2] = {1e9, 1e9};
        double high[2] = {-1e9, -1e9};
        int behind = 0;
        for (int corner = 0; corner < 8; corner++) {
            double point[3];
            double place[2];
            carry(&c->output, &c->source, x + 0.5 + ((corner & 1) - 0.5) * FOOTPRINT,
                  y + 0.5 + ((corner >> 1 & 1) - 0.5) * FOOTPRINT,
                  (double)SS_NEAR *
                      pow((double)(SS_FAR / SS_NEAR), (double)(slab + (corner >> 2)) / (double)SLABS),
                  point);
            project(&c->source.lens, point, place);
            behind += point[2] <= 0;
            for (int axis = 0; axis < 2; axis++) {
                low[axis] = fmin(low[axis], place[axis]);
                high[axis] = fmax(high[axis], place[axis]);
            }
        }
        /* A slab that the source's own plane cuts can reach anywhere. */
        for (int row = behind ? 0 : (int)CLAMP(low[1], 0, HEIGHT);
             behind < 8 && row < (behind ? HEIGHT : fmin(high[1], HEIGHT)); row++) {
            for (int column = behind ? 0 : (int)CLAMP(low[0], 0, WIDTH);
                 column < (behind ? WIDTH : fmin(high[0], WIDTH)); column++) {
                strip[row * WIDTH + column] = true;
            }
        }
    }
}

/* Sums an output pixel's set. False if a sample lies so near its edge that rounding decides. */
static bool walk(const Case *c, int x, int y, double totals[SS_TOTAL_LAYERS])
{
    bool strip[PIXELS] = {0};
    mark_strip(c, x, y, strip);
    for (int i = 0; i < PIXELS; i++) {
        if (!strip[i]) {
            continue;
        }
        const div_t source = div(i, WIDTH);
        double point[3];
        double place[2];
        carry(&c->source, &c->output, source.rem + 0.5, source.quot + 0.5, 1 / (double)c->depth[i], point);
        project(&c->output.lens, point, place);
        const double beyond = fmax(fabs(place[0] - x - 0.5), fabs(place[1] - y - 0.5)) - FOOTPRINT / 2;
        if (fabs(beyond) < 1e-3) {
            return false;
        }
        if (beyond < 0 && point[2] >= (double)SS_NEAR) {
            totals[0] += c->pixels[i].red;
            totals[1] += c->pixels[i].green;
            totals[2] += c->pixels[i].blue;
            totals[SS_TOTAL_WEIGHT]++;
        }
    }
    return true;
}

static float *splat(const Case *c, SsInstructionSet set)
{
    const SsSize size = {WIDTH, HEIGHT};
    g_autoptr(SsDevice) device = ss_cpu_device_new(set);
    g_autofree float *identity = g_new(float, SS_LIGHT_TABLE_SIZE);
    for (int i = 0; i < SS_LIGHT_TABLE_SIZE; i++) {
        identity[i] = (float)(i - 32768);
    }
    g_autoptr(SsImage) light_table = ss_floats_new(device, (SsSize){SS_LIGHT_TABLE_SIZE, 1}, 1);
    g_autoptr(SsImage) picture = ss_picture_new(device, size, (SsLevels){0, 1});
    g_autoptr(SsImage) depth = ss_floats_new(device, size, SS_DEPTH_LAYERS);
    ss_image_write(light_table, identity);
    ss_image_write(picture, c->pixels);
    ss_image_write(depth, c->depth);
    g_autoptr(SsImage) samples =
        ss_splat_samples(&(SsSplatSource){picture, depth, NULL, c->source}, &c->output, light_table, 0);
    g_auto(SsFiledSamples) filed = ss_splat_file_samples(samples, size);
    g_autoptr(SsImage) reference = ss_floats_filled(device, size, SS_SAMPLE_LAYERS, 0);
    g_autoptr(SsImage) totals = ss_floats_filled(device, size, SS_TOTAL_LAYERS, 0);
    ss_splat_add(&filed, reference, (SsSplatWeights){.frame_weight = 1, .footprint = (float)FOOTPRINT},
                 totals);
    return ss_image_read(totals);
}

static void test_same_set(const void *motion)
{
    SsInstructionSet sets[SS_MOST_INSTRUCTION_SETS];
    ss_cpu_list_instruction_sets(sets);
    double samples = 0;
    int compared = 0;
    for (guint32 seed = 1; seed <= SEEDS; seed++) {
        const Case c = random_case(motion, seed);
        g_autofree float *found = splat(&c, seed % 2 ? sets[0] : ss_cpu_best_instruction_set());
        for (int i = 0; i < PIXELS; i++) {
            double wanted[SS_TOTAL_LAYERS] = {0};
            if (!walk(&c, i % WIDTH, i / WIDTH, wanted)) {
                continue;
            }
            for (int layer = 0; layer < SS_TOTAL_LAYERS; layer++) {
                g_assert_cmpfloat_with_epsilon((double)found[layer * PIXELS + i], wanted[layer], 0.4);
            }
            samples += wanted[SS_TOTAL_WEIGHT];
            compared++;
        }
    }
    g_assert_cmpint(compared, >, SEEDS * PIXELS * 9 / 10);
    g_assert_cmpfloat(samples, >, compared);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    for (size_t i = 0; i < G_N_ELEMENTS(motions); i++) {
        g_test_add_data_func(motions[i].name, &motions[i], test_same_set);
    }
    return ss_test_run();
}
