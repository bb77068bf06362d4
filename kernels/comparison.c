#include "kernels/comparison.h"

#include "kernels/backend.h"

#include <stdlib.h>
#include <time.h>

#define MOST_DISAGREEMENT 0.002
#define MOST_IMAGES_A_LAUNCH 48
#define LARGEST_ARGUMENTS 4096

/* Errors are shares of the range of a layer's values. */
#define MOST_ROUNDING_ERROR 0.02

#define TIE "two candidates may tie"
#define EDGE "a sample may fall either side of an edge"
#define LANDING "a point may land in either of two pixels"

/* Kernels that make a choice, which rounding may tip. All others only round. */
static const struct {
    double most_error;
    const char *reason;
} allowances[SS_KERNEL_COUNT] = {
    [SS_KERNEL_ID_SsPlanBlocks] = {1, EDGE},
    [SS_KERNEL_ID_SsFlowStart] = {1, TIE},
    [SS_KERNEL_ID_SsFlowSearch] = {1, TIE},
    [SS_KERNEL_ID_SsSweepCosts] = {1, EDGE},
    [SS_KERNEL_ID_SsDepthBlend] = {0.1, EDGE},
    [SS_KERNEL_ID_SsSweepChoose] = {1, TIE},
    [SS_KERNEL_ID_SsPaperChoose] = {1, TIE},
    [SS_KERNEL_ID_SsPaperErrors] = {0.5, EDGE},
    [SS_KERNEL_ID_SsDepthScatter] = {1, LANDING},
    [SS_KERNEL_ID_SsDepthVote] = {1, LANDING},
    [SS_KERNEL_ID_SsSplatProject] = {1, LANDING},
    [SS_KERNEL_ID_SsSplatFile] = {1, LANDING},
    [SS_KERNEL_ID_SsSplatSeat] = {1, LANDING},
    [SS_KERNEL_ID_SsSplatWeigh] = {1, LANDING},
    [SS_KERNEL_ID_SsSplatWeighCrowded] = {1, LANDING},
    [SS_KERNEL_ID_SsPlaceMover] = {1, LANDING},
    [SS_KERNEL_ID_SsUpscaleScatter] = {1, LANDING},
    [SS_KERNEL_ID_SsMaskFromPolygon] = {1, EDGE},
    [SS_KERNEL_ID_SsMaskFromBox] = {1, EDGE},
    [SS_KERNEL_ID_SsMaskThroughScene] = {1, EDGE},
    [SS_KERNEL_ID_SsWarpStatic] = {1, EDGE},
    [SS_KERNEL_ID_SsRectify] = {1, EDGE},
    [SS_KERNEL_ID_SsObscure] = {1, EDGE},
    [SS_KERNEL_ID_SsLayMover] = {1, EDGE},
    [SS_KERNEL_ID_SsConsensus] = {1, TIE},
    [SS_KERNEL_ID_SsOrderNearest] = {1, TIE},
    [SS_KERNEL_ID_SsLensHalve] = {1, TIE},
};

typedef struct Known {
    SsImage image;
    struct Known *next;
} Known;

typedef struct {
    SsDevice device;
    SsDevice *reference, *candidate;
    Known *known;
    SsKernelScore scores[SS_KERNEL_COUNT];
} Comparison;

/* An image that a launch uses, its copy on the candidate, and its bytes before the launch. */
typedef struct {
    const SsImage *image;
    SsImage *copy;
    char *before;
} Operand;

static void *checked(void *memory)
{
    if (!memory) {
        abort();
    }
    return memory;
}

static void *allocate(SsDevice *device, const SsImage *image)
{
    /* A spare would come back in another shape than the one that is noted here. */
    ss_device_set_limits(device, (SsDeviceLimits){0});
    Comparison *comparison = (Comparison *)device;
    Known *known = checked(malloc(sizeof *known));
    *known = (Known){*image, comparison->known};
    known->image.plane.data = checked(comparison->reference->backend->allocate(comparison->reference, image));
    comparison->known = known;
    return memset(known->image.plane.data, 0, image->bytes);
}

