/* file.c: whole files in memory. Where the system has mmap, a large one is not copied. */
#include <errno.h>
#include <stdlib.h>

#include "src/program/program.h"

#if defined(__unix__) || defined(__APPLE__)
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#define FORMIC_MAPS_FILES 1
#else
#define FORMIC_MAPS_FILES 0
#endif

/* A smaller file is quicker to read, and a sanitizer can then see its end. */
enum { FORMIC_SMALLEST_MAPPED = 1 << 16 };

static bool file_read(formic_file *file, FILE *in) {
    uint8_t *data = NULL;
    size_t size = 0;
    for (size_t capacity = FORMIC_SMALLEST_MAPPED; capacity > 0; capacity *= 2) {
        uint8_t *resized = realloc(data, capacity);
        if (!resized)
            break;
        data = resized;
        size += fread(data + size, 1, capacity - size, in);
        if (ferror(in))
            break;
        if (size < capacity) {
            resized = realloc(data, size ? size : 1);
            *file = (formic_file){.data = resized ? resized : data, .size = size};
            return true;
        }
    }
    free(data);
    return false;
}

#if FORMIC_MAPS_FILES
/* Of the file that this thread mapped last. A signal handler has no other way to be told. */
static _Thread_local const char *volatile formic_last_words;

/* To touch a page that a mapped file no longer has raises SIGBUS. */
static void file_has_shrunk(int number) {
    const char *words = formic_last_words;
    if (words && write(STDERR_FILENO, words, strlen(words)) > 0)
        _exit(2);
    signal(number, SIG_DFL);
    raise(number);
}

/* What earlier files gave is written now, since the handler may not do that. */
static bool file_guard(formic_file *file, const char *path) {
    static const char cause[] = ": error: the file shrank, or its disk failed, while it was being read\n";
    char *name = formic_plain_text(path ? path : "-");
    file->last_words = name ? malloc(strlen(name) + sizeof cause) : NULL;
    if (file->last_words) {
        snprintf(file->last_words, strlen(name) + sizeof cause, "%s%s", name, cause);
        file->earlier_words = formic_last_words;
        formic_last_words = file->last_words;
        signal(SIGBUS, file_has_shrunk);
        fflush(stdout);
    }
    free(name);
    return file->last_words != NULL;
}
#endif

/* A NULL path is standard input. Opening a pipe twice would lose its data, so only a regular file is opened here. */
static bool file_map(formic_file *file, const char *path) {
#if FORMIC_MAPS_FILES
    struct stat info;
    if ((path ? stat(path, &info) : fstat(STDIN_FILENO, &info)) != 0 || !S_ISREG(info.st_mode) ||
        info.st_size < FORMIC_SMALLEST_MAPPED)
        return false;
    int fd = path ? open(path, O_RDONLY) : dup(STDIN_FILENO);
    if (fd < 0)
        return false;
    bool fits = fstat(fd, &info) == 0 && (off_t)(size_t)info.st_size == info.st_size && lseek(fd, 0, SEEK_CUR) == 0;
    void *data = fits ? mmap(NULL, (size_t)info.st_size, PROT_READ, MAP_PRIVATE, fd, 0) : MAP_FAILED;
    close(fd);
    if (data == MAP_FAILED)
        return false;
    formic_file mapped = {.data = data, .size = (size_t)info.st_size};
    if (file_guard(&mapped, path))
        *file = mapped;
    else
        munmap(data, mapped.size);
    return mapped.last_words != NULL;
#else
    (void)file, (void)path;
    return false;
#endif
}

bool formic_file_load(formic_file *file, const char *path) {
    if (strcmp(path, "-") == 0)
        return file_map(file, NULL) || file_read(file, stdin);
    if (file_map(file, path))
        return true;
    FILE *in = fopen(path, "rb");
    if (!in)
        return false;
    bool loaded = file_read(file, in);
    int error = errno;
    fclose(in);
    errno = error;
    return loaded;
}

void formic_file_unload(formic_file *file) {
#if FORMIC_MAPS_FILES
    if (file->last_words) {
        munmap((void *)file->data, file->size);
        formic_last_words = file->earlier_words;
    }
#endif
    free(file->last_words ? file->last_words : (void *)file->data);
    *file = (formic_file){.data = NULL};
}

static bool file_write(void *out, const uint8_t *data, size_t size) {
    return fwrite(data, 1, size, out) == size;
}

formic_sink formic_file_sink(FILE *out) {
    return (formic_sink){file_write, out};
}
