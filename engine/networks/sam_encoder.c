#include "engine/networks/sam.h"

#define BLOCKS 12
#define HEADS 12
#define WIDTH 768
#define NECK_WIDTH 256
#define TRAINED_SIDE 64
#define TRAINED_WINDOW 14
#define PATCH_VALUES ((size_t)3 * SS_SAM_PATCH * SS_SAM_PATCH)

/* Tokens are kept window by window, so that a window is a run of rows. */
typedef struct {
    SsSize grid, window;
} Layout;

static int window_side(int patches)
{
    return patches / ss_divide_up(patches, TRAINED_WINDOW);
}

/* Rounded so that equal windows cover it. */
static int side_for(int patches)
{
    patches = CLAMP(patches, 6, 4 * TRAINED_WINDOW);
    const int windows = ss_divide_up(patches, TRAINED_WINDOW);
    return ss_divide_up(patches, windows) * windows * SS_SAM_PATCH;
}

SsSize ss_sam_size_for(SsBounds area, int patches)
{
    const SsSize grid = ss_bounds_cells(area, patches, 0);
    return (SsSize){side_for(grid.width), side_for(grid.height)};
}

static int token_at(const Layout *layout, int x, int y)
{
    const SsSize window = layout->window;
    const int number = y / window.height * (layout->grid.width / window.width) + x / window.width;
    return (number * window.height + y % window.height) * window.width + x % window.width;
}

static SsImage *embed(SsPass *pass, const SsGrid *colours, const Layout *layout)
{
    const int count = layout->grid.width * layout->grid.height;
    g_autofree float *patches = g_new(float, PATCH_VALUES *(size_t)count);
    g_autofree float *trained_rows = g_new(float, count);
    for (int i = 0; i < count; i++) {
        const int x = i % layout->grid.width;
        const int y = i / layout->grid.width;
        const ptrdiff_t token = token_at(layout, x, y);
        ss_patch_flatten(colours, SS_SAM_PATCH, x, y, patches + (size_t)token * PATCH_VALUES);
        trained_rows[token] = (float)(y * TRAINED_SIDE + x);
    }
    ss_pass_enter(pass, "vision_encoder.");
    const SsImage *trained = ss_pass_tensor(pass, "pos_embed", TRAINED_SIDE * TRAINED_SIDE, WIDTH);
    const SsImage *flat = ss_pass_matrix(pass, count, PATCH_VALUES, patches);
    return ss_layer_sum(pass,
                        ss_layer_linear(pass, "patch_embed.projection", flat, WIDTH, SS_ACTIVATION_NONE),
                        ss_layer_gathered(pass, trained, trained_rows, count, 1));
}

/* Each token's column and row. The first window's serve for every window, as only differences count. */
static SsImage *places_of(SsDevice *device, const Layout *layout)
{
    g_autoptr(SsGrid) places =
        ss_grid_new((SsSize){layout->grid.width * layout->grid.height, 1}, 2, (SsBounds){0});
    for (int y = 0; y < layout->grid.height; y++) {
        for (int x = 0; x < layout->grid.width; x++) {
            *ss_grid_at(places, 0, token_at(layout, x, y), 0) = (float)x;
            *ss_grid_at(places, 1, token_at(layout, x, y), 0) = (float)y;
        }
    }
    return ss_grid_to_image(places, device);
}

