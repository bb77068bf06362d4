#include "engine/motion/fixture_search.h"

#include "engine/frames/letterbox.h"

#define COMPARED_PIXELS 260000
/* An edge has stayed if its gradient keeps its direction, to this cosine. Its strength changes with what
 * passes behind it. */
#define LEAST_ALIKE 0.9F
/* In pixels. Edges are counted in tiles, and judged with those of the tiles round them. */
#define TILE 8
#define FEWEST_EDGES 36
/* The scene moves if no more than this share of the tiles with edges have kept theirs. */
#define MOST_STILL 0.3F
/* The most of the picture that may be fixed. */
#define MOST_FIXED 0.15F
/* What the camera heads for stays too, so away from this margin a fixture must have this many edges. */
#define MARGIN 0.22F
#define FEWEST_IN_MIDDLE 400
/* Of the edges within its bounds. Far scenery that barely moves keeps about half. */
#define LEAST_FIXED 0.7F
/* In tiles: the widest space within a line of words. */
#define WORD_GAP 3
/* In pixels: the widest space between its lines. */
#define LINE_GAP 5.0F

/* A subtitle comes and goes, so it need only last through one of these sets of frames. */
enum { PARTNERS = 6, SETS = 3 };
static const int partners[PARTNERS] = {-12, -6, -3, 3, 6, 12};
static const guint8 sets[SETS] = {0x07, 0x38, 0x1e};

typedef struct {
    int at; /* its pixel */
    SsGradient gradient;
    guint8 stays; /* a bit for each partner */
    bool is_fixed;
} Edge;

typedef struct {
    int edges, fixed;
    float xx, xy, yy; /* of the fixed ones' directions */
} Tile;

SsSize ss_grey_size(const SsSource *source)
{
    return ss_size_within(source->size, COMPARED_PIXELS);
}

static SsRecord *make_grey(SsWork *work, SsRequest request)
{
    g_autoptr(SsFrame) frame = ss_source_frame(work, request.source, request.frame);
    if (!frame) {
        return NULL;
    }
    const SsSize size = ss_grey_size(request.source);
    g_autoptr(SsImage) picture = ss_frame_shrunk(frame, size);
    g_autoptr(SsImage) brightness = ss_picture_brightness(picture);
    g_autofree float *values = ss_image_read(brightness);
    SsRecord *grey = ss_record_new(NULL, (size_t)size.width * (size_t)size.height);
    for (int i = 0; i < size.width * size.height; i++) {
        ((guint8 *)grey->data)[i] = (guint8)CLAMP(values[i], 0, 255);
    }
    return grey;
}

SsRecord *ss_grey_of(SsWork *work, const SsSource *source, int frame)
{
    return ss_cached(work, make_grey, (SsRequest){source, frame});
}

bool ss_edge_has_stayed(SsGradient edge, SsGradient later)
{
    const float strengths[2] = {ss_gradient_strength(edge), ss_gradient_strength(later)};
    return (float)(edge.across * later.across + edge.down * later.down) >
               LEAST_ALIKE * sqrtf(strengths[0] * strengths[1]) &&
           5 * fminf(strengths[0], strengths[1]) > fmaxf(strengths[0], strengths[1]);
}

static GArray *find_edges(SsWork *work, const SsSource *source, int frame, SsSize size)
{
    GArray *edges = g_array_new(FALSE, FALSE, sizeof(Edge));
    g_autoptr(SsRecord) grey = ss_grey_of(work, source, frame);
    const SsBounds shares = ss_content_shares(work, source, frame);
    for (int y = (int)(shares.top * (float)size.height) + 3;
         grey && (float)y + 3 < shares.bottom * (float)size.height; y++) {
        for (int x = (int)(shares.left * (float)size.width) + 3;
             (float)x + 3 < shares.right * (float)size.width; x++) {
            const Edge edge = {y * size.width + x, ss_gradient_at(grey, size.width, y * size.width + x)};
            if (ss_gradient_is_edge(edge.gradient)) {
                g_array_append_val(edges, edge);
            }
        }
    }
    for (int i = 0; i < PARTNERS; i++) {
        const int other = frame + partners[i];
        g_autoptr(SsRecord) partner =
            other >= 0 && other < source->frames ? ss_grey_of(work, source, other) : NULL;
        for (Edge *edge = (Edge *)edges->data; partner && edge < (Edge *)edges->data + edges->len; edge++) {
            const bool stays =
                ss_edge_has_stayed(edge->gradient, ss_gradient_at(partner, size.width, edge->at));
            edge->stays |= (guint8)(stays << i);
        }
    }
    return edges;
}

