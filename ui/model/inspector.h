/*
 * The inspector finds the samples behind the pixel under the pointer, for the selected effect or else the
 * last one. It emits "changed".
 */
#pragma once

#include "engine/frames/provenance.h"
#include "ui/model/preview.h"

#define SS_TYPE_INSPECTOR (ss_inspector_get_type())
G_DECLARE_FINAL_TYPE(SsInspector, ss_inspector, SS, INSPECTOR, GObject)

SsInspector *ss_inspector_new(SsPreview *preview);

/* It does no work while it is off. */
void ss_inspector_set_on(SsInspector *self, bool is_on);

/* Both from 0 to 1. */
void ss_inspector_point_at(SsInspector *self, float u, float v);

/* SsSample; NULL while they are not known. */
const GArray *ss_inspector_samples(SsInspector *self);

/* What they come to, or why there are none. */
char *ss_inspector_describe(SsInspector *self);
