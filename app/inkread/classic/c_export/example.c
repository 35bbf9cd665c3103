/* Build: gcc -std=c99 -O3 *.c -lm -o example
 *
 *   ./example               reads a character that it draws itself
 *   ./example picture.pgm   reads a binary PGM picture of one character
 *   ./example - < frames    reads raw frames of INKREAD_PIXELS bytes each
 *
 * Each prints a line for a character: its label, a tab and its chance. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "inkread.h"

#define MAX_PICTURE (640L * 480)

static uint8_t picture[MAX_PICTURE], frame[INKREAD_PIXELS];

static int answer(void)
{
    float chances[INKREAD_CLASSES];
    const int best = inkread_classify(frame, chances);
    printf("%s\t%.6f\n", inkread_labels[best], chances[best]);
    return 0;
}

static int fail(const char *name, const char *cause)
{
    fprintf(stderr, "%s: %s\n", name, cause);
    return 1;
}

static int read_own_drawing(void)
{
    enum { SIDE = 64 };
    for (int step = 0; step < 40; step++) { /* A bar and a slanted stem: a seven. */
        memset(&picture[(12 + step % 4) * SIDE + 18], 255, 28);
        memset(&picture[(12 + step) * SIDE + 42 - step * 2 / 5], 255, 4);
    }
    inkread_frame(picture, SIDE, SIDE, frame);
    return answer();
}

static int read_frames(void)
{
    size_t got;
    while ((got = fread(frame, 1, sizeof frame, stdin)) == sizeof frame) answer();
    return got ? fail("standard input", "it ends in the middle of a frame") : 0;
}

/* The next number of a PGM header, or 0 where there is none that we could use. */
static int header_number(FILE *file)
{
    int c = fgetc(file);
    long number = 0;
    for (int comment = 0; c != EOF && (comment || c == '#' || isspace(c)); c = fgetc(file)) {
        comment = c == '#' || (comment && c != '\n');
    }
    for (; isdigit(c) && number < 32767; c = fgetc(file)) number = number * 10 + c - '0';
    return number < 32767 ? (int)number : 0;
}

static int read_pgm(const char *name, FILE *file)
{
    if (fgetc(file) != 'P' || fgetc(file) != '5') return fail(name, "it is not a binary PGM picture");
    const int width = header_number(file), height = header_number(file), white = header_number(file);
    const long count = (long)width * height;
    if (count < 1 || count > MAX_PICTURE || white != 255) return fail(name, "it must be 8-bit, and 640 x 480 at most");
    if (fread(picture, 1, (size_t)count, file) != (size_t)count) return fail(name, "it is cut short");
    return inkread_frame(picture, width, height, frame) ? answer() : fail(name, "it holds no ink");
}

int main(int argc, char **argv)
{
    if (argc < 2) return read_own_drawing();
    if (strcmp(argv[1], "-") == 0) return read_frames();
    FILE *file = fopen(argv[1], "rb");
    if (!file) return fail(argv[1], "it cannot be opened");
    const int status = read_pgm(argv[1], file);
    fclose(file);
    return status;
}
