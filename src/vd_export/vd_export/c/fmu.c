/* A chain as a co-simulation FMU. The value reference of a Real is its port. Integer 0 is the
 * status, and the next ones are the inputs' connections.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "fmi2.h"

enum { AUTOMATIC = -1, OFF, ON };
#define SLACK 1e-3       /* of a period, by which a master's rounded clock may be off */
#define LONGEST_TIME 9e9 /* s; the chain counts nanoseconds in 64 bits */

/* All that fmi2GetFMUstate saves. */
typedef struct {
    char guid[sizeof GUID];
    double start, reached;
    int status; /* of all the periods in the last communication step */
    int connections[INPUT_COUNT + 1];
    bool set[INPUT_COUNT + 1], spoken[INPUT_COUNT + 1]; /* by the master, and so that it counts */
    int told[INPUT_COUNT + NODE_COUNT]; /* the troubles that have been logged */
    Instance chain;
} State;

struct Slave {
    fmi2CallbackFunctions callbacks;
    char name[256];
    State state;
};

static fmi2Status tell(const fmi2CallbackFunctions *callbacks, const char *name, fmi2Status status,
                       const char *words) {
    const char *category = status == fmi2Error ? "logStatusError" : "logStatusWarning";
    if (callbacks->logger)
        callbacks->logger(callbacks->componentEnvironment, name, status, category, "%s", words);
    return status;
}

static fmi2Status refuse(Slave *slave, const char *words) {
    return slave ? tell(&slave->callbacks, slave->name, fmi2Error, words) : fmi2Error;
}

static void *allocate(const fmi2CallbackFunctions *callbacks, size_t size) {
    const bool offered = callbacks->allocateMemory && callbacks->freeMemory;
    return offered ? callbacks->allocateMemory(1, size) : calloc(1, size);
}

static void release(const fmi2CallbackFunctions *callbacks, void *memory) {
    const bool offered = callbacks->allocateMemory && callbacks->freeMemory;
    (offered ? callbacks->freeMemory : free)(memory);
}

/* Zero, or the nearest to it that the range allows. */
static double start_value(const Topic *topic, int field) {
    const Column *column = &COLUMNS[topic->column + field];
    return column->low > 0.0 ? column->low : column->high < 0.0 ? column->high : 0.0;
}

static void begin(State *state) {
    memset(state, 0, offsetof(State, chain));
    memcpy(state->guid, GUID, sizeof GUID);
    initialise(&state->chain);
    state->status = state->chain.status.all;
    for (int i = 0; i < INPUT_COUNT; i++) {
        state->connections[i] = CONNECTIONS[i];
        for (int field = 0; field < TOPICS[i].size; field++)
            port_of(&state->chain, &TOPICS[i])[FIELDS + field] = start_value(&TOPICS[i], field);
    }
}

/* An input that had no message yet has not failed, so its first one does not fade in. */
static void welcome(Memory *memory, int topic) {
    for (int i = 0; i < INLET_COUNT && !memory->boxes[topic].heard; i++)
        if (INLETS[i].topic == topic) memory->guards[i].fader.failed_at = -FADE_TIME;
}

/* A master holds its inputs, so each connected one counts as a new message in every period. */
static void mark_inputs(State *state) {
    for (int i = 0; i < INPUT_COUNT; i++) {
        double *message = port_of(&state->chain, &TOPICS[i]);
        state->spoken[i] |= state->set[i] && ZEROS_COUNT[i];
        for (int field = 0; field < TOPICS[i].size && !state->spoken[i]; field++)
            state->spoken[i] = message[FIELDS + field] != start_value(&TOPICS[i], field);
        const int connection = state->connections[i];
        message[FRESH] = connection == AUTOMATIC ? state->spoken[i] : connection == ON;
        if (message[FRESH]) welcome(memory_of(&state->chain), i);
    }
}

