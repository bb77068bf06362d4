#include "engine/effects/remove/background_plate.h"

#include "engine/effects/remove/clean_plate.h"
#include "engine/effects/remove/hole.h"
#include "engine/effects/remove/paper_removal.h"
#include "engine/effects/remove/plate_morph.h"
#include "engine/effects/remove/seam.h"
#include "engine/effects/remove/shadow.h"
#include "engine/effects/remove/stand_in.h"
#include "engine/effects/remove/veil.h"
#include "engine/frames/relay.h"
#include "engine/gather/grain.h"
#include "engine/regions/mask.h"

#define ANCHOR_INTERVAL 8
/* Of the hole: what a frame must add to be worth its warp, where plates would serve too and where not. */
#define WORTH_BESIDE_PLATES 0.04F
#define WORTH_ALONE 0.002F
/* Of the hole: less than this is not searched for. */
#define SPECKS 0.01F
/* In frames: an anchor that halves a wider gap is needed by several of a farm's tasks. */
#define SHARED_GAP 48

const char *const ss_plate_view_names[] = {"result", "tinted", "invented", NULL};

SsStage ss_background_stage(const SsStage *stage)
{
    return ss_stage_keyed_without(stage, 1U << SS_BACKGROUND_SHOW | ~0U << SS_BACKGROUND_PARAMS);
}

/* Where a frame stands among its shot's anchors. */
typedef struct {
    bool is_anchor;
    bool is_painted; /* the shot has a clean plate */
    SsPlatePair parents;
} Place;

static Place place_of(SsWork *work, const SsStage *stage, int frame)
{
    const SsWindow shot = ss_source_shot(work, stage->input, frame);
    const int painted = ss_clean_plate_frame(stage->effect);
    Place place = {true, painted >= shot.first && painted <= shot.last};
    const int root = place.is_painted ? painted : (shot.first + shot.last) / 2;
    SsWindow gap = frame < root ? (SsWindow){shot.first, root} : (SsWindow){root, shot.last};
    if (frame == root || frame == shot.first || frame == shot.last) {
        place.parents = (SsPlatePair){frame != root, {root}};
        return place;
    }
    for (int middle = (gap.first + gap.last) / 2;
         gap.last - gap.first > ANCHOR_INTERVAL + ANCHOR_INTERVAL / 2 && middle != frame;
         middle = (gap.first + gap.last) / 2) {
        gap = frame < middle ? (SsWindow){gap.first, middle} : (SsWindow){middle, gap.last};
    }
    place.is_anchor = gap.last - gap.first > ANCHOR_INTERVAL + ANCHOR_INTERVAL / 2;
    place.parents = (SsPlatePair){2, {gap.first, gap.last}};
    return place;
}

/* What is left of the hole, at the size of its depth. `share` gets how much of the hole that is. */
static SsImage *uncovered(const SsTarget *target, const SsImage *behind, float *share)
{
    const SsImage coverage = ss_image_layers(behind, 3, 1);
    g_autoptr(SsImage) left = ss_mask_inverted(&coverage);
    ss_image_replace(&left, ss_floats_rescaled(left, ss_image_size(target->depth)));
    g_autoptr(SsImage) small_hole = ss_floats_rescaled(target->hole, ss_image_size(left));
    g_autoptr(SsGrid) hole = ss_grid_from_image(small_hole, target->bounds);
    g_autoptr(SsGrid) cells = ss_grid_from_image(left, target->bounds);
    for (int i = 0; i < ss_grid_cells(cells); i++) {
        cells->values[i] = cells->values[i] > 0.2F && hole->values[i] > 0 ? 1 : 0;
    }
    *share = ss_grid_area_above(cells, 0) / fmaxf(ss_grid_area_above(hole, 0), 1e-6F);
    return ss_image_placed(ss_grid_to_image(cells, behind->device), left);
}

static void underlay_parents(SsWork *work, SsTarget *target, SsRelayStep *step, SsImage *behind,
                             SsImage *origin)
{
    SsPlatePair pair = {step->parents.count};
    for (int i = 0; i < pair.count; i++) {
        const SsRecord *parent = ss_relay_parent(work, step, i);
        pair.frames[i] = step->parents.requests[i].frame;
        pair.plates[i] = parent ? parent->images[0] : NULL;
    }
    ss_plate_pair_underlay(work, target, &pair, behind, origin);
}