static SsImage *attend(SsPass *pass, const SsImage *input, const SsImage *places, int window,
                       int trained_side)
{
    const int step = WIDTH / HEADS;
    const SsPlane all = ss_layer_linear(pass, "attn.qkv", input, 3 * WIDTH, SS_ACTIVATION_NONE)->plane;
    const SsImage *across = ss_pass_tensor(pass, "attn.rel_pos_w", 2 * trained_side - 1, step);
    const SsImage *down = ss_pass_tensor(pass, "attn.rel_pos_h", 2 * trained_side - 1, step);
    const SsImage *mixed = ss_pass_matrix(pass, all.height, WIDTH, NULL);
    for (int row = 0; row < all.height; row += window) {
        ss_layer_attend(pass, &(SsAttention){{all, row, 0, step},
                                             {all, row, WIDTH, step},
                                             {all, row, 2 * WIDTH, step},
                                             {mixed->plane, row, 0, step},
                                             HEADS,
                                             window,
                                             window,
                                             across,
                                             down,
                                             places});
    }
    return ss_layer_linear(pass, "attn.proj", mixed, WIDTH, SS_ACTIVATION_NONE);
}

static SsImage *run_block(SsPass *pass, const SsImage *tokens, const SsImage *places, const Layout *layout,
                          bool is_global)
{
    const SsSize window = is_global ? layout->grid : layout->window;
    SsImage *change = attend(pass, ss_layer_normalised(pass, "layer_norm1", tokens), places,
                             window.width * window.height, is_global ? TRAINED_SIDE : TRAINED_WINDOW);
    tokens = ss_layer_activate(pass, change, NULL, SS_ACTIVATION_NONE, NULL, tokens);
    const SsImage *hidden = ss_layer_linear(
        pass, "mlp.lin1", ss_layer_normalised(pass, "layer_norm2", tokens), 4 * WIDTH, SS_ACTIVATION_GELU);
    return ss_layer_activate(pass, ss_layer_linear(pass, "mlp.lin2", hidden, WIDTH, SS_ACTIVATION_NONE), NULL,
                             SS_ACTIVATION_NONE, NULL, tokens);
}

/* Its 3 x 3 convolution also puts the tokens back in reading order. */
static SsImage *run_neck(SsPass *pass, const SsImage *tokens, const Layout *layout)
{
    const SsSize grid = layout->grid;
    g_autofree float *neighbours = g_new(float, (ptrdiff_t)9 * tokens->plane.height);
    for (int i = 0; i < 9 * tokens->plane.height; i++) {
        const int x = i / 9 % grid.width + i % 3 - 1;
        const int y = i / 9 / grid.width + i % 9 / 3 - 1;
        neighbours[i] =
            x < 0 || y < 0 || x >= grid.width || y >= grid.height ? -1 : (float)token_at(layout, x, y);
    }
    ss_pass_enter(pass, "vision_encoder.neck.");
    tokens = ss_layer_product(pass, tokens, ss_pass_tensor(pass, "conv1.weight", NECK_WIDTH, WIDTH), true);
    tokens = ss_layer_gathered(pass, ss_layer_normalised(pass, "layer_norm1", tokens), neighbours,
                               tokens->plane.height, 9);
    tokens = ss_layer_product(pass, tokens, ss_pass_tensor(pass, "conv2.weight", NECK_WIDTH, 9 * NECK_WIDTH),
                              true);
    return ss_layer_normalised(pass, "layer_norm2", tokens);
}

SsImage *ss_sam_encode(SsWork *work, const SsWeights *weights, const SsGrid *colours)
{
    g_auto(SsPass) pass = ss_pass_begin(work, weights);
    const SsSize grid = {colours->size.width / SS_SAM_PATCH, colours->size.height / SS_SAM_PATCH};
    const Layout layout = {grid, {window_side(grid.width), window_side(grid.height)}};
    g_autoptr(SsImage) places = places_of(work->device, &layout);
    SsImage *tokens = embed(&pass, colours, &layout);
    for (int block = 0; block < BLOCKS && ss_work_continues(work); block++) {
        ss_pass_enter(&pass, "vision_encoder.layers.%d.", block);
        tokens = run_block(&pass, tokens, places, &layout, block % 3 == 2);
        ss_pass_keep_only(&pass, tokens);
    }
    tokens = run_neck(&pass, tokens, &layout);
    return ss_work_continues(work) ? ss_image_ref(tokens) : NULL;
}