/* Name the value that is out of range, if there is one. */
static void describe_fault(char *words, size_t size, const Topic *topic, const double *row) {
    const int field = fault_in(topic, row);
    if (field == NONE) return;
    const Column *column = &COLUMNS[topic->column + field];
    snprintf(words, size, "%s is %g, outside %g to %g", PORT_NAMES[topic->port + FIELDS + field],
             row[field], column->low, column->high);
}

static void describe(char *words, size_t size, Instance *chain, int index, int trouble) {
    char cause[400] = "its step raised an exception";
    if (trouble & VD_REJECTED) {
        describe_fault(cause, sizeof cause, &TOPICS[index], port_of(chain, &TOPICS[index]) + FIELDS);
        snprintf(words, size, "is rejected: %s", cause);
    } else if (trouble & VD_FAULT) {
        const Span outlets = NODES[index - INPUT_COUNT].outlets;
        for (int i = outlets.end - 1; i >= outlets.first; i--)
            describe_fault(cause, sizeof cause, &TOPICS[OUTLETS[i].topic],
                           memory_of(chain)->values + OUTLETS[i].frame + FRAME_FIELDS);
        snprintf(words, size, "has failed: %s", cause);
    } else {
        snprintf(words, size, "%s", trouble & VD_LOST ? "has timed out" : "lacks an input that it needs");
    }
}

/* Log each kind of trouble of each input and node once. */
static fmi2Status log_troubles(Slave *slave) {
    State *state = &slave->state;
    const fmi2Status level = state->chain.status.all & VD_BROKEN ? fmi2Error : fmi2Warning;
    fmi2Status outcome = level == fmi2Error ? fmi2Error : fmi2OK;
    for (int i = 0; i < INPUT_COUNT + NODE_COUNT; i++) {
        const int status = i < INPUT_COUNT ? input_status(&state->chain)[i]
                                           : node_status(&state->chain)[i - INPUT_COUNT];
        if (!(status & ~state->told[i])) continue;
        char trouble[500], words[800];
        describe(trouble, sizeof trouble, &state->chain, i, status & ~state->told[i]);
        snprintf(words, sizeof words, "by t = %g s, %s %s", state->start + state->chain.time,
                 SUBJECT_NAMES[i], trouble);
        state->told[i] |= status;
        outcome = tell(&slave->callbacks, slave->name, level, words);
    }
    return outcome;
}

/* A forgotten wire would otherwise pass for a signal that is zero. */
static fmi2Status log_unset_inputs(Slave *slave) {
    fmi2Status outcome = fmi2OK;
    const State *state = &slave->state;
    for (int i = 0; i < INPUT_COUNT; i++) {
        if (state->set[i] || CONNECTIONS[i] != ON || state->connections[i] != ON) continue;
        char words[400];
        snprintf(words, sizeof words, "%s is needed but has not been set, so it reads as zero",
                 SUBJECT_NAMES[i]);
        outcome = tell(&slave->callbacks, slave->name, fmi2Warning, words);
    }
    return outcome;
}

const char *fmi2GetTypesPlatform(void) { return "default"; }
const char *fmi2GetVersion(void) { return "2.0"; }

Slave *fmi2Instantiate(const char *name, int type, const char *guid, const char *resources,
                       const fmi2CallbackFunctions *callbacks, int visible, int logging) {
    const fmi2CallbackFunctions none = {0};
    callbacks = callbacks ? callbacks : &none;
    name = name ? name : "";
    Slave *slave = NULL;
    if (type != fmi2CoSimulation)
        tell(callbacks, name, fmi2Error, "this FMU is for co-simulation only");
    else if (!guid || strcmp(guid, GUID))
        tell(callbacks, name, fmi2Error, "the GUID is that of another build of this FMU");
    else if (!(slave = allocate(callbacks, sizeof *slave)))
        tell(callbacks, name, fmi2Error, "there is not enough memory");
    if (!slave) return NULL;
    slave->callbacks = *callbacks;
    snprintf(slave->name, sizeof slave->name, "%s", name);
    begin(&slave->state);
    return slave;
}

void fmi2FreeInstance(Slave *slave) {
    if (slave) release(&slave->callbacks, slave);
}

