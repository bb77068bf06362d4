/*
 * These kernels are the layers of a transformer. A matrix is a float plane with a row for each token, and
 * attention works on blocks of it: one for each head of each window.
 */
#pragma once

#include "kernels/base/octet.h"
#include "kernels/base/plane.h"

/* A block of a matrix for each head of each window. */
typedef struct {
    SsPlane plane;
    int column;
    int head_columns, head_rows, window_rows; /* from one's block to the next */
} SsOperand;

/* Blocks are counted head by head, window after window. */
SS_KERNEL float *ss_operand_at(SsOperand operand, int heads, int block, int column, int row)
{
    return ss_float_at(operand.plane, 0, operand.column + block % heads * operand.head_columns + column,
                       block / heads * operand.window_rows + block % heads * operand.head_rows + row);
}

/* A call makes a tile of the result. The grid has the tiles of one block under those of another. */
#define SS_PRODUCT_TILE_COLUMNS 8
#define SS_PRODUCT_TILE_ROWS 16

typedef struct {
    SsOperand left, right, result;
    int rows, columns, inner;
    int heads, blocks;
    bool is_transposed; /* `right` has a row for each column of the result */
} SsMatrixProduct;

/* Eight rows of `right`, from row `first` on. They are read along memory, whichever way it is stored. */
SS_KERNEL void ss_load_factors(const SsMatrixProduct *job, int block, int column, int first,
                               SsOctet factors[8])
{
    SS_UNROLL
    for (int i = 0; i < 8; i++) {
        const int row = job->is_transposed ? ss_int_min(column + i, job->columns - 1)
                                           : ss_int_min(first + i, job->inner - 1);
        factors[i] = ss_octet_load_mirrored(ss_operand_at(job->right, job->heads, block, 0, row),
                                            job->is_transposed ? first : column,
                                            job->is_transposed ? job->inner : job->columns);
    }
    if (job->is_transposed) {
        ss_block_transpose(factors);
    }
}

SS_KERNEL void ss_matrix_product(const SsMatrixProduct *job, int x, int y)
{
    const int tiles_down = (job->rows + SS_PRODUCT_TILE_ROWS - 1) / SS_PRODUCT_TILE_ROWS;
    const int block = y / tiles_down;
    const int top = y % tiles_down * SS_PRODUCT_TILE_ROWS;
    const int column = x * SS_PRODUCT_TILE_COLUMNS;
    const int last_row = job->rows - 1 - top;
    const float *left = ss_operand_at(job->left, job->heads, block, 0, top);
    SsOctet sums[SS_PRODUCT_TILE_ROWS];
    SS_UNROLL
    for (int row = 0; row < SS_PRODUCT_TILE_ROWS; row++) {
        sums[row] = ss_octet_zero();
    }
    for (int first = 0; first < job->inner; first += 8) {
        SsOctet factors[8];
        ss_load_factors(job, block, column, first, factors);
        SS_UNROLL
        for (int row = 0; row < SS_PRODUCT_TILE_ROWS; row++) {
            const float *numbers =
                left + (ptrdiff_t)ss_int_min(row, last_row) * job->left.plane.stride + first;
            SS_UNROLL
            for (int i = 0; i < 8; i++) {
                sums[row] += factors[i] * (first + i < job->inner ? numbers[i] : 0);
            }
        }
    }
    SS_UNROLL
    for (int row = 0; row < SS_PRODUCT_TILE_ROWS; row++) {
        float values[8];
        ss_octet_store(values, sums[row]);
        SS_EACH_MEMBER (i) {
            if (row <= last_row && column + i < job->columns) {
                *ss_operand_at(job->result, job->heads, block, column + i, top + row) = values[i];
            }
        }
    }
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

/* On each row, with the same grid. */
typedef struct {
    SsPlane scores; /* changed in place */
    float scale;
} SsSoftmax;

SS_KERNEL void ss_softmax(const SsSoftmax *job, int x, int y)
{
    const SsPlane scores = job->scores;
    const int row = y * SS_ROWS_A_LINE + x;
    if (row >= scores.height) {
        return;
    }
    const float nothing = -1e30F;
    SsLanes highs = ss_lanes(nothing);
    for (int i = 0; i < scores.width; i += SS_LANES) {
        highs = ss_lanes_max(ss_row_part(scores, 0, i, row, nothing), highs);
    }
    float highest = nothing;
    SS_EACH_LANE (lane) {
        highest = ss_max(SS_LANE(highs, lane), highest);
    }
    /* Smaller weights would make denormal products, which are slow. */
    const float faintest = 30;
    SsLanes sum = ss_lanes(0);
    for (int i = 0; i < scores.width; i += SS_LANES) {
        const SsLanes weight =
            ss_decay(ss_at_most((highest - ss_row_part(scores, 0, i, row, nothing)) * job->scale, faintest));
        sum += weight;
        ss_put(scores, 0, i, row, weight);
    }
    const float gain = 1 / ss_sum_of_lanes(sum);
    for (int i = 0; i < scores.width; i += SS_LANES) {
        ss_put(scores, 0, i, row, ss_get(scores, 0, i, row) * gain);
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

/* Keeps the largest of every four rows. */
typedef struct {
    SsPlane values, result; /* the second may be narrower */
} SsPoolRows;

SS_KERNEL void ss_pool_rows(const SsPoolRows *job, int x, int y)
{
    SsLanes largest = ss_get(job->values, 0, x, 4 * y);
    for (int i = 1; i < 4; i++) {
        largest = ss_lanes_max(largest, ss_get(job->values, 0, x, 4 * y + i));
    }
    ss_put(job->result, 0, x, y, largest);
}

/* Rotary positions. The grid is the pairs of columns by the rows, which go through `turns` again and again.
 */
typedef struct {
    SsPlane values; /* changed in place */
    SsPlane turns;  /* a cosine and a sine for each pair */
} SsRotatePairs;

SS_KERNEL void ss_rotate_pairs(const SsRotatePairs *job, int x, int y)
{
    float *pair = ss_float_at(job->values, 0, 2 * x, y);
    const float *turn = ss_float_at(job->turns, 0, 2 * x, y % job->turns.height);
    const float first = pair[0];
    pair[0] = first * turn[0] - pair[1] * turn[1];
    pair[1] = first * turn[1] + pair[1] * turn[0];
}

/* Filters each column by itself, over a square of tokens in reading order with zeros round it. */
typedef struct {
    SsPlane values, result;
    SsPlane taps; /* a row for each */
    int side, reach;
} SsDepthwiseFilter;

SS_KERNEL void ss_depthwise_filter(const SsDepthwiseFilter *job, int x, int y)
{
    const int column = y % job->side;
    const int row = y / job->side;
    const int reach = job->reach;
    SsLanes sum = ss_lanes(0);
    for (int down = -ss_int_min(reach, row); down <= ss_int_min(reach, job->side - 1 - row); down++) {
        for (int across = -ss_int_min(reach, column); across <= ss_int_min(reach, job->side - 1 - column);
             across++) {
            sum += ss_get(job->taps, 0, x, (down + reach) * (2 * reach + 1) + across + reach) *
                   ss_get(job->values, 0, x, y + down * job->side + across);
        }
    }
    ss_put(job->result, 0, x, y, sum);
}
