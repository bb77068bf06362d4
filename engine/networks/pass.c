#include "engine/networks/pass.h"

SsPass ss_pass_begin(SsWork *work, const SsWeights *weights)
{
    return (SsPass){work, weights, ss_image_list_new()};
}

void ss_pass_clear(SsPass *pass)
{
    g_clear_pointer(&pass->matrices, g_ptr_array_unref);
}

void ss_pass_enter(SsPass *pass, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(pass->scope, sizeof pass->scope, format, arguments);
    va_end(arguments);
}

void ss_pass_keep_only(SsPass *pass, SsImage *matrix)
{
    ss_image_ref(matrix);
    g_ptr_array_set_size(pass->matrices, 0);
    g_ptr_array_add(pass->matrices, matrix);
}

SsImage *ss_pass_matrix(SsPass *pass, int rows, int columns, const float *values)
{
    SsImage *matrix = ss_floats_new(pass->work->device, (SsSize){columns, rows}, 1);
    if (values) {
        ss_image_write(matrix, values);
    }
    g_ptr_array_add(pass->matrices, matrix);
    return matrix;
}

float *ss_pass_numbers(SsPass *pass, const char *name, int count)
{
    g_autofree char *whole = g_strconcat(pass->scope, name, NULL);
    float *numbers = ss_work_continues(pass->work)
                         ? ss_weights_read(pass->weights, whole, (size_t)count, &pass->work->error)
                         : NULL;
    return numbers ? numbers : g_new0(float, count);
}

typedef struct {
    SsPass *pass;
    const char *name;
    SsSize size;
} Request;

static SsImage *load(SsWork *work, SsRequest request)
{
    const Request *given = request.user;
    g_autofree float *numbers =
        ss_pass_numbers(given->pass, given->name, given->size.width * given->size.height);
    SsImage *tensor = ss_floats_new(work->device, given->size, 1);
    ss_image_write(tensor, numbers);

    return tensor;
}

/* Takes the matrix over, which is NULL after a failure. */
static SsImage *held(SsPass *pass, SsImage *matrix, SsSize size)
{
    if (!matrix) {
        return ss_pass_matrix(pass, size.height, size.width, NULL);
    }
    g_ptr_array_add(pass->matrices, matrix);
    return matrix;
}

SsImage *ss_pass_tensor(SsPass *pass, const char *name, int rows, int columns)
{
    const guint64 key =
        ss_hash_text(ss_hash_text(ss_hash_text(0, ss_weights_path(pass->weights)), pass->scope), name);
    /* It is on disk already, so it need not go to the spill file. */
    SsImage *tensor = ss_cached_image(pass->work, load,
                                      (SsRequest){.key = key,
                                                  .user = &(Request){pass, name, {columns, rows}},
                                                  .keeping = SS_KEEP_IN_MEMORY});
    return held(pass, tensor, (SsSize){columns, rows});
}

typedef struct {
    SsPass *pass;
    SsTableMaker fill;
    SsSize size;
} TableRequest;

static SsImage *make_table(SsWork *work, SsRequest request)
{
    const TableRequest *given = request.user;
    g_autoptr(SsGrid) values = ss_grid_new(given->size, 1, (SsBounds){0});
    given->fill(given->pass, values->values);
    return ss_grid_to_image(values, work->device);
}

SsImage *ss_pass_table(SsPass *pass, SsTableMaker fill, int rows, int columns)
{
    const TableRequest table = {pass, fill, {columns, rows}};
    return held(pass,
                ss_cached_image(pass->work, make_table, (SsRequest){.key = (uintptr_t)fill, .user = &table}),
                table.size);
}

static void multiply(SsPass *pass, SsMatrixProduct job)
{
    if (ss_work_continues(pass->work)) {
        ss_device_launch(pass->work->device, SS_KERNEL_ID_SsMatrixProduct, &job,
                         (SsArea){0, 0, ss_divide_up(job.columns, SS_PRODUCT_TILE_COLUMNS),
                                  ss_divide_up(job.rows, SS_PRODUCT_TILE_ROWS) * job.blocks});
    }
}

SsImage *ss_pass_product(SsPass *pass, const SsImage *left, const SsImage *right, bool is_transposed)
{
    SsImage *result = ss_pass_matrix(pass, left->plane.height,
                                     is_transposed ? right->plane.height : right->plane.width, NULL);
    multiply(pass, (SsMatrixProduct){.left = {left->plane},
                                     .right = {right->plane},
                                     .result = {result->plane},
                                     .rows = left->plane.height,
                                     .inner = left->plane.width,
                                     .columns = result->plane.width,
                                     .heads = 1,
                                     .blocks = 1,
                                     .is_transposed = is_transposed});
    return result;
}

SsImage *ss_pass_activate(SsPass *pass, SsImage *values, const SsImage *bias, SsActivation activation,
                          const SsImage *scale, const SsImage *residual)
{
    SS_LAUNCH_OVER(pass->work->device, SsActivate, values->plane, .values = values->plane,
                   .bias = ss_plane_of(bias), .scale = ss_plane_of(scale), .residual = ss_plane_of(residual),
                   .activation = activation);
    return values;
}

SsImage *ss_pass_add(SsPass *pass, SsImage *values, const SsImage *other)
{
    return ss_pass_activate(pass, values, NULL, SS_ACTIVATION_NONE, NULL, other);
}