static Tile tiles_round(const Tile *tiles, SsSize grid, int tile)
{
    Tile sum = {0};
    for (int i = 0; i < 9; i++) {
        const int x = tile % grid.width + i % 3 - 1;
        const int y = tile / grid.width + i / 3 - 1;
        if (x >= 0 && y >= 0 && x < grid.width && y < grid.height) {
            const Tile *one = &tiles[y * grid.width + x];
            sum = (Tile){sum.edges + one->edges, sum.fixed + one->fixed, sum.xx + one->xx, sum.xy + one->xy,
                         sum.yy + one->yy};
        }
    }
    return sum;
}

/* A line along the camera's motion stays too, but only in one direction. */
static bool is_fixture(Tile tile)
{
    return tile.fixed >= FEWEST_EDGES && 3 * tile.fixed > tile.edges &&
           tile.xx * tile.yy - tile.xy * tile.xy > 0.15F * ss_square(tile.xx + tile.yy);
}

static int tile_of(const Edge *edge, SsSize size, SsSize grid)
{
    return edge->at / size.width / TILE * grid.width + edge->at % size.width / TILE;
}

static void mark_fixed(GArray *edges, guint8 set, SsSize size)
{
    const SsSize grid = {ss_divide_up(size.width, TILE), ss_divide_up(size.height, TILE)};
    const int count = grid.width * grid.height;
    const Edge *const end = (const Edge *)edges->data + edges->len;
    g_autofree Tile *tiles = g_new0(Tile, (size_t)count);
    for (const Edge *edge = (const Edge *)edges->data; edge < end; edge++) {
        Tile *tile = &tiles[tile_of(edge, size, grid)];
        const float weight = (edge->stays & set) == set ? 1 / ss_gradient_strength(edge->gradient) : 0;
        *tile = (Tile){tile->edges + 1, tile->fixed + (weight > 0),
                       tile->xx + weight * (float)(edge->gradient.across * edge->gradient.across),
                       tile->xy + weight * (float)(edge->gradient.across * edge->gradient.down),
                       tile->yy + weight * (float)(edge->gradient.down * edge->gradient.down)};
    }
    g_autofree bool *is_fixed = g_new0(bool, (size_t)count);
    int edged = 0;
    int still = 0;
    for (int i = 0; i < count; i++) {
        is_fixed[i] = tiles[i].fixed > 0 && is_fixture(tiles_round(tiles, grid, i));
        edged += tiles[i].edges > 0;
        still += 3 * tiles[i].fixed > tiles[i].edges;
    }
    const bool scene_moves = (float)still < fminf(MOST_STILL * (float)edged, MOST_FIXED * (float)count);
    for (Edge *edge = (Edge *)edges->data; scene_moves && edge < end; edge++) {
        edge->is_fixed |= (edge->stays & set) == set && is_fixed[tile_of(edge, size, grid)];
    }
}

/* Fixed edges that lie together: a logo, or a line of words. */
typedef struct {
    SsBounds bounds;
    int edges;
    float strength; /* their sum */
} Group;

static SsPoint place_of(const Edge *edge, SsSize size)
{
    const div_t place = div(edge->at, size.width);
    return (SsPoint){(float)place.rem, (float)place.quot};
}

static void join_group(GArray *groups, Group group)
{
    for (guint i = groups->len; i-- > 0;) {
        const Group other = g_array_index(groups, Group, i);
        if (other.bounds.left < group.bounds.right + WORD_GAP * TILE &&
            group.bounds.left < other.bounds.right + WORD_GAP * TILE &&
            other.bounds.top < group.bounds.bottom + LINE_GAP &&
            group.bounds.top < other.bounds.bottom + LINE_GAP) {
            group = (Group){ss_bounds_united(group.bounds, other.bounds), group.edges + other.edges,
                            group.strength + other.strength};
            g_array_remove_index_fast(groups, i);
        }
    }
    g_array_append_val(groups, group);
}

