/*
 * These are the layers that our networks are written in. They take and return matrices, which are float
 * images with a row for each token. The pass owns every matrix, so a network reads like its formulas. After a
 * failure the layers still return matrices of the right shape, and the reason is in the work's error.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/frames/work.h"
#include "engine/networks/safetensors.h"

/* One run of a network. */
typedef struct {
    SsWork *work;
    const SsWeights *weights;
    GPtrArray *matrices;
    char scope[96]; /* goes before the names of tensors */
} SsPass;

SsPass ss_pass_begin(SsWork *work, const SsWeights *weights);
void ss_pass_clear(SsPass *pass);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsPass, ss_pass_clear)
void ss_pass_enter(SsPass *pass, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Frees every other matrix. */
void ss_pass_keep_only(SsPass *pass, SsImage *matrix);

/* `values` may be NULL, to leave it unset. */
SsImage *ss_pass_matrix(SsPass *pass, int rows, int columns, const float *values);
/* Weights stay in the frame cache, so they count towards --memory. */
SsImage *ss_pass_tensor(SsPass *pass, const char *name, int rows, int columns);
/* The same on the host; zeros after a failure. The caller frees it. */
float *ss_pass_numbers(SsPass *pass, const char *name, int count);

/* The patch of `colours` at this column and row, as ImageNet's networks expect it. */
void ss_patch_flatten(const SsGrid *colours, int side, int column, int row, float *values);

/* left x right, where `right` may be stored transposed. */
SsImage *ss_layer_product(SsPass *pass, const SsImage *left, const SsImage *right, bool is_transposed);
/* In place, as SsActivate. Returns `values`. */
SsImage *ss_layer_activate(SsPass *pass, SsImage *values, const SsImage *bias, SsActivation activation,
                           const SsImage *scale, const SsImage *residual);
SsImage *ss_layer_sum(SsPass *pass, const SsImage *a, const SsImage *b);
/* These two read NAME.weight and NAME.bias. */
SsImage *ss_layer_linear(SsPass *pass, const char *name, const SsImage *input, int outputs,
                         SsActivation activation);
SsImage *ss_layer_normalised(SsPass *pass, const char *name, const SsImage *input);

typedef struct {
    SsOperand queries, keys, values, result;
    int heads, query_count, key_count;
    /* For relative positions, or NULL: an embedding for each offset, and each token's column and row. */
    const SsImage *across, *down, *places;
} SsAttention;

/* The operands' steps are the width of a head. */
void ss_layer_attend(SsPass *pass, const SsAttention *attention);
/* For whole matrices and no positions. */
SsImage *ss_layer_attention(SsPass *pass, const SsImage *queries, const SsImage *keys, const SsImage *values,
                            int heads);
/* As SsGatherRows, with `taps` numbers in the table for each row of the result. */
SsImage *ss_layer_gathered(SsPass *pass, const SsImage *input, const float *table, int rows, int taps);
SsImage *ss_layer_shuffled(SsPass *pass, const SsImage *input, int grid_columns);
