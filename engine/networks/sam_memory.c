/* The memory's encoder, and the attention that reads it. */
#include "engine/networks/pass.h"
#include "engine/networks/sam.h"

#define MEMORY_WIDTH 64
#define FUSER_BLOCKS 2
#define FUSER_TAPS 49
#define ATTENTION_BLOCKS 4
/* Each age of a memory has a code, and the last is for the user's own frame. */
#define AGES 7
#define LONGEST_WAVE 10000.0F

/* For a 3 x 3 convolution with a stride of 2, as SsGatherRows takes them. */
static SsGrid *taps_for(int side)
{
    SsGrid *taps = ss_grid_new((SsSize){9, side * side / 4}, 1, (SsBounds){0});
    SS_EACH_CELL (taps, tap, token) {
        const int x = token % (side / 2) * 2 + tap % 3 - 1;
        const int y = token / (side / 2) * 2 + tap / 3 - 1;
        *ss_grid_at(taps, 0, tap, token) = x < 0 || y < 0 ? -1 : (float)(y * side + x);
    }
    return taps;
}

/* The coverage is gathered on the host, as a matrix of one column would be mostly padding. */
static SsImage *embed_coverage(SsPass *pass, const SsGrid *coverage)
{
    SsImage *tokens = NULL;
    for (int step = 0; SS_SAM_PIXELS >> step > SS_SAM_SIDE; step++) {
        g_autoptr(SsGrid) taps = taps_for(SS_SAM_PIXELS >> step);
        for (int i = 0; !tokens && i < ss_grid_cells(taps); i++) {
            taps->values[i] = taps->values[i] < 0 ? 0 : 20 * coverage->values[(int)taps->values[i]] - 10;
        }
        const SsImage *patches = tokens ? ss_pass_gathered(pass, tokens, taps->values, taps->size.height, 9)
                                        : ss_pass_matrix(pass, taps->size.height, 9, taps->values);
        ss_pass_enter(pass, "memory_encoder.mask_downsampler.layers.%d.", step);
        tokens = ss_pass_linear(pass, "conv", patches, 4 << 2 * step, SS_ACTIVATION_NONE);
        tokens = ss_pass_activate(pass, ss_pass_normalised(pass, "layer_norm", tokens), NULL,
                                  SS_ACTIVATION_GELU, NULL, NULL);
        ss_pass_keep_only(pass, tokens);
    }
    return tokens;
}

static SsImage *fused(SsPass *pass, const SsImage *tokens)
{
    SsImage *filtered = ss_pass_filtered(
        pass, tokens, ss_pass_tensor(pass, "depthwise_conv.weight", SS_SAM_WIDTH, FUSER_TAPS));
    ss_pass_activate(pass, filtered, ss_pass_tensor(pass, "depthwise_conv.bias", 1, SS_SAM_WIDTH),
                     SS_ACTIVATION_NONE, NULL, NULL);
    const SsImage *hidden =
        ss_pass_linear(pass, "pointwise_conv1", ss_pass_normalised(pass, "layer_norm", filtered),
                       4 * SS_SAM_WIDTH, SS_ACTIVATION_GELU);
    return ss_pass_activate(pass,
                            ss_pass_linear(pass, "pointwise_conv2", hidden, SS_SAM_WIDTH, SS_ACTIVATION_NONE),
                            NULL, SS_ACTIVATION_NONE, ss_pass_tensor(pass, "scale", 1, SS_SAM_WIDTH), tokens);
}

SsImage *ss_sam_memorise(SsWork *work, const SsWeights *weights, const SsRecord *features,
                         const SsGrid *coverage)
{
    g_auto(SsPass) pass = ss_pass_begin(work, weights);
    SsImage *tokens = embed_coverage(&pass, coverage);
    ss_pass_enter(&pass, "memory_encoder.");
    tokens = ss_pass_linear(&pass, "mask_downsampler.final_conv", tokens, SS_SAM_WIDTH, SS_ACTIVATION_NONE);
    ss_pass_add(&pass, tokens,
                ss_pass_linear(&pass, "feature_projection", features->images[SS_SAM_TOKENS], SS_SAM_WIDTH,
                               SS_ACTIVATION_NONE));
    for (int block = 0; block < FUSER_BLOCKS; block++) {
        ss_pass_enter(&pass, "memory_encoder.memory_fuser.layers.%d.", block);
        tokens = fused(&pass, tokens);
    }
    ss_pass_enter(&pass, "memory_encoder.");
    tokens = ss_pass_linear(&pass, "projection", tokens, MEMORY_WIDTH, SS_ACTIVATION_NONE);
    return ss_work_continues(work) ? ss_image_ref(tokens) : NULL;
}

/* Sines and cosines of each token's row, then of its column. */
static void add_waves(float *values, int width, float gain)
{
    for (int token = 0; token < SS_SAM_TOKEN_COUNT; token++) {
        for (int pair = 0; pair < width / 2; pair++, values += 2) {
            const int place = pair < width / 4 ? token / SS_SAM_SIDE : token % SS_SAM_SIDE;
            const float phase = 2 * SS_PI * (float)(place + 1) / SS_SAM_SIDE /
                                powf(LONGEST_WAVE, (float)(pair % (width / 4) * 4) / (float)width);
            values[0] += gain * sinf(phase);
            values[1] += gain * cosf(phase);
        }
    }
}

static void fill_token_waves(SsPass *pass G_GNUC_UNUSED, float *values)
{
    add_waves(values, SS_SAM_WIDTH, 0.1F);
}

