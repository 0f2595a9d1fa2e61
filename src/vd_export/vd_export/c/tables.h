/* The description of a chain, which is generated as constant tables.
 *
 * All times are in nanoseconds. A place is an index into the instance's `values`, and a port is
 * an index into the doubles at the start of the instance, where the caller's messages lie.
 */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { FRESH, AGE, FIELDS };                      /* the doubles of a caller's message */
enum { FRAME_AGE, FRAME_LIVE, FRAME_FIELDS };     /* and of one as a step sees it */
enum { NONE = -1 };

typedef struct {
    double low, high;
    bool held; /* it keeps its last value when messages stop, where others go to zero */
} Column;

typedef struct {
    int column, size; /* its first column, and how many it has */
    int row;          /* the place of its latest message */
    int port;
    bool command;    /* it returns from its safe values gradually */
    int64_t timeout; /* of an input: the longest among its readers */
} Topic;

typedef struct {
    int topic;
    int frame; /* the place of the message among the step's inputs */
    int fader; /* the place of two rows */
    int64_t timeout;
    bool required;
    bool expected; /* so that silence from the start is a fault */
    bool delayed;  /* it takes the last message before this instant */
} Inlet;

typedef struct {
    int topic;
    int frame; /* the place of the message among the step's outputs */
    int fader;
    int upstream; /* the inlet of the same topic, one link earlier in its chain */
} Outlet;

typedef struct {
    int first, end;
} Span;

/* Numbers that are not zero at the start. They are copied from a table of bytes. */
typedef struct {
    int place, count, source;
} Run;

typedef struct {
    int64_t period;
    bool plant;
    bool early; /* it steps as soon as an instant begins, since it needs no input of that instant */
    Span inlets, outlets, state_runs;
    int state, state_size, inputs, outputs, config;
} Node;
