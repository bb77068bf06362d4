/*
 * A foreign solve holds another program's cameras as they were read. They are turned to our axes, but keep
 * their own names, lens models and units.
 */
#pragma once

#include "engine/base/error.h"
#include "engine/base/geometry.h"

typedef enum {
    SS_BEND_RATIONAL,   /* OpenCV's k1, k2, k3 over k4, k5, k6 */
    SS_BEND_FISHEYE,    /* k1 to k6, on the angle */
    SS_BEND_FIELD,      /* COLMAP's FOV model; k[0] is its angle */
    SS_BEND_UNDISTORTS, /* VisualSFM's, from the picture to the ray */
    SS_BEND_DIVISION,   /* our own */
    SS_BEND_UNIFIED,    /* the enhanced unified model: alpha and beta */
} SsBend;

typedef struct {
    SsSize size;     /* zero if the file does not say */
    double focal[2]; /* pixels; zero if the file does not say */
    double shift[2]; /* of the principal point from the picture's centre */
    SsBend bend;
    double k[6];
    double field_of_view; /* radians across, for a lens with neither size nor focal length */
} SsForeignLens;

typedef struct {
    char *name;  /* NULL if views go by time, or by order */
    double time; /* seconds or frames */
    bool is_solved;
    double rotation[9], position[3]; /* camera to world */
    SsForeignLens lens;
} SsForeignView;

typedef struct {
    int view, point;
    SsPoint place; /* pixels from the picture's centre, y down */
} SsForeignSighting;

typedef struct {
    GArray *views, *sightings;
    GArray *points; /* three doubles each */
    bool goes_by_time;
    bool lens_is_a_hint; /* it came in a file beside the poses, and may be another sensor's */
} SsForeignSolve;

SsForeignSolve *ss_foreign_new(void);
void ss_foreign_free(SsForeignSolve *solve);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsForeignSolve, ss_foreign_free)

/* A file or a folder, in any format that we know. */
SsForeignSolve *ss_foreign_read(const char *path, GError **error);
/* The paths of the files that make up that solve. */
GPtrArray *ss_foreign_files(const char *path);

static inline SsForeignView *ss_foreign_view(const SsForeignSolve *solve, guint index)
{
    return &g_array_index(solve->views, SsForeignView, index);
}

/* Makes a solve of pictures as they are stored into one of the upright pictures. It must not be mirrored. */
void ss_foreign_turn_upright(SsForeignSolve *solve, SsOrientation orientation);

/* For the readers. */

/* Takes the name over. A view whose numbers are no pose stays unsolved. */
void ss_foreign_add_view(SsForeignSolve *solve, SsForeignView view);

/* From x_camera = rotation * x_world + translation. */
void ss_foreign_view_from_world(SsForeignView *view, const double rotation[9], const double translation[3]);

/* For a camera that has y up and looks along -z. */
void ss_foreign_view_turn_over(SsForeignView *view);
