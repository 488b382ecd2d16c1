/* program.h: the parts of the program that `--main` adds. This folder ships only with it.
 * `formic decode` reads its files, numbers and paths with the same functions. */
#ifndef FORMIC_PROGRAM_PROGRAM_H
#define FORMIC_PROGRAM_PROGRAM_H

#include "src/runtime/walk.h"

/* ---- Files ---- */

typedef struct {
    const uint8_t *data; /* never NULL */
    size_t size;
    bool is_mapped;
} formic_file;

/* Maps a large regular file, and reads anything else. "-" is standard input. If it fails, errno says why. */
FORMIC_API bool formic_file_load(formic_file *file, const char *path);
FORMIC_API void formic_file_unload(formic_file *file);

/* ---- Paths, such as `chunks[3].body.width` or `members[*].data` ---- */

typedef enum { FORMIC_STEP_NAME, FORMIC_STEP_INDEX, FORMIC_STEP_EVERY } formic_step_kind;

typedef struct {
    formic_step_kind kind;
    formic_str name;
    uint64_t index;
    size_t start; /* its offset in the path's text */
} formic_step;

typedef struct {
    const char *text;
    formic_step *steps; /* with room for one for each character of the text */
    size_t count;
    bool raw;   /* write the bytes of what is selected, and not its JSON */
    bool quiet; /* it will not be written */
} formic_selection;

/* Fills in the steps. Returns NULL, or the place in the text where it goes wrong. */
FORMIC_API const char *formic_selection_parse(formic_selection *selection);
#define FORMIC_BAD_PATH "the path `%s` goes wrong at `%s`; paths look like `a.b[3].c` or `a[*].b`"

static FORMIC_INLINE bool formic_step_names(const formic_step *step, const char *name) {
    return step->kind == FORMIC_STEP_NAME && strncmp(name, step->name.data, step->name.len) == 0 &&
           name[step->name.len] == '\0';
}

enum { FORMIC_REASON_SIZE = 256 };

/* Writes the path as far as the step `next`, and then what `format` says of the value there. */
FORMIC_API void formic_selection_explain(const formic_selection *selection, size_t next,
                                         char reason[FORMIC_REASON_SIZE], const char *format, ...);

/* ---- Selecting in a value that has a layout ---- */

typedef enum {
    FORMIC_SELECTED,
    FORMIC_SELECTED_NOTHING, /* the path leads nowhere in this value */
    FORMIC_SELECTION_FAILED, /* a lazy value could not be read: the failure is in the context, to be concluded */
} formic_selected;

/* Whether some value of the layout has the path. If none does, `reason` says why. */
FORMIC_API bool formic_selection_fits(const formic_selection *selection, const formic_layout *layout,
                                      char reason[FORMIC_REASON_SIZE]);
/* Reads the lazy values on the path, and inside what it selects. With FORMIC_SELECTED_NOTHING, `reason` says why. */
FORMIC_API formic_selected formic_selection_force(const formic_selection *selection, formic_ctx *ctx,
                                                  formic_value value, char reason[FORMIC_REASON_SIZE]);
/* Writes what has been selected: its bytes, or a line of JSON. */
FORMIC_API void formic_selection_write(const formic_selection *selection, formic_value value, FILE *out);

/* ---- The command line ---- */

/* Unsigned; decimal or 0x hexadecimal, and may end in K, M or G for a power of 1024. */
FORMIC_API bool formic_parse_size(const char *text, uint64_t *number);

typedef struct {
    const char *name; /* of the program */
    char **files;
    size_t file_count;
    const char *select;
    uint64_t offset;
    formic_limits limits;
    bool json, raw, quiet, validate, help;
} formic_options;

/* Moves the files to the front of `argv`. Returns false once it has printed what is wrong. */
FORMIC_API bool formic_options_parse(formic_options *options, int argc, char **argv);
FORMIC_API void formic_options_help(const formic_options *options, const char *spec, FILE *out);
/* Prints a line to standard error, after all that was written to standard output, with control characters escaped. */
FORMIC_API void formic_say(const char *format, ...);
/* Returns a copy for the caller to free, with control characters escaped; or NULL. */
FORMIC_API char *formic_plain_text(const char *text);

#endif
