/* The types of FMI 2.0 that a co-simulation FMU needs, in the standard's order and sizes. */
#include <stddef.h>

typedef enum { fmi2OK, fmi2Warning, fmi2Discard, fmi2Error } fmi2Status;
enum { fmi2CoSimulation = 1 };
typedef unsigned int fmi2ValueReference;

typedef struct {
    void (*logger)(void *environment, const char *instance, fmi2Status status, const char *category,
                   const char *format, ...);
    void *(*allocateMemory)(size_t count, size_t size);
    void (*freeMemory)(void *memory);
    void (*stepFinished)(void *environment, fmi2Status status);
    void *componentEnvironment;
} fmi2CallbackFunctions;

typedef struct Slave Slave;

/* Those of its functions that the self-test calls. */
Slave *fmi2Instantiate(const char *name, int type, const char *guid, const char *resources,
                       const fmi2CallbackFunctions *callbacks, int visible, int logging);
fmi2Status fmi2EnterInitializationMode(Slave *slave);
fmi2Status fmi2ExitInitializationMode(Slave *slave);
fmi2Status fmi2Reset(Slave *slave);
fmi2Status fmi2GetReal(Slave *slave, const fmi2ValueReference *references, size_t count,
                       double *values);
fmi2Status fmi2SetReal(Slave *slave, const fmi2ValueReference *references, size_t count,
                       const double *values);
fmi2Status fmi2SetInteger(Slave *slave, const fmi2ValueReference *references, size_t count,
                          const int *values);
fmi2Status fmi2DoStep(Slave *slave, double now, double length, int no_return);