fmi2Status fmi2SetupExperiment(Slave *slave, int has_tolerance, double tolerance, double start,
                               int has_stop, double stop) {
    if (!slave || !isfinite(start)) return refuse(slave, "the start time is not finite");
    slave->state.start = slave->state.reached = start;
    return fmi2OK;
}

fmi2Status fmi2Reset(Slave *slave) {
    if (slave) begin(&slave->state);
    return slave ? fmi2OK : fmi2Error;
}

/* A controller acts as soon as a period has begun. A plant moves once the period is over. */
fmi2Status fmi2DoStep(Slave *slave, double now, double length, int no_return) {
    if (!slave) return fmi2Error;
    State *state = &slave->state;
    const double period = (double)TICK / 1e9, end = now + length - state->start;
    if (!(length >= 0.0 && end < LONGEST_TIME))
        return refuse(slave, "a step must have a finite length that is not negative");
    if (!(now >= state->reached - period / 2))
        return refuse(slave, "a step cannot begin before the last one ended; restore a state first");
    state->reached = now + length;
    const double periods = HAS_PLANT ? floor(end / period + SLACK) : ceil(end / period - SLACK);
    fmi2Status outcome = state->chain.status.all & VD_BROKEN ? log_troubles(slave) : fmi2OK;
    const int64_t first = memory_of(&state->chain)->now / TICK;
    if (!first && periods > 0.0 && outcome == fmi2OK) outcome = log_unset_inputs(slave);
    for (int64_t count = first; count < (int64_t)periods && outcome != fmi2Error; count++) {
        mark_inputs(state);
        const int status = advance(&state->chain);
        state->status = count == first ? status : state->status | status;
        const fmi2Status logged = status == VD_OK ? fmi2OK : log_troubles(slave);
        outcome = logged > outcome ? logged : outcome;
    }
    return outcome;
}

static bool is_variable(fmi2ValueReference reference, size_t end) {
    return reference < end / sizeof(double) && PORT_NAMES[reference][0];
}

fmi2Status fmi2GetReal(Slave *slave, const fmi2ValueReference *references, size_t count,
                       double *values) {
    for (size_t i = 0; i < count; i++) {
        if (!slave || !is_variable(references[i], offsetof(Instance, time)))
            return refuse(slave, "no Real has this value reference");
        values[i] = ((double *)&slave->state.chain)[references[i]];
    }
    return fmi2OK;
}

fmi2Status fmi2SetReal(Slave *slave, const fmi2ValueReference *references, size_t count,
                       const double *values) {
    for (size_t i = 0; i < count; i++) {
        if (!slave || !is_variable(references[i], offsetof(Instance, out)))
            return refuse(slave, "no Real input has this value reference");
        ((double *)&slave->state.chain)[references[i]] = values[i];
        int input = 0;
        while (input + 1 < INPUT_COUNT && TOPICS[input + 1].port <= (int)references[i]) input++;
        slave->state.set[input] = true;
    }
    return fmi2OK;
}

fmi2Status fmi2GetInteger(Slave *slave, const fmi2ValueReference *references, size_t count,
                          int *values) {
    for (size_t i = 0; i < count; i++) {
        if (!slave || references[i] > INPUT_COUNT)
            return refuse(slave, "no Integer has this value reference");
        values[i] = references[i] ? slave->state.connections[references[i] - 1] : slave->state.status;
    }
    return fmi2OK;
}

fmi2Status fmi2SetInteger(Slave *slave, const fmi2ValueReference *references, size_t count,
                          const int *values) {
    for (size_t i = 0; i < count; i++) {
        if (!slave || !references[i] || references[i] > INPUT_COUNT)
            return refuse(slave, "no Integer parameter has this value reference");
        if (values[i] < AUTOMATIC || values[i] > ON)
            return refuse(slave, "`connected` must be 1, 0 or -1");
        slave->state.connections[references[i] - 1] = values[i];
    }
    return fmi2OK;
}

