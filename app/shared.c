#include "app/shared.h"

#include "app/terminal.h"
#include "engine/base/text.h"
#include "engine/networks/models.h"
#include "engine/project/named_layers.h"

#define MOST_THREADS 1024

const SsOption ss_shared_options[] = {
    {"device", 0, "auto|cpu|cuda", N_("where the pixel work runs")},
    {"cameras", 0, "PATH",
     N_("another program's solve: COLMAP, NVM, Bundler, transforms.json, TUM or pose files")},
    {"depth", 0, "PATH",
     N_("depth from a sensor or a network: a folder or pattern of images, or a grey video")},
    {"depth-scale", 0, "N", N_("that depth's units in one of the cameras', such as 1000; else it is found")},
    {"mover", 0, "FRAME:X,Y,W,H", N_("mark a moving thing that has led the solve astray")},
    {"depth-method", 0, "best|paper", N_("how depth is found")},
    {"focal", 0, "PIXELS", N_("the focal length, if you know it")},
    {"fps", 0, "RATE", N_("the frame rate of images (24)")},
    {"matrix", 0, "bt601|bt709|bt2020", N_("the colour matrix, where its tag is missing or wrong")},
    {"memory", 0, "SIZE", N_("how much memory to use, such as 4G")},
    {"threads", 0, "N", N_("how many threads to use (all processors)")},
    {"cache", 0, "FOLDER", N_("where analysis is kept")},
    {"models", 0, "FOLDER", N_("where the models that outline subjects are kept")},
    {"quiet", 'q', NULL, N_("print errors and warnings only")},
    {0},
};

bool ss_shared_read_resources(const SsArguments *arguments, SsResources *resources, GError **error)
{
    *resources = (SsResources){.cache_folder = ss_arguments_get(arguments, "cache")};
    ss_models_use_folder(ss_arguments_get(arguments, "models"));
    const char *memory = ss_arguments_get(arguments, "memory");
    const char *threads = ss_arguments_get(arguments, "threads");
    int device = SS_DEVICE_AUTO;
    if (!ss_arguments_get_choice(arguments, "device", ss_device_choice_names, &device, error)) {
        return false;
    }
    resources->device = (SsDeviceChoice)device;
    if (memory && !ss_parse_size(memory, &resources->memory)) {
        return ss_fail_usage(error, _("--memory cannot be “%s”; give a size such as 800M or 4G."), memory);
    }
    return !threads || ss_parse_int(threads, 1, MOST_THREADS, &resources->threads) ||
           ss_fail_usage(error, _("--threads cannot be “%s”; give a whole number from 1 to %d."), threads,
                         MOST_THREADS);
}

static bool read_analysis(const SsArguments *arguments, SsAnalysisSettings *settings, GError **error)
{
    const char *focal = ss_arguments_get(arguments, "focal");
    const char *rate = ss_arguments_get(arguments, "fps");
    int method = (int)settings->depth_method;
    int matrix = (int)settings->matrix;
    if (!ss_arguments_get_choice(arguments, "depth-method", ss_depth_method_names, &method, error) ||
        !ss_arguments_get_choice(arguments, "matrix", ss_matrix_choice_names, &matrix, error)) {
        return false;
    }
    settings->matrix = (SsMatrixChoice)matrix;
    settings->depth_method = (SsDepthMethod)method;
    if (focal && !(ss_parse_number(focal, &settings->focal) && settings->focal >= SS_SHORTEST_FOCAL &&
                   settings->focal <= SS_LONGEST_FOCAL)) {
        return ss_fail_usage(error, _("--focal cannot be “%s”; give pixels from %.0f to %.0f."), focal,
                             SS_SHORTEST_FOCAL, SS_LONGEST_FOCAL);
    }
    return !rate ||
           (ss_parse_rate(rate, &settings->rate) && settings->rate >= SS_LOWEST_RATE &&
            settings->rate <= SS_HIGHEST_RATE) ||
           ss_fail_usage(error,
                         _("--fps cannot be “%s”; give a rate from %g to %g, such as 25 or 30000/1001."),
                         rate, SS_LOWEST_RATE, SS_HIGHEST_RATE);
}

static bool read_imports(const SsArguments *arguments, SsProject *project, GError **error)
{
    SsAnalysisSettings *settings = &project->analysis;
    const char *cameras = ss_arguments_get(arguments, "cameras");
    const char *depth = ss_arguments_get(arguments, "depth");
    const char *scale = ss_arguments_get(arguments, "depth-scale");
    settings->cameras = cameras ? g_intern_string(cameras) : settings->cameras;
    settings->depth = depth ? g_intern_string(depth) : settings->depth;
    project->wants_new_solve = cameras || depth || scale;
    for (guint i = 0; i < arguments->options->len; i++) {
        const SsGivenOption *given = &g_array_index(arguments->options, SsGivenOption, i);
        const bool is_mover = g_str_equal(given->option->name, "mover");
        project->wants_new_solve |= is_mover;
        if (is_mover && !ss_project_mark_mover(project, given->value, error)) {
            return false;
        }
    }
    ss_project_name_layers(project);
    if (scale && !settings->depth) {
        return ss_fail_usage(error, _("--depth-scale has no depth to apply to; give --depth too."));
    }
    return !scale ||
           (ss_parse_number(scale, &settings->depth_scale) && settings->depth_scale > 0 &&
            settings->depth_scale <= SS_LARGEST_DEPTH_SCALE) ||
           ss_fail_usage(
               error, _("--depth-scale cannot be “%s”; give a number above 0, such as 1000 for millimetres."),
               scale);
}

SsProject *ss_shared_open_project(const SsArguments *arguments, GError **error)
{
    g_autoptr(SsProject) project = ss_project_open(arguments->operand, error);
    return project && read_analysis(arguments, &project->analysis, error) &&
                   read_imports(arguments, project, error)
               ? g_steal_pointer(&project)
               : NULL;
}

SsScene *ss_shared_open_scene_with(const SsResources *resources, const SsProject *project, GError **error)
{
    SsScene *scene = ss_project_open_scene(project, resources, error);
    g_autofree char *advice = ss_device_take_advice();
    if (advice) {
        ss_terminal_say(advice);
    }
    return scene;
}

SsScene *ss_shared_open_scene(const SsArguments *arguments, const SsProject *project, GError **error)
{
    SsResources resources;
    return ss_shared_read_resources(arguments, &resources, error)
               ? ss_shared_open_scene_with(&resources, project, error)
               : NULL;
}
