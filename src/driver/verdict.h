/* verdict.h: what can be said of a spec that may be unfinished. */
#ifndef FORMIC_DRIVER_VERDICT_H
#define FORMIC_DRIVER_VERDICT_H

#include "src/driver/session.h"

typedef enum {
    VERDICT_VALID,     /* it checks, and has no `??` */
    VERDICT_PARTIAL,   /* nothing is wrong so far */
    VERDICT_TOO_DEEP,  /* it is nested past the limit, so a part of it was not checked */
    VERDICT_MALFORMED, /* no further text can mend it */
} Verdict;

const char *verdict_name(Verdict verdict);

/* Opens a session on the text of `source`, which the caller closes. Its errors are the holes and the certain ones. */
Verdict verdict_find(Session *session, const Request *request, const Source *source);
/* Likewise, taking it that more text will come. It never says `valid`. */
Verdict verdict_as_draft(Session *session, const Request *request, const Source *source);

#endif
