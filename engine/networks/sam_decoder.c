#include "engine/networks/sam.h"

#define WIDTH 256
#define HEADS 8
#define BLOCKS 2
#define TRAINED_PIXELS 1024
/* The first token asks for the masks' quality. */
#define OUTPUT_TOKENS (1 + SS_SAM_MASKS)

enum { LABEL_OUTSIDE, LABEL_INSIDE, LABEL_TOP_LEFT, LABEL_BOTTOM_RIGHT };

/* Random Fourier features of a position in the crop's pixels. */
static void encode_position(const float *frequencies, float x, float y, float *to)
{
    for (int i = 0; i < WIDTH / 2; i++) {
        const float phase = 2 * SS_PI *
                            ((2 * x / TRAINED_PIXELS - 1) * frequencies[i] +
                             (2 * y / TRAINED_PIXELS - 1) * frequencies[WIDTH / 2 + i]);
        to[i] = sinf(phase);
        to[WIDTH / 2 + i] = cosf(phase);
    }
}

static void encode_point(SsPass *pass, const float *frequencies, const SsGrid *colours, SsPoint point,
                         int label, float *to)
{
    const SsBounds area = colours->area;
    encode_position(frequencies,
                    (point.x - area.left) / ss_bounds_width(area) * (float)colours->size.width + 0.5F,
                    (point.y - area.top) / ss_bounds_height(area) * (float)colours->size.height + 0.5F, to);
    g_autofree char *name = g_strdup_printf("prompt_encoder.point_embed.%d.weight", label);
    g_autofree float *meaning = ss_pass_numbers(pass, name, WIDTH);
    for (int i = 0; i < WIDTH; i++) {
        to[i] += meaning[i];
    }
}

static SsImage *encode_prompt(SsPass *pass, const float *frequencies, const SsGrid *colours,
                              const SsPrompt *prompt)
{
    float tokens[OUTPUT_TOKENS + SS_SAM_MOST_POINTS + 2][WIDTH];
    g_autofree float *quality = ss_pass_numbers(pass, "mask_decoder.iou_token.weight", WIDTH);
    g_autofree float *masks = ss_pass_numbers(pass, "mask_decoder.mask_tokens.weight", SS_SAM_MASKS * WIDTH);
    memcpy(tokens[0], quality, sizeof *tokens);
    memcpy(&tokens[1], masks, SS_SAM_MASKS * sizeof *tokens);
    int count = OUTPUT_TOKENS;
    for (int i = 0; i < prompt->count; i++) {
        encode_point(pass, frequencies, colours, prompt->points[i],
                     prompt->is_inside[i] ? LABEL_INSIDE : LABEL_OUTSIDE, tokens[count++]);
    }
    const SsBounds box = prompt->box;
    if (ss_bounds_are_empty(box)) {
        g_autofree float *padding = ss_pass_numbers(pass, "prompt_encoder.not_a_point_embed.weight", WIDTH);
        memcpy(tokens[count++], padding, sizeof *tokens);
    } else {
        encode_point(pass, frequencies, colours, (SsPoint){box.left, box.top}, LABEL_TOP_LEFT,
                     tokens[count++]);
        encode_point(pass, frequencies, colours, (SsPoint){box.right, box.bottom}, LABEL_BOTTOM_RIGHT,
                     tokens[count++]);
    }
    return ss_pass_matrix(pass, count, WIDTH, (const float *)tokens);
}

static SsImage *encode_grid(SsPass *pass, const float *frequencies, SsSize grid)
{
    g_autofree float *positions = g_new(float, (ptrdiff_t)grid.width *grid.height *WIDTH);
    for (int y = 0; y < grid.height; y++) {
        for (int x = 0; x < grid.width; x++) {
            encode_position(frequencies, ((float)x + 0.5F) * SS_SAM_PATCH, ((float)y + 0.5F) * SS_SAM_PATCH,
                            positions + (ptrdiff_t)(y * grid.width + x) * WIDTH);
        }
    }
    return ss_pass_matrix(pass, grid.width * grid.height, WIDTH, positions);
}

static SsImage *project(SsPass *pass, const char *name, const char *part, const SsImage *input, int outputs)
{
    g_autofree char *whole = g_strconcat(name, ".", part, "_proj", NULL);
    return ss_layer_linear(pass, whole, input, outputs, SS_ACTIVATION_NONE);
}

static SsImage *attend(SsPass *pass, const char *name, const SsImage *queries, const SsImage *keys,
                       const SsImage *values, int inner)
{
    const SsImage *mixed = ss_layer_attention(pass, project(pass, name, "q", queries, inner),
                                              project(pass, name, "k", keys, inner),
                                              project(pass, name, "v", values, inner), HEADS);
    return project(pass, name, "out", mixed, WIDTH);
}

/* The prompt's tokens, or the picture's. */
typedef struct {
    SsImage *values;
    const SsImage *positions;
} Tokens;

static void update(SsPass *pass, Tokens *tokens, const Tokens *from, const char *attention, const char *norm)
{
    const SsImage *change = attend(pass, attention, ss_layer_sum(pass, tokens->values, tokens->positions),
                                   ss_layer_sum(pass, from->values, from->positions), from->values,
                                   tokens == from ? WIDTH : WIDTH / 2);
    tokens->values = ss_layer_normalised(pass, norm, ss_layer_sum(pass, tokens->values, change));
}

