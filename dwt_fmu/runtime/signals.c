#include "signals.h"

static double signal_at(const Signal *signal, double time) {
    /* A master's clock is a sum of steps, and may fall a rounding error short of a row's start. */
    const double size = (double)signal->size, row = fmod(floor(time / signal->step + 1e-6), size);
    return signal->values[row >= 0.0 ? (size_t)row : row < 0.0 ? (size_t)(row + size) : 0];
}

static void update_signals(const Plant *plant, double time, double *values) {
    for (size_t i = 0; i < plant->signal_count; i++)
        values[plant->signals[i].output] = signal_at(&plant->signals[i], time);
    for (size_t i = 0; i < plant->meter_count; i++) {
        const Meter *meter = &plant->meters[i];
        const double shortfall = values[meter->demand] - values[meter->generation];
        values[meter->imported] = shortfall > 0.0 ? shortfall : 0.0;
        values[meter->exported] = shortfall < 0.0 ? -shortfall : 0.0;
    }
}