static void release(SsDevice *device, const SsImage *image)
{
    Comparison *comparison = (Comparison *)device;
    for (Known **link = &comparison->known; *link; link = &(*link)->next) {
        if ((*link)->image.plane.data == image->plane.data) {
            Known *gone = *link;
            *link = gone->next;
            free(gone);
            break;
        }
    }
    comparison->reference->backend->release(comparison->reference, image);
}

static void upload(SsDevice *device, const SsTransfer *transfer)
{
    ((Comparison *)device)->reference->backend->upload(((Comparison *)device)->reference, transfer);
}
static void download(SsDevice *device, const SsTransfer *transfer)
{
    ((Comparison *)device)->reference->backend->download(((Comparison *)device)->reference, transfer);
}

static size_t row_bytes(const SsImage *image)
{
    return (size_t)image->plane.stride * ss_element_size(image->element);
}
static size_t layer_bytes(const SsImage *image)
{
    return (size_t)image->plane.layer_stride * ss_element_size(image->element);
}

/* Arguments point only to the start of a layer, which no number beside them looks like. */
static const SsImage *image_at(const Comparison *comparison, uintptr_t word)
{
    for (const Known *known = comparison->known; known; known = known->next) {
        const size_t offset = word - (uintptr_t)known->image.plane.data;
        if (offset < layer_bytes(&known->image) * (size_t)known->image.plane.layers &&
            offset % layer_bytes(&known->image) == 0) {
            return &known->image;
        }
    }
    return NULL;
}

static Operand copy_to_candidate(const Comparison *comparison, const SsImage *image)
{
    const SsPlane plane = image->plane;
    const Operand operand = {image,
                             ss_image_new_in(comparison->candidate, image->element, plane.width, plane.height,
                                             plane.layers, plane.area),
                             memcpy(checked(malloc(image->bytes)), plane.data, image->bytes)};
    for (int layer = 0; layer < plane.layers; layer++) {
        ss_image_upload(operand.copy, layer, operand.before + (size_t)layer * layer_bytes(image),
                        (ptrdiff_t)row_bytes(image));
    }
    return operand;
}

/* Points the arguments at copies on the candidate. Returns how many operands there are. */
static int redirect(const Comparison *comparison, uintptr_t *words, size_t size,
                    Operand operands[MOST_IMAGES_A_LAUNCH])
{
    int count = 0;
    for (size_t i = 0; i < size / sizeof *words && count < MOST_IMAGES_A_LAUNCH; i++) {
        const SsImage *image = image_at(comparison, words[i]);
        int found = 0;
        while (found < count && operands[found].image != image) {
            found++;
        }
        if (image && found == count) {
            operands[count++] = copy_to_candidate(comparison, image);
        }
        if (image) {
            words[i] += (uintptr_t)operands[found].copy->plane.data - (uintptr_t)image->plane.data;
        }
    }
    return count;
}

static bool parts_agree(const char *a, const char *b, size_t size, size_t part, int slack)
{
    for (size_t offset = 0; offset < size; offset += part) {
        uint16_t values[2] = {0, 0};
        memcpy(&values[0], a + offset, part);
        memcpy(&values[1], b + offset, part);
        if (abs(part == 1 ? (int8_t)(values[0] - values[1]) : (int16_t)(values[0] - values[1])) > slack) {
            return false;
        }
    }
    return true;
}

