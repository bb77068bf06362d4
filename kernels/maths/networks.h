/*
 * These kernels are the layers of a transformer. A matrix is a float plane with a row for each token, and
 * attention keeps one layer for each of its heads.
 */
#pragma once

#include "kernels/base/plane.h"

/* A block of a matrix for each head: side by side if `step` is not 0, else one on each layer, or shared. */
typedef struct {
    SsPlane plane;
    int row, column;
    int step; /* columns */
} SsOperand;

SS_KERNEL float *ss_operand_at(SsOperand operand, int head, int column, int row)
{
    return ss_float_at(operand.plane, operand.plane.layers > 1 ? head : 0,
                       operand.column + head * operand.step + column, operand.row + row);
}

/* The grid is the result's columns by its rows times the heads. */
typedef struct {
    SsOperand left, right, result;
    int rows, inner;
    bool is_transposed; /* `right` has a row for each column of the result */
} SsMatrixProduct;

SS_KERNEL void ss_matrix_product(const SsMatrixProduct *job, int x, int y)
{
    const int head = y / job->rows;
    const float *left = ss_operand_at(job->left, head, 0, y % job->rows);
    const float *right =
        ss_operand_at(job->right, head, job->is_transposed ? 0 : x, job->is_transposed ? x : 0);
    const ptrdiff_t step = job->is_transposed ? 1 : job->right.plane.stride;
    float sum = 0;
    for (int i = 0; i < job->inner; i++) {
        sum += left[i] * right[i * step];
    }
    *ss_operand_at(job->result, head, x, y % job->rows) = sum;
}

typedef enum { SS_ACTIVATION_NONE, SS_ACTIVATION_RELU, SS_ACTIVATION_GELU } SsActivation;

/* With the error function of Abramowitz and Stegun, 7.1.26. */
SS_KERNEL SsLanes ss_gelu(SsLanes value)
{
    const SsLanes size = ss_lanes_abs(value);
    const SsLanes t = 1.0F / (1.0F + 0.23164189F * size);
    const SsLanes tail =
        t * (0.12741480F + t * (-0.14224837F + t * (0.71070687F + t * (-0.72657601F + t * 0.53070271F)))) *
        ss_decay(0.5F * size * size);
    return ss_at_least(value, 0) - size * tail;
}

/* values = activation(values + bias) * scale + residual. The last three may have no data. */
typedef struct {
    SsPlane values, bias, scale, residual;
    SsActivation activation;
} SsActivate;

SS_KERNEL void ss_activate(const SsActivate *job, int x, int y)
{
    SsLanes value = ss_get(job->values, 0, x, y);
    if (job->bias.data) {
        value += ss_get(job->bias, 0, x, 0);
    }
    if (job->activation != SS_ACTIVATION_NONE) {
        value = job->activation == SS_ACTIVATION_GELU ? ss_gelu(value) : ss_at_least(value, 0);
    }
    if (job->scale.data) {
        value *= ss_get(job->scale, 0, x, 0);
    }
    if (job->residual.data) {
        value += ss_get(job->residual, 0, x, y);
    }
    ss_put(job->values, 0, x, y, value);
}

SS_KERNEL float ss_sum_of_lanes(SsLanes value)
{
    float sum = 0;
    SS_EACH_LANE (lane) {
        sum += SS_LANE(value, lane);
    }
    return sum;
}

/* A row's values, with `padding` past its end. */
SS_KERNEL SsLanes ss_row_part(SsPlane plane, int layer, int x, int y, float padding)
{
    return ss_select(ss_ramp(x) < (float)plane.width, ss_get(plane, layer, x, y), ss_lanes(padding));
}

/* A call does a whole row, and the grid folds the rows into lines of this many. */
#define SS_ROWS_A_LINE 32

typedef struct {
    SsPlane values, scale, bias, result;
    float epsilon;
} SsLayerNorm;

