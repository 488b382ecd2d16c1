/* Splits a command into words, finds its program on the PATH, and spawns that. */
#include "src/driver/process.h"

#include <errno.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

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

int process_run(Arena *arena, const char *path, Words words, FILE *out, FILE *err) {
    char **argv = NEW_ARRAY(arena, char *, words.len + 1);
    memcpy(argv, words.items, words.len * sizeof *argv);
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions), status = 0;
    pid_t pid = 0;
    if (!error) {
        if (out != stdout)
            error = posix_spawn_file_actions_adddup2(&actions, fileno(out), STDOUT_FILENO);
        if (!error && err != stderr)
            error = posix_spawn_file_actions_adddup2(&actions, fileno(err), STDERR_FILENO);
        error = error ? error : posix_spawn(&pid, path, &actions, NULL, argv, environ);
        posix_spawn_file_actions_destroy(&actions);
    }
    while (!error && waitpid(pid, &status, 0) != pid)
        error = errno == EINTR ? 0 : errno;
    errno = error;
    return error ? -1 : status;
}
