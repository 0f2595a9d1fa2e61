/* Steps the nodes of a chain in the order of a scenario, and stands them down as
 * vd_core/ros/realtime.py does.
 */

typedef struct {
    bool has_run, reset_due;
} Progress;

/* The instance's private part. It holds no pointer, so an instance can be copied. */
typedef struct {
    int64_t now;
    bool broken;
    Mailbox boxes[TOPIC_COUNT];
    Guard guards[INLET_COUNT + 1]; /* C has no empty arrays */
    Fader faders[OUTLET_COUNT + 1];
    Progress progress[NODE_COUNT];
    double values[VALUE_COUNT]; /* the configurations come last */
} Memory;

_Static_assert(sizeof(Memory) <= sizeof(((Instance *)0)->memory), "the instance is too small");

static Memory *memory_of(Instance *self) { return (Memory *)self->memory; }
static double *port_of(Instance *self, const Topic *topic) { return (double *)self + topic->port; }
static int32_t *input_status(Instance *self) { return (int32_t *)&self->status.in; }
static int32_t *node_status(Instance *self) { return (int32_t *)&self->status.nodes; }

static void unpack(Memory *memory, Span runs) {
    for (int i = runs.first; i < runs.end; i++)
        memcpy(memory->values + RUNS[i].place, BYTES + (size_t)RUNS[i].source * sizeof(double),
               (size_t)RUNS[i].count * sizeof(double));
}

static void send(Instance *self, const Outlet *outlet) {
    Memory *memory = memory_of(self);
    const Topic *topic = &TOPICS[outlet->topic];
    const double *row = memory->values + outlet->fader;
    double *message = port_of(self, topic);
    memory->boxes[outlet->topic] = (Mailbox){memory->now, true};
    copy_row(memory->values + topic->row, row, topic->size);
    copy_row(message + FIELDS, row, topic->size);
    message[FRESH] = 1.0;
}

static void publish(Instance *self, const Node *node) {
    Memory *memory = memory_of(self);
    for (int i = node->outlets.first; i < node->outlets.end; i++) {
        const Outlet *outlet = &OUTLETS[i];
        follow(&memory->faders[i], memory->values + outlet->fader, &TOPICS[outlet->topic],
               memory->now, memory->values + outlet->frame + FRAME_FIELDS);
        send(self, outlet);
    }
}

/* Send safe commands, so that the next node need not time out. */
static void stand_down(Instance *self, const Node *node, bool has_run) {
    Memory *memory = memory_of(self);
    for (int i = node->outlets.first; i < node->outlets.end; i++) {
        const Outlet *outlet = &OUTLETS[i];
        const Inlet *upstream = outlet->upstream == NONE ? NULL : &INLETS[outlet->upstream];
        const bool given = upstream && memory->boxes[upstream->topic].heard;
        if (!TOPICS[outlet->topic].command || !(has_run || given)) continue;
        double *rows = memory->values + outlet->fader;
        const double *last = given ? memory->values + upstream->frame + FRAME_FIELDS : rows;
        fail(&memory->faders[i], rows, &TOPICS[outlet->topic], memory->now, last);
        send(self, outlet);
    }
}

static void start_afresh(Memory *memory, const Node *node) {
    memset(memory->values + node->state, 0, (size_t)node->state_size * sizeof(double));
    unpack(memory, node->state_runs);
    for (int i = node->outlets.first; i < node->outlets.end; i++)
        hand_over(&memory->faders[i], memory->values + OUTLETS[i].fader, &TOPICS[OUTLETS[i].topic],
                  memory->now);
}

/* False if the step raised an exception, or an output is not fit to send. */
static bool run_block(Memory *memory, int index) {
    const Node *node = &NODES[index];
    double *values = memory->values;
    if (memory->progress[index].reset_due) start_afresh(memory, node);
    bool sound = call_block(index, (double)memory->now / 1e9, values + node->config,
                           values + node->state, values + node->inputs, values + node->outputs);
    for (int i = node->outlets.first; i < node->outlets.end; i++)
        sound &= fault_in(&TOPICS[OUTLETS[i].topic], values + OUTLETS[i].frame + FRAME_FIELDS) == NONE;
    return sound;
}