SS_KERNEL void ss_layer_norm(const SsLayerNorm *job, int x, int y)
{
    const int row = y * SS_ROWS_A_LINE + x;
    const int width = job->values.width;
    if (row >= job->values.height) {
        return;
    }
    SsLanes sum = ss_lanes(0);
    for (int i = 0; i < width; i += SS_LANES) {
        sum += ss_row_part(job->values, 0, i, row, 0);
    }
    const float mean = ss_sum_of_lanes(sum) / (float)width;
    SsLanes squares = ss_lanes(0);
    for (int i = 0; i < width; i += SS_LANES) {
        squares += ss_lanes_square(ss_row_part(job->values, 0, i, row, mean) - mean);
    }
    const float gain = 1 / sqrtf(ss_sum_of_lanes(squares) / (float)width + job->epsilon);
    for (int i = 0; i < width; i += SS_LANES) {
        ss_put(job->result, 0, i, row,
               (ss_get(job->values, 0, i, row) - mean) * gain * ss_get(job->scale, 0, i, 0) +
                   ss_get(job->bias, 0, i, 0));
    }
}

/* The grid is the rows by the heads. */
typedef struct {
    SsPlane scores; /* changed in place */
    float scale;
    /* For relative positions, or with no data: what each query adds for a key so many columns or rows before
     * it, counted from the middle; and each token's column and row. */
    SsPlane across, down, places;
} SsSoftmax;

SS_KERNEL SsLanes ss_offset_score(SsPlane table, SsPlane places, int axis, int head, int query, int key)
{
    const int middle = table.width / 2;
    const SsLanes offset =
        *ss_float_at(places, axis, query, 0) - ss_get(places, axis, key, 0) + (float)middle;
    return ss_gather(ss_float_at(table, head, 0, query),
                     ss_to_int(ss_lanes_clamp(offset, 0, (float)(table.width - 1))));
}

SS_KERNEL void ss_softmax(const SsSoftmax *job, int x, int y)
{
    const SsPlane scores = job->scores;
    const float nothing = -1e30F;
    SsLanes highs = ss_lanes(nothing);
    for (int i = 0; i < scores.width; i += SS_LANES) {
        SsLanes score = ss_get(scores, y, i, x) * job->scale;
        if (job->places.data) {
            score += ss_offset_score(job->across, job->places, 0, y, x, i) +
                     ss_offset_score(job->down, job->places, 1, y, x, i);
        }
        score = ss_select(ss_ramp(i) < (float)scores.width, score, ss_lanes(nothing));
        highs = ss_lanes_max(score, highs);
        ss_put(scores, y, i, x, score);
    }
    float highest = nothing;
    SS_EACH_LANE (lane) {
        highest = ss_max(SS_LANE(highs, lane), highest);
    }
    /* Smaller weights would make denormal products, which are slow. */
    const float faintest = 30;
    SsLanes sum = ss_lanes(0);
    for (int i = 0; i < scores.width; i += SS_LANES) {
        const SsLanes weight = ss_decay(ss_at_most(highest - ss_get(scores, y, i, x), faintest));
        sum += weight;
        ss_put(scores, y, i, x, weight);
    }
    const float gain = 1 / ss_sum_of_lanes(sum);
    for (int i = 0; i < scores.width; i += SS_LANES) {
        ss_put(scores, y, i, x, ss_get(scores, y, i, x) * gain);
    }
}

/* Turns convolutions into matrix products. Each row of the result has `taps` rows of `values` woven together,
 * or zeros where the table says -1. A row of the table holds those rows' numbers. */
typedef struct {
    SsPlane values, table, result;
} SsGatherRows;

SS_KERNEL void ss_gather_rows(const SsGatherRows *job, int x, int y)
{
    const int taps = job->table.width;
    const int row = (int)*ss_float_at(job->table, 0, x % taps, y);
    *ss_float_at(job->result, 0, x, y) = row < 0 ? 0 : *ss_float_at(job->values, 0, x / taps, row);
}

/* Makes four tokens of each, in a grid twice as wide and high. */
typedef struct {
    SsPlane values, result;
    int columns; /* of the grid before */
} SsPixelShuffle;

SS_KERNEL void ss_pixel_shuffle(const SsPixelShuffle *job, int x, int y)
{
    const int column = y % (2 * job->columns);
    const int row = y / (2 * job->columns);
    *ss_float_at(job->result, 0, x, y) =
        *ss_float_at(job->values, 0, 4 * x + row % 2 * 2 + column % 2, row / 2 * job->columns + column / 2);
}
