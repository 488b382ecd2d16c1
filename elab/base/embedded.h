/* embedded.h: the files that are built into the program: the bundled specs and the runtime of generated decoders. */
#ifndef FORMIC_BASE_EMBEDDED_H
#define FORMIC_BASE_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *path; /* from the root of the source tree, such as "formats/png.fmc" */
    const char *text; /* ends with a NUL */
    size_t size;
} EmbeddedFile;

/* In order of path, ended by an entry whose path is NULL. The build generates it. */
extern const EmbeddedFile embedded_files[];

/* Returns NULL if there is no such file. */
const EmbeddedFile *embedded_find(const char *path);

#endif
