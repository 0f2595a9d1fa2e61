/* Newer glibc has second versions of these functions, which give the same numbers. A shared library
 * that asks for the first ones also loads on systems older than the one that built it.
 */
#include <limits.h>

#ifdef __aarch64__
#define FIRST "GLIBC_2.17"
#else
#define FIRST "GLIBC_2.2.5"
#endif

#ifdef __GLIBC__
#define VERSION(name) __asm__(".symver first_" #name "," #name "@" FIRST);
#define CALLED(name) first_##name
#else
#define VERSION(name)
#define CALLED(name) __real_##name
#endif

#define OLD(name, parameters, arguments) \
    VERSION(name)                        \
    double CALLED(name) parameters;      \
    double __wrap_##name parameters { return CALLED(name) arguments; }

OLD(exp, (double x), (x))
OLD(exp2, (double x), (x))
OLD(log, (double x), (x))
OLD(log2, (double x), (x))
OLD(fmod, (double x, double y), (x, y))
OLD(hypot, (double x, double y), (x, y))
OLD(pow, (double x, double y), (x, y))
