/*
 * These are the everyday operations on images that live on a device, such as resizing, blurring and copying
 * to the host. A picture holds colour; "floats" are layers of any other numbers. Every function that returns
 * an image returns a new reference. Unless it says otherwise, a result holds as much of its picture as
 * follows from the input's area.
 */
#pragma once

#include "engine/base/size.h"
#include "kernels/device.h"

#include <glib.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsImage, ss_image_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsDevice, ss_device_unref)

/* Of its whole picture. */
SsSize ss_image_size(const SsImage *image);
SsPicture ss_picture_of(const SsImage *image);
/* A plane with no data for NULL. */
SsPlane ss_plane_of(const SsImage *image);

SsImage *ss_floats_new(SsDevice *device, SsSize size, int layers);
SsImage *ss_floats_filled(SsDevice *device, SsSize size, int layers, float value);
SsImage *ss_floats_in(SsDevice *device, SsSize size, SsArea area, int layers);
SsImage *ss_floats_like(const SsImage *image, int layers);
SsImage *ss_floats_zeroed_in(SsDevice *device, SsSize size, SsArea area, int layers);
SsImage *ss_picture_in(SsDevice *device, SsSize size, SsArea area, SsLevels levels);
SsImage *ss_picture_new(SsDevice *device, SsSize size, SsLevels levels);
SsImage *ss_picture_like(const SsImage *picture);
/* Cubic; or bilinear, as the paper has it. */
SsImage *ss_picture_enlarged(const SsImage *picture, SsSize size, bool bilinear);
SsImage *ss_picture_shrunk(SsImage *picture, SsSize size);
SsImage *ss_picture_brightness(const SsImage *picture);
SsImage *ss_picture_opponent(const SsImage *picture);

/* `outer` as in SsHalve. */
SsImage *ss_floats_halved(const SsImage *floats, float outer);
SsImage *ss_floats_blurred(const SsImage *floats, float sigma);
SsImage *ss_floats_transposed(const SsImage *floats);

/* Bilinear, after halving for as long as that fits. The first gives the whole picture. */
SsImage *ss_floats_resized(SsImage *floats, SsSize size);
SsImage *ss_floats_resized_in(SsImage *floats, SsSize size, SsArea area);
/* The same area of a picture of another size. */
SsImage *ss_floats_rescaled(SsImage *floats, SsSize size);
/* The largest value within an octagon; the smallest for a negative radius. */
SsImage *ss_floats_dilated(SsImage *floats, float radius);
/* The last layer is a weight, by which the others are multiplied. The result has those others,
 * divided again, and filled in smoothly where the weight is under 1. */
SsImage *ss_floats_without_holes(SsImage *weighted);
SsImage *ss_mask_empty(SsDevice *device, SsSize size);
/* `a` may be NULL. `gain` is on `b`. */
SsImage *ss_masks_united(const SsImage *a, const SsImage *b, float gain);
/* `cut` may be NULL. */
SsImage *ss_mask_without(SsImage *mask, const SsImage *cut);
SsImage *ss_mask_inverted(const SsImage *mask);
/* Copies what both hold of the picture. */
void ss_picture_paste(SsImage *picture, const SsImage *patch);
/* Borrows some of its layers. */
SsImage ss_image_layers(const SsImage *floats, int first, int count);
/* Borrows its pixels, as a whole image of its area's size. */
SsImage ss_image_local(const SsImage *image);
/* The way back: takes a new image of that size over, and gives it `like`'s place. */
SsImage *ss_image_placed(SsImage *local, const SsImage *like);
/* Of one layer's area; waits for the device. */
float ss_floats_mean(SsImage *floats, int layer);
/* For images that a launch's arguments point into. */
GPtrArray *ss_image_list_new(void);

/* Every layer's area, with no padding. The caller frees it. */
void *ss_image_read(const SsImage *image);
void ss_image_write(SsImage *image, const void *elements);

/* R, G, B and alpha for an sRGB screen, unpadded. A light table asks for tone mapping. The caller frees it.
 */
guint8 *ss_picture_read_for_screen(const SsImage *picture, const SsImage *light_table);

/* Drops `*slot` and takes over `image`. */
void ss_image_replace(SsImage **slot, SsImage *image);
