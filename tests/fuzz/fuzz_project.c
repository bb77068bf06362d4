#include "engine/project/project.h"
#include "tests/fuzz/fuzz.h"

int fuzz(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(SsProject) project = ss_project_parse("fuzzed.scenespace", (const char *)data, size, &error);
    g_assert_true((project == NULL) == (error != NULL));
    return 0;
}
