/* Recorded series and grid meters: the parts of an SSP package that are not turbines. */
#ifndef DWT_SIGNALS_H
#define DWT_SIGNALS_H

#include "plant.h"

static void update_signals(const Plant *plant, double time, double *values);

#endif
