/* Reads one handwritten character. C99, static buffers, no heap; so one call at a time. */
#ifndef INKREAD_H
#define INKREAD_H

#include <stdint.h>

#include "inkread_model.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A frame is the network's input, row by row: 0 is paper and 255 is ink. */
#define INKREAD_PIXELS (INKREAD_SIDE * INKREAD_SIDE)

/* The text of each class. "" means that the ink is no character. */
extern const char *const inkread_labels[INKREAD_CLASSES];

/* Crops, scales and centres a grey picture of one character, of either polarity. Returns 0 if it holds no ink. */
int inkread_frame(const uint8_t *picture, int width, int height, uint8_t frame[INKREAD_PIXELS]);

/* Returns the likeliest class. `chances` takes INKREAD_CLASSES values that sum to 1, and may be NULL. */
int inkread_classify(const uint8_t frame[INKREAD_PIXELS], float *chances);

#ifdef __cplusplus
}
#endif

#endif
