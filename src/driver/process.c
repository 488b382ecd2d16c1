/* Splits a command into words, finds its program on the PATH, and spawns that. */
#include "src/driver/process.h"

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

void words_split(Arena *arena, Words *words, const char *text) {
    static const char blanks[] = " \t\r\n";
    while (*(text += strspn(text, blanks))) {
        Text word = {.arena = arena};
        for (char quote = 0; *text && (quote || !strchr(blanks, *text)); text++) {
            if (*text == '\\' && text[1] && (!quote || (quote == '"' && strchr("\"\\$`", text[1]))))
                text_append(&word, ++text, 1);
            else if (quote ? *text == quote : *text == '"' || *text == '\'')
                quote = (char)(quote ? 0 : *text);
            else
                text_append(&word, text, 1);
        }
        VEC_PUSH(arena, words, text_string(&word));
    }
}

static bool is_program(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISREG(info.st_mode) && access(path, X_OK) == 0;
}

const char *process_find(Arena *arena, const char *name) {
    if (strchr(name, '/'))
        return is_program(name) ? name : NULL;
    const char *folders = getenv("PATH");
    for (const char *folder = folders ? folders : "/usr/bin:/bin";; folder++) {
        int len = (int)strcspn(folder, ":");
        const char *path = arena_printf(arena, "%.*s/%s", len ? len : 1, len ? folder : ".", name);
        if (is_program(path))
            return path;
        if (!*(folder += len))
            return NULL;
    }
}

/* In the child. It returns only if that fails. */
static void become(const char *path, char **argv, int out, int err, pid_t parent) {
#ifdef __linux__
    /* A decoder that reads a stream would otherwise go on for ever after `kill`. */
    prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
    if (getppid() == parent && (out < 0 || dup2(out, STDOUT_FILENO) >= 0) && (err < 0 || dup2(err, STDERR_FILENO) >= 0))
        execv(path, argv);
}

int process_run(Arena *arena, const char *path, Words words, FILE *out, FILE *err) {
    char **argv = NEW_ARRAY(arena, char *, words.len + 1);
    memcpy(argv, words.items, words.len * sizeof *argv);
    int *why_not_started = mmap(NULL, sizeof(int), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (why_not_started == MAP_FAILED)
        return -1;
    int out_fd = out == stdout ? -1 : fileno(out), err_fd = err == stderr ? -1 : fileno(err), status = 0;
    pid_t parent = getpid(), pid = fork();
    if (pid == 0) {
        become(path, argv, out_fd, err_fd, parent);
        *why_not_started = errno;
        _exit(EXIT_FAILURE);
    }
    int error = pid < 0 ? errno : 0;
    while (!error && waitpid(pid, &status, 0) != pid)
        error = errno == EINTR ? 0 : errno;
    error = error ? error : *why_not_started;
    munmap(why_not_started, sizeof(int));
    errno = error;
    return error ? -1 : status;
}
