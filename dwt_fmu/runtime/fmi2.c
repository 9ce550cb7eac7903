/* FMI 2.0, co-simulation and model exchange. The one state is the energy; power is its derivative. */
#include <stdlib.h>
#include <string.h>

#include "export.h"
#include "instance.h"
#ifndef fmi2FunctionTypes_h
#include "fmi2_types.h"
#endif

/* A host that compiles the sources into itself may ask for a prefix on every function. */
#ifdef FMI2_FUNCTION_PREFIX
#define DWT_PASTE(a, b) a##b
#define DWT_JOIN(a, b) DWT_PASTE(a, b)
#define FMI2(type, name) DWT_EXPORT type DWT_JOIN(FMI2_FUNCTION_PREFIX, fmi2##name)
#else
#define FMI2(type, name) DWT_EXPORT type fmi2##name
#endif

static fmi2Status status2(int done) { return done ? fmi2OK : fmi2Error; }

static void write_log2(const Log *log, const char *name, const char *format) {
    ((fmi2CallbackLogger)log->logger)(log->environment, name, fmi2Error, "logStatusError", format);
}

static fmi2Status not_offered(void *c, const char *what) {
    return status2(refuse(c, "This FMU does not offer %s.", what));
}

FMI2(const char *, GetTypesPlatform)(void) { return "default"; }
FMI2(const char *, GetVersion)(void) { return "2.0"; }

/* Only errors are logged, and those always. */
FMI2(fmi2Status, SetDebugLogging)(void *c, int on, size_t count, const char *const categories[]) {
    (void)on, (void)count, (void)categories;
    return status2(c != NULL);
}

FMI2(void *, Instantiate)(const char *name, fmi2Type type, const char *guid, const char *location,
                          const fmi2CallbackFunctions *functions, int visible, int logging) {
    Log log = {write_log2, NULL, NULL};
    (void)visible, (void)logging;
    if (functions) {
        log.logger = (void (*)(void))functions->logger;
        log.environment = functions->componentEnvironment;
    }
    Instance *instance = instance_new(log, name, guid, location);
    if (instance) instance->exchanges_model = type == fmi2ModelExchange;
    return instance;
}

FMI2(void, FreeInstance)(void *c) { instance_free(c); }

FMI2(fmi2Status, SetupExperiment)(void *c, int has_tolerance, double tolerance, double start,
                                  int has_stop, double stop) {
    (void)has_tolerance, (void)tolerance, (void)has_stop, (void)stop;
    return status2(allowed(c, INSTANTIATED, "SetupExperiment") && set_time(c, start));
}

FMI2(fmi2Status, EnterInitializationMode)(void *c) {
    return status2(move_on(c, INSTANTIATED, INITIALISING, "EnterInitializationMode"));
}

FMI2(fmi2Status, ExitInitializationMode)(void *c) {
    const int next = c && ((Instance *)c)->exchanges_model ? AT_EVENT : STEPPING;
    return status2(move_on(c, INITIALISING, next, "ExitInitializationMode"));
}

FMI2(fmi2Status, Terminate)(void *c) { return status2(move_on(c, RUNNING, TERMINATED, "Terminate")); }
FMI2(fmi2Status, Reset)(void *c) { return status2(instance_reset(c)); }

FMI2(fmi2Status, GetReal)(void *c, const unsigned references[], size_t count, double values[]) {
    return status2(get_reals(c, references, count, values));
}

FMI2(fmi2Status, SetReal)(void *c, const unsigned references[], size_t count, const double values[]) {
    return status2(set_reals(c, references, count, values));
}

#define NO_SUCH_TYPE2(name, type)                                                              \
    FMI2(fmi2Status, name)(void *c, const unsigned references[], size_t count, type values[]) { \
        (void)references, (void)values;                                                        \
        return status2(only_reals(c, count));                                                  \
    }
NO_SUCH_TYPE2(GetInteger, int)
NO_SUCH_TYPE2(GetBoolean, int)
NO_SUCH_TYPE2(GetString, const char *)
NO_SUCH_TYPE2(SetInteger, const int)
NO_SUCH_TYPE2(SetBoolean, const int)
NO_SUCH_TYPE2(SetString, const char *const)

/* Saved states */

typedef struct {
    size_t size;
    unsigned char bytes[];
} SavedState;

static SavedState *new_state(const Instance *instance) {
    SavedState *state = malloc(sizeof *state + state_size(instance));
    if (state) state->size = state_size(instance);
    else refuse(instance, "Out of memory.");
    return state;
}

static int own_state(const Instance *instance, const SavedState *state) {
    return instance && state_fits(instance, state ? state->bytes : NULL, state ? state->size : 0);
}

FMI2(fmi2Status, GetFMUstate)(void *c, void **state) {
    if (!c || !state || (*state && !own_state(c, *state))) return fmi2Error;
    if (!*state) *state = new_state(c);
    if (*state) save_state(c, ((SavedState *)*state)->bytes);
    return status2(*state != NULL);
}

FMI2(fmi2Status, SetFMUstate)(void *c, void *state) {
    if (!own_state(c, state)) return fmi2Error;
    restore_state(c, ((SavedState *)state)->bytes);
    return fmi2OK;
}

FMI2(fmi2Status, FreeFMUstate)(void *c, void **state) {
    if (state) {
        free(*state);
        *state = NULL;
    }
    return status2(c != NULL);
}

FMI2(fmi2Status, SerializedFMUstateSize)(void *c, void *state, size_t *size) {
    if (!size || !own_state(c, state)) return fmi2Error;
    *size = state_size(c);
    return fmi2OK;
}

