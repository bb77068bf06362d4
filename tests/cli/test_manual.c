/* What the manual says, and what is installed. */
#include "tests/support/support.h"

#define ROOT "'" SS_SOURCE_FOLDER "'"

/* Each page's shell blocks run in a folder that has a clip and a project. */
static void test_commands_run(void)
{
    ss_test_demo();
    ss_shell("ffmpeg -v error -i demo/demo.mp4 -s 640x360 -frames:v 21 clip.mp4 && rm -r demo");
    ss_shell("scenespace render clip.mp4 --effect denoise --save-project shot.scenespace");
    ss_shell("cat " ROOT "/README.md " ROOT "/docs/*.md | awk '/^```/ { inside = /sh$/; next } inside' | "
             "sed -E 's,^\\./dev run ([a-z]),scenespace \\1,; /^\\.\\/dev|^sudo/d' > commands");
    g_assert_cmpint(g_ascii_strtoll(ss_shell("grep -c ^scenespace commands"), NULL, 10), >=, 6);
    ss_shell("bash -ex commands");
}

static void test_parameters_are_current(void)
{
    ss_shell(ROOT "/docs/write-parameters scenespace | diff - " ROOT "/docs/parameters.md");
}

static void test_installs_anywhere(void)
{
    ss_shell("cmake --install '" SS_BUILD_FOLDER
             "' --prefix \"$PWD/any prefix\" && mv 'any prefix' moved && moved/bin/scenespace --version");
    ss_shell("desktop-file-validate moved/share/applications/*.desktop");
    ss_assert_contains(ss_shell("zcat moved/share/man/man1/scenespace.1.gz"), "\\-\\-dry\\-run");
}

static void test_completion(void)
{
    const char *const cases[][2] = {{"scenespace an", "analyze"},
                                    {"scenespace render --save-pro", "--save-project"},
                                    {"scenespace render --effect up", "upscale"},
                                    {"scenespace render --effect upscale --set sc", "scale="},
                                    {"scenespace render --device cu", "cuda"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_assert_cmpstr(
            ss_shell("source " ROOT
                     "/packaging/completion.bash; COMP_WORDS=(%s); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); "
                     "_scenespace scenespace \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"; echo "
                     "\"${COMPREPLY[@]}\"",
                     cases[i][0]),
            ==, cases[i][1]);
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/manual/commands-run", test_commands_run);
    g_test_add_func("/manual/parameters-are-current", test_parameters_are_current);
    g_test_add_func("/manual/installs-anywhere", test_installs_anywhere);
    g_test_add_func("/manual/completion", test_completion);
    return ss_test_run();
}
