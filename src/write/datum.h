/* datum.h: a value on its way to a writer. Unlike a decoded one it can be changed, and a field may be left out. A Datum
 * does not know its type, so it always travels with one. All lie in an arena. */
#ifndef FORMIC_WRITE_DATUM_H
#define FORMIC_WRITE_DATUM_H

#include "elab/write/write.h"
#include "src/json/json.h"
#include "src/runtime/walk.h"

typedef enum {
    STATED,   /* by the user */
    NAMED,    /* likewise, and an edit names this very value */
    LEFT_OUT, /* by the user, so it has no value */
    DECODED,  /* from a file */
} Origin;

/* A lazy value is just the value. */
typedef struct Datum Datum;
struct Datum {
    Origin origin;
    /* An integer, sign-extended; a bool; a char; the bits of a float; the index of a variant; 1 for an option that
     * holds a value; the length of a sequence or a str. */
    uint64_t word;
    union {
        const uint8_t *bytes;
        Datum *parts; /* or its items, or its payload */
    };
};

/* The steps from the whole value to a part of it. */
typedef struct Path {
    const struct Path *outer;
    const char *field; /* or NULL, for... */
    uint64_t index;    /* ...an item */
} Path;

/* Such as "chunks[1].crc". NULL is the whole value, which has "". */
const char *path_spelling(Arena *arena, const Path *path);
/* "in PATH: " and the message. */
const char *path_message(Arena *arena, const Path *path, const char *format, ...) PRINTF_LIKE(3, 4);

static inline const Type *type_forced(const Type *type) {
    while (type->kind == TYPE_LAZY)
        type = type_item(type);
    return type;
}

/* How many Datums lie at `parts`, and the type of each. */
size_t datum_count(const Type *type, const Datum *datum);
const Type *datum_part_type(const Type *type, const Datum *datum, size_t index);

/* The value must have been forced. The result points into it. */
Datum datum_of_value(Arena *arena, const Type *type, formic_value value);
/* A value may share its parts, but a Datum and the wire hold each copy. Takes their size from `*room`, if it is there.
 */
bool datum_would_fit(const Type *type, formic_value value, uint64_t *room);
/* The roles say which fields may be left out. Returns NULL, or a line that says what is wrong and where. */
const char *datum_of_json(Arena *arena, const Writing *writing, const Type *type, const Json *json, const Path *path,
                          Datum *datum);
/* The index of the field or the label, or `type->count`. The search starts at `likely`. */
size_t find_part(const Type *type, const char *name, size_t likely);
/* The message for one that is not found, with the nearest that there is. */
const char *no_such_part(Arena *arena, const Type *type, const char *name, const Path *path);
/* For a message: a scalar or a short string as JSON has it, and a few words on anything else. */
const char *datum_brief(Arena *arena, const Type *type, const Datum *datum);

/* What stands in for a tag that is left out. All else that is left out is given as zero. */
typedef struct {
    const Writing *writing;
    const Type *record; /* if not NULL, only this field of this type gets `word` */
    size_t field;
    uint64_t word;
    size_t *left; /* if not NULL, only so many more of them do */
} Filler;

/* Appends the value in the form of elab/write/wire.h. */
void datum_to_wire(Text *out, const Type *type, const Datum *datum, const Filler *filler);
void wire_add_count(Text *out, uint64_t count);
void wire_add_word(Text *out, uint64_t word, size_t size);

#endif