static void run_transformer(SsPass *pass, Tokens *prompt, Tokens *picture)
{
    for (int block = 0; block < BLOCKS; block++) {
        ss_pass_enter(pass, "mask_decoder.transformer.layers.%d.", block);
        if (block == 0) {
            prompt->values = ss_layer_normalised(
                pass, "layer_norm1",
                attend(pass, "self_attn", prompt->values, prompt->values, prompt->values, WIDTH));
        } else {
            update(pass, prompt, prompt, "self_attn", "layer_norm1");
        }
        update(pass, prompt, picture, "cross_attn_token_to_image", "layer_norm2");
        const SsImage *hidden =
            ss_layer_linear(pass, "mlp.lin1", prompt->values, 8 * WIDTH, SS_ACTIVATION_RELU);
        const SsImage *change = ss_layer_linear(pass, "mlp.lin2", hidden, WIDTH, SS_ACTIVATION_NONE);
        prompt->values = ss_layer_normalised(pass, "layer_norm3", ss_layer_sum(pass, prompt->values, change));
        update(pass, picture, prompt, "cross_attn_image_to_token", "layer_norm4");
    }
    ss_pass_enter(pass, "mask_decoder.transformer.");
    update(pass, prompt, picture, "final_attn_token_to_image", "layer_norm_final_attn");
}

static SsImage *doubled(SsPass *pass, const char *weight, const char *bias, const SsImage *input, int columns,
                        int outputs, SsActivation activation)
{
    const SsImage *wide =
        ss_layer_product(pass, input, ss_pass_tensor(pass, weight, input->plane.width, 4 * outputs), false);
    return ss_layer_activate(pass, ss_layer_shuffled(pass, wide, columns),
                             ss_pass_tensor(pass, bias, 1, outputs), activation, NULL, NULL);
}

static SsImage *upscale(SsPass *pass, const SsImage *tokens, SsSize grid)
{
    ss_pass_enter(pass, "mask_decoder.upscale_");
    tokens = doubled(pass, "conv1.weight", "conv1.bias", tokens, grid.width, WIDTH / 4, SS_ACTIVATION_NONE);
    tokens = ss_layer_activate(pass, ss_layer_normalised(pass, "layer_norm", tokens), NULL,
                               SS_ACTIVATION_GELU, NULL, NULL);
    return doubled(pass, "conv2.weight", "conv2.bias", tokens, 2 * grid.width, WIDTH / 8, SS_ACTIVATION_GELU);
}

static SsImage *run_head(SsPass *pass, const SsImage *tokens, int token, int outputs)
{
    const SsImage *row = ss_layer_gathered(pass, tokens, &(float){(float)token}, 1, 1);
    row = ss_layer_linear(pass, "proj_in", row, WIDTH, SS_ACTIVATION_RELU);
    row = ss_layer_linear(pass, "layers.0", row, WIDTH, SS_ACTIVATION_RELU);
    return ss_layer_linear(pass, "proj_out", row, outputs, SS_ACTIVATION_NONE);
}

SsGrid *ss_sam_decode(SsWork *work, const SsWeights *weights, const SsImage *encoded, const SsGrid *colours,
                      const SsPrompt *prompt, float quality[SS_SAM_MASKS])
{
    g_auto(SsPass) pass = ss_pass_begin(work, weights);
    const SsSize grid = {colours->size.width / SS_SAM_PATCH, colours->size.height / SS_SAM_PATCH};
    g_autofree float *frequencies =
        ss_pass_numbers(&pass, "shared_image_embedding.positional_embedding", WIDTH);
    SsImage *asked = encode_prompt(&pass, frequencies, colours, prompt);
    SsImage *seen = ss_pass_matrix(&pass, encoded->plane.height, WIDTH, NULL);
    SS_LAUNCH_OVER(work->device, SsFill, seen->plane, .plane = seen->plane, .value = 0);
    ss_layer_activate(&pass, seen, ss_pass_tensor(&pass, "prompt_encoder.no_mask_embed.weight", 1, WIDTH),
                      SS_ACTIVATION_NONE, NULL, encoded);
    Tokens tokens = {asked, asked};
    Tokens picture = {seen, encode_grid(&pass, frequencies, grid)};
    run_transformer(&pass, &tokens, &picture);
    const SsImage *fine = upscale(&pass, picture.values, grid);
    g_autoptr(SsGrid) logits =
        ss_grid_new((SsSize){4 * grid.width, 4 * grid.height}, SS_SAM_MASKS, colours->area);
    for (int mask = 0; mask < SS_SAM_MASKS; mask++) {
        ss_pass_enter(&pass, "mask_decoder.output_hypernetworks_mlps.%d.", mask);
        const SsImage *row =
            ss_layer_product(&pass, run_head(&pass, tokens.values, 1 + mask, WIDTH / 8), fine, true);
        ss_image_download(row, 0, ss_grid_layer(logits, mask), row->plane.width * (ptrdiff_t)sizeof(float));
    }
    ss_pass_enter(&pass, "mask_decoder.iou_prediction_head.");
    ss_image_download(run_head(&pass, tokens.values, 0, SS_SAM_MASKS), 0, quality,
                      SS_SAM_MASKS * sizeof(float));
    return ss_work_continues(work) ? g_steal_pointer(&logits) : NULL;
}
