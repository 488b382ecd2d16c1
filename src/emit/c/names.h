/* names.h: names from a spec, as C identifiers. Nothing that a spec says can break out of one. */
#ifndef FORMIC_EMIT_C_NAMES_H
#define FORMIC_EMIT_C_NAMES_H

#include "elab/base/map.h"
#include "elab/base/text.h"

/* The names that are taken in one C scope. Start one with `Namespace names = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    Table table;
} CNamespace;

bool namespace_has(const CNamespace *names, const char *name);
/* Takes a public name: `name`, with a `_` after it for as long as it is reserved or taken, as the manual promises.
 * After sixteen, it gets a number. */
const char *namespace_claim(CNamespace *names, const char *name);
/* Takes a name that no other file sees: `name`, or else `name_2` and so on. */
const char *namespace_claim_private(CNamespace *names, const char *name);

/* Whether C, C++ or their usual headers have a use for this name. */
bool is_reserved(const char *name);
bool is_identifier_char(char c);

/* With `_` for whatever an identifier cannot hold. */
const char *c_identifier(Arena *arena, const char *name);
/* `IccProfile` as `icc_profile`, and as `ICC_PROFILE`. */
const char *c_lower(Arena *arena, const char *name);
const char *c_upper(Arena *arena, const char *name);

#endif
