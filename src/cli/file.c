#include "src/cli/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* A smaller file is quicker to read, and a sanitizer can then see its end. */
enum { SMALLEST_MAPPED = 1 << 16, MOST_TEMPORARY_NAMES = 100 };

static bool read_all(FileData *file, int fd) {
    uint8_t *data = NULL;
    size_t size = 0, capacity = 0;
    for (;;) {
        if (size == capacity) {
            capacity = capacity ? 2 * capacity : SMALLEST_MAPPED;
            uint8_t *grown = realloc(data, capacity);
            if (!grown)
                break;
            data = grown;
        }
        ssize_t count = read(fd, data + size, capacity - size);
        if (count == 0) {
            uint8_t *trimmed = realloc(data, size ? size : 1);
            *file = (FileData){.data = trimmed ? trimmed : data, .size = size};
            return true;
        }
        if (count < 0 && errno != EINTR)
            break;
        size += count < 0 ? 0 : (size_t)count;
    }
    free(data);
    return false;
}

static bool map_all(FileData *file, int fd) {
    struct stat info;
    if (fstat(fd, &info) != 0 || !S_ISREG(info.st_mode) || info.st_size < SMALLEST_MAPPED ||
        (uint64_t)info.st_size > SIZE_MAX || lseek(fd, 0, SEEK_CUR) != 0)
        return false;
    void *data = mmap(NULL, (size_t)info.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
    if (data == MAP_FAILED)
        return false;
    *file = (FileData){.data = data, .size = (size_t)info.st_size, .is_mapped = true};
    return true;
}

/* Closes `fd`, and keeps the errno of an earlier failure. */
static bool close_after(int fd, bool succeeded) {
    int error = errno;
    bool closed = close(fd) == 0;
    if (!succeeded)
        errno = error;
    return succeeded && closed;
}

bool file_load(FileData *file, const char *path) {
    int fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    return fd >= 0 && close_after(fd, map_all(file, fd) || read_all(file, fd));
}

void file_unload(FileData *file) {
    if (file->is_mapped)
        munmap((void *)file->data, file->size);
    else
        free((void *)file->data);
    *file = (FileData){0};
}

static bool write_all(int fd, const char *data, size_t size) {
    while (size > 0) {
        ssize_t count = write(fd, data, size);
        if (count < 0 && errno != EINTR)
            return false;
        if (count > 0) {
            data += count;
            size -= (size_t)count;
        }
    }
    return true;
}

/* Unlike mkstemp, this leaves the permissions to the user's umask. */
static int create_beside(const char *path, char name[PATH_MAX]) {
    const char *slash = strrchr(path, '/');
    int folder = slash ? (int)(slash + 1 - path) : 0, fd = -1;
    errno = EEXIST;
    for (int i = 0; fd < 0 && errno == EEXIST && i < MOST_TEMPORARY_NAMES; i++) {
        if (snprintf(name, PATH_MAX, "%.*s.formic-%ld-%d", folder, path, (long)getpid(), i) >= PATH_MAX)
            errno = ENAMETOOLONG;
        else
            fd = open(name, O_WRONLY | O_CREAT | O_EXCL, 0666);
    }
    return fd;
}

bool file_replace(const char *path, const void *data, size_t size) {
    char target[PATH_MAX], temporary[PATH_MAX];
    struct stat info;
    bool exists = stat(path, &info) == 0;
    if (exists && !S_ISREG(info.st_mode)) {
        int fd = open(path, O_WRONLY);
        return fd >= 0 && close_after(fd, write_all(fd, data, size));
    }
    if (exists && realpath(path, target))
        path = target;
    int fd = create_beside(path, temporary);
    if (fd < 0)
        return false;
    if (exists)
        fchmod(fd, info.st_mode & 0777);
    if (close_after(fd, write_all(fd, data, size)) && rename(temporary, path) == 0)
        return true;
    int error = errno;
    unlink(temporary);
    errno = error;
    return false;
}

bool file_make_folders(const char *path, unsigned mode) {
    char *prefix = strdup(path);
    bool made = prefix != NULL;
    for (size_t end = 0, size = strlen(path); made && end <= size; end++) {
        if (end < size && (end == 0 || path[end] != '/'))
            continue;
        prefix[end] = '\0';
        struct stat info;
        if (mkdir(prefix, (mode_t)mode) != 0) {
            int error = errno == EEXIST ? ENOTDIR : errno;
            made = stat(prefix, &info) == 0 && S_ISDIR(info.st_mode);
            errno = error;
        }
        prefix[end] = path[end];
    }
    free(prefix);
    return made;
}
