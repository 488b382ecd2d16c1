/* native.h: builds a spec's generated C into a program, for `--native`. The compiler is $CC, or else cc, with -O2 and
 * then $CPPFLAGS, $CFLAGS and $LDFLAGS. The runtime is compiled once for each such command, and all is cached. */
#ifndef FORMIC_DRIVER_NATIVE_H
#define FORMIC_DRIVER_NATIVE_H

#include "src/driver/session.h"
#include "src/emit/emit.h"

typedef struct {
    const char *path;    /* of a program like that of `compile --main`; or else NULL, and... */
    const char *problem; /* ...a line that says why, which the compiler's own lines may follow */
} Native;

/* The session must be free of errors, and have a `start`. The result lies in its arena. */
Native native_build(Session *session);
/* The same, with the goals of `options`. */
Native native_build_with(Session *session, EmitOptions options);

#endif
