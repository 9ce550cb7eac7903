/* From the inputs and parameters to the outputs. Twin of engines/bank.py. */
#ifndef DWT_BANK_H
#define DWT_BANK_H

#include "plant.h"

/* `values` is indexed by value reference. Every output but the energy is written. */
static void update_banks(Plant *plant, double *values);

#endif
