#include "ui/viewer/pane.h"

#include "engine/effects/stabilize/mesh.h"

#define LINE_PIECES 8
#define FARTHEST_PLACE 30000.0F

SsPane ss_pane_new(GtkWidget *widget, SsPreview *preview, SsDrawing drawing, SsBounds area)
{
    SsDocument *document = ss_preview_document(preview);
    const SsClipInfo *info = ss_scene_info(ss_document_scene(document));
    drawing.frame = ss_preview_frame(preview);
    drawing.solve = ss_document_cameras(document);
    drawing.aspect = ss_clip_aspect(info);
    SsPane pane = {widget,
                   document,
                   ss_preview_playhead(preview),
                   info->size,
                   drawing,
                   area,
                   ss_drawing_picture_bounds(&drawing, area)};
    if (drawing.frame && drawing.solve) {
        pane.solved = &drawing.solve->frames[drawing.frame->index];
        pane.is_3d = drawing.view == SS_VIEW_CLOUD && drawing.frame->depth;
        ss_orbit_world_to_clip(drawing.orbit, drawing.solve, drawing.frame->index,
                               (area.right - area.left) / fmaxf(area.bottom - area.top, 1), &pane.eye);
    }
    return pane;
}

static const SsGrid *warp_of(const SsPane *pane)
{
    return pane->drawing.frame && pane->drawing.original < 1 ? pane->drawing.frame->warp : NULL;
}

SsPoint ss_pane_from_clip(const SsPane *pane, float x, float y)
{
    const SsPoint pixel =
        warp_of(pane) ? ss_mesh_follow_back(warp_of(pane), (SsPoint){x, y}) : (SsPoint){x, y};
    return (SsPoint){ss_mix(pane->picture.left, pane->picture.right, pixel.x / (float)pane->clip.width),
                     ss_mix(pane->picture.top, pane->picture.bottom, pixel.y / (float)pane->clip.height)};
}

SsPoint ss_pane_to_clip(const SsPane *pane, SsPoint place)
{
    const SsBounds picture = pane->picture;
    const SsPoint pixel = {
        (place.x - picture.left) / fmaxf(picture.right - picture.left, 1) * (float)pane->clip.width,
        (place.y - picture.top) / fmaxf(picture.bottom - picture.top, 1) * (float)pane->clip.height};
    return warp_of(pane) ? ss_mesh_follow(warp_of(pane), pixel) : pixel;
}

bool ss_pane_project(const SsPane *pane, SsVector world, SsPoint *place)
{
    bool in_front;
    if (pane->is_3d) {
        graphene_vec4_t point;
        graphene_matrix_transform_vec4(&pane->eye, graphene_vec4_init(&point, world.x, world.y, world.z, 1),
                                       &point);
        const float away = graphene_vec4_get_w(&point);
        in_front = away > 1e-4F;
        *place = (SsPoint){
            ss_mix(pane->area.left, pane->area.right, (1 + graphene_vec4_get_x(&point) / away) / 2),
            ss_mix(pane->area.top, pane->area.bottom, (1 - graphene_vec4_get_y(&point) / away) / 2)};
    } else {
        const SsSighting seen = ss_camera_project(&pane->solved->camera, world);
        in_front = seen.in_front;
        *place = ss_pane_from_clip(pane, seen.x, seen.y);
    }
    return in_front && fabsf(place->x) + fabsf(place->y) < FARTHEST_PLACE;
}

/* In pieces, because a lens bends it and part of it may be behind the eye. */
void ss_pane_add_line(const SsPane *pane, cairo_t *painter, SsVector from, SsVector to)
{
    cairo_new_sub_path(painter);
    for (int i = 0; i <= LINE_PIECES; i++) {
        const float share = (float)i / LINE_PIECES;
        SsPoint place;
        if (ss_pane_project(pane,
                            (SsVector){ss_mix(from.x, to.x, share), ss_mix(from.y, to.y, share),
                                       ss_mix(from.z, to.z, share)},
                            &place)) {
            cairo_line_to(painter, (double)place.x, (double)place.y);
        } else {
            cairo_new_sub_path(painter);
        }
    }
}

float ss_pane_steps_along(const SsPane *pane, SsVector point, SsVector step, SsPoint drag)
{
    const float probe = 0.05F;
    SsPoint here;
    SsPoint there;
    if (!ss_pane_project(pane, point, &here) ||
        !ss_pane_project(pane, ss_vector_moved(point, (float[]){step.x, step.y, step.z}, probe), &there)) {
        return 0;
    }
    const SsPoint way = {(there.x - here.x) / probe, (there.y - here.y) / probe};
    /* A step that points at the eye must not race away. */
    return (drag.x * way.x + drag.y * way.y) / fmaxf(way.x * way.x + way.y * way.y, 100);
}

void ss_pane_plane(const SsPane *pane, SsVector directions[2])
{
    for (unsigned i = 0; i < 2; i++) {
        const SsVector v = pane->is_3d ? (SsVector){graphene_matrix_get_value(&pane->eye, 0, i),
                                                    graphene_matrix_get_value(&pane->eye, 1, i),
                                                    graphene_matrix_get_value(&pane->eye, 2, i)}
                                       : ss_rotate(pane->solved->camera.rotation,
                                                   (SsVector){(float)(i == 0), (float)(i == 1), 0});
        directions[i] = ss_vector_scaled(v, 1 / sqrtf(v.x * v.x + v.y * v.y + v.z * v.z));
    }
}
