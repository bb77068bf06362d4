/* The picture's encoder: Hiera (Ryali et al., 2023) and a feature pyramid. */
#include "engine/networks/pass.h"
#include "engine/networks/sam.h"

#define FIRST_WIDTH 96
#define FIRST_SIDE (4 * SS_SAM_SIDE)
#define PATCH 7
#define PATCH_VALUES (3 * PATCH * PATCH)
#define BROAD_POSITIONS 7
#define FINE_POSITIONS 8
/* Of the coarsest tokens, in a quarter of the picture. */
#define QUARTER_SIDE (SS_SAM_SIDE / 4)

/* Tokens are kept quarter by quarter, and in Z order within each of the coarsest. So at every level a window
 * is a run of rows, and so are the four tokens that are pooled. `level` counts the poolings still to come. */
static int token_at(int level, int x, int y)
{
    const int column = x >> level;
    const int row = y >> level;
    int token = ((row / QUARTER_SIDE * 2 + column / QUARTER_SIDE) * QUARTER_SIDE + row % QUARTER_SIDE) *
                    QUARTER_SIDE +
                column % QUARTER_SIDE;
    for (int bit = level; bit-- > 0;) {
        token = 4 * token + 2 * (y >> bit & 1) + (x >> bit & 1);
    }
    return token;
}

/* The cubic that the positions were trained with. */
static float cubic_weight(float distance)
{
    const float sharpness = -0.75F;
    distance = fabsf(distance);
    return distance < 1 ? ((sharpness + 2) * distance - sharpness - 3) * distance * distance + 1
                        : sharpness * (((distance - 5) * distance + 8) * distance - 4);
}

static void fill_positions(SsPass *pass, float *values)
{
    g_autofree float *broad =
        ss_pass_numbers(pass, "pos_embed", FIRST_WIDTH * BROAD_POSITIONS * BROAD_POSITIONS);
    g_autofree float *fine =
        ss_pass_numbers(pass, "pos_embed_window", FIRST_WIDTH * FINE_POSITIONS * FINE_POSITIONS);
    for (int i = 0; i < FIRST_SIDE * FIRST_SIDE; i++) {
        const div_t place = div(i, FIRST_SIDE);
        float *token = values + (ptrdiff_t)token_at(3, place.rem, place.quot) * FIRST_WIDTH;
        const SsPoint at = {((float)place.rem + 0.5F) * BROAD_POSITIONS / FIRST_SIDE - 0.5F,
                            ((float)place.quot + 0.5F) * BROAD_POSITIONS / FIRST_SIDE - 0.5F};
        for (int tap = 0; tap < 16; tap++) {
            const int x = (int)floorf(at.x) - 1 + tap % 4;
            const int y = (int)floorf(at.y) - 1 + tap / 4;
            const float weight = cubic_weight(at.x - (float)x) * cubic_weight(at.y - (float)y);
            const int index =
                CLAMP(y, 0, BROAD_POSITIONS - 1) * BROAD_POSITIONS + CLAMP(x, 0, BROAD_POSITIONS - 1);
            for (int c = 0; c < FIRST_WIDTH; c++) {
                token[c] += weight * broad[c * BROAD_POSITIONS * BROAD_POSITIONS + index];
            }
        }
        for (int c = 0; c < FIRST_WIDTH; c++) {
            token[c] += fine[(c * FINE_POSITIONS + place.quot % FINE_POSITIONS) * FINE_POSITIONS +
                             place.rem % FINE_POSITIONS];
        }
    }
}

/* In ImageNet's units, with zeros past the edge. */
static void flatten_patch(const SsGrid *colours, int column, int row, float *values)
{
    static const float mean[3] = {123.675F, 116.28F, 103.53F};
    static const float gain[3] = {1 / 58.395F, 1 / 57.12F, 1 / 57.375F};
    SS_EACH_CHANNEL (c) {
        for (int y = 4 * row - PATCH / 2; y <= 4 * row + PATCH / 2; y++) {
            for (int x = 4 * column - PATCH / 2; x <= 4 * column + PATCH / 2; x++) {
                *values++ = x < 0 || y < 0
                                ? 0
                                : (ss_clamp(*ss_grid_at(colours, c, x, y), 0, 255) - mean[c]) * gain[c];
            }
        }
    }
}

static SsImage *embed(SsPass *pass, const SsGrid *colours)
{
    const int count = FIRST_SIDE * FIRST_SIDE;
    g_autoptr(SsGrid) patches = ss_grid_new((SsSize){PATCH_VALUES, count}, 1, colours->area);
    for (int i = 0; i < count; i++) {
        flatten_patch(colours, i % FIRST_SIDE, i / FIRST_SIDE,
                      ss_grid_at(patches, 0, 0, token_at(3, i % FIRST_SIDE, i / FIRST_SIDE)));
    }
    ss_pass_enter(pass, "vision_encoder.backbone.");
    const SsImage *flat = ss_pass_matrix(pass, count, PATCH_VALUES, patches->values);
    return ss_pass_add(pass,
                       ss_pass_linear(pass, "patch_embed.projection", flat, FIRST_WIDTH, SS_ACTIVATION_NONE),
                       ss_pass_table(pass, fill_positions, count, FIRST_WIDTH));
}