FMI2(fmi2Status, SerializeFMUstate)(void *c, void *state, char bytes[], size_t size) {
    if (!own_state(c, state)) return fmi2Error;
    if (!bytes || size < state_size(c)) return status2(refuse(c, "The state's buffer is too small."));
    memcpy(bytes, ((SavedState *)state)->bytes, state_size(c));
    return fmi2OK;
}

FMI2(fmi2Status, DeSerializeFMUstate)(void *c, const char bytes[], size_t size, void **state) {
    if (!c || !state || !state_fits(c, (const unsigned char *)bytes, size)) return fmi2Error;
    SavedState *copy = new_state(c);
    if (!copy) return fmi2Error;
    memcpy(copy->bytes, bytes, size);
    *state = copy;
    return fmi2OK;
}

FMI2(fmi2Status, GetDirectionalDerivative)(void *c, const unsigned unknowns[], size_t unknown_count,
                                           const unsigned knowns[], size_t known_count,
                                           const double seed[], double result[]) {
    (void)unknowns, (void)unknown_count, (void)knowns, (void)known_count, (void)seed, (void)result;
    return not_offered(c, "directional derivatives");
}

/* Model exchange */

static const unsigned THE_STATE[] = {ENERGY}, THE_DERIVATIVE[] = {POWER};

static int one_state(const Instance *instance, size_t count, const char *function) {
    if (!allowed(instance, INITIALISING | EXCHANGING | TERMINATED, function)) return 0;
    return count == 1 || refuse(instance, "%s: this FMU has one state, the energy.", function);
}

FMI2(fmi2Status, EnterEventMode)(void *c) {
    return status2(move_on(c, EXCHANGING, AT_EVENT, "EnterEventMode"));
}

FMI2(fmi2Status, NewDiscreteStates)(void *c, fmi2EventInfo *events) {
    if (!events || !allowed(c, AT_EVENT, "NewDiscreteStates")) return fmi2Error;
    memset(events, 0, sizeof *events);
    return fmi2OK;
}

FMI2(fmi2Status, EnterContinuousTimeMode)(void *c) {
    return status2(move_on(c, AT_EVENT, INTEGRATING, "EnterContinuousTimeMode"));
}

FMI2(fmi2Status, CompletedIntegratorStep)(void *c, int final, int *event, int *stop) {
    (void)final;
    if (!event || !stop || !allowed(c, EXCHANGING, "CompletedIntegratorStep")) return fmi2Error;
    *event = *stop = 0;
    return fmi2OK;
}

FMI2(fmi2Status, SetTime)(void *c, double time) {
    return status2(allowed(c, INSTANTIATED | INITIALISING | EXCHANGING, "SetTime") && set_time(c, time));
}

FMI2(fmi2Status, SetContinuousStates)(void *c, const double states[], size_t count) {
    return status2(one_state(c, count, "SetContinuousStates") && set_reals(c, THE_STATE, 1, states));
}

FMI2(fmi2Status, GetContinuousStates)(void *c, double states[], size_t count) {
    return status2(one_state(c, count, "GetContinuousStates") && get_reals(c, THE_STATE, 1, states));
}

FMI2(fmi2Status, GetDerivatives)(void *c, double rates[], size_t count) {
    return status2(one_state(c, count, "GetDerivatives") && get_reals(c, THE_DERIVATIVE, 1, rates));
}

FMI2(fmi2Status, GetEventIndicators)(void *c, double indicators[], size_t count) {
    (void)indicators;
    return c && count == 0 ? fmi2OK : not_offered(c, "event indicators");
}

FMI2(fmi2Status, GetNominalsOfContinuousStates)(void *c, double nominals[], size_t count) {
    if (!c || !nominals || count != 1) return status2(refuse(c, "This FMU has one state."));
    nominals[0] = 1.0;
    return fmi2OK;
}

/* Co-simulation */

FMI2(fmi2Status, DoStep)(void *c, double time, double step, int final) {
    (void)final;
    return status2(do_step(c, time, step));
}

FMI2(fmi2Status, CancelStep)(void *c) { return not_offered(c, "asynchronous steps"); }

FMI2(fmi2Status, SetRealInputDerivatives)(void *c, const unsigned references[], size_t count,
                                          const int orders[], const double values[]) {
    (void)references, (void)orders, (void)values;
    return c && count == 0 ? fmi2OK : not_offered(c, "input derivatives");
}

FMI2(fmi2Status, GetRealOutputDerivatives)(void *c, const unsigned references[], size_t count,
                                           const int orders[], double values[]) {
    (void)references, (void)orders, (void)values;
    return c && count == 0 ? fmi2OK : not_offered(c, "output derivatives");
}

FMI2(fmi2Status, GetRealStatus)(void *c, fmi2StatusKind kind, double *value) {
    if (!c || !value) return fmi2Error;
    if (kind != fmi2LastSuccessfulTime) return fmi2Discard;
    *value = ((Instance *)c)->time;
    return fmi2OK;
}

FMI2(fmi2Status, GetBooleanStatus)(void *c, fmi2StatusKind kind, int *value) {
    if (!c || !value) return fmi2Error;
    if (kind != fmi2Terminated) return fmi2Discard;
    *value = 0;
    return fmi2OK;
}

#define NO_SUCH_STATUS2(name, type)                                     \
    FMI2(fmi2Status, name)(void *c, fmi2StatusKind kind, type *value) { \
        (void)kind, (void)value;                                        \
        return c ? fmi2Discard : fmi2Error;                             \
    }
NO_SUCH_STATUS2(GetStatus, fmi2Status)
NO_SUCH_STATUS2(GetIntegerStatus, int)
NO_SUCH_STATUS2(GetStringStatus, const char *)
