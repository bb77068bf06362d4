#include "engine/effects/obscure/obscure.h"

#include "engine/effects/obscure/cover.h"
#include "engine/frames/crop.h"
#include "engine/media/colour_match.h"

/* Across a thing, at a strength of 1. A face needs about eight to be recognised, and a letter three. */
#define CELLS_ACROSS 3.0F
/* Each cell is the mean of so many samples each way. */
#define SAMPLES 8
#define MOST_CELLS 256
/* A blur is drawn from cells that are this many times finer, so that it shows no facets. */
#define FINER 4

enum { BLUR, BLOCKS, SOLID };

static const SsParam params[] = {
    [SS_OBSCURE_STYLE] = {.name = "style",
                          .label = N_("Style"),
                          .help = N_("Solid leaves nothing at all of what was there."),
                          .kind = SS_PARAM_CHOICE,
                          .choices = (const char *const[]){N_("blur"), N_("blocks"), N_("solid"), NULL}},
    [SS_OBSCURE_STRENGTH] = {.name = "strength",
                             .label = N_("Strength"),
                             .help = N_("At 1, three cells of colour are left across it, whatever its size. "
                                        "Below 0.5 a face may be recognised."),
                             .min = 0.2,
                             .max = 3,
                             .initial = 1},
    [SS_OBSCURE_MARGIN] = {.name = "margin",
                           .label = N_("Margin"),
                           .help = N_("Round a layer, as a share of its size."),
                           .max = 1,
                           .initial = 0.13,
                           .animatable = true},
    [SS_OBSCURE_COLOUR] = {.name = "colour",
                           .label = N_("Colour"),
                           .help = N_("For the solid style."),
                           .kind = SS_PARAM_TEXT,
                           .initial_text = "#000000",
                           .check_text = ss_colour_check,
                           .role = SS_ROLE_COLOUR},
};

/* They are centred on the thing, so that they move with it and sample it alike on each frame. */
static SsGrid *cells_of(const SsImage *picture, const SsCover *cover, float side)
{
    const SsBounds area = ss_bounds_of_area(cover->mask->plane.area);
    const SsPoint middle = {(cover->bounds.left + cover->bounds.right) / 2,
                            (cover->bounds.top + cover->bounds.bottom) / 2};
    side = fmaxf(side, fmaxf(ss_bounds_width(area), ss_bounds_height(area)) / MOST_CELLS);
    const SsPoint reach = {ceilf(fmaxf(middle.x - area.left, area.right - middle.x) / side) + 0.5F,
                           ceilf(fmaxf(middle.y - area.top, area.bottom - middle.y) / side) + 0.5F};
    SsGrid *cells =
        ss_crop_picture_with_alpha(picture,
                                   (SsBounds){middle.x - reach.x * side, middle.y - reach.y * side,
                                              middle.x + reach.x * side, middle.y + reach.y * side},
                                   (SsSize){(int)(2 * reach.x) * SAMPLES, (int)(2 * reach.y) * SAMPLES});
    for (int samples = SAMPLES; samples > 1; samples /= 2) {
        ss_grid_replace(&cells, ss_grid_halved(cells));
    }
    return cells;
}

static void paint_solid(SsWork *work, const SsEffect *effect, SsLevels levels, SsGrid *cells)
{
    SsColour light;
    ss_colour_light(effect->values[SS_OBSCURE_COLOUR].text, ss_scene_info(work->scene), light.channel);
    g_autofree float *table = ss_image_read(work->light_table);
    const SsColour colour = ss_colour_from_stored(levels, ss_stored_from_light(table, light));
    for (int i = 0; i < cells->layers * ss_grid_cells(cells); i++) {
        cells->values[i] = i < 3 * ss_grid_cells(cells) ? colour.channel[i / ss_grid_cells(cells)] : 1;
    }
}

static void hide(SsWork *work, const SsEffect *effect, const SsCover *cover, bool is_data, SsFrame **frame)
{
    const SsSize size = ss_frame_format(*frame)->size;
    const SsArea area = cover->mask->plane.area;
    const int chosen = (int)ss_effect_value(effect, SS_OBSCURE_STYLE, 0);
    const int style = is_data ? BLUR : chosen;
    const float side =
        fmaxf(ss_bounds_side(cover->bounds) / CELLS_ACROSS *
                  (is_data && chosen == SOLID ? 4 * CELLS_ACROSS
                                              : (float)ss_effect_value(effect, SS_OBSCURE_STRENGTH, 0)),
              2);
    g_autoptr(SsImage) under = ss_frame_picture(*frame, ss_area_grown(area, 3 * side, size));
    g_autoptr(SsGrid) cells = cells_of(under, cover, side);
    if (style == SOLID) {
        paint_solid(work, effect, under->levels, cells);
    }
    g_autoptr(SsImage) coarse = ss_grid_to_image(cells, work->device);
    if (style == BLUR) {
        ss_image_replace(&coarse, ss_floats_resized(coarse, (SsSize){FINER * cells->size.width,
                                                                     FINER * cells->size.height}));
        ss_image_replace(&coarse, ss_floats_blurred(coarse, FINER / 3.0F));
    }
    g_autoptr(SsImage) patch = ss_picture_in(work->device, size, area, under->levels);
    ss_picture_paste(patch, under);
    SS_LAUNCH_IN(work->device, SsObscure, area, .picture = ss_picture_of(patch), .mask = cover->mask->plane,
                 .cells = coarse->plane, .left = cells->area.left, .top = cells->area.top,
                 .step = ss_bounds_width(cells->area) / (float)coarse->plane.width,
                 .is_smooth = style == BLUR);
    g_autoptr(SsFrame) before = *frame;
    *frame = ss_frame_patched(before, patch);
}

void ss_obscure_frame(SsWork *work, const SsStage *stage, const SsSource *input, int frame, bool is_data,
                      SsFrame **picture)
{
    g_autoptr(GArray) covers = ss_covers_of(work, stage, input, frame);
    for (const SsCover *cover = (SsCover *)covers->data;
         *picture && cover < (SsCover *)covers->data + covers->len; cover++) {
        if (cover->mask && !ss_bounds_are_empty(cover->bounds)) {
            hide(work, stage->effect, cover, is_data, picture);
        }
        if (cover->is_in_doubt && !stage->is_sketch && ss_work_continues(work)) {
            ss_tally_doubt(ss_scene_tallies(work->scene), ss_effect_hash(stage->effect, 0, 0), frame);
        }
    }
}

static SsFrame *make_frame(SsWork *work, const SsSource *output, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    SsFrame *picture = ss_source_frame(work, output->input, frame);
    ss_obscure_frame(work, ss_stage_of(output), output->input, frame, false, &picture);
    return picture;
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_NONE, .frames = 12};
}

const SsEffectType ss_effect_obscure = {
    .name = "obscure",
    .label = N_("Obscure"),
    .help = N_("Hides a face, a number plate or a whole layer through the shot."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .regions = SS_REGIONS_HIDDEN,
    .needs = needs,
    .source = {make_frame},
    .doubt = N_(
        "What is to be hidden is lost or in doubt in frames %s; look at each of those before you publish."),
    .sketcher = &(const SsSketcher){NULL, ss_stage_knows_subjects},
};
