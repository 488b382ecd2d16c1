/* verify.h: the first law. What a writer made is decoded, and compared with the value that it was given. */
#ifndef FORMIC_WRITE_VERIFY_H
#define FORMIC_WRITE_VERIFY_H

#include "src/write/kit.h"

typedef struct {
    const Datum *value;
    const Writing *writing; /* of the writer that was run */
    size_t left_over;       /* the bytes that should follow the value */
} Expectation;

/* Returns the product with its notes and warnings, or a refusal. */
Product verify_product(Kit *kit, Arena *arena, Product product, const Expectation *expectation);
/* The role of a field to either of the two writers. */
FieldRole role_for(const Kit *kit, const Writing *writing, const Type *record, size_t field);
/* Such as "`bytes(length)` (png.fmc:3:9)". */
const char *cause_text(Arena *arena, Span cause);
/* Whether the two are the same, but for the fields that the first leaves out. */
bool datum_matches(const Type *type, const Datum *stated, const Datum *found);

#endif
