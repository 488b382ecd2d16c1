/* file.h: writing files so that no reader ever sees half of one. A call that fails returns false with errno set. */
#ifndef FORMIC_DRIVER_FILE_H
#define FORMIC_DRIVER_FILE_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

/* Writes a file beside `path`, and renames it. If that fails, what was at `path` is as it was. A link is followed,
 * and what is not a regular file, such as /dev/stdout, is simply written to. Owner and permissions are kept. */
bool file_replace(const char *path, const void *data, size_t size);
/* The same for what cannot be made again: the old file goes only once the new one is on the disk. */
bool file_replace_durably(const char *path, const void *data, size_t size);

typedef struct {
    const char *path;
    const void *data;
    size_t size;
} FileUpdate;

/* The same for several files, none of which is renamed until all are written. Returns NULL, or the one that failed. */
const FileUpdate *file_replace_all(const FileUpdate *updates, size_t count);

/* Ctrl-C and its kin wait while files are being replaced, so that no temporary is left. That holds only if every other
 * thread has called this. It returns the mask of signals that the thread had. */
sigset_t file_defer_interrupts(void);

/* Makes a folder and any that are missing above it, with the permissions `mode`. */
bool file_make_folders(const char *path, unsigned mode);

#endif
