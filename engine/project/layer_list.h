/*
 * This module lists a project's layers together with everything else that moves, for people to choose from.
 */
#pragma once

#include "engine/project/project.h"

typedef struct {
    char *name;
    char *subject; /* as --subject takes it */
    int frame;     /* that the rectangle is on */
    SsBounds rectangle;
    SsWindow seen; /* from the first key on which it is seen to the last */
    SsWindow take;
    bool is_found; /* and so not the project's */
} SsListedLayer;

/* SsListedLayer, shot by shot. It finds the cameras if need be. */
GArray *ss_project_list_layers(const SsProject *project, SsScene *scene, const SsJob *job, GError **error);

/* Found layers are called "Mover 1" and so on, through the clip. 0 for any other name. */
int ss_found_layer_number(const char *name);
