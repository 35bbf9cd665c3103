/* A picture to a frame, for evenly lit paper. Leave this file out if you make frames yourself. */
#include <string.h>

#include "inkread.h"

/* Ink that differs from its paper by less than this is the sensor's noise. */
#define FAINTEST 24

static long histogram[256];
static uint8_t mark[INKREAD_BOX * INKREAD_BOX];

static int smaller(int a, int b) { return a < b ? a : b; }
static int larger(int a, int b) { return a > b ? a : b; }

static void count_levels(const uint8_t *pixels, long count)
{
    memset(histogram, 0, sizeof histogram);
    for (long i = 0; i < count; i++) histogram[pixels[i]]++;
}

/* The lowest level that more than `rank` of the counted pixels do not exceed. */
static int level_at(long rank)
{
    int level = 0;
    while (level < 255 && (rank -= histogram[level]) >= 0) level++;
    return level;
}

#if INKREAD_INK_PERCENT
static int otsu_level(void)
{
    float total = 0.0f, below = 0.0f, count = 0.0f, widest = 0.0f;
    int best = 0;
    for (int level = 0; level < 256; level++) total += (float)level * histogram[level];
    for (int level = 0; level < 255; level++) {
        count += histogram[level];
        below += (float)level * histogram[level];
        if (count == 0.0f || count == INKREAD_PIXELS) continue;
        const float apart = (total - below) / (INKREAD_PIXELS - count) - below / count;
        const float spread = count * (INKREAD_PIXELS - count) * apart * apart;
        if (spread > widest) widest = spread, best = level;
    }
    return best;
}

/* The strongest share of the frame is ink, but nothing weaker than Otsu's threshold. */
static void binarise(uint8_t *frame)
{
    count_levels(frame, INKREAD_PIXELS);
    const int limit = larger(level_at(INKREAD_PIXELS * (100L - INKREAD_INK_PERCENT) / 100) - 1, otsu_level());
    for (int i = 0; i < INKREAD_PIXELS; i++) frame[i] = frame[i] > limit ? 255 : 0;
}
#endif

/* Copies `mark` into the frame at full contrast, with its centre of mass in the middle. */
static void centre(int columns, int rows, uint8_t *frame)
{
    long mass = 0, moment_x = 0, moment_y = 0;
    int peak = 1;
    for (int i = 0; i < rows * columns; i++) {
        mass += mark[i];
        moment_x += (long)mark[i] * (i % columns);
        moment_y += (long)mark[i] * (i / columns);
        peak = larger(peak, mark[i]);
    }
    if (mass == 0) return;
    const int left = smaller(larger((int)(INKREAD_SIDE / 2.0f - (float)moment_x / mass), 0), INKREAD_SIDE - columns);
    const int top = smaller(larger((int)(INKREAD_SIDE / 2.0f - (float)moment_y / mass), 0), INKREAD_SIDE - rows);
    for (int i = 0; i < rows * columns; i++) {
        frame[(top + i / columns) * INKREAD_SIDE + left + i % columns] = (uint8_t)(mark[i] * 255L / peak);
    }
}

int inkread_frame(const uint8_t *picture, int width, int height, uint8_t frame[INKREAD_PIXELS])
{
    memset(frame, 0, INKREAD_PIXELS);
    if (width < 1 || height < 1) return 0;
    const long count = (long)width * height;
    count_levels(picture, count);
    const int paper = level_at(count / 2), darker = paper - level_at(0), lighter = level_at(count - 1) - paper;
    const int sign = darker > lighter ? -1 : 1, faint = larger(darker, lighter) / 4;
    if (larger(darker, lighter) < FAINTEST) return 0;

    int left = width, right = 0, top = height, bottom = 0;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            if (sign * (picture[(long)y * width + x] - paper) <= faint) continue;
            left = smaller(left, x), right = larger(right, x + 1);
            top = smaller(top, y), bottom = larger(bottom, y + 1);
        }
    }
    const long across = right - left, down = bottom - top, size = larger(right - left, bottom - top);
    const int columns = larger(1, (int)((across * INKREAD_BOX + size / 2) / size));
    const int rows = larger(1, (int)((down * INKREAD_BOX + size / 2) / size));
    /* Each pixel is the mean of a window a little larger than its share, which widens a fine pen. */
    const int reach = (int)(size / (4 * INKREAD_BOX));
    for (int i = 0; i < rows * columns; i++) {
        const int x0 = larger(left, left + (int)(i % columns * across / columns) - reach);
        const int y0 = larger(top, top + (int)(i / columns * down / rows) - reach);
        const int x1 = smaller(right, left + (int)(((i % columns + 1) * across + columns - 1) / columns) + reach);
        const int y1 = smaller(bottom, top + (int)(((i / columns + 1) * down + rows - 1) / rows) + reach);
        long sum = 0;
        for (int y = y0; y < y1; y++) {
            for (int x = x0; x < x1; x++) {
                const int ink = sign * (picture[(long)y * width + x] - paper);
                if (ink > faint) sum += ink;
            }
        }
        mark[i] = (uint8_t)(sum / ((long)(x1 - x0) * (y1 - y0)));
    }
    centre(columns, rows, frame);
#if INKREAD_INK_PERCENT
    binarise(frame);
#endif
    return 1;
}