fmi2Status fmi2GetFMUstate(Slave *slave, State **saved) {
    if (!slave || !(*saved || (*saved = allocate(&slave->callbacks, sizeof(State)))))
        return refuse(slave, "there is not enough memory");
    memcpy(*saved, &slave->state, sizeof(State));
    return fmi2OK;
}

fmi2Status fmi2SetFMUstate(Slave *slave, const State *saved) {
    if (!slave || !saved) return refuse(slave, "there is no state to restore");
    memcpy(&slave->state, saved, sizeof(State));
    return fmi2OK;
}

fmi2Status fmi2FreeFMUstate(Slave *slave, State **saved) {
    if (!slave) return fmi2Error;
    if (saved && *saved) {
        release(&slave->callbacks, *saved);
        *saved = NULL;
    }
    return fmi2OK;
}

fmi2Status fmi2SerializedFMUstateSize(Slave *slave, const State *saved, size_t *size) {
    *size = sizeof(State);
    return fmi2OK;
}

fmi2Status fmi2SerializeFMUstate(Slave *slave, const State *saved, char *bytes, size_t size) {
    if (!saved || size < sizeof(State)) return refuse(slave, "the state does not fit");
    memcpy(bytes, saved, sizeof(State));
    return fmi2OK;
}

fmi2Status fmi2DeSerializeFMUstate(Slave *slave, const char *bytes, size_t size, State **saved) {
    if (size != sizeof(State) || memcmp(bytes, GUID, sizeof GUID))
        return refuse(slave, "this is not a state of this FMU");
    if (!slave || !(*saved = allocate(&slave->callbacks, sizeof(State))))
        return refuse(slave, "there is not enough memory");
    memcpy(*saved, bytes, sizeof(State));
    return fmi2OK;
}

fmi2Status fmi2GetRealStatus(Slave *slave, int kind, double *value) {
    enum { LAST_SUCCESSFUL_TIME = 2 };
    if (!slave || kind != LAST_SUCCESSFUL_TIME) return fmi2Discard;
    *value = slave->state.reached;
    return fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(Slave *slave, int kind, int *value) {
    enum { TERMINATED = 3 };
    if (kind != TERMINATED) return fmi2Discard;
    *value = false;
    return fmi2OK;
}

/* The standard wants every function to be there, even those with nothing to do. */
#define NOTHING_TO_DO(name, ...) \
    fmi2Status name(__VA_ARGS__) { return slave ? fmi2OK : fmi2Error; }
#define NO_SUCH_STATUS(name) \
    fmi2Status name(Slave *slave, int kind, void *value) { return fmi2Discard; }
#define NO_SUCH_VARIABLE(name)                                                               \
    fmi2Status name(Slave *slave, const fmi2ValueReference *at, size_t count, void *values) { \
        return count ? refuse(slave, "no variable has this type") : fmi2OK;                  \
    }
#define NOT_OFFERED(name) \
    fmi2Status name(Slave *slave) { return refuse(slave, #name " is not offered"); }

NOTHING_TO_DO(fmi2SetDebugLogging, Slave *slave, int on, size_t count, const char *const *categories)
NOTHING_TO_DO(fmi2EnterInitializationMode, Slave *slave)
NOTHING_TO_DO(fmi2ExitInitializationMode, Slave *slave)
NOTHING_TO_DO(fmi2Terminate, Slave *slave)
NO_SUCH_STATUS(fmi2GetStatus)
NO_SUCH_STATUS(fmi2GetIntegerStatus)
NO_SUCH_STATUS(fmi2GetStringStatus)
NO_SUCH_VARIABLE(fmi2GetBoolean)
NO_SUCH_VARIABLE(fmi2SetBoolean)
NO_SUCH_VARIABLE(fmi2GetString)
NO_SUCH_VARIABLE(fmi2SetString)
NOT_OFFERED(fmi2GetDirectionalDerivative)
NOT_OFFERED(fmi2SetRealInputDerivatives)
NOT_OFFERED(fmi2GetRealOutputDerivatives)
NOT_OFFERED(fmi2CancelStep)
