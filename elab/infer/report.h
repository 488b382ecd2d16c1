/* report.h: words a conflict between two types, with the place that each comes from and the likely fix. */
#ifndef FORMIC_INFER_REPORT_H
#define FORMIC_INFER_REPORT_H

#include "elab/infer/solver.h"

typedef enum {
    REASON_PLAIN,
    REASON_ANNOTATION,
    REASON_ARGUMENT, /* of `name` */
    REASON_OPERAND,  /* of the operator `name`, beside the one at `origin` */
    REASON_BRANCH,   /* beside the one at `origin` */
    REASON_ELEMENT,  /* likewise */
    REASON_LAMBDA,   /* the result of a lambda that is given to `name` */
    REASON_CONDITION,
    REASON_COUNT,
    REASON_SEQUENCE, /* of a `for` */
    REASON_PATTERN,
    REASON_CALLEE,
    REASON_RESULT, /* of `name`, which uses itself */
    REASON_CONVERSION,
} Reason;

/* The type that a term's place asks for, and why. With no type, the term's own is synthesised. */
typedef struct {
    UType *type;
    Reason reason;
    const char *name;
    Span origin;
    const char *doc;       /* of the primitive `name` */
    const Binding *callee; /* of an argument, if a parameter or a `let` is what is called */
} Expect;

/* Reports `in->conflict`, which arose at `in->at` when `found` met the expected type. */
void report_conflict(Infer *in, UType *found, Expect expect);
/* A type as a message names it, such as "`u8`" or "an integer". */
const char *describe_type(Infer *in, UType *type);
/* Reports each `??` of the file, with the sort and type that belong there. */
void report_holes(Infer *in);

#endif
