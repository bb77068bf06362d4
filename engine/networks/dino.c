#include "engine/networks/dino.h"

/* Of its twelve. The last ones say what kind of thing it is, and so confuse it with others of its kind. */
#define BLOCKS 9
#define HEADS 6
#define TRAINED_SIDE 37
#define PATCH_VALUES ((size_t)3 * SS_DINO_PATCH * SS_DINO_PATCH)

/* The kernel that PyTorch's bicubic resize uses. */
static float cubic_weight(float distance)
{
    const float a = -0.75F;
    const float d = fabsf(distance);
    return d <= 1 ? ((a + 2) * d - (a + 3)) * d * d + 1 : ((d - 5) * d + 8) * d * a - 4 * a;
}

/* The position embedding was trained on another grid, and is stretched over this one. */
static void add_position(const float *trained, SsSize grid, int token, float *to)
{
    const int line = token / grid.width;
    const float x = ((float)(token % grid.width) + 0.5F) * TRAINED_SIDE / (float)grid.width - 0.5F;
    const float y = ((float)line + 0.5F) * TRAINED_SIDE / (float)grid.height - 0.5F;
    for (int tap = 0; tap < 16; tap++) {
        const int column = (int)floorf(x) - 1 + tap % 4;
        const int row = (int)floorf(y) - 1 + tap / 4;
        const float weight = cubic_weight(x - (float)column) * cubic_weight(y - (float)row);
        const float *from = trained + (ptrdiff_t)(1 + CLAMP(row, 0, TRAINED_SIDE - 1) * TRAINED_SIDE +
                                                  CLAMP(column, 0, TRAINED_SIDE - 1)) *
                                          SS_DINO_WIDTH;
        for (int i = 0; i < SS_DINO_WIDTH; i++) {
            to[i] += weight * from[i];
        }
    }
}

/* The class token comes last, so that the patches' rows start at 0. */
static SsImage *embed(SsPass *pass, const SsGrid *colours, SsSize grid)
{
    const ptrdiff_t count = (ptrdiff_t)grid.width * grid.height;
    ss_pass_enter(pass, "embeddings.");
    g_autofree float *trained =
        ss_pass_numbers(pass, "position_embeddings", (1 + TRAINED_SIDE * TRAINED_SIDE) * SS_DINO_WIDTH);
    g_autofree float *class = ss_pass_numbers(pass, "cls_token", SS_DINO_WIDTH);
    g_autofree float *bias = ss_pass_numbers(pass, "patch_embeddings.projection.bias", SS_DINO_WIDTH);
    g_autofree float *patches = g_new0(float, (size_t)(count + 1) * PATCH_VALUES);
    g_autofree float *positions = g_new0(float, (count + 1) * SS_DINO_WIDTH);
    for (int token = 0; token < count; token++) {
        ss_patch_flatten(colours, SS_DINO_PATCH, token % grid.width, token / grid.width,
                         patches + (size_t)token * PATCH_VALUES);
        add_position(trained, grid, token, positions + (ptrdiff_t)token * SS_DINO_WIDTH);
    }
    for (int i = 0; i < SS_DINO_WIDTH; i++) {
        positions[count * SS_DINO_WIDTH + i] = class[i] + trained[i] - bias[i];
    }
    const SsImage *flat = ss_pass_matrix(pass, (int)count + 1, PATCH_VALUES, patches);
    return ss_layer_sum(
        pass, ss_layer_linear(pass, "patch_embeddings.projection", flat, SS_DINO_WIDTH, SS_ACTIVATION_NONE),
        ss_pass_matrix(pass, (int)count + 1, SS_DINO_WIDTH, positions));
}

static SsImage *project(SsPass *pass, const char *name, const SsImage *input)
{
    return ss_layer_linear(pass, name, input, SS_DINO_WIDTH, SS_ACTIVATION_NONE);
}

static SsImage *add_scaled(SsPass *pass, const SsImage *tokens, SsImage *change, const char *scale)
{
    return ss_layer_activate(pass, change, NULL, SS_ACTIVATION_NONE,
                             ss_pass_tensor(pass, scale, 1, SS_DINO_WIDTH), tokens);
}

static SsImage *run_block(SsPass *pass, const SsImage *tokens)
{
    const SsImage *input = ss_layer_normalised(pass, "norm1", tokens);
    const SsImage *mixed = ss_layer_attention(pass, project(pass, "attention.attention.query", input),
                                              project(pass, "attention.attention.key", input),
                                              project(pass, "attention.attention.value", input), HEADS);
    tokens = add_scaled(pass, tokens, project(pass, "attention.output.dense", mixed), "layer_scale1.lambda1");
    const SsImage *hidden = ss_layer_linear(pass, "mlp.fc1", ss_layer_normalised(pass, "norm2", tokens),
                                            4 * SS_DINO_WIDTH, SS_ACTIVATION_GELU);
    return add_scaled(pass, tokens, project(pass, "mlp.fc2", hidden), "layer_scale2.lambda1");
}

SsImage *ss_dino_describe(SsWork *work, const SsWeights *weights, const SsGrid *colours)
{
    g_auto(SsPass) pass = ss_pass_begin(work, weights);
    const SsSize grid = {colours->size.width / SS_DINO_PATCH, colours->size.height / SS_DINO_PATCH};
    SsImage *tokens = embed(&pass, colours, grid);
    for (int block = 0; block < BLOCKS && ss_work_continues(work); block++) {
        ss_pass_enter(&pass, "encoder.layer.%d.", block);
        tokens = run_block(&pass, tokens);
        ss_pass_keep_only(&pass, tokens);
    }
    ss_pass_enter(&pass, "%s", "");
    SsImage patches = *tokens;
    patches.plane.area.bottom = --patches.plane.height;
    SsImage *features = ss_layer_normalised(&pass, "layernorm", &patches);
    return ss_work_continues(work) ? ss_image_ref(features) : NULL;
}