static void fill_memory_positions(SsPass *pass, float *values)
{
    g_autofree float *ages =
        ss_pass_numbers(pass, "memory_temporal_positional_encoding", AGES * MEMORY_WIDTH);
    for (int memory = 0; memory < SS_SAM_MOST_MEMORIES;
         memory++, values += (ptrdiff_t)SS_SAM_TOKEN_COUNT * MEMORY_WIDTH) {
        for (int i = 0; i < SS_SAM_TOKEN_COUNT * MEMORY_WIDTH; i++) {
            values[i] = ages[(memory + AGES - 1) % AGES * MEMORY_WIDTH + i % MEMORY_WIDTH];
        }
        add_waves(values, MEMORY_WIDTH, 1);
    }
}

/* Half of the pairs turn with a token's column, and half with its row. */
static void fill_turns(SsPass *pass G_GNUC_UNUSED, float *values)
{
    const int pairs = SS_SAM_WIDTH / 4;
    for (int token = 0; token < SS_SAM_TOKEN_COUNT; token++) {
        for (int pair = 0; pair < 2 * pairs; pair++) {
            const int place = pair < pairs ? token % SS_SAM_SIDE : token / SS_SAM_SIDE;
            const float angle = (float)place / powf(LONGEST_WAVE, (float)(pair % pairs) / (float)pairs);
            *values++ = cosf(angle);
            *values++ = sinf(angle);
        }
    }
}

/* A weighted mean passes through a linear map, so the values are widened after it, when they are fewer. */
static SsImage *attend(SsPass *pass, const SsImage *queries, const SsImage *keys, const SsImage *values)
{
    const SsImage *turns = ss_pass_table(pass, fill_turns, SS_SAM_TOKEN_COUNT, SS_SAM_WIDTH);
    queries = ss_pass_rotate(pass, ss_pass_linear(pass, "q_proj", queries, SS_SAM_WIDTH, SS_ACTIVATION_NONE),
                             turns);
    keys =
        ss_pass_rotate(pass, ss_pass_linear(pass, "k_proj", keys, SS_SAM_WIDTH, SS_ACTIVATION_NONE), turns);
    const SsImage *mixed =
        ss_pass_attend(pass, (SsAttention){queries, keys, values, .heads = 1, .windows = 1});
    return ss_pass_linear(pass, "o_proj",
                          ss_pass_linear(pass, "v_proj", mixed, SS_SAM_WIDTH, SS_ACTIVATION_NONE),
                          SS_SAM_WIDTH, SS_ACTIVATION_NONE);
}

static SsImage *run_block(SsPass *pass, int block, const SsImage *tokens, const SsImage *keys,
                          const SsImage *values)
{
    ss_pass_enter(pass, "memory_attention.layers.%d.", block);
    const SsImage *input = ss_pass_normalised(pass, "layer_norm1", tokens);
    ss_pass_enter(pass, "memory_attention.layers.%d.self_attn.", block);
    tokens = ss_pass_add(pass, attend(pass, input, input, input), tokens);
    ss_pass_enter(pass, "memory_attention.layers.%d.", block);
    input = ss_pass_normalised(pass, "layer_norm2", tokens);
    ss_pass_enter(pass, "memory_attention.layers.%d.cross_attn_image.", block);
    tokens = ss_pass_add(pass, attend(pass, input, keys, values), tokens);
    ss_pass_enter(pass, "memory_attention.layers.%d.", block);
    const SsImage *hidden = ss_pass_linear(pass, "linear1", ss_pass_normalised(pass, "layer_norm3", tokens),
                                           8 * SS_SAM_WIDTH, SS_ACTIVATION_RELU);
    return ss_pass_add(pass, ss_pass_linear(pass, "linear2", hidden, SS_SAM_WIDTH, SS_ACTIVATION_NONE),
                       tokens);
}

SsImage *ss_sam_recall(SsWork *work, const SsWeights *weights, const SsRecord *features,
                       SsImage *const *memories, int count)
{
    g_auto(SsPass) outer = ss_pass_begin(work, weights);
    g_autoptr(SsGrid) stacked = ss_grid_new((SsSize){MEMORY_WIDTH, SS_SAM_TOKEN_COUNT}, count, (SsBounds){0});
    for (int i = 0; i < count; i++) {
        ss_image_download(memories[i], 0, ss_grid_layer(stacked, i), MEMORY_WIDTH * sizeof(float));
    }
    const SsImage *values = ss_pass_matrix(&outer, count * SS_SAM_TOKEN_COUNT, MEMORY_WIDTH, stacked->values);
    const SsImage *keys = ss_pass_sum(&outer, values,
                                      ss_pass_table(&outer, fill_memory_positions,
                                                    SS_SAM_MOST_MEMORIES * SS_SAM_TOKEN_COUNT, MEMORY_WIDTH));
    g_auto(SsPass) pass = ss_pass_begin(work, weights);
    SsImage *tokens = ss_pass_sum(&pass, features->images[SS_SAM_TOKENS],
                                  ss_pass_table(&pass, fill_token_waves, SS_SAM_TOKEN_COUNT, SS_SAM_WIDTH));
    for (int block = 0; block < ATTENTION_BLOCKS && ss_work_continues(work); block++) {
        tokens = run_block(&pass, block, tokens, keys, values);
        ss_pass_keep_only(&pass, tokens);
    }
    ss_pass_enter(&pass, "memory_attention.");
    tokens = ss_pass_normalised(&pass, "layer_norm", tokens);
    return ss_work_continues(work) ? ss_image_ref(tokens) : NULL;
}