/* The nearest frames come first, then the plates round this one, then the rest of the shot. Paint beats
 * frames. */
static SsImage *build_plate(SsWork *work, SsTarget *target, Place place, SsRelayStep *step)
{
    const int frame = target->frame;
    const SsSize size = target->stage->output.size;
    const SsArea area = target->hole->plane.area;
    const SsWindow whole =
        ss_stage_chosen_window(work, target->stage, frame, SS_BACKGROUND_WINDOW, SS_MOST_FRAMES);
    const SsWindow near =
        place.parents.count < 2
            ? whole
            : (SsWindow){MAX(whole.first, MIN(place.parents.frames[0], frame - ANCHOR_INTERVAL)),
                         MIN(whole.last, MAX(place.parents.frames[1], frame + ANCHOR_INTERVAL))};
    const bool has_searched = !place.is_painted && near.first == whole.first && near.last == whole.last;
    g_autoptr(SsImage) behind =
        place.is_painted ? ss_floats_zeroed_in(work->device, size, area, 4)
                         : ss_target_gather(work, target, near, target->hole,
                                            place.parents.count > 0 ? WORTH_BESIDE_PLATES : WORTH_ALONE);
    g_autoptr(SsImage) origin = ss_floats_zeroed_in(work->device, size, area, SS_ORIGIN_LAYERS);
    float share = 0;
    g_autoptr(SsImage) left = uncovered(target, behind, &share);
    if (share > 0 && place.parents.count > 0) {
        underlay_parents(work, target, step, behind, origin);
        ss_image_replace(&left, uncovered(target, behind, &share));
    }
    if (share > SPECKS && !has_searched && (place.is_anchor || share > 10 * SPECKS)) {
        g_autoptr(SsImage) far = ss_target_gather(work, target, whole, left, WORTH_BESIDE_PLATES);
        SS_LAUNCH_IN(work->device, SsUnderlayViews, area, .under = far->plane, .behind = behind->plane);
    }
    ss_veil_carry_over(work, target, behind);
    return ss_work_continues(work) ? ss_plate_finish(work, target, behind, origin) : NULL;
}

static SsImage *make_plate(SsWork *work, const SsStage *stage, int frame, SsRelayStep *step)
{
    const Place place = place_of(work, stage, frame);
    if (place.is_painted && place.parents.count == 0) {
        return ss_clean_plate_load(work, stage);
    }
    g_auto(SsTarget) target = {0};
    if (!ss_target_init(&target, work, stage, frame)) {
        return NULL;
    }
    return ss_bounds_are_empty(target.bounds) ? ss_plate_of_picture(target.original, target.hole->plane.area)
                                              : build_plate(work, &target, place, step);
}

static SsParents anchors_round(SsWork *work, SsRequest request)
{
    const SsPlatePair pair = place_of(work, ss_stage_of(request.source), request.frame).parents;
    SsParents parents = {0};
    for (int i = 0; i < pair.count; i++) {
        ss_parents_add(&parents, request, pair.frames[i])->keeping = SS_KEEP_ON_DISK;
    }
    return parents;
}

static SsRecord *make_record(SsWork *work, SsRequest request, SsRelayStep *step)
{
    return ss_record_of_image(make_plate(work, ss_stage_of(request.source), request.frame, step));
}

static SsShelf shared_with_farm(SsWork *work, SsRequest request)
{
    const Place place = place_of(work, ss_stage_of(request.source), request.frame);
    const bool is_shared =
        place.is_anchor &&
        (place.parents.count < 2 || place.parents.frames[1] - place.parents.frames[0] > SHARED_GAP);
    SsShelf shelf = {is_shared ? ss_scene_resources(work->scene)->shared : NULL};
    g_snprintf(shelf.name, sizeof shelf.name, "plate-%06d-%016" G_GINT64_MODIFIER "x", request.frame,
               request.source->key);
    return shelf;
}

static SsImage *plate_of(SsWork *work, const SsStage *stage, int frame)
{
    static const SsRelay plates = {anchors_round, make_record, shared_with_farm};
    const bool is_kept = place_of(work, stage, frame).is_anchor && !work->provenance;
    g_autoptr(SsRecord) plate = ss_relayed(
        work, &plates,
        (SsRequest){&stage->output, frame, .keeping = is_kept ? SS_KEEP_ON_DISK : SS_KEEP_WHILE_EDITING});
    return plate ? ss_image_ref(plate->images[0]) : NULL;
}

