/* lsp.c: `formic lsp`. */
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "src/cli/command.h"
#include "src/lsp/server.h"

enum { MOST_READ_AHEAD = 1 << 20, WATCH_MILLISECONDS = 1000 };

static void write_message(void *context, const char *data, size_t size) {
    fwrite(data, 1, size, context);
    fflush(context);
}

static bool is_running(long long process) {
    return process > 0 && process <= INT_MAX && (kill((pid_t)process, 0) == 0 || errno == EPERM);
}

/* Waits for input, and takes all that there is. Returns 0 at its end, or once the process `editor` has ended. */
static size_t read_available(char *buffer, size_t room, long long editor) {
    struct pollfd input = {STDIN_FILENO, POLLIN, 0};
    size_t size = 0;
    while (editor && poll(&input, 1, WATCH_MILLISECONDS) == 0)
        if (!is_running(editor))
            return 0;
    while (size < room) {
        int ready = poll(&input, 1, size ? 0 : -1);
        ssize_t count = ready > 0 ? read(STDIN_FILENO, buffer + size, room - size) : ready;
        if (count > 0)
            size += (size_t)count;
        else if (count == 0 || (errno != EINTR && errno != EAGAIN))
            break;
    }
    return size;
}

static Status run_lsp(const Args *args) {
    if (isatty(STDIN_FILENO))
        fputs("formic: the language server is waiting for an editor; `formic lsp --help` says more\n", stderr);
    Server *server = server_new(args_list(args, "include"), write_message, stdout);
    char *buffer = arena_alloc(args->arena, MOST_READ_AHEAD);
    size_t size;
    long long given = (long long)args_number(args, "clientProcessId", 0), editor = 0;
    do {
        /* One that was never seen running may be outside our container. */
        long long named = given ? given : server_editor_process(server);
        editor = !editor && is_running(named) ? named : editor;
        size = read_available(buffer, MOST_READ_AHEAD, editor);
    } while (size > 0 && server_receive(server, buffer, size) && !ferror(stdout));
    Status status = server_is_shut_down(server) ? STATUS_OK : STATUS_REJECTED;
    server_free(server);
    return status;
}

const Command lsp_command = {
    .name = "lsp",
    .operands = "",
    .summary = "serve an editor",
    .description = "Speaks the Language Server Protocol over standard input and output. An editor starts it, and gets "
                   "errors as you type, types, completion, navigation, renaming and fixes. The exit status is 1 if it "
                   "ends before it is asked to shut down.",
    .options = {OPTION_INCLUDE,
                {"stdio", 0, OPTION_FLAG, NULL, "change nothing; some editors always pass it"},
                {"clientProcessId", 0, OPTION_NUMBER, "PID", "end when the process PID, the editor, has ended"}},
    .examples = {{"lsp -I specs/common", "the command to give an editor, with a folder of imports"}},
    .run = run_lsp,
};
