/* The transforms.json of NeRF, Instant NGP and Nerfstudio: camera to world, with y up and looking along -z.
 */
#include "engine/base/json.h"
#include "engine/exchange/readers.h"
#include "engine/media/libav.h"

#define LARGEST 1e9

typedef struct {
    SsJsonCheck *check;
    JsonObject *root, *frame;
} Place;

/* A frame's own value overrides the file's. */
static double setting(Place place, const char *name, double fallback)
{
    return ss_json_number(place.check, place.frame, name, -LARGEST, LARGEST,
                          ss_json_number(place.check, place.root, name, -LARGEST, LARGEST, fallback));
}

static SsForeignLens read_lens(Place place)
{
    const double width = fmax(setting(place, "w", 0), 0);
    const double height = fmax(setting(place, "h", 0), 0);
    const double focal = setting(place, "fl_x", 0);
    const bool is_fisheye = strstr(ss_json_text(place.check, place.root, "camera_model", ""), "FISHEYE") ||
                            ss_json_flag(place.check, place.root, "is_fisheye", false);
    return (SsForeignLens){{(int)width, (int)height},
                           {focal, setting(place, "fl_y", focal)},
                           {width > 0 ? setting(place, "cx", width / 2) - width / 2 : 0,
                            height > 0 ? setting(place, "cy", height / 2) - height / 2 : 0},
                           is_fisheye ? SS_BEND_FISHEYE : SS_BEND_RATIONAL,
                           {setting(place, "k1", 0), setting(place, "k2", 0), setting(place, "k3", 0),
                            is_fisheye ? setting(place, "k4", 0) : 0},
                           setting(place, "camera_angle_x", 0)};
}

static void read_pose(Place place, SsForeignView *view)
{
    JsonNode *node = json_object_get_member(place.frame, "transform_matrix");
    JsonArray *rows = node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
    for (guint row = 0; row < 3; row++) {
        double numbers[4];
        if (!rows || json_array_get_length(rows) < 3 ||
            !ss_json_read_doubles(json_array_get_element(rows, row), numbers, 4)) {
            ss_json_complain(place.check, _("“transform_matrix” must be rows of four numbers"));
            return;
        }
        memcpy(view->rotation + 3 * (size_t)row, numbers, 3 * sizeof *numbers);
        view->position[row] = numbers[3];
    }
    ss_foreign_view_turn_over(view);
}

bool ss_read_transforms(SsForeignSolve *solve, SsNamedBytes file, GError **error)
{
    g_auto(SsJsonCheck) check = {0};
    g_autoptr(JsonNode) node =
        ss_json_parse(&check, g_bytes_get_data(file.bytes, NULL), g_bytes_get_size(file.bytes));
    JsonObject *root = node ? json_node_get_object(node) : NULL;
    g_autoptr(GPtrArray) frames = ss_json_objects(&check, root, "frames", SS_MOST_FRAMES);
    for (guint i = 0; i < frames->len && !check.problem; i++) {
        const Place place = {&check, root, g_ptr_array_index(frames, i)};
        ss_json_move_to(&check, g_strdup_printf("frames[%u]", i));
        SsForeignView view = {g_strdup(ss_json_text(&check, place.frame, "file_path", NULL)),
                              .lens = read_lens(place)};
        read_pose(place, &view);
        ss_foreign_add_view(solve, view);
    }
    return !check.problem ||
           ss_fail(error, _("The cameras in “%s” cannot be read: %s."), file.path, check.problem);
}
