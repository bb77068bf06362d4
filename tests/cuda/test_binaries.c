/* nvcc's real output. Writes each kernel's registers and spills to cuda/resources.txt in the build folder. */
#include "tests/support/support.h"

#define MOST_SPILLED_BYTES 32

static int number_before(const char *text, const char *words)
{
    const char *end = strstr(text, words);
    g_assert_nonnull(end);
    while (g_ascii_isdigit(end[-1])) {
        end--;
    }
    return (int)g_ascii_strtoll(end, NULL, 10);
}

static void test_every_kernel_for_every_architecture(void)
{
    g_auto(GStrv) architectures = g_strsplit(SS_CUDA_ARCHITECTURES, ",", -1);
    g_assert_cmpstr(architectures[0], ==, "75");
    g_autoptr(GString) table = g_string_new("architecture kernel registers stack-bytes spilled-bytes\n");
    const char *ptx = ss_shell("grep '[.]entry' '" SS_CUDA_OUTPUT "/kernels.ptx'");
    for (char **architecture = architectures; *architecture; architecture++) {
        const char *symbols =
            ss_shell("readelf -sW '" SS_CUDA_OUTPUT
                     "/sm_%s.cubin' | awk '$4 == \"FUNC\" && $5 == \"GLOBAL\" { print $NF }'; echo .",
                     *architecture);
        const char *log = ss_shell("cat '" SS_CUDA_OUTPUT "/sm_%s.log'", *architecture);
        for (SsKernelId kernel = 0; kernel < SS_KERNEL_COUNT; kernel++) {
            g_autofree char *name = g_strconcat(ss_kernel_name(kernel), "_grid", NULL);
            g_autofree char *line = g_strconcat(name, "\n", NULL);
            ss_assert_contains(symbols, line);
            ss_assert_contains(ptx, name);
            const char *report = strstr(log, line);
            g_assert_nonnull(report);
            g_string_append_printf(
                table, "sm_%s %s %d %d %d\n", *architecture, name, number_before(report, " registers"),
                number_before(report, " bytes stack frame"), number_before(report, " bytes spill stores"));
            g_assert_cmpint(number_before(report, " bytes spill stores"), <=, MOST_SPILLED_BYTES);
        }
    }
    g_assert_true(g_file_set_contents(SS_CUDA_OUTPUT "/resources.txt", table->str, -1, NULL));
}

static void test_the_program_holds_the_fat_binary(void)
{
    g_autoptr(GMappedFile) program = g_mapped_file_new(SS_BUILD_FOLDER "/scenespace", FALSE, NULL);
    g_autoptr(GMappedFile) binary = g_mapped_file_new(SS_CUDA_OUTPUT "/kernels.fatbin", FALSE, NULL);
    g_assert_nonnull(memmem(g_mapped_file_get_contents(program), g_mapped_file_get_length(program),
                            g_mapped_file_get_contents(binary), g_mapped_file_get_length(binary)));
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/binaries/every-kernel-for-every-architecture",
                    test_every_kernel_for_every_architecture);
    g_test_add_func("/binaries/the-program-holds-the-fat-binary", test_the_program_holds_the_fat_binary);
    return ss_test_run();
}
