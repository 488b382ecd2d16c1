/* layout.h: tables that say how a decoder's C types lie in memory.
 *
 * No decode reads them. They serve the walks over a finished value (JSON, selection, forcing, comparison), which so
 * exist once, here, and not once for each type of each spec. */
#ifndef FORMIC_RUNTIME_LAYOUT_H
#define FORMIC_RUNTIME_LAYOUT_H

#include "src/runtime/json.h"

typedef enum {
    FORMIC_KIND_U8,
    FORMIC_KIND_U16,
    FORMIC_KIND_U32,
    FORMIC_KIND_U64,
    FORMIC_KIND_I8,
    FORMIC_KIND_I16,
    FORMIC_KIND_I32,
    FORMIC_KIND_I64,
    FORMIC_KIND_F32,
    FORMIC_KIND_F64,
    FORMIC_KIND_BOOL,
    FORMIC_KIND_CHAR,       /* a uint32_t */
    FORMIC_KIND_STR,        /* a formic_str */
    FORMIC_KIND_CODE_TABLE, /* a const formic_code_table * */
    FORMIC_KIND_BYTES,      /* a formic_bytes */
    FORMIC_KIND_OPAQUE,     /* `()`, `never` or an extern type: nothing in it may be read */
    FORMIC_KIND_ENUM,       /* an integer of the kind `base`, with `count` members */
    FORMIC_KIND_TUPLE,      /* `count` parts, at least one */
    FORMIC_KIND_RECORD,     /* `count` parts with names */
    FORMIC_KIND_UNION,      /* starts with a tag of `tag_size` bytes, the index of one of `count` parts with names */
    FORMIC_KIND_SEQ,        /* a pointer to items of the layout of its one part, then their number as a size_t */
    FORMIC_KIND_OPTION,     /* starts with a bool that says whether its one part is there */
    FORMIC_KIND_LAZY        /* a pointer to a formic_lazy, from which the offset of its one part counts */
} formic_kind;

typedef struct formic_layout formic_layout;

typedef struct {
    const char *name;
    const formic_layout *layout; /* NULL for a variant with no payload */
    size_t offset;
    bool boxed; /* what lies at `offset` is a pointer to the part */
} formic_part;

typedef struct {
    const char *name;
    uint64_t value; /* sign-extended; where two share one, the first names it */
} formic_member;

struct formic_layout {
    formic_kind kind;
    size_t size;
    size_t count;
    const formic_part *parts;
    const formic_member *members;
    formic_kind base;
    size_t tag_size;
    bool infinite;       /* it contains a type that contains itself */
    bool holds_lazy;     /* it is, or contains, a lazy value */
    bool holds_pointers; /* some of it may lie elsewhere */
};

/* The layout of each kind up to FORMIC_KIND_OPAQUE, by its number. */
FORMIC_API extern const formic_layout formic_layouts[FORMIC_KIND_OPAQUE + 1];

/* Sets `*equal` to whether two values are the same, part by part. That takes work and forces lazy values, so it can
 * fail. */
FORMIC_API bool formic_compare(formic_ctx *ctx, const formic_layout *layout, const void *a, const void *b, bool *equal);

#if FORMIC_HOSTED
/* Forces every lazy value in `value`, then writes it as JSON with no line ending. Returns false if either fails, or
 * if the value is too vast to write, for all that it shares. */
FORMIC_API bool formic_write_json(const formic_layout *layout, const void *value, FILE *out);

#endif

/* What the `main` that `--main` adds hands to formic_main. */
typedef struct {
    const char *name;
    const formic_layout *layout;
    bool (*decode)(formic_ctx *ctx, const void *data, size_t size, void *out);
    bool (*validate)(formic_ctx *ctx, const void *data, size_t size);
    bool seeks; /* it has that effect, so bytes after where it stops may have been read */
    /* If it was compiled with `--each`, or with `--sink`: that path, and what follows it. */
    const char *each_path, *sink_path;
    const formic_steps *steps;
    bool (*extract)(formic_ctx *ctx, const void *data, size_t size, formic_sink sink);
    bool (*encode)(formic_ctx *ctx, const void *value, formic_bytes *out); /* or NULL */
} formic_program;

/* Runs a whole command line, and returns its exit status. */
FORMIC_API int formic_main(const formic_program *program, int argc, char **argv);

#endif
