/* advice.h: the likely fix for a conflict between two types, which report.c has worded. */
#ifndef FORMIC_INFER_ADVICE_H
#define FORMIC_INFER_ADVICE_H

#include "elab/infer/report.h"

/* An error that is being worded. It arose at `in->at`, when `found` met the expected type. */
typedef struct {
    Infer *in;
    const Conflict *c;
    UType *found;
    Expect expect;
    Diag *diag;
} Report;

void advise_mismatch(const Report *r);
/* The float at `fraction` has met an integer: has the integer converted to `type`. */
void advise_fractions(const Report *r, Span fraction, const char *type);
/* For a type that lacks a field or a position. */
void advise_field(const Report *r, UType *type, Proj proj);
/* The label of the record or union that `label` is most likely a slip for, or NULL. */
const char *closest_label(const Report *r, UType *type, Name label);

#endif
