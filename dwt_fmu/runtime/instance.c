#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bank.h"
#include "instance.h"
#include "location.h"
#include "signals.h"

#define LONGEST_STEP 1e100 /* s; no total can overflow */

/* Hosts read a message as a printf format in which '#' starts a value reference, and EnergyPlus
 * formats it into 1000 bytes. So it is kept short, with both signs doubled. */
static int refuse(const Instance *instance, const char *format, ...) {
    char text[400], escaped[2 * sizeof text];
    size_t length = 0;
    va_list arguments;
    if (!instance || !instance->log.logger) return 0;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (const char *c = text; *c; c++) {
        if (*c == '%' || *c == '#') escaped[length++] = *c;
        escaped[length++] = (unsigned char)*c < ' ' ? ' ' : *c;
    }
    escaped[length] = '\0';
    instance->log.write(&instance->log, instance->name ? instance->name : "", escaped);
    return 0;
}

static int load(Instance *instance, const char *name, const char *guid, const char *location) {
    size_t size = 0;
    if (!name || !*name) return refuse(instance, "The instance needs a name.");
    instance->name = malloc(strlen(name) + 1);
    if (!instance->name) return refuse(instance, "Out of memory.");
    memcpy(instance->name, name, strlen(name) + 1);
    if (!location) return refuse(instance, "The host gave no location for resources/plant.bin.");
    unsigned char *bytes = read_plant_file(location, &size);
    if (!bytes) return refuse(instance, "Cannot open resources/plant.bin at %s", location);
    const char *fault = plant_parse(&instance->plant, bytes, size);
    free(bytes);
    if (fault) return refuse(instance, "Cannot use resources/plant.bin: %s.", fault);
    if (!guid || strcmp(guid, instance->plant.guid) != 0)
        return refuse(instance, "Wrong GUID: this FMU's is %s, and the host gave %s",
                      instance->plant.guid, guid ? guid : "none");
    instance->values = calloc(instance->plant.slots, sizeof(double));
    return instance->values ? instance_reset(instance) : refuse(instance, "Out of memory.");
}

static Instance *instance_new(Log log, const char *name, const char *guid, const char *location) {
    Instance *instance = calloc(1, sizeof *instance);
    if (!instance) return NULL;
    instance->log = log;
    if (load(instance, name, guid, location)) return instance;
    instance_free(instance);
    return NULL;
}

static void instance_free(Instance *instance) {
    if (!instance) return;
    plant_free(&instance->plant);
    free(instance->values);
    free(instance->name);
    free(instance);
}

static int instance_reset(Instance *instance) {
    if (!instance) return 0;
    for (size_t slot = 1; slot < instance->plant.slots; slot++)
        instance->values[slot] = instance->plant.variables[slot].start;
    instance->mode = INSTANTIATED;
    instance->time = 0.0;
    instance->stale = 1;
    return 1;
}

static const char *mode_name(int mode) {
    switch (mode) {
    case INSTANTIATED: return "before initialisation";
    case INITIALISING: return "during initialisation";
    case STEPPING: return "between co-simulation steps";
    case AT_EVENT: return "in event mode";
    case INTEGRATING: return "in continuous-time mode";
    default: return "after termination";
    }
}

static int allowed(const Instance *instance, int modes, const char *function) {
    if (!instance) return 0;
    if (instance->mode & modes) return 1;
    return refuse(instance, "%s cannot be called %s.", function, mode_name(instance->mode));
}

static int move_on(Instance *instance, int from, int to, const char *function) {
    if (!allowed(instance, from, function)) return 0;
    instance->mode = to;
    return 1;
}

static int known(const Instance *instance, const unsigned *references, size_t count,
                 const double *values) {
    if (!instance) return 0;
    if (count && (!references || !values)) return refuse(instance, "An array is missing.");
    for (size_t i = 0; i < count; i++)
        if (references[i] == 0 || references[i] >= instance->plant.slots)
            return refuse(instance, "No variable has the value reference %u.", references[i]);
    return 1;
}

static int possible(const Instance *instance, size_t slot, double value) {
    const Variable *v = &instance->plant.variables[slot];
    if (!isfinite(value)) return refuse(instance, "%s must be a finite number.", v->name);
    if (value < v->least)
        return refuse(instance, "%s = %g is below its minimum of %g.", v->name, value, v->least);
    if (value > v->most)
        return refuse(instance, "%s = %g is above its maximum of %g.", v->name, value, v->most);
    return 1;
}

