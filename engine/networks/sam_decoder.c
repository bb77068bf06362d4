#include "engine/networks/pass.h"
#include "engine/networks/sam.h"

#define HEADS 8
#define BLOCKS 2
#define FREQUENCIES "shared_image_embedding.positional_embedding"
enum { PRESENCE_TOKEN, QUALITY_TOKEN, MASK_TOKENS, OUTPUT_TOKENS = MASK_TOKENS + SS_SAM_MASKS };
enum { LABEL_OUTSIDE, LABEL_INSIDE, LABEL_TOP_LEFT, LABEL_BOTTOM_RIGHT, LABELS };

/* Random Fourier features of a position in shares of the crop. */
static void encode_position(const float *frequencies, float x, float y, float *to)
{
    for (int i = 0; i < SS_SAM_WIDTH / 2; i++) {
        const float phase =
            2 * SS_PI * ((2 * x - 1) * frequencies[i] + (2 * y - 1) * frequencies[SS_SAM_WIDTH / 2 + i]);
        to[i] = sinf(phase);
        to[SS_SAM_WIDTH / 2 + i] = cosf(phase);
    }
}

static void read_into(SsPass *pass, const char *name, int rows, float *to)
{
    g_autofree float *numbers = ss_pass_numbers(pass, name, rows * SS_SAM_WIDTH);
    memcpy(to, numbers, sizeof(float) * SS_SAM_WIDTH * (size_t)rows);
}

static void encode_point(SsPass *pass, SsBounds area, SsPoint point, int label, float *to)
{
    g_autofree float *frequencies = ss_pass_numbers(pass, FREQUENCIES, SS_SAM_WIDTH);
    encode_position(frequencies, (point.x - area.left) / ss_bounds_width(area),
                    (point.y - area.top) / ss_bounds_height(area), to);
    float meanings[LABELS][SS_SAM_WIDTH];
    read_into(pass, "prompt_encoder.point_embed.weight", LABELS, (float *)meanings);
    for (int i = 0; i < SS_SAM_WIDTH; i++) {
        to[i] += meanings[label][i];
    }
}

static SsImage *encode_prompt(SsPass *pass, SsBounds area, const SsPrompt *prompt)
{
    float tokens[OUTPUT_TOKENS + SS_SAM_MOST_POINTS + 3][SS_SAM_WIDTH];
    read_into(pass, "mask_decoder.obj_score_token.weight", 1, tokens[PRESENCE_TOKEN]);
    read_into(pass, "mask_decoder.iou_token.weight", 1, tokens[QUALITY_TOKEN]);
    read_into(pass, "mask_decoder.mask_tokens.weight", SS_SAM_MASKS, (float *)&tokens[MASK_TOKENS]);
    int count = OUTPUT_TOKENS;
    const SsBounds box = prompt->box;
    if (!ss_bounds_are_empty(box)) {
        encode_point(pass, area, (SsPoint){box.left, box.top}, LABEL_TOP_LEFT, tokens[count++]);
        encode_point(pass, area, (SsPoint){box.right, box.bottom}, LABEL_BOTTOM_RIGHT, tokens[count++]);
    }
    for (int i = 0; i < prompt->count; i++) {
        encode_point(pass, area, prompt->points[i], prompt->is_inside[i] ? LABEL_INSIDE : LABEL_OUTSIDE,
                     tokens[count++]);
    }
    /* It was trained with a blank point at the end, and with another in the place of no prompt. */
    for (int blanks = count == OUTPUT_TOKENS ? 2 : 1; blanks > 0; blanks--) {
        read_into(pass, "prompt_encoder.not_a_point_embed.weight", 1, tokens[count++]);
    }
    return ss_pass_matrix(pass, count, SS_SAM_WIDTH, (const float *)tokens);
}