/* A block that doubles the width also pools its tokens. */
static SsImage *run_block(SsPass *pass, const SsImage *tokens, int width, int windows)
{
    const bool pools = width > tokens->plane.width;
    const SsImage *input = ss_pass_normalised(pass, "layer_norm1", tokens);
    const SsImage *all = ss_pass_linear(pass, "attn.qkv", input, 3 * width, SS_ACTIVATION_NONE);
    const SsImage *mixed = ss_pass_attend(
        pass, (SsAttention){pools ? ss_pass_pooled(pass, all, width) : all, all, all, .key_column = width,
                            .value_column = 2 * width, .width = width, .value_width = width,
                            .heads = width / FIRST_WIDTH, .windows = windows});
    tokens = pools
                 ? ss_pass_pooled(pass, ss_pass_linear(pass, "proj", input, width, SS_ACTIVATION_NONE), width)
                 : tokens;
    tokens = ss_pass_add(pass, ss_pass_linear(pass, "attn.proj", mixed, width, SS_ACTIVATION_NONE), tokens);
    const SsImage *hidden = ss_pass_linear(
        pass, "mlp.proj_in", ss_pass_normalised(pass, "layer_norm2", tokens), 4 * width, SS_ACTIVATION_GELU);
    return ss_pass_add(pass, ss_pass_linear(pass, "mlp.proj_out", hidden, width, SS_ACTIVATION_NONE), tokens);
}

/* A level's features on a square of this side, in reading order. */
static SsImage *run_neck(SsPass *pass, const SsImage *tokens, int level, int side, const char *narrowing)
{
    ss_pass_enter(pass, "vision_encoder.neck.convs.%d", level);
    tokens = ss_pass_linear(pass, "", tokens, SS_SAM_WIDTH, SS_ACTIVATION_NONE);
    if (narrowing) {
        ss_pass_enter(pass, "mask_decoder.");
        tokens = ss_pass_linear(pass, narrowing, tokens, SS_SAM_WIDTH >> level, SS_ACTIVATION_NONE);
    }
    const int repeats = side / (SS_SAM_SIDE / 2 << level);
    g_autoptr(SsGrid) order = ss_grid_new((SsSize){side, side}, 1, (SsBounds){0});
    SS_EACH_CELL (order, x, y) {
        *ss_grid_at(order, 0, x, y) = (float)token_at(level, x / repeats, y / repeats);
    }
    return ss_image_ref(ss_pass_gathered(pass, tokens, order->values, side * side, 1));
}

SsRecord *ss_sam_encode(SsWork *work, const SsWeights *weights, const SsGrid *colours)
{
    enum { SMALL = 4 * QUARTER_SIDE * QUARTER_SIDE };
    static const struct {
        int heads, windows;
    } blocks[] = {{1, SMALL}, {2, SMALL}, {2, SMALL}, {4, SMALL}, {4, 4}, {4, 1},
                  {4, 4},     {4, 1},     {4, 4},     {4, 1},     {8, 4}, {8, 4}};
    g_auto(SsPass) pass = ss_pass_begin(work, weights);
    g_autoptr(SsRecord) features = ss_record_new(NULL, 0);
    SsImage **levels = features->images;
    SsImage *tokens = embed(&pass, colours);
    for (int block = 0; block < (int)G_N_ELEMENTS(blocks) && ss_work_continues(work); block++) {
        ss_pass_enter(&pass, "vision_encoder.backbone.blocks.%d.", block);
        tokens = run_block(&pass, tokens, blocks[block].heads * FIRST_WIDTH, blocks[block].windows);
        if (block == 0) {
            levels[SS_SAM_FINEST] = run_neck(&pass, tokens, 3, 4 * SS_SAM_SIDE, "conv_s0");
        } else if (block == 2) {
            levels[SS_SAM_FINE] = run_neck(&pass, tokens, 2, 2 * SS_SAM_SIDE, "conv_s1");
        } else if (block == 9) {
            levels[SS_SAM_TOKENS] = run_neck(&pass, tokens, 1, SS_SAM_SIDE, NULL);
        } else if (block == 11) {
            g_autoptr(SsImage) coarsest = run_neck(&pass, tokens, 0, SS_SAM_SIDE, NULL);
            ss_pass_add(&pass, levels[SS_SAM_TOKENS], coarsest);
        }
        ss_pass_keep_only(&pass, tokens);
    }
    return ss_work_continues(work) ? g_steal_pointer(&features) : NULL;
}