static bool is_like(const Edge *edge, const Group *group)
{
    return __builtin_popcount(edge->stays) >= PARTNERS / 2 ||
           ss_gradient_strength(edge->gradient) > group->strength / (float)group->edges;
}

/* A clock's last digits never stay, and a faint logo's letters only in part; both lie in line with the rest.
 */
static SsBounds continued(const GArray *edges, Group group, SsSize size)
{
    g_autofree int *columns = g_new0(int, (size_t)size.width);
    for (const Edge *edge = (const Edge *)edges->data; edge < (const Edge *)edges->data + edges->len;
         edge++) {
        const SsPoint place = place_of(edge, size);
        columns[(int)place.x] +=
            is_like(edge, &group) && place.y >= group.bounds.top && place.y < group.bounds.bottom;
    }
    const float height = ss_bounds_height(group.bounds);
    for (int step = -1; step <= 1; step += 2) {
        float *end = step < 0 ? &group.bounds.left : &group.bounds.right;
        const float start = *end;
        for (int x = (int)start; x >= 0 && x < size.width && fabsf((float)x - *end) < height &&
                                 fabsf((float)x - start) < 6 * height;
             x += step) {
            *end = (float)columns[x] > height / 5 ? (float)x : *end;
        }
    }
    return ss_bounds_grown(group.bounds, 3);
}

static int count_within(const GArray *edges, SsBounds bounds, SsSize size)
{
    int count = 0;
    for (guint i = 0; i < edges->len; i++) {
        count += ss_bounds_hold(bounds, place_of(&g_array_index(edges, Edge, i), size));
    }
    return count;
}

static GArray *fixtures_among(const GArray *edges, SsSize size)
{
    const Edge *const end = (const Edge *)edges->data + edges->len;
    g_autoptr(GArray) groups = g_array_new(FALSE, FALSE, sizeof(Group));
    for (const Edge *edge = (const Edge *)edges->data; edge < end; edge++) {
        const SsPoint at = place_of(edge, size);
        if (edge->is_fixed) {
            join_group(groups,
                       (Group){{at.x, at.y, at.x + 1, at.y + 1}, 1, ss_gradient_strength(edge->gradient)});
        }
    }
    const SsPoint sides = {(float)size.width, (float)size.height};
    const SsBounds middle = {MARGIN * sides.x, MARGIN * sides.y, (1 - MARGIN) * sides.x,
                             (1 - MARGIN) * sides.y};
    GArray *found = g_array_new(FALSE, FALSE, sizeof(SsFixture));
    for (const Group *group = (Group *)groups->data; group < (Group *)groups->data + groups->len; group++) {
        const SsPoint centre = {(group->bounds.left + group->bounds.right) / 2,
                                (group->bounds.top + group->bounds.bottom) / 2};
        if (group->edges < (ss_bounds_hold(middle, centre) ? FEWEST_IN_MIDDLE : 2 * FEWEST_EDGES) ||
            (float)group->edges < LEAST_FIXED * (float)count_within(edges, group->bounds, size)) {
            continue;
        }
        g_array_append_vals(found,
                            &(SsFixture){group->bounds, continued(edges, *group, size),
                                         group->strength / (float)group->edges},
                            1);
    }
    return found;
}

static SsRecord *make_search(SsWork *work, SsRequest request)
{
    const SsSize size = ss_grey_size(request.source);
    g_autoptr(GArray) edges = find_edges(work, request.source, request.frame, size);
    for (int i = 0; i < SETS; i++) {
        mark_fixed(edges, sets[i], size);
    }
    g_autoptr(GArray) found = fixtures_among(edges, size);
    return ss_record_new(found->data, found->len * sizeof(SsFixture));
}

SsRecord *ss_fixtures_search(SsWork *work, const SsSource *source, int frame)
{
    return ss_cached(work, make_search, (SsRequest){source, frame, .keeping = SS_KEEP_ON_DISK});
}
