/* storage.h: which parts of a type lie inside it, and which are boxed: held by a pointer. Both back ends follow this,
 * so their values have one layout. A part is boxed only if its type would contain itself, or if it is huge.
 *
 * The answers depend on the type alone, and not on the machine or on what else was asked. */
#ifndef FORMIC_ANALYSIS_STORAGE_H
#define FORMIC_ANALYSIS_STORAGE_H

#include "elab/base/map.h"
#include "elab/tree/type.h"

/* Remembers the answers. Start one with `Storage storage = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    Map by_type;
} Storage;

/* Whether it is a tuple with parts, a record, a union or an option. Only these have parts that may be boxed. */
bool type_is_aggregate(const Type *type);
/* A flag for each part. */
const bool *storage_boxed(Storage *storage, const Type *type);
/* Whether any of those flags is set. */
bool storage_has_boxes(Storage *storage, const Type *type);
/* In bytes, with no padding and with pointers of 8. */
size_t storage_size(Storage *storage, const Type *type);
/* Whether a value of it may point to other memory. */
bool storage_holds_pointers(Storage *storage, const Type *type);

#endif
