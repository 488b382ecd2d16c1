/* encode.h: from a value to its bytes. */
#ifndef FORMIC_WRITE_ENCODE_H
#define FORMIC_WRITE_ENCODE_H

#include "src/write/kit.h"

/* The bytes decode to that value, but for the fields that are worked out. */
Product encode_datum(Kit *kit, Arena *arena, const Datum *value);
/* `name` says in a message what the text is. */
Product encode_json(Kit *kit, Arena *arena, const char *name, const char *text);

/* Writes a value in which tags may be left out, with what stands in for them. */
typedef Product Attempt(Kit *kit, Arena *arena, const void *context, const Filler *filler);
/* A tag may be left out only if it makes no difference what stands in for it. Returns the product or a refusal. */
Product check_tags(Kit *kit, Arena *arena, const Datum *value, Attempt *attempt, const void *context, Product product);

#endif
