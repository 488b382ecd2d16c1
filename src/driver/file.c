/* Writes each file under a temporary name beside it, and then renames that. */
#include "src/driver/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_TEMPORARY_NAMES = 100 };

/* Closes `fd`, and keeps the errno of an earlier failure. */
static bool close_after(int fd, bool succeeded) {
    int error = errno;
    bool closed = close(fd) == 0;
    if (!succeeded)
        errno = error;
    return succeeded && closed;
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
static int create_beside(const char *path, mode_t mode, char name[PATH_MAX]) {
    const char *slash = strrchr(path, '/');
    int folder = slash ? (int)(slash + 1 - path) : 0, fd = -1;
    errno = EEXIST;
    for (int i = 0; fd < 0 && errno == EEXIST && i < MOST_TEMPORARY_NAMES; i++) {
        if (snprintf(name, PATH_MAX, "%.*s.formic-%ld-%d", folder, path, (long)getpid(), i) >= PATH_MAX)
            errno = ENAMETOOLONG;
        else
            fd = open(name, O_WRONLY | O_CREAT | O_EXCL, mode);
    }
    return fd;
}

sigset_t file_defer_interrupts(void) {
    sigset_t interrupts, mask;
    sigemptyset(&interrupts);
    sigaddset(&interrupts, SIGINT);
    sigaddset(&interrupts, SIGTERM);
    sigaddset(&interrupts, SIGHUP);
    sigaddset(&interrupts, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &interrupts, &mask);
    return mask;
}

/* Only root may give a file away. Rights that were meant for another owner or group do not pass to ours. */
static void inherit_access(int fd, const struct stat *old) {
    mode_t mode = old->st_mode & 07777;
    if (fchown(fd, old->st_uid, (gid_t)-1) != 0)
        mode &= ~(mode_t)S_ISUID;
    if (fchown(fd, (uid_t)-1, old->st_gid) != 0)
        mode &= ~(mode_t)(S_ISGID | (S_IRWXG & ~(mode << 3)));
    fchmod(fd, mode);
}

/* Writes the first update at `path`, where `old` is what is there now, and the others before that takes effect. */
static const FileUpdate *replace_by_renaming(const FileUpdate *updates, size_t count, const char *path,
                                             const struct stat *old, bool syncs) {
    char temporary[PATH_MAX];
    int fd = create_beside(path, old ? 0600 : 0666, temporary);
    if (fd < 0)
        return updates;
    bool written = write_all(fd, updates->data, updates->size);
    if (old)
        inherit_access(fd, old);
    written = close_after(fd, written && (!syncs || !old || fsync(fd) == 0 || errno == EINVAL));
    const FileUpdate *failed = written ? file_replace_all(updates + 1, count - 1) : updates;
    if (!failed && rename(temporary, path) == 0)
        return NULL;
    int error = errno;
    unlink(temporary);
    errno = error;
    return failed ? failed : updates;
}

static const FileUpdate *replace_all(const FileUpdate *updates, size_t count, bool syncs) {
    if (count == 0)
        return NULL;
    const char *path = updates->path;
    char target[PATH_MAX];
    struct stat info;
    bool exists = stat(path, &info) == 0;
    if (exists && (!S_ISREG(info.st_mode) || strcmp(path, "/dev/stdout") == 0)) {
        int fd = open(path, O_WRONLY | O_APPEND);
        bool written = fd >= 0 && close_after(fd, write_all(fd, updates->data, updates->size));
        return written ? file_replace_all(updates + 1, count - 1) : updates;
    }
    if (exists && realpath(path, target))
        path = target;
    sigset_t mask = file_defer_interrupts();
    const FileUpdate *failed = replace_by_renaming(updates, count, path, exists ? &info : NULL, syncs);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    return failed;
}

const FileUpdate *file_replace_all(const FileUpdate *updates, size_t count) {
    return replace_all(updates, count, false);
}

bool file_replace_durably(const char *path, const void *data, size_t size) {
    return !replace_all(&(FileUpdate){path, data, size}, 1, true);
}

bool file_replace(const char *path, const void *data, size_t size) {
    return !file_replace_all(&(FileUpdate){path, data, size}, 1);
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
