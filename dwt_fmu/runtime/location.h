/* Finding and reading the plant file, from a location as hosts really spell it. */
#ifndef DWT_LOCATION_H
#define DWT_LOCATION_H

#include <stddef.h>

/* `location` is a file URI or a plain path, of the resources folder or of the unpacked FMU.
 * Returns the file's bytes, to be freed, or NULL. */
static unsigned char *read_plant_file(const char *location, size_t *size);

#endif
