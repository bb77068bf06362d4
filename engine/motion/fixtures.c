#include "engine/motion/fixtures.h"

#include "engine/frames/letterbox.h"
#include "engine/motion/fixture_search.h"

/* In frames: how often fixtures are searched for, and how far from there one is recognised. */
#define SEARCH_INTERVAL 6
#define REACH 15
/* Of a fixture's edges: so many must be on a frame. */
#define LEAST_PRESENT 0.5F
/* Gaps up to twice this are closed, in the grey copy's pixels. */
#define CLOSING 5.0F

typedef struct {
    const SsRecord *searched, *own; /* grey copies */
    SsSize size;
} Pair;

static SsArea pixels_in(SsBounds bounds, SsSize size)
{
    return (SsArea){MAX((int)bounds.left, 1), MAX((int)bounds.top, 1), MIN((int)bounds.right, size.width - 1),
                    MIN((int)bounds.bottom, size.height - 1)};
}

static bool is_present(const SsFixture *fixture, Pair pair)
{
    const SsArea area = pixels_in(fixture->core, pair.size);
    int counts[2] = {0};
    for (int y = area.top; y < area.bottom; y++) {
        for (int at = y * pair.size.width + area.left; at < y * pair.size.width + area.right; at++) {
            const SsGradient edge = ss_gradient_at(pair.searched, pair.size.width, at);
            counts[0] += ss_gradient_is_edge(edge);
            counts[1] += ss_gradient_is_edge(edge) &&
                         ss_edge_has_stayed(edge, ss_gradient_at(pair.own, pair.size.width, at));
        }
    }
    return (float)counts[1] > LEAST_PRESENT * (float)counts[0];
}

static void mark(const SsFixture *fixture, Pair pair, float *marks)
{
    const SsArea area = pixels_in(fixture->line, pair.size);
    const SsBounds core = ss_bounds_grown(fixture->core, 1);
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            const int at = y * pair.size.width + x;
            const SsGradient edge = ss_gradient_at(pair.own, pair.size.width, at);
            if (ss_gradient_is_edge(edge) &&
                (ss_bounds_hold(core, (SsPoint){(float)x, (float)y}) ||
                 ss_gradient_strength(edge) > fixture->strength ||
                 (pair.own != pair.searched &&
                  ss_edge_has_stayed(edge, ss_gradient_at(pair.searched, pair.size.width, at))))) {
                marks[at] = 1;
            }
        }
    }
}

/* Its one image is the mask, if there is any. Several searches serve each frame, so that none blinks. */
static SsRecord *make_fixtures(SsWork *work, SsRequest request)
{
    const SsSource *source = request.source;
    const SsSize size = ss_grey_size(source);
    g_autofree float *marks = NULL;
    for (int frame = ss_divide_up(MAX(request.frame - REACH, 0), SEARCH_INTERVAL) * SEARCH_INTERVAL;
         frame <= MIN(request.frame + REACH, source->frames - 1); frame += SEARCH_INTERVAL) {
        g_autoptr(SsRecord) found = ss_fixtures_search(work, source, frame);
        g_autoptr(SsRecord) searched = found && found->size > 0 ? ss_grey_of(work, source, frame) : NULL;
        g_autoptr(SsRecord) own = searched ? ss_grey_of(work, source, request.frame) : NULL;
        for (size_t i = 0; own && found && i < found->size / sizeof(SsFixture); i++) {
            const SsFixture *fixture = (const SsFixture *)found->data + i;
            if (is_present(fixture, (Pair){searched, own, size})) {
                marks = marks ? marks : g_new0(float, (size_t)size.width *(size_t)size.height);
                mark(fixture, (Pair){searched, own, size}, marks);
            }
        }
    }
    SsRecord *result = ss_record_new(NULL, 0);
    if (marks) {
        result->images[0] = ss_floats_new(work->device, size, 1);
        ss_image_write(result->images[0], marks);
        ss_image_replace(result->images, ss_floats_dilated(result->images[0], CLOSING + 1));
        ss_image_replace(result->images, ss_floats_dilated(result->images[0], -CLOSING));
    }
    return result;
}

SsImage *ss_fixtures_on(SsWork *work, const SsSource *source, int frame)
{
    g_autoptr(SsRecord) found = ss_cached(
        work, make_fixtures, (SsRequest){ss_source_original(source), frame, .keeping = SS_KEEP_ON_DISK});
    return found && found->images[0] ? ss_floats_resized(found->images[0], source->size) : NULL;
}

SsImage *ss_mask_with_screen(SsWork *work, const SsSource *source, int frame, const SsImage *mask)
{
    g_autoptr(SsImage) fixtures = ss_fixtures_on(work, source, frame);
    if (fixtures && mask) {
        ss_image_replace(&fixtures, ss_masks_united(fixtures, mask, 1));
    }
    return ss_mask_with_bars(work, source, source->size, frame, fixtures ? fixtures : mask);
}

SsFrame *ss_frame_without_fixtures(SsWork *work, const SsSource *source, int frame)
{
    g_autoptr(SsFrame) filmed = ss_source_frame(work, source, frame);
    g_autoptr(SsImage) mask = filmed ? ss_fixtures_on(work, source, frame) : NULL;
    if (!mask) {
        return g_steal_pointer(&filmed);
    }
    /* Codecs leave ripples round a sharp edge. */
    ss_image_replace(&mask, ss_floats_dilated(mask, 2));
    g_autoptr(SsImage) picture = ss_frame_picture(filmed, ss_area_of(source->size));
    g_autoptr(SsImage) light = ss_floats_like(picture, 4);
    SS_LAUNCH_OVER(work->device, SsLightFromPicture, source->size, .picture = ss_picture_of(picture),
                   .light = light->plane, .light_table = work->light_table->plane.data, .white = 1);
    /* Alpha goes before the weight, to be filled in like a colour. */
    const size_t count = (size_t)source->size.width * (size_t)source->size.height;
    g_autofree float *hidden = ss_image_read(mask);
    g_autofree float *values = g_renew(float, ss_image_read(light), 5 * count);
    for (size_t i = 0; i < 5 * count; i++) {
        values[i] = hidden[i % count] > 0.2F ? 0 : (i < 4 * count ? values[i] : 1);
    }
    g_autoptr(SsImage) weighted = ss_floats_like(picture, 5);
    ss_image_write(weighted, values);
    ss_image_replace(&light, ss_floats_without_holes(weighted));
    SsImage *clear = ss_picture_like(picture);
    SS_LAUNCH_OVER(work->device, SsPictureFromLight, source->size, .picture = ss_picture_of(clear),
                   .light = light->plane, .light_table = work->light_table->plane.data, .white = 1);
    return ss_frame_of_picture(clear);
}
