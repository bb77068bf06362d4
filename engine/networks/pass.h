/*
 * These are the operations that the network is written in. They take and return matrices, which are float
 * images with a row for each token. The pass owns every matrix, so a network reads like its formulas. After a
 * failure they still return matrices of the right shape, and the reason is in the work's error.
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

/* left x right, where `right` may be stored transposed. */
SsImage *ss_pass_product(SsPass *pass, const SsImage *left, const SsImage *right, bool is_transposed);
/* In place, as SsActivate. Returns `values`. */
SsImage *ss_pass_activate(SsPass *pass, SsImage *values, const SsImage *bias, SsActivation activation,
                          const SsImage *scale, const SsImage *residual);
SsImage *ss_pass_sum(SsPass *pass, const SsImage *a, const SsImage *b);
/* These two read NAME.weight and NAME.bias. */
SsImage *ss_pass_linear(SsPass *pass, const char *name, const SsImage *input, int outputs,
                        SsActivation activation);
SsImage *ss_pass_normalised(SsPass *pass, const char *name, const SsImage *input);

/* Three matrices, or three parts of one. Each window's queries attend to its own keys. */
typedef struct {
    const SsImage *queries, *keys, *values;
    int key_column, value_column; /* where they start */
    int width, value_width;       /* of all heads; 0 for the whole matrix */
    int heads, windows;
} SsAttention;

SsImage *ss_pass_attend(SsPass *pass, SsAttention attention);
/* As SsGatherRows, with `taps` numbers in the table for each row of the result. */
SsImage *ss_pass_gathered(SsPass *pass, const SsImage *input, const float *table, int rows, int taps);
SsImage *ss_pass_shuffled(SsPass *pass, const SsImage *input, int grid_columns);

/* As SsPoolRows, on the first so many columns. */
SsImage *ss_pass_pooled(SsPass *pass, const SsImage *input, int columns);
/* As SsRotatePairs, in place. Returns `values`. */
SsImage *ss_pass_rotate(SsPass *pass, SsImage *values, const SsImage *turns);
/* As SsDepthwiseFilter, with a row of `taps` for each column. */
SsImage *ss_pass_filtered(SsPass *pass, const SsImage *input, const SsImage *taps);
/* Adds `other` in place. Returns `values`. */
SsImage *ss_pass_add(SsPass *pass, SsImage *values, const SsImage *other);

/* A matrix that is made on the host, once, from the weights alone. `fill` gets zeros. */
typedef void (*SsTableMaker)(SsPass *pass, float *values);
SsImage *ss_pass_table(SsPass *pass, SsTableMaker fill, int rows, int columns);
