/* references.h: the pointers that some values hold, directly or not, for whoever is to move what they point to. */
#ifndef FORMIC_RUNTIME_REFERENCES_H
#define FORMIC_RUNTIME_REFERENCES_H

#include "src/runtime/region.h"

typedef struct {
    void *pointer;        /* where it is stored */
    uint8_t *start, *end; /* what it points to; with the header and the room of a buffer, if it is that */
    bool is_buffer;
    union {
        const formic_layout *item; /* while they are being found */
        uint8_t *moved;            /* afterwards: where `start` now is, or NULL */
    };
    size_t count;
} formic_reference;

/* A long list lies in the arena. A short one does not, so that memory can be taken back when it is full. */
typedef struct {
    formic_ctx *ctx;
    formic_reference *items;
    size_t len, capacity;
    uint64_t steps, most_steps;
    formic_bytes ignored; /* pointers into this are left out */
    formic_reference few[8];
} formic_references;

/* Adds the references of some roots, and then of all that those lead to. A part that is held twice is listed twice.
 * Each returns false if there is no memory for the list, or it takes more than `most_steps`. */
FORMIC_API bool formic_references_add(formic_references *list, formic_roots roots);
/* The context's list of warnings, and the text of each from `first` on. */
FORMIC_API bool formic_references_add_warnings(formic_references *list, size_t first);
/* This also sorts them by address. */
FORMIC_API bool formic_references_close(formic_references *list);

/* The index of the first that starts at `at` or later. */
FORMIC_API size_t formic_references_from(const formic_references *list, const void *at);
/* The references from `first` on that overlap one another form a run, which is returned, widened to multiples of
 * `align` bytes. `*next` is the first that is not in it. */
FORMIC_API formic_bytes formic_references_run(const formic_references *list, size_t first, size_t align, size_t *next);
/* Points the references of a run to where it is going. */
FORMIC_API void formic_references_move(formic_references *list, size_t first, size_t next, formic_bytes run,
                                       uint8_t *to);

#endif
