#include "engine/gather/grain.h"

#include "engine/frames/crop.h"
#include "engine/gather/static_warp.h"

/* Frames share one measurement, so that the grain does not pump. */
#define INTERVAL 16
#define TILE 12
/* The quietest tiles are the ones that hold grain alone. */
#define QUIET_SHARE 0.2
/* From the mean size of a tile's checkered differences, which have two frames' grain four times over; and
 * less what a plate keeps of its own. */
#define GRAIN_PER_DIFFERENCE (0.8F * 1.25F / 2.6F)

static float difference_in(const SsGrid *now, const SsGrid *next, int left, int top)
{
    float sum = 0;
    for (int y = top; y < top + TILE; y++) {
        for (int x = left; x < left + TILE; x++) {
            float checkered = 0;
            for (int corner = 0; corner < 4; corner++) {
                const int column = x + corner % 2 * 2;
                const int row = y + corner / 2 * 2;
                checkered += (corner % 3 ? -1.0F : 1.0F) *
                             (*ss_grid_at(now, 1, column, row) - *ss_grid_at(next, 1, column, row));
            }
            sum += fabsf(checkered);
        }
    }
    return sum / (TILE * TILE);
}

static SsRecord *measure(SsWork *work, SsRequest request)
{
    const SsSource *frames = request.source;
    const int frame = request.frame;
    g_autoptr(SsImage) depth = ss_source_depth(work, frames, frame);
    const SsWindow window = ss_source_window(work, frames, frame, 1, 1);
    const int other = window.last > frame ? window.last : window.first;
    g_autoptr(GArray) differences = g_array_new(FALSE, FALSE, sizeof(float));
    const SsBounds whole = ss_bounds_of_size(frames->size);
    const SsSize size = {MIN(frames->size.width * 3 / 4, 960), MIN(frames->size.height * 3 / 4, 540)};
    const div_t corner = {(frames->size.width - size.width) / 2, (frames->size.height - size.height) / 2};
    const SsBounds middle = {(float)corner.quot, (float)corner.rem, (float)(corner.quot + size.width),
                             (float)(corner.rem + size.height)};
    const SsArea area = ss_area_round(middle, frames->size);
    g_auto(SsStaticAligner) aligner = {frames, frame, depth, .key = ss_hash_text(0, "grain"), .area = area};
    g_autoptr(SsImage) picture = ss_source_picture_in(work, frames, frame, area);
    g_autoptr(SsImage) warped =
        picture && other != frame ? ss_static_aligner_warp(work, &aligner, other, NULL) : NULL;
    if (warped && MIN(size.width, size.height) > TILE + 2) {
        g_autoptr(SsGrid) now = ss_crop_picture_to_grid(picture, whole, middle, size);
        g_autoptr(SsGrid) next = ss_crop_picture_to_grid(warped, whole, middle, size);
        for (int top = 0; top + TILE + 2 <= size.height; top += 2 * TILE) {
            for (int left = 0; left + TILE + 2 <= size.width; left += TILE) {
                const float difference = difference_in(now, next, left, top);
                /* Clipped and painted areas have none. */
                g_array_append_vals(differences, &difference, difference > 0.05F);
            }
        }
    }
    const float grain =
        GRAIN_PER_DIFFERENCE * ss_percentile((float *)differences->data, differences->len, QUIET_SHARE);
    return SS_RECORD_OF(grain);
}

float ss_grain_sigma(SsWork *work, const SsSource *frames, int frame)
{
    const SsWindow shot = ss_source_shot(work, frames, frame);
    float grain = 0;
    SS_RECORD_TAKE(ss_cached(work, measure, (SsRequest){frames, frame - (frame - shot.first) % INTERVAL}),
                   grain);
    return grain;
}