/* `typical` is the size of the layer's floats: a sum that cancels is no more exact than its terms. */
static bool elements_agree(SsElement element, const char *a, const char *b, float typical, float share)
{
    const size_t size = ss_element_size(element);
    if (memcmp(a, b, size) == 0 || element == SS_ELEMENT_LINK) {
        return true;
    }
    if (element == SS_ELEMENT_FLOAT) {
        return fabsf(*(const float *)a - *(const float *)b) <=
               share * (fabsf(*(const float *)a) + typical) + 1e-6F;
    }
    if (element == SS_ELEMENT_BYTE || element == SS_ELEMENT_FEATURES) {
        return parts_agree(a, b, size, 1, 1);
    }
    if (element == SS_ELEMENT_SUM) {
        return llabs((long long)*(const int32_t *)a - *(const int32_t *)b) <= 16;
    }
    return element != SS_ELEMENT_INT && parts_agree(a, b, size, 2, element == SS_ELEMENT_PIXEL ? 8 : 1);
}

/* An element as up to four numbers. Links and features are no amounts, so they give none. */
static int amounts_of(SsElement element, const char *bytes, float amounts[4])
{
    switch (element) {
    case SS_ELEMENT_FLOAT:
        memcpy(amounts, bytes, sizeof *amounts);
        return 1;
    case SS_ELEMENT_BYTE:
        amounts[0] = *(const uint8_t *)bytes;
        return 1;
    case SS_ELEMENT_SUM:
    case SS_ELEMENT_INT:
        amounts[0] = (float)*(const int32_t *)bytes;
        return 1;
    case SS_ELEMENT_LINK:
    case SS_ELEMENT_FEATURES:
        return 0;
    default:
        for (size_t i = 0; i < ss_element_size(element) / 2; i++) {
            amounts[i] = ((const uint16_t *)bytes)[i];
        }
        return (int)ss_element_size(element) / 2;
    }
}

typedef struct {
    float least, most; /* of the reference's values, and 0 */
    float error;
} Spread;

static void widen(Spread *spread, SsElement element, const char *expected, const char *found, bool agrees)
{
    float amounts[2][4];
    amounts_of(element, found, amounts[1]);
    for (int i = amounts_of(element, expected, amounts[0]); i-- > 0;) {
        const float error = agrees ? 0 : fabsf(amounts[0][i] - amounts[1][i]);
        spread->least = ss_min(spread->least, amounts[0][i]);
        spread->most = ss_max(spread->most, amounts[0][i]);
        spread->error = isnan(error) ? INFINITY : ss_max(spread->error, error);
    }
}

static const char *element_of(const SsImage *image, const char *layer, int index)
{
    return layer + (size_t)(index / ss_area_width(image->plane.area)) * row_bytes(image) +
           (size_t)(index % ss_area_width(image->plane.area)) * ss_element_size(image->element);
}

static void score_layer(const Operand *operand, int layer, float share, SsKernelScore *score)
{
    const SsImage *image = operand->image;
    const size_t start = (size_t)layer * layer_bytes(image);
    const char *expected = (const char *)image->plane.data + start;
    char *found = memcpy(checked(malloc(layer_bytes(image))), operand->before + start, layer_bytes(image));
    ss_image_download(operand->copy, layer, found, (ptrdiff_t)row_bytes(image));
    if (memcmp(expected, operand->before + start, layer_bytes(image)) != 0 ||
        memcmp(found, operand->before + start, layer_bytes(image)) != 0) {
        const int count = ss_area_width(image->plane.area) * ss_area_height(image->plane.area);
        float typical = 0;
        for (int i = 0; i < count && image->element == SS_ELEMENT_FLOAT; i++) {
            typical += ss_min(fabsf(*(const float *)element_of(image, expected, i)), 1e3F) / (float)count;
        }
        /* Lists may be linked in any order, but must hold as many links. */
        int extra_links = 0;
        Spread spread = {0};
        for (int i = 0; i < count; i++) {
            const char *a = element_of(image, expected, i);
            const char *b = element_of(image, found, i);
            const bool agrees = elements_agree(image->element, a, b, typical, share);
            score->disagreements += !agrees;
            widen(&spread, image->element, a, b, agrees);
            extra_links += image->element == SS_ELEMENT_LINK
                               ? (*(const int32_t *)a != 0) - (*(const int32_t *)b != 0)
                               : 0;
        }
        score->disagreements += abs(extra_links);
        score->elements += count;
        score->worst_error =
            fmax(score->worst_error, (double)(spread.error / ss_max(spread.most - spread.least, 1e-3F)));
    }
    free(found);
}

