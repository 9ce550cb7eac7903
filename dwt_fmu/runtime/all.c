/* The FMI 2.0 runtime as one unit: the only file a host compiles to rebuild the FMU. */
#if defined(_WIN32) && !defined(_CRT_SECURE_NO_WARNINGS)
#define _CRT_SECURE_NO_WARNINGS
#endif

#include "bank.c"
#include "fmi2.c"
#include "gusts.c"
#include "instance.c"
#include "location.c"
#include "plant.c"
#include "signals.c"
