/* Holds every kernel, in every instruction set, to the plain code. */
#include "engine/check/conformance.h"
#include "kernels/comparison.h"
#include "kernels/cpu/cpu.h"
#include "tests/support/support.h"

/* AVX-512's width in instructions that every x86-64 has, for machines without it. */
extern const SsRowLoop ss_rows_sixteen_lanes[SS_KERNEL_COUNT];

static SsInstructionSet sets[SS_MOST_INSTRUCTION_SETS + 1];
static SsDevice *comparisons[G_N_ELEMENTS(sets)];

/* Each comparison is the next one's reference, so one run of the plain code serves them all. */
static void exercise_sets(int total)
{
    SsDevice *outermost = comparisons[0] = ss_cpu_device_new(sets[0]);
    for (int i = 1; i < total; i++) {
        if (sets[i].available) {
            g_autoptr(SsDevice) candidate = ss_cpu_device_new(sets[i]);
            outermost = comparisons[i] = ss_comparison_device_new(outermost, candidate);
        }
    }
    g_autoptr(GError) error = NULL;
    ss_conformance_run(outermost, &(SsJob){0}, &error);
    g_assert_no_error(error);
}

static void test_agrees(const void *data)
{
    const SsInstructionSet *set = data;
    if (!set->available) {
        g_test_skip_printf("this processor has no %s", set->name);
        return;
    }
    const SsDevice *comparison = comparisons[set - sets];
    for (SsKernelId kernel = 0; kernel < SS_KERNEL_COUNT; kernel++) {
        const SsKernelScore score = ss_comparison_score(comparison, kernel);
        if (!ss_kernel_score_passes(kernel, score)) {
            g_test_message("%s: %.0f of %.0f elements differ, by up to %.3f", ss_kernel_name(kernel),
                           score.disagreements, score.elements, score.worst_error);
            g_test_fail();
        }
    }
}

static bool passes(const SsDevice *comparison, SsKernelId kernel)
{
    return ss_kernel_score_passes(kernel, ss_comparison_score(comparison, kernel));
}

static void fill_all_but_one_row(const void *arguments, SsArea area)
{
    ss_rows_plain[SS_KERNEL_ID_SsFill](arguments,
                                       (SsArea){area.left, MAX(area.top, 1), area.right, area.bottom});
}

/* One row in a thousand is few enough to pass, but is too far off. */
static void test_a_wrong_kernel_is_caught(void)
{
    SsRowLoop loops[SS_KERNEL_COUNT] = {[SS_KERNEL_ID_SsFill] = fill_all_but_one_row};
    g_autoptr(SsDevice) plain = ss_cpu_device_new(sets[0]);
    g_autoptr(SsDevice) wrong = ss_cpu_device_new((SsInstructionSet){"wrong", loops, true});
    g_autoptr(SsDevice) comparison = ss_comparison_device_new(plain, wrong);
    g_autoptr(SsDevice) outer = ss_comparison_device_new(comparison, plain);
    ss_image_unref(ss_floats_filled(outer, (SsSize){50, 1000}, 1, 3));
    g_assert_true(passes(outer, SS_KERNEL_ID_SsFill));
    g_assert_cmpfloat(ss_comparison_score(comparison, SS_KERNEL_ID_SsFill).disagreements, ==, 50);
    g_assert_false(passes(comparison, SS_KERNEL_ID_SsFill));
    g_assert_false(passes(comparison, SS_KERNEL_ID_SsHalve));
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    int total = ss_cpu_list_instruction_sets(sets);
#ifdef SS_HAS_SIXTEEN_LANES
    sets[total++] = (SsInstructionSet){"sixteen-lanes", ss_rows_sixteen_lanes, true};
#endif
    exercise_sets(total);
    g_test_add_func("/instruction-sets/a-wrong-kernel-is-caught", test_a_wrong_kernel_is_caught);
    for (int i = 1; i < total; i++) {
        g_autofree char *name = g_strconcat("/instruction-sets/", sets[i].name, NULL);
        g_test_add_data_func(name, &sets[i], test_agrees);
    }
    return ss_test_run();
}