static void fill_token_positions(SsPass *pass, float *values)
{
    g_autofree float *frequencies = ss_pass_numbers(pass, FREQUENCIES, SS_SAM_WIDTH);
    for (int y = 0; y < SS_SAM_SIDE; y++) {
        for (int x = 0; x < SS_SAM_SIDE; x++, values += SS_SAM_WIDTH) {
            encode_position(frequencies, ((float)x + 0.5F) / SS_SAM_SIDE, ((float)y + 0.5F) / SS_SAM_SIDE,
                            values);
        }
    }
}

static SsImage *project(SsPass *pass, const char *name, const char *part, const SsImage *input, int outputs)
{
    g_autofree char *whole = g_strconcat(name, ".", part, "_proj", NULL);
    return ss_pass_linear(pass, whole, input, outputs, SS_ACTIVATION_NONE);
}

static SsImage *attend(SsPass *pass, const char *name, const SsImage *queries, const SsImage *keys,
                       const SsImage *values, int inner)
{
    const SsImage *mixed = ss_pass_attend(
        pass, (SsAttention){project(pass, name, "q", queries, inner), project(pass, name, "k", keys, inner),
                            project(pass, name, "v", values, inner), .heads = HEADS, .windows = 1});
    return project(pass, name, "o", mixed, SS_SAM_WIDTH);
}

/* The prompt's tokens, or the picture's. */
typedef struct {
    SsImage *values;
    const SsImage *positions;
} Tokens;

static void update(SsPass *pass, Tokens *tokens, const Tokens *from, const char *attention, const char *norm)
{
    const SsImage *change = attend(pass, attention, ss_pass_sum(pass, tokens->values, tokens->positions),
                                   ss_pass_sum(pass, from->values, from->positions), from->values,
                                   tokens == from ? SS_SAM_WIDTH : SS_SAM_WIDTH / 2);
    tokens->values = ss_pass_normalised(pass, norm, ss_pass_sum(pass, tokens->values, change));
}

static void run_transformer(SsPass *pass, Tokens *prompt, Tokens *picture)
{
    for (int block = 0; block < BLOCKS; block++) {
        ss_pass_enter(pass, "mask_decoder.transformer.layers.%d.", block);
        if (block == 0) {
            prompt->values = ss_pass_normalised(
                pass, "layer_norm1",
                attend(pass, "self_attn", prompt->values, prompt->values, prompt->values, SS_SAM_WIDTH));
        } else {
            update(pass, prompt, prompt, "self_attn", "layer_norm1");
        }
        update(pass, prompt, picture, "cross_attn_token_to_image", "layer_norm2");
        const SsImage *hidden =
            ss_pass_linear(pass, "mlp.proj_in", prompt->values, 8 * SS_SAM_WIDTH, SS_ACTIVATION_RELU);
        const SsImage *change =
            ss_pass_linear(pass, "mlp.proj_out", hidden, SS_SAM_WIDTH, SS_ACTIVATION_NONE);
        prompt->values = ss_pass_normalised(pass, "layer_norm3", ss_pass_sum(pass, prompt->values, change));
        update(pass, picture, prompt, "cross_attn_image_to_token", "layer_norm4");
    }
    ss_pass_enter(pass, "mask_decoder.transformer.");
    update(pass, prompt, picture, "final_attn_token_to_image", "layer_norm_final_attn");
}

/* Twice the tokens each way, with the encoder's features of that size added. */
static SsImage *doubled(SsPass *pass, const char *weight, const char *bias, const SsImage *input, int side,
                        const SsImage *detail)
{
    const int outputs = detail->plane.width;
    const SsImage *wide =
        ss_pass_product(pass, input, ss_pass_tensor(pass, weight, input->plane.width, 4 * outputs), false);
    return ss_pass_activate(pass, ss_pass_shuffled(pass, wide, side), ss_pass_tensor(pass, bias, 1, outputs),
                            SS_ACTIVATION_NONE, NULL, detail);
}

