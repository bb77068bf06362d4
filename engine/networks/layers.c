#include "engine/networks/layers.h"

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

SsImage *ss_pass_tensor(SsPass *pass, const char *name, int rows, int columns)
{
    const guint64 key =
        ss_hash_text(ss_hash_text(ss_hash_text(0, ss_weights_path(pass->weights)), pass->scope), name);
    /* It is on disk already, so it need not go to the spill file. */
    SsImage *tensor = ss_cached_image(pass->work, load,
                                      (SsRequest){.key = key,
                                                  .user = &(Request){pass, name, {columns, rows}},
                                                  .keeping = SS_KEEP_IN_MEMORY});
    if (!tensor) {
        return ss_pass_matrix(pass, rows, columns, NULL);
    }
    g_ptr_array_add(pass->matrices, tensor);
    return tensor;
}

void ss_patch_flatten(const SsGrid *colours, int side, int column, int row, float *values)
{
    static const float mean[3] = {123.675F, 116.28F, 103.53F};
    static const float spread[3] = {58.395F, 57.12F, 57.375F};
    SS_EACH_CHANNEL (c) {
        for (int i = 0; i < side * side; i++) {
            const float colour = *ss_grid_at(colours, c, column * side + i % side, row * side + i / side);
            *values++ = (ss_clamp(colour, 0, 255) - mean[c]) / spread[c];
        }
    }
}

static void multiply(SsPass *pass, SsMatrixProduct job, int columns, int heads)
{
    if (ss_work_continues(pass->work)) {
        ss_device_launch(pass->work->device, SS_KERNEL_ID_SsMatrixProduct, &job,
                         (SsArea){0, 0, columns, job.rows * heads});
    }
}

SsImage *ss_layer_product(SsPass *pass, const SsImage *left, const SsImage *right, bool is_transposed)
{
    SsImage *result = ss_pass_matrix(pass, left->plane.height,
                                     is_transposed ? right->plane.height : right->plane.width, NULL);
    multiply(pass,
             (SsMatrixProduct){.left = {left->plane},
                               .right = {right->plane},
                               .result = {result->plane},
                               .rows = left->plane.height,
                               .inner = left->plane.width,
                               .is_transposed = is_transposed},
             result->plane.width, 1);
    return result;
}

SsImage *ss_layer_activate(SsPass *pass, SsImage *values, const SsImage *bias, SsActivation activation,
                           const SsImage *scale, const SsImage *residual)
{
    SS_LAUNCH_OVER(pass->work->device, SsActivate, values->plane, .values = values->plane,
                   .bias = ss_plane_of(bias), .scale = ss_plane_of(scale), .residual = ss_plane_of(residual),
                   .activation = activation);
    return values;
}

SsImage *ss_layer_sum(SsPass *pass, const SsImage *a, const SsImage *b)
{
    SsImage *sum = ss_floats_filled(pass->work->device, ss_image_size(a), 1, 0);
    g_ptr_array_add(pass->matrices, sum);
    ss_layer_activate(pass, sum, NULL, SS_ACTIVATION_NONE, NULL, a);
    return ss_layer_activate(pass, sum, NULL, SS_ACTIVATION_NONE, NULL, b);
}

static SsImage *part_of(SsPass *pass, const char *name, const char *part, int rows, int columns)
{
    g_autofree char *whole = g_strconcat(name, ".", part, NULL);
    return ss_pass_tensor(pass, whole, rows, columns);
}

SsImage *ss_layer_linear(SsPass *pass, const char *name, const SsImage *input, int outputs,
                         SsActivation activation)
{
    SsImage *result =
        ss_layer_product(pass, input, part_of(pass, name, "weight", outputs, input->plane.width), true);
    return ss_layer_activate(pass, result, part_of(pass, name, "bias", 1, outputs), activation, NULL, NULL);
}

SsImage *ss_layer_normalised(SsPass *pass, const char *name, const SsImage *input)
{
    const SsPlane plane = input->plane;
    SsImage *result = ss_pass_matrix(pass, plane.height, plane.width, NULL);
    SS_LAUNCH(pass->work->device, SsLayerNorm, SS_ROWS_A_LINE, ss_divide_up(plane.height, SS_ROWS_A_LINE),
              .values = plane, .scale = part_of(pass, name, "weight", 1, plane.width)->plane,
              .bias = part_of(pass, name, "bias", 1, plane.width)->plane, .result = result->plane,
              .epsilon = 1e-6F);
    return result;
}

/* Each query's product with each of the `count` rows of `against`, on a layer for each head. */
static SsImage *scores_of(SsPass *pass, const SsAttention *attention, SsOperand against, int count)
{
    SsImage *scores =
        ss_floats_new(pass->work->device, (SsSize){count, attention->query_count}, attention->heads);
    multiply(pass,
             (SsMatrixProduct){.left = attention->queries,
                               .right = against,
                               .result = {scores->plane},
                               .rows = attention->query_count,
                               .inner = attention->queries.step,
                               .is_transposed = true},
             count, attention->heads);
    return scores;
}

static SsImage *offset_scores(SsPass *pass, const SsAttention *attention, const SsImage *table)
{
    return table ? scores_of(pass, attention, (SsOperand){table->plane}, table->plane.height) : NULL;
}

void ss_layer_attend(SsPass *pass, const SsAttention *attention)
{
    g_autoptr(SsImage) scores = scores_of(pass, attention, attention->keys, attention->key_count);
    g_autoptr(SsImage) across = offset_scores(pass, attention, attention->across);
    g_autoptr(SsImage) down = offset_scores(pass, attention, attention->down);
    SS_LAUNCH(pass->work->device, SsSoftmax, attention->query_count, attention->heads,
              .scores = scores->plane, .scale = 1 / sqrtf((float)attention->queries.step),
              .across = ss_plane_of(across), .down = ss_plane_of(down),
              .places = ss_plane_of(attention->places));
    multiply(pass,
             (SsMatrixProduct){.left = {scores->plane},
                               .right = attention->values,
                               .result = attention->result,
                               .rows = attention->query_count,
                               .inner = attention->key_count,
                               .is_transposed = false},
             attention->values.step, attention->heads);
}

SsImage *ss_layer_attention(SsPass *pass, const SsImage *queries, const SsImage *keys, const SsImage *values,
                            int heads)
{
    SsImage *result = ss_pass_matrix(pass, queries->plane.height, queries->plane.width, NULL);
    const int step = queries->plane.width / heads;
    ss_layer_attend(pass, &(SsAttention){{queries->plane, 0, 0, step},
                                         {keys->plane, 0, 0, step},
                                         {values->plane, 0, 0, step},
                                         {result->plane, 0, 0, step},
                                         heads,
                                         queries->plane.height,
                                         keys->plane.height});
    return result;
}

SsImage *ss_layer_gathered(SsPass *pass, const SsImage *input, const float *table, int rows, int taps)
{
    SsImage *result = ss_pass_matrix(pass, rows, input->plane.width * taps, NULL);
    SS_LAUNCH_OVER(pass->work->device, SsGatherRows, result->plane, .values = input->plane,
                   .table = ss_pass_matrix(pass, rows, taps, table)->plane, .result = result->plane);
    return result;
}

SsImage *ss_layer_shuffled(SsPass *pass, const SsImage *input, int grid_columns)
{
    SsImage *result = ss_pass_matrix(pass, input->plane.height * 4, input->plane.width / 4, NULL);
    SS_LAUNCH_OVER(pass->work->device, SsPixelShuffle, result->plane, .values = input->plane,
                   .result = result->plane, .columns = grid_columns);
    return result;
}
