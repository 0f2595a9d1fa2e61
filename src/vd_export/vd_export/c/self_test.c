/* Feeds an export the rows of inputs.csv, and compares its outputs with those of expected.csv,
 * which the same blocks gave in vd. It does so several times, with a reset between.
 *
 * Usage: self_test [FOLDER WITH THE TWO FILES]
 * The exit status is 0 if the outputs agree, 1 if they do not, and 2 if the test cannot run.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "subject.h"

enum { INPUTS = FIRST_OUTPUT - FIRST_INPUT, OUTPUTS = PORT_COUNT - FIRST_OUTPUT, LONGEST = 4096 };
enum { MOST_REPLAYS = 2000 };

static void give_up(const char *subject, const char *words) {
    fprintf(stderr, "self_test: %s: %s\n", subject, words);
    exit(2);
}

#ifdef GUID
#include "fmi2.h"

static Slave *slave;

static void start(int again) {
    if (!again) slave = fmi2Instantiate(NAME, fmi2CoSimulation, GUID, "", NULL, 0, 0);
    if (!slave || (again && fmi2Reset(slave)) || fmi2EnterInitializationMode(slave) ||
        fmi2ExitInitializationMode(slave))
        give_up(NAME, "cannot be started");
}

/* An FMU's outputs have no `fresh` or `age`, so those are left as expected. */
static int step(int count, const double *inputs, double *outputs) {
    int status = 0;
    for (fmi2ValueReference port = FIRST_INPUT, input = 0; port < FIRST_OUTPUT; port++) {
        const double *value = &inputs[port - FIRST_INPUT];
        if (KINDS[port] == 'f') {
            input++;
            status |= fmi2SetInteger(slave, &input, 1, &(int){*value != 0.0});
        }
        if (KINDS[port] == 'v') status |= fmi2SetReal(slave, &port, 1, value);
    }
    status |= fmi2DoStep(slave, count * PERIOD, PERIOD, 1);
    for (fmi2ValueReference port = FIRST_OUTPUT; port < PORT_COUNT; port++)
        if (KINDS[port] == 'v') status |= fmi2GetReal(slave, &port, 1, &outputs[port - FIRST_OUTPUT]);
    return status;
}
#else
static Instance instance;

static void start(int again) { (again ? RESET : INIT)(&instance); }

static int step(int count, const double *inputs, double *outputs) {
    (void)count;
    memcpy(&instance.in, inputs, INPUTS * sizeof(double));
    const int status = STEP(&instance);
    memcpy(outputs, &instance.out, OUTPUTS * sizeof(double));
    return status;
}
#endif

/* The first column of a file is the time. */
static double inputs[STEPS][1 + INPUTS], expected[STEPS][1 + OUTPUTS], given[STEPS][1 + OUTPUTS];
static char names[1 + (INPUTS > OUTPUTS ? INPUTS : OUTPUTS)][256];

static void read_table(const char *folder, const char *name, double *values, int columns) {
    char path[2 * LONGEST], word[64], *end;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    if (!file) give_up(path, "cannot be opened; name the folder that holds it");
    for (int i = 0; i < columns; i++)
        if (fscanf(file, " %255[^,\r\n],", names[i]) != 1) give_up(path, "lacks its line of names");
    for (int i = 0; i < STEPS * columns; i++) {
        if (fscanf(file, " %63[^,\r\n],", word) != 1) give_up(path, "is cut short");
        values[i] = strtod(word, &end);
        if (*end) give_up(path, "holds something that is not a number");
    }
    fclose(file);
}

static void read_tables(int count, char **words) {
    char folder[LONGEST];
    int length = (int)strlen(words[0]);
    while (length && !strchr("/\\", words[0][length - 1])) length--;
    snprintf(folder, sizeof folder, "%.*s%s", length, words[0], DATA);
    read_table(count > 1 ? words[1] : folder, "inputs.csv", (double *)inputs, 1 + INPUTS);
    read_table(count > 1 ? words[1] : folder, "expected.csv", (double *)expected, 1 + OUTPUTS);
}

/* Returns the processor's seconds for one step. */
static double replay(int again) {
    memcpy(given, expected, sizeof given);
    start(again);
    const clock_t began = clock();
    for (int row = 0; row < STEPS; row++) {
        const int status = step(row, inputs[row] + 1, given[row] + 1);
        if (!status) continue;
        printf("%s: FAILED: the step at t = %g s gave the status %d\n", NAME, inputs[row][0], status);
        exit(1);
    }
    return (double)(clock() - began) / CLOCKS_PER_SEC / STEPS;
}

/* Returns the largest difference, as a share of what is allowed. */
static double compare(void) {
    double worst = 0.0;
    for (int column = 1; column <= OUTPUTS; column++) {
        double peak = 0.0;
        for (int row = 0; row < STEPS; row++) peak = fmax(peak, fabs(expected[row][column]));
        for (int row = 0; row < STEPS; row++) {
            const double got = given[row][column], wanted = expected[row][column];
            const double share = fabs(got - wanted) / (RELATIVE * peak + ABSOLUTE);
            worst = fmax(worst, share);
            if (share <= 1.0) continue;
            printf("%s: FAILED: at t = %g s, %s is %.17g and not %.17g\n", NAME, expected[row][0],
                   names[column], got, wanted);
            exit(1);
        }
    }
    return worst;
}

int main(int count, char **words) {
    double worst = 0.0, seconds = 0.0;
    int identical = 1;
    read_tables(count, words);
    const clock_t enough = clock() + CLOCKS_PER_SEC / 10;
    /* Some clocks are coarse, so it goes on for a tenth of a second. */
    int replays = 0;
    for (; replays < MOST_REPLAYS && (replays < 2 || clock() < enough); replays++) {
        seconds += replay(replays);
        worst = fmax(worst, compare());
        identical &= !memcmp(given, expected, sizeof given);
    }
    printf("%s: passed: %d steps agree ", NAME, STEPS);
    if (identical)
        printf("to the bit");
    else
        printf("to %.2g times the tolerance", worst);
    printf(", and a step takes %.2f microseconds\n", seconds / replays * 1e6);
    return 0;
}