SsImage *ss_pass_sum(SsPass *pass, const SsImage *a, const SsImage *b)
{
    SsImage *sum = held(pass, ss_floats_filled(pass->work->device, ss_image_size(a), 1, 0), ss_image_size(a));
    return ss_pass_add(pass, ss_pass_add(pass, sum, a), b);
}

static SsImage *part_of(SsPass *pass, const char *name, const char *part, int rows, int columns)
{
    g_autofree char *whole = g_strconcat(name, ".", part, NULL);
    return ss_pass_tensor(pass, whole, rows, columns);
}

SsImage *ss_pass_linear(SsPass *pass, const char *name, const SsImage *input, int outputs,
                        SsActivation activation)
{
    SsImage *result =
        ss_pass_product(pass, input, part_of(pass, name, "weight", outputs, input->plane.width), true);
    return ss_pass_activate(pass, result, part_of(pass, name, "bias", 1, outputs), activation, NULL, NULL);
}

SsImage *ss_pass_normalised(SsPass *pass, const char *name, const SsImage *input)
{
    const SsPlane plane = input->plane;
    SsImage *result = ss_pass_matrix(pass, plane.height, plane.width, NULL);
    SS_LAUNCH(pass->work->device, SsLayerNorm, SS_ROWS_A_LINE, ss_divide_up(plane.height, SS_ROWS_A_LINE),
              .values = plane, .scale = part_of(pass, name, "weight", 1, plane.width)->plane,
              .bias = part_of(pass, name, "bias", 1, plane.width)->plane, .result = result->plane,
              .epsilon = 1e-6F);
    return result;
}

SsImage *ss_pass_attend(SsPass *pass, SsAttention attention)
{
    const int heads = attention.heads;
    const int blocks = heads * attention.windows;
    const int step = (attention.width ? attention.width : attention.queries->plane.width) / heads;
    const int value_step =
        (attention.value_width ? attention.value_width : attention.values->plane.width) / heads;
    const int queries = attention.queries->plane.height / attention.windows;
    const int keys = attention.keys->plane.height / attention.windows;
    g_autoptr(SsImage) scores = ss_floats_new(pass->work->device, (SsSize){keys, blocks * queries}, 1);
    const SsOperand weights = {scores->plane, .head_rows = queries, .window_rows = heads * queries};
    multiply(pass, (SsMatrixProduct){
                       .left = {attention.queries->plane, 0, step, .window_rows = queries},
                       .right = {attention.keys->plane, attention.key_column, step, .window_rows = keys},
                       .result = weights,
                       .rows = queries,
                       .columns = keys,
                       .inner = step,
                       .heads = heads,
                       .blocks = blocks,
                       .is_transposed = true});
    SS_LAUNCH(pass->work->device, SsSoftmax, SS_ROWS_A_LINE, ss_divide_up(blocks * queries, SS_ROWS_A_LINE),
              .scores = scores->plane, .scale = 1 / sqrtf((float)step));
    SsImage *result = ss_pass_matrix(pass, attention.queries->plane.height, heads * value_step, NULL);
    multiply(pass, (SsMatrixProduct){.left = weights,
                                     .right = {attention.values->plane, attention.value_column, value_step,
                                               .window_rows = keys},
                                     .result = {result->plane, 0, value_step, .window_rows = queries},
                                     .rows = queries,
                                     .columns = value_step,
                                     .inner = keys,
                                     .heads = heads,
                                     .blocks = blocks});
    return result;
}

SsImage *ss_pass_gathered(SsPass *pass, const SsImage *input, const float *table, int rows, int taps)
{
    SsImage *result = ss_pass_matrix(pass, rows, input->plane.width * taps, NULL);
    SS_LAUNCH_OVER(pass->work->device, SsGatherRows, result->plane, .values = input->plane,
                   .table = ss_pass_matrix(pass, rows, taps, table)->plane, .result = result->plane);
    return result;
}

SsImage *ss_pass_shuffled(SsPass *pass, const SsImage *input, int grid_columns)
{
    SsImage *result = ss_pass_matrix(pass, input->plane.height * 4, input->plane.width / 4, NULL);
    SS_LAUNCH_OVER(pass->work->device, SsPixelShuffle, result->plane, .values = input->plane,
                   .result = result->plane, .columns = grid_columns);
    return result;
}

SsImage *ss_pass_pooled(SsPass *pass, const SsImage *input, int columns)
{
    SsImage *result = ss_pass_matrix(pass, input->plane.height / 4, columns, NULL);
    SS_LAUNCH_OVER(pass->work->device, SsPoolRows, result->plane, .values = input->plane,
                   .result = result->plane);
    return result;
}

SsImage *ss_pass_rotate(SsPass *pass, SsImage *values, const SsImage *turns)
{
    SS_LAUNCH(pass->work->device, SsRotatePairs, values->plane.width / 2, values->plane.height,
              .values = values->plane, .turns = turns->plane);
    return values;
}

SsImage *ss_pass_filtered(SsPass *pass, const SsImage *input, const SsImage *taps)
{
    g_autoptr(SsImage) by_rows = ss_floats_transposed(taps);
    SsImage *result = ss_pass_matrix(pass, input->plane.height, input->plane.width, NULL);
    SS_LAUNCH_OVER(pass->work->device, SsDepthwiseFilter, result->plane, .values = input->plane,
                   .result = result->plane, .taps = by_rows->plane,
                   .side = (int)lround(sqrt(input->plane.height)),
                   .reach = (int)lround(sqrt(taps->plane.width)) / 2);
    return result;
}
