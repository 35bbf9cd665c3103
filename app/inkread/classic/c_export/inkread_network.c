#include <math.h>

#include "inkread.h"

#if INKREAD_INT8
typedef int8_t weight_t;
#else
typedef float weight_t;
#endif

enum activation { NONE, RELU, SIGMOID };

/* A square convolution, its activation and its max-pool. A dense layer is a convolution as large as its input.
 * Values lie as [row][column][channel], and weights as [row][column][input channel][output channel]. */
struct layer {
    int in_side, in_channels, out_side, out_channels, kernel, stride, padding, pool;
    enum activation activation;
    const weight_t *weights;
    const float *scales; /* For int8: one for each output channel. */
    const float *biases;
};

#include "inkread_weights.h"

const char *const inkread_labels[INKREAD_CLASSES] = INKREAD_LABELS;

static float buffer_a[BUFFER_A], buffer_b[BUFFER_B], sums[WIDEST];

/* Fills `sums` with every output channel for the window whose corner is at (top, left). */
static void convolve(const struct layer *layer, const float *in, int top, int left)
{
    const int inputs = layer->in_channels, outputs = layer->out_channels;
    for (int o = 0; o < outputs; o++) sums[o] = 0.0f;
    for (int y = 0; y < layer->kernel; y++) {
        if (top + y < 0 || top + y >= layer->in_side) continue;
        for (int x = 0; x < layer->kernel; x++) {
            if (left + x < 0 || left + x >= layer->in_side) continue;
            const float *values = in + ((top + y) * layer->in_side + left + x) * inputs;
            const weight_t *restrict weights = layer->weights + (long)(y * layer->kernel + x) * inputs * outputs;
            for (int i = 0; i < inputs; i++, weights += outputs) {
                const float value = values[i];
                if (value == 0.0f) continue; /* Most are: paper, or cut off by a ReLU. */
                for (int o = 0; o < outputs; o++) sums[o] += value * weights[o];
            }
        }
    }
}

/* Pools as it goes, so that the larger picture before the pool is never stored. */
static void run_layer(const struct layer *layer, const float *in, float *out)
{
    const int pool = layer->pool, outputs = layer->out_channels;
    for (int cell = 0; cell < layer->out_side * layer->out_side; cell++, out += outputs) {
        for (int part = 0; part < pool * pool; part++) {
            const int row = cell / layer->out_side * pool + part / pool;
            const int column = cell % layer->out_side * pool + part % pool;
            convolve(layer, in, row * layer->stride - layer->padding, column * layer->stride - layer->padding);
            for (int o = 0; o < outputs; o++) {
                if (part == 0 || sums[o] > out[o]) out[o] = sums[o];
            }
        }
        for (int o = 0; o < outputs; o++) {
            float value = (layer->scales ? out[o] * layer->scales[o] : out[o]) + layer->biases[o];
            if (layer->activation == RELU && value < 0.0f) value = 0.0f;
            if (layer->activation == SIGMOID) value = 1.0f / (1.0f + expf(-value));
            out[o] = value;
        }
    }
}

int inkread_classify(const uint8_t frame[INKREAD_PIXELS], float *chances)
{
    float *in = buffer_b, *out = buffer_a;
    for (int i = 0; i < INKREAD_PIXELS; i++) in[i] = frame[i] / 255.0f;
    for (unsigned n = 0; n < sizeof LAYERS / sizeof LAYERS[0]; n++) {
        float *const written = out;
        run_layer(&LAYERS[n], in, out);
        out = in;
        in = written;
    }
    int best = 0;
    for (int c = 1; c < INKREAD_CLASSES; c++) {
        if (in[c] > in[best]) best = c;
    }
    if (chances) {
        float total = 0.0f;
        for (int c = 0; c < INKREAD_CLASSES; c++) total += chances[c] = expf((in[c] - in[best]) / INKREAD_TEMPERATURE);
        for (int c = 0; c < INKREAD_CLASSES; c++) chances[c] /= total;
    }
    return best;
}
