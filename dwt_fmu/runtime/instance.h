/* One running model, apart from any FMI version. Instances share nothing.
 * Functions that return int give 1 on success; on failure they log and change nothing. */
#ifndef DWT_INSTANCE_H
#define DWT_INSTANCE_H

#include "plant.h"

/* Bits, so that a function can name all the modes it may be called in. */
enum {
    INSTANTIATED = 1, INITIALISING = 2, STEPPING = 4, AT_EVENT = 8, INTEGRATING = 16,
    TERMINATED = 32, EXCHANGING = AT_EVENT | INTEGRATING, RUNNING = STEPPING | EXCHANGING,
    ANY_MODE = 63
};

typedef struct Instance Instance;

/* Each adapter keeps its host's logger here, and knows its real type. */
typedef struct Log {
    void (*write)(const struct Log *log, const char *name, const char *format);
    void (*logger)(void);
    void *environment;
} Log;

struct Instance {
    Log log;
    char *name;
    Plant plant;
    int exchanges_model, mode, stale;
    double time;
    double *values; /* by value reference */
};

static Instance *instance_new(Log log, const char *name, const char *guid, const char *location);
static void instance_free(Instance *instance);
static int instance_reset(Instance *instance);
static int refuse(const Instance *instance, const char *format, ...);

static int allowed(const Instance *instance, int modes, const char *function);
static int move_on(Instance *instance, int from, int to, const char *function);
static int set_reals(Instance *instance, const unsigned *references, size_t count,
                     const double *values);
static int get_reals(Instance *instance, const unsigned *references, size_t count, double *values);
static int only_reals(const Instance *instance, size_t count);
static int set_time(Instance *instance, double time);
static int do_step(Instance *instance, double time, double step);

/* A saved state is already its serialised form: `state_size` plain bytes. */
static size_t state_size(const Instance *instance);
static void save_state(const Instance *instance, unsigned char *bytes);
static int state_fits(const Instance *instance, const unsigned char *bytes, size_t size);
static void restore_state(Instance *instance, const unsigned char *bytes);

#endif
