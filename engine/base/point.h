/* A place in a picture. */
#pragma once

typedef struct {
    float x, y;
} SsPoint;