static int is_total(const Instance *instance, unsigned reference) {
    for (size_t i = 0; i < instance->plant.total_count; i++)
        if (instance->plant.totals[i].total == reference) return 1;
    return 0;
}

static int set_reals(Instance *instance, const unsigned *references, size_t count,
                     const double *values) {
    if (!allowed(instance, ANY_MODE & ~TERMINATED, "SetReal")) return 0;
    if (!known(instance, references, count, values)) return 0;
    for (size_t i = 0; i < count; i++) {
        const Variable *v = &instance->plant.variables[references[i]];
        const int start_value = is_total(instance, references[i]) && instance->mode != STEPPING;
        if (v->causality == OUTPUT && !start_value)
            return refuse(instance, "%s is an output and cannot be set.", v->name);
        if (!possible(instance, references[i], values[i])) return 0;
    }
    for (size_t i = 0; i < count; i++) {
        if (instance->values[references[i]] != values[i] && !is_total(instance, references[i]))
            instance->stale = 1;
        instance->values[references[i]] = values[i];
    }
    return 1;
}

static void refresh(Instance *instance) {
    if (instance->stale) update_banks(&instance->plant, instance->values);
    update_signals(&instance->plant, instance->time, instance->values);
    instance->stale = 0;
}

static int get_reals(Instance *instance, const unsigned *references, size_t count, double *values) {
    if (!known(instance, references, count, values)) return 0;
    refresh(instance);
    for (size_t i = 0; i < count; i++) values[i] = instance->values[references[i]];
    return 1;
}

static int only_reals(const Instance *instance, size_t count) {
    if (instance && count == 0) return 1;
    return refuse(instance, "Every variable of this FMU is of type Real.");
}

static int set_time(Instance *instance, double time) {
    if (!isfinite(time)) return refuse(instance, "The time must be a finite number.");
    instance->time = time;
    return 1;
}

static int do_step(Instance *instance, double time, double step) {
    if (!allowed(instance, STEPPING, "DoStep")) return 0;
    refresh(instance);
    if (!(step >= 0.0 && step <= LONGEST_STEP))
        return refuse(instance, "The step size must be finite and not negative; it is %g.", step);
    if (!set_time(instance, time + step)) return 0;
    for (size_t i = 0; i < instance->plant.total_count; i++) {
        const Total *total = &instance->plant.totals[i];
        instance->values[total->total] += instance->values[total->rate] * step;
    }
    return 1;
}

/* The values follow this header. `seal` is the checksum of everything after itself. */
typedef struct {
    uint32_t seal, plant;
    int32_t exchanges_model, mode;
    double time;
} StateHeader;

static size_t state_size(const Instance *instance) {
    return sizeof(StateHeader) + instance->plant.slots * sizeof(double);
}

static uint32_t seal_of(const unsigned char *bytes, size_t size) {
    return crc32_of(bytes + sizeof(uint32_t), size - sizeof(uint32_t));
}

static void save_state(const Instance *instance, unsigned char *bytes) {
    StateHeader header = {0, instance->plant.checksum, instance->exchanges_model, instance->mode,
                          instance->time};
    memcpy(bytes, &header, sizeof header);
    memcpy(bytes + sizeof header, instance->values, state_size(instance) - sizeof header);
    header.seal = seal_of(bytes, state_size(instance));
    memcpy(bytes, &header, sizeof header);
}

static int state_fits(const Instance *instance, const unsigned char *bytes, size_t size) {
    StateHeader header;
    if (!bytes || size < sizeof header) return refuse(instance, "The state is missing or cut short.");
    memcpy(&header, bytes, sizeof header);
    if (header.plant != instance->plant.checksum ||
        header.exchanges_model != instance->exchanges_model)
        return refuse(instance, "The state is of another model or interface.");
    if (size != state_size(instance) || header.seal != seal_of(bytes, size))
        return refuse(instance, "The state is cut short or damaged.");
    return 1;
}

static void restore_state(Instance *instance, const unsigned char *bytes) {
    StateHeader header;
    memcpy(&header, bytes, sizeof header);
    memcpy(instance->values, bytes + sizeof header, state_size(instance) - sizeof header);
    instance->mode = header.mode;
    instance->time = header.time;
    instance->stale = 1;
}
