/* The binary we ship: one for both FMI versions and for the Python package. */
#include "all.c"
#include "fmi1.c"
#include "series.c"