/* This one puts out small differences of resampled colours, and AVX2 resamples in 16-bit integers.
 * The resampling itself is held tightly by the kernels that put out pictures. */
static float tolerance_of(SsKernelId kernel)
{
    return kernel == SS_KERNEL_ID_SsToneSurvey ? 0.15F : 0.01F;
}

static double timed_launch(SsDevice *device, SsKernelId kernel, const void *arguments, SsArea area)
{
    struct timespec times[2];
    ss_device_finish(device);
    clock_gettime(CLOCK_MONOTONIC, &times[0]);
    ss_device_launch(device, kernel, arguments, area);
    ss_device_finish(device);
    clock_gettime(CLOCK_MONOTONIC, &times[1]);
    return (double)(times[1].tv_sec - times[0].tv_sec) + (double)(times[1].tv_nsec - times[0].tv_nsec) * 1e-9;
}

static void launch(SsDevice *device, SsKernelId kernel, const void *arguments, SsArea area)
{
    Comparison *comparison = (Comparison *)device;
    SsKernelScore *score = &comparison->scores[kernel];
    uintptr_t words[LARGEST_ARGUMENTS / sizeof(uintptr_t)];
    Operand operands[MOST_IMAGES_A_LAUNCH];
    memcpy(words, arguments, ss_kernel_argument_size(kernel));
    /* Once a kernel has shown enough, its further launches only feed the next kernels. */
    if (score->launches >= 24 && score->elements > 0 && score->launches % 16 != 0) {
        score->launches++;
        ss_device_launch(comparison->reference, kernel, arguments, area);
        return;
    }
    const int count = redirect(comparison, words, ss_kernel_argument_size(kernel), operands);
    score->launches++;
    score->candidate_seconds += timed_launch(comparison->candidate, kernel, words, area);
    score->reference_seconds += timed_launch(comparison->reference, kernel, arguments, area);
    for (int i = 0; i < count; i++) {
        for (int layer = 0; layer < operands[i].image->plane.layers; layer++) {
            score_layer(&operands[i], layer, tolerance_of(kernel), score);
        }
        ss_image_unref(operands[i].copy);
        free(operands[i].before);
    }
    if (ss_device_failure(comparison->candidate)) {
        ss_device_fail(device, "%s", ss_device_failure(comparison->candidate));
    }
}

static void destroy(SsDevice *device)
{
    ss_device_unref(((Comparison *)device)->reference);
    ss_device_unref(((Comparison *)device)->candidate);
    free(device);
}

SsDevice *ss_comparison_device_new(SsDevice *reference, SsDevice *candidate)
{
    static const SsBackend backend = {.allocate = allocate,
                                      .release = release,
                                      .upload = upload,
                                      .download = download,
                                      .launch = launch,
                                      .destroy = destroy};
    Comparison *comparison = checked(calloc(1, sizeof *comparison));
    ss_device_init(&comparison->device, &backend, ss_device_name(candidate), SIZE_MAX);

    comparison->reference = ss_device_ref(reference);
    comparison->candidate = ss_device_ref(candidate);
    return &comparison->device;
}

SsKernelScore ss_comparison_score(const SsDevice *comparison, SsKernelId kernel)
{
    return ((const Comparison *)comparison)->scores[kernel];
}

const char *ss_kernel_reason_to_differ(SsKernelId kernel)
{
    return allowances[kernel].reason;
}

bool ss_kernel_score_passes(SsKernelId kernel, SsKernelScore score)
{
    return score.elements > 0 && score.disagreements <= MOST_DISAGREEMENT * score.elements &&
           score.worst_error <= fmax(allowances[kernel].most_error, MOST_ROUNDING_ERROR);
}