static SsImage *show(const SsImage *plate, const SsImage *original, const SsImage *hole, SsArea area,
                     SsShowPlate how)
{
    SsImage *shown = ss_picture_in(plate->device, ss_image_size(plate), area, original->levels);
    how.plate = ss_picture_of(plate);
    how.original = ss_picture_of(original);
    how.result = ss_picture_of(shown);
    how.hole = hole->plane;
    ss_device_launch(plate->device, SS_KERNEL_ID_SsShowPlate, &how, area);
    return shown;
}

static SsImage *render_best(SsWork *work, const SsStage *stage, int frame, const SsImage *original,
                            SsImage *hole, SsPlateView view)
{
    g_autoptr(SsImage) plate = plate_of(work, stage, frame);
    if (!plate) {
        return NULL;
    }
    const SsArea area = hole->plane.area;
    g_autoptr(SsImage) invented = show(plate, original, hole, area, (SsShowPlate){.view = SS_SHOW_INVENTED});
    g_autoptr(SsImage) shares = ss_picture_brightness(invented);
    const float pixels = (float)ss_area_width(area) * (float)ss_area_height(area);
    ss_tally_add(ss_scene_tallies(work->scene), SS_TALLY_INVENTED, ss_floats_mean(shares, 0) / 255 * pixels,
                 ss_floats_mean(hole, 0) * pixels);
    if (view != SS_SHOW_INVENTED) {
        SsImage *shown = show(
            plate, original, hole, area,
            (SsShowPlate){.grain = ss_grain_sigma(work, stage->input, frame), .frame = frame, .view = view});
        ss_stand_ins_paint(work, stage, frame, shown);
        return shown;
    }
    g_autoptr(SsImage) whole = ss_source_picture(work, stage->input, frame);
    g_autoptr(SsImage) real = whole ? ss_plate_of_picture(whole, whole->plane.area) : NULL;
    SsImage *matte = real ? show(real, whole, hole, real->plane.area, (SsShowPlate){.view = view}) : NULL;
    if (matte) {
        ss_picture_paste(matte, invented);
    }
    return matte;
}

SsFrame *ss_background_frame(SsWork *work, const SsStage *stage, int frame, float opacity)
{
    const SsStage keyed = ss_background_stage(stage);
    const bool is_paper = ss_effect_is_paper(stage->effect);
    const SsPlateView view =
        is_paper ? SS_SHOW_RESULT : (SsPlateView)ss_effect_value(stage->effect, SS_BACKGROUND_SHOW, frame);
    g_autoptr(SsImage) hole = ss_hole(work, &keyed, frame, SS_HOLE_SOLID);
    g_autoptr(SsImage) matte = ss_hole(work, &keyed, frame, SS_HOLE_MATTE);
    g_autoptr(SsFrame) input = ss_source_frame(work, stage->input, frame);
    if (!input || (view != SS_SHOW_INVENTED && (opacity >= 1 || ss_floats_mean(hole, 0) <= 0))) {
        return g_steal_pointer(&input);
    }
    if (ss_hole_is_in_doubt(work, &keyed, frame)) {
        ss_tally_doubt(ss_scene_tallies(work->scene), ss_effect_hash(stage->effect, 0, 0), frame);
    }
    g_autoptr(SsImage) original =
        ss_frame_picture(input, is_paper ? ss_area_of(stage->input->size) : hole->plane.area);
    g_autoptr(SsImage) gone = is_paper ? ss_paper_removal(work, &keyed, frame, original, opacity > 0)
                                       : render_best(work, &keyed, frame, original, hole, view);
    if (!gone || view == SS_SHOW_INVENTED) {
        return ss_frame_of_picture(g_steal_pointer(&gone));
    }
    /* The paper's weights settle the opacity by themselves. */
    ss_image_replace(&gone, ss_pictures_blended(work, original, gone, matte, is_paper ? 1 : 1 - opacity));
    g_autoptr(SsFrame) removed = ss_frame_patched(input, gone);
    return ss_shadows_lifted(work, &keyed, frame, removed, 1 - opacity);
}
