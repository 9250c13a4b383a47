/* A minimal importer of FMI 2.0: runs an unpacked FMU for 20 ms with one input held, and prints one output.
 *
 * Usage: step_fmu DLL GUID RESOURCES_URI INPUT_REFERENCE VALUE OUTPUT_REFERENCE
 */

#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

typedef void Logger(void *environment, const char *instance, int status, const char *category, const char *message, ...);
typedef struct {
    Logger *logger;
    void *allocate, *free, *step_finished, *environment;
} Callbacks;

typedef void *Instantiate(const char *, int, const char *, const char *, const Callbacks *, int, int);
typedef int Transition(void *);
typedef int Access(void *, const unsigned *, size_t, double *);
typedef int DoStep(void *, double, double, int);

enum { CO_SIMULATION = 1, STEPS = 20 };
static const double STEP_S = 1e-3;
static HMODULE library;

static void log_message(void *environment, const char *instance, int status, const char *category, const char *message, ...) {
    fprintf(stderr, "%s: %s\n", category, message);
}

static void require(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "step_fmu failed at %s\n", what);
        exit(1);
    }
}

static void *function(const char *name) {
    void *address = (void *)GetProcAddress(library, name);
    require(address != NULL, name);
    return address;
}

#define CALL(Type, name, ...) require(((Type *)function(name))(__VA_ARGS__) == 0, name)

int main(int count, char **arguments) {
    require(count == 7, "reading its six arguments");
    library = LoadLibraryA(arguments[1]);
    require(library != NULL, "LoadLibrary");

    const Callbacks callbacks = {.logger = log_message};
    Instantiate *instantiate = function("fmi2Instantiate");
    void *fmu = instantiate("drive", CO_SIMULATION, arguments[2], arguments[3], &callbacks, 0, 1);
    require(fmu != NULL, "fmi2Instantiate");

    const unsigned input = atoi(arguments[4]), output = atoi(arguments[6]);
    double value = atof(arguments[5]);
    CALL(Transition, "fmi2EnterInitializationMode", fmu);
    CALL(Access, "fmi2SetReal", fmu, &input, 1, &value);
    CALL(Transition, "fmi2ExitInitializationMode", fmu);
    for (int step = 0; step < STEPS; step++) {
        CALL(DoStep, "fmi2DoStep", fmu, step * STEP_S, STEP_S, 1);
    }
    CALL(Access, "fmi2GetReal", fmu, &output, 1, &value);
    CALL(Transition, "fmi2Terminate", fmu);
    printf("%.9g", value);
    return 0;
}