static SsImage *upscale(SsPass *pass, const SsImage *tokens, const SsRecord *features)
{
    ss_pass_enter(pass, "mask_decoder.upscale_");
    tokens = doubled(pass, "conv1.weight", "conv1.bias", tokens, SS_SAM_SIDE, features->images[SS_SAM_FINE]);
    tokens = ss_pass_activate(pass, ss_pass_normalised(pass, "layer_norm", tokens), NULL, SS_ACTIVATION_GELU,
                              NULL, NULL);
    return ss_pass_activate(
        pass,
        doubled(pass, "conv2.weight", "conv2.bias", tokens, 2 * SS_SAM_SIDE, features->images[SS_SAM_FINEST]),
        NULL, SS_ACTIVATION_GELU, NULL, NULL);
}

static SsImage *run_head(SsPass *pass, const SsImage *tokens, int token, int outputs)
{
    const SsImage *row = ss_pass_gathered(pass, tokens, &(float){(float)token}, 1, 1);
    row = ss_pass_linear(pass, "proj_in", row, SS_SAM_WIDTH, SS_ACTIVATION_RELU);
    row = ss_pass_linear(pass, "layers.0", row, SS_SAM_WIDTH, SS_ACTIVATION_RELU);
    return ss_pass_linear(pass, "proj_out", row, outputs, SS_ACTIVATION_NONE);
}

SsGrid *ss_sam_decode(SsWork *work, const SsWeights *weights, const SsRecord *features, SsBounds area,
                      const SsPrompt *prompt, SsVerdict *verdict)
{
    g_auto(SsPass) pass = ss_pass_begin(work, weights);
    SsImage *asked = encode_prompt(&pass, area, prompt);
    SsImage *seen = ss_pass_matrix(&pass, SS_SAM_TOKEN_COUNT, SS_SAM_WIDTH, NULL);
    SS_LAUNCH_OVER(work->device, SsFill, seen->plane, .plane = seen->plane, .value = 0);
    ss_pass_activate(
        &pass, seen, ss_pass_tensor(&pass, "prompt_encoder.no_mask_embed.weight", 1, SS_SAM_WIDTH),
        SS_ACTIVATION_NONE, NULL, prompt->recalled ? prompt->recalled : features->images[SS_SAM_TOKENS]);
    if (!prompt->recalled) {
        ss_pass_activate(&pass, seen, ss_pass_tensor(&pass, "no_memory_embedding", 1, SS_SAM_WIDTH),
                         SS_ACTIVATION_NONE, NULL, NULL);
    }
    Tokens tokens = {asked, asked};
    Tokens picture = {seen, ss_pass_table(&pass, fill_token_positions, SS_SAM_TOKEN_COUNT, SS_SAM_WIDTH)};
    run_transformer(&pass, &tokens, &picture);
    const SsImage *fine = upscale(&pass, picture.values, features);
    g_autoptr(SsGrid) logits = ss_grid_new((SsSize){4 * SS_SAM_SIDE, 4 * SS_SAM_SIDE}, SS_SAM_MASKS, area);
    for (int mask = 0; mask < SS_SAM_MASKS; mask++) {
        ss_pass_enter(&pass, "mask_decoder.output_hypernetworks_mlps.%d.", mask);
        const SsImage *row = ss_pass_product(
            &pass, run_head(&pass, tokens.values, MASK_TOKENS + mask, fine->plane.width), fine, true);
        ss_image_download(row, 0, ss_grid_layer(logits, mask), row->plane.width * (ptrdiff_t)sizeof(float));
    }
    ss_pass_enter(&pass, "mask_decoder.pred_obj_score_head.");
    ss_image_download(run_head(&pass, tokens.values, PRESENCE_TOKEN, 1), 0, &verdict->presence,
                      sizeof(float));
    ss_pass_enter(&pass, "mask_decoder.iou_prediction_head.");
    ss_image_download(run_head(&pass, tokens.values, QUALITY_TOKEN, SS_SAM_MASKS), 0, verdict->quality,
                      sizeof verdict->quality);
    for (int mask = 0; mask < SS_SAM_MASKS; mask++) {
        verdict->quality[mask] = 1 / (1 + expf(-verdict->quality[mask]));
    }
    return ss_work_continues(work) ? g_steal_pointer(&logits) : NULL;
}