static void read_inlets(Memory *memory, const Node *node, bool delayed) {
    for (int i = node->inlets.first; i < node->inlets.end; i++)
        if (INLETS[i].delayed == delayed)
            read_inlet(&memory->guards[i], &memory->boxes[INLETS[i].topic], memory->values,
                       &INLETS[i], memory->now);
}

/* Whether every input that the node needs is fresh. No delayed one can be, at the very start. */
static bool is_fed(const Memory *memory, const Node *node) {
    for (int i = node->inlets.first; i < node->inlets.end; i++)
        if (INLETS[i].required && !memory->guards[i].live && !(INLETS[i].delayed && !memory->now))
            return false;
    return true;
}

static void take_turn(Instance *self, int index) {
    Memory *memory = memory_of(self);
    const Node *node = &NODES[index];
    Progress *progress = &memory->progress[index];
    read_inlets(memory, node, false);
    const int status = !is_fed(memory, node) ? VD_WAITING : run_block(memory, index) ? VD_OK : VD_FAULT;
    node_status(self)[index] = status;
    progress->reset_due = status != VD_OK && !node->plant;
    if (status == VD_OK) {
        progress->has_run = true;
        publish(self, node);
    } else {
        memory->broken |= status == VD_FAULT && node->plant;
        stand_down(self, node, progress->has_run);
    }
}

static bool is_due(const Memory *memory, int index) { return memory->now % NODES[index].period == 0; }

static void take_turns(Instance *self, bool early) {
    for (int index = 0; index < NODE_COUNT; index++)
        if (NODES[index].early == early && is_due(memory_of(self), index)) take_turn(self, index);
}

/* A new instant begins. The delayed inputs are read, and the plants move up to it. */
static void arrive(Instance *self) {
    Memory *memory = memory_of(self);
    self->time = (double)memory->now / 1e9;
    for (int index = 0; index < NODE_COUNT; index++)
        if (is_due(memory, index)) read_inlets(memory, &NODES[index], true);
    take_turns(self, true);
}

static void take_inputs(Instance *self) {
    Memory *memory = memory_of(self);
    for (int i = 0; i < INPUT_COUNT; i++) {
        double *message = port_of(self, &TOPICS[i]);
        const bool sound = message[FRESH] == 0.0 ||
                           offer(&memory->boxes[i], memory->values, &TOPICS[i], memory->now, message);
        input_status(self)[i] = sound ? VD_OK : VD_REJECTED;
        message[FRESH] = 0.0;
    }
}

static int report(Instance *self) {
    const Memory *memory = memory_of(self);
    int all = memory->broken ? VD_BROKEN : VD_OK;
    for (int i = 0; i < INLET_COUNT; i++) {
        const int topic = INLETS[i].topic;
        const bool missed = INLETS[i].expected || memory->boxes[topic].heard;
        if (topic < INPUT_COUNT && memory->guards[i].silent && missed)
            input_status(self)[topic] |= VD_LOST;
    }
    for (int i = 0; i < INPUT_COUNT; i++) all |= input_status(self)[i];
    for (int i = 0; i < NODE_COUNT; i++) all |= node_status(self)[i];
    return self->status.all = all;
}

static void restart(Instance *self) {
    Memory *memory = memory_of(self);
    memset(self, 0, offsetof(Instance, memory));
    memset(memory, 0, offsetof(Memory, values) + FIRST_CONFIG * sizeof(double));
    for (int i = 0; i < INLET_COUNT; i++) memory->guards[i].fader.failed_at = -FADE_TIME;
    for (int i = 0; i < OUTLET_COUNT; i++) memory->faders[i].failed_at = -FADE_TIME;
    for (int i = 0; i < NODE_COUNT; i++) unpack(memory, NODES[i].state_runs);
    arrive(self);
    report(self);
}

static void initialise(Instance *self) {
    memset(self, 0, sizeof *self);
    unpack(memory_of(self), CONFIG_RUNS);
    restart(self);
}

static int advance(Instance *self) {
    for (int i = INPUT_COUNT; i < TOPIC_COUNT; i++) port_of(self, &TOPICS[i])[FRESH] = 0.0;
    if (memory_of(self)->broken) return report(self);
    take_inputs(self);
    take_turns(self, false);
    memory_of(self)->now += TICK;
    arrive(self);
    return report(self);
}
