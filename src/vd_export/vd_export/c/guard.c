/* What is let in, and what stands in when nothing comes: vd_core/ros/guard.py, in C. */

typedef struct {
    int64_t failed_at;
} Fader;

/* The latest sound message of a topic. */
typedef struct {
    int64_t stamp;
    bool heard;
} Mailbox;

typedef struct {
    Fader fader;
    bool live, silent;
} Guard;

static void copy_row(double *target, const double *source, int size) {
    memmove(target, source, (size_t)size * sizeof(double));
}

static int64_t distance(int64_t one, int64_t other) {
    return one > other ? one - other : other - one;
}

/* The first value that is not finite or is outside its range, or NONE. */
static int fault_in(const Topic *topic, const double *row) {
    const Column *columns = &COLUMNS[topic->column];
    for (int i = 0; i < topic->size; i++)
        if (!(columns[i].low <= row[i] && row[i] <= columns[i].high)) return i;
    return NONE;
}

/* A fader has two rows: the one that it passes on, and the one from which a return starts. */
static void hand_over(Fader *fader, double *rows, const Topic *topic, int64_t now) {
    copy_row(rows + topic->size, rows, topic->size);
    fader->failed_at = now;
}

static void fail(Fader *fader, double *rows, const Topic *topic, int64_t now, const double *last) {
    for (int i = 0; i < topic->size; i++) rows[i] = COLUMNS[topic->column + i].held ? last[i] : 0.0;
    hand_over(fader, rows, topic, now);
}

static void follow(const Fader *fader, double *rows, const Topic *topic, int64_t now,
                   const double *row) {
    if (topic->command && now - fader->failed_at < FADE_TIME) {
        const double share = (double)(now - fader->failed_at) / (double)FADE_TIME;
        const double *safe = rows + topic->size;
        for (int i = 0; i < topic->size; i++) rows[i] = safe[i] + share * (row[i] - safe[i]);
    } else {
        copy_row(rows, row, topic->size);
    }
}

/* Take a caller's message. False if it is out of range, stale or out of order. */
static bool offer(Mailbox *box, double *values, const Topic *topic, int64_t now,
                  const double *message) {
    const double age = message[AGE] * 1e9, timeout = (double)topic->timeout;
    if (fault_in(topic, message + FIELDS) != NONE || !(-timeout <= age && age <= timeout))
        return false;
    const int64_t stamp = now - (int64_t)(age + (age < 0.0 ? -0.5 : 0.5));
    if (box->heard && stamp <= box->stamp && distance(now, box->stamp) <= topic->timeout)
        return false;
    *box = (Mailbox){stamp, true};
    copy_row(values + topic->row, message + FIELDS, topic->size);
    return true;
}

/* Put the values to act on among a step's inputs: the latest ones, or the safe ones. */
static void read_inlet(Guard *guard, const Mailbox *box, double *values, const Inlet *inlet,
                       int64_t now) {
    const Topic *topic = &TOPICS[inlet->topic];
    double *rows = values + inlet->fader, *frame = values + inlet->frame;
    guard->live = box->heard && distance(now, box->stamp) <= inlet->timeout;
    guard->silent = !guard->live && (box->heard || now > inlet->timeout);
    if (guard->live)
        follow(&guard->fader, rows, topic, now, values + topic->row);
    else if (guard->silent)
        fail(&guard->fader, rows, topic, now, rows);
    /* Within the chain a message has no age, as in a simulation. */
    const bool ages = guard->live && inlet->topic < INPUT_COUNT;
    frame[FRAME_AGE] = ages ? (double)(now - box->stamp - inlet->delayed * TICK) / 1e9 : 0.0;
    frame[FRAME_LIVE] = guard->live;
    copy_row(frame + FRAME_FIELDS, rows, topic->size);
}
