/* program.h: the parts of the program that `--main` adds. This folder ships only with it.
 * `formic decode` reads its files, numbers and paths, selects and reports with the same functions. */
#ifndef FORMIC_PROGRAM_PROGRAM_H
#define FORMIC_PROGRAM_PROGRAM_H

#include "src/runtime/walk.h"

/* ---- Files ---- */

typedef struct {
    const uint8_t *data; /* never NULL */
    size_t size;
    char *last_words; /* if it is mapped: what to say should it shrink */
    const char *earlier_words;
} formic_file;

/* Maps a large regular file, and reads anything else. "-" is standard input. If it fails, errno says why.
 * If a mapped file shrinks while it is read, the process says so and exits with status 2. A thread unloads its files in
 * the reverse order of their loading. */
FORMIC_API bool formic_file_load(formic_file *file, const char *path);
FORMIC_API void formic_file_unload(formic_file *file);

/* ---- Paths, such as `chunks[3].body.width` or `members[*].data` ----
 *
 * A step is a field, a label, an index, a range or `[*]`. Options, lazy values and variants are stepped through without
 * being named. A range or `[*]` gives an array, with null for each element in which the rest of the path leads nowhere.
 * Only the lazy values on the path, and inside what it selects, are read. */

typedef enum { FORMIC_STEP_NAME, FORMIC_STEP_INDEX, FORMIC_STEP_RANGE, FORMIC_STEP_EVERY } formic_step_kind;

typedef struct {
    uint64_t distance;
    bool from_end;
} formic_position;

typedef struct {
    formic_step_kind kind;
    formic_str name;
    formic_position from, to; /* an index has just the first */
    size_t start;             /* its offset in the path's text */
} formic_step;

typedef struct {
    const char *text;
    formic_step *steps; /* with room for one for each character of the text */
    size_t count;
    bool raw;   /* write the bytes of what is selected, and not its JSON */
    bool quiet; /* it will not be written */
} formic_selection;

enum { FORMIC_REASON_SIZE = 512 };

/* Fills in the steps. If the text is no path, `reason` says why. */
FORMIC_API bool formic_selection_parse(formic_selection *selection, char reason[FORMIC_REASON_SIZE]);

/* The index that a position stands for among `len` elements, which is `len` or more if there is none. */
static FORMIC_INLINE uint64_t formic_position_index(formic_position position, size_t len) {
    return position.from_end ? len - position.distance : position.distance;
}

static FORMIC_INLINE bool formic_step_names(const formic_step *step, const char *name) {
    return step->kind == FORMIC_STEP_NAME && strncmp(name, step->name.data, step->name.len) == 0 &&
           name[step->name.len] == '\0';
}

/* Writes the path as far as the step `next`, and then what `format` says of the value there. */
FORMIC_API void formic_selection_explain(const formic_selection *selection, size_t next,
                                         char reason[FORMIC_REASON_SIZE], const char *format, ...);

/* ---- Selecting in a value that has a layout ---- */

/* Whether some value of the layout has the path. If none does, `reason` says why. */
FORMIC_API bool formic_selection_fits(const formic_selection *selection, const formic_layout *layout,
                                      char reason[FORMIC_REASON_SIZE]);
/* Reads the lazy values on the path, and inside what it selects, and gives a verdict for formic_conclude. If the path
 * leads nowhere in this value, `reason` says why; or else it is empty. */
FORMIC_API bool formic_selection_force(const formic_selection *selection, formic_ctx *ctx, formic_value value,
                                       char reason[FORMIC_REASON_SIZE]);
/* Writes what has been selected: its bytes, or a line of JSON. */
FORMIC_API void formic_selection_write(const formic_selection *selection, formic_value value, FILE *out);

/* ---- How a decode ended ---- */

/* With the context, this tells what became of one input. */
typedef struct {
    const char *name; /* fit for a terminal */
    size_t size;
    bool strict;                     /* a warning is an error */
    bool notes_rest;                 /* bytes that are left over get a note */
    char reason[FORMIC_REASON_SIZE]; /* why nothing is selected, or empty */
} formic_outcome;

FORMIC_API bool formic_outcome_accepts(const formic_outcome *outcome, const formic_ctx *ctx);
/* Whether there is nothing to report. */
FORMIC_API bool formic_outcome_is_silent(const formic_outcome *outcome, const formic_ctx *ctx);
/* Flushes `out` first, so that messages follow the output even where both streams go to one place. */
FORMIC_API void formic_outcome_report(const formic_outcome *outcome, formic_ctx *ctx, FILE *out, FILE *err);

FORMIC_API void formic_note_rest(const char *name, uint64_t left, uint64_t offset, FILE *err);
/* A sink that writes to a file. */
FORMIC_API formic_sink formic_file_sink(FILE *out);

/* ---- Each element of a stream ---- */

typedef struct {
    const formic_steps *steps;
    const formic_selection *selection; /* in each element */
    uint64_t offset;
    bool strict, notes_rest;
    FILE *out, *err;
    void (*will_write)(const void *context, FILE *stream);                             /* or NULL */
    bool (*write)(const formic_selection *selection, formic_value element, FILE *out); /* or NULL, for the usual way */
    const void *context;
    void (*has_read)(const void *context, uint64_t size); /* or NULL. It is told the total, between two writes. */
} formic_each;

typedef enum { FORMIC_ACCEPTED, FORMIC_REJECTED, FORMIC_UNREADABLE, FORMIC_SHORTER_THAN_OFFSET } formic_ending;

/* Prints the elements of a file, with its warnings and its error under `name`. "-" is standard input. If it cannot be
 * read, errno says why. */
FORMIC_API formic_ending formic_each_run(const formic_each *each, formic_ctx *ctx, const char *path, const char *name);

/* ---- The command line ---- */

/* Unsigned; decimal or 0x hexadecimal, and may end in K, M or G for a power of 1024. */
FORMIC_API bool formic_parse_size(const char *text, uint64_t *number);

typedef struct {
    const char *name; /* of the program */
    char **files;
    size_t file_count;
    const char *select, *each;
    uint64_t offset;
    formic_limits limits;
    bool json, raw, quiet, strict, validate, help;
} formic_options;

/* Moves the files to the front of `argv`. Returns false once it has printed what is wrong. */
FORMIC_API bool formic_options_parse(formic_options *options, int argc, char **argv);
FORMIC_API void formic_options_help(const formic_options *options, const char *spec, FILE *out);
/* Prints a line to standard error, after all that was written to standard output, with control characters escaped. */
FORMIC_API void formic_say(const char *format, ...);
/* Returns a copy for the caller to free, with control characters escaped; or NULL. */
FORMIC_API char *formic_plain_text(const char *text);

#endif
