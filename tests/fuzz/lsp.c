/* Fuzzes the language server. An input is a document, and then, after a NUL, lines: one that starts with a brace is
 * sent as a message, and any other as bare bytes. Last, each kind of request is made at some place in the document. */
#include <errno.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "elab/base/map.h"
#include "src/lsp/server.h"
#include "tests/fuzz/fuzz.h"

/* The linker puts these in the place of those by which the server lists folders and writes files. */
int no_listing(void) __asm__("__wrap_scandir");
bool no_cache(void) __asm__("__wrap_cache_open");

int no_listing(void) {
    errno = EACCES;
    return -1;
}

bool no_cache(void) {
    return false;
}

static const char URI[] = "untitled:fuzzed.fmc";

static void check_reply(void *context, const char *data, size_t size) {
    (void)context;
    const char *body = memchr(data, '{', size);
    json_t *reply = body ? json_loadb(body, (size_t)(data + size - body), JSON_ALLOW_NUL, NULL) : NULL;
    if (!reply)
        abort();
    json_decref(reply);
}

static void send_framed(Server *server, const char *body, size_t size) {
    char header[48];
    server_receive(server, header, (size_t)snprintf(header, sizeof header, "Content-Length: %zu\r\n\r\n", size));
    server_receive(server, body, size);
}

/* Takes over `params`, which is NULL if it could not be made. */
static void send_call(Server *server, const char *method, bool is_request, json_t *params) {
    json_t *call = json_pack("{sssssoso*}", "jsonrpc", "2.0", "method", method, "params", params, "id",
                             is_request ? json_integer(1) : NULL);
    char *body = call ? json_dumps(call, 0) : NULL;
    if (body)
        send_framed(server, body, strlen(body));
    free(body);
    json_decref(call);
}

static void ask_everything(Server *server, const char *text, uint64_t choice) {
    static const char *const methods[] = {
        "textDocument/codeAction",     "textDocument/completion", "textDocument/definition",
        "textDocument/documentSymbol", "textDocument/hover",      "textDocument/inlayHint",
        "textDocument/references",     "textDocument/rename",     "textDocument/semanticTokens/full",
        "textDocument/signatureHelp",  "workspace/symbol"};
    int line = 0, column = 0;
    for (const char *end = text + choice % (strlen(text) + 1); text < end; text++) {
        line += *text == '\n';
        column = *text == '\n' ? 0 : column + 1;
    }
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++)
        send_call(server, methods[i], true,
                  json_pack("{s{ss}s{sisi}s{s{sisi}s{sisi}}ssss}", "textDocument", "uri", URI, "position", "line", line,
                            "character", column, "range", "start", "line", 0, "character", 0, "end", "line", line + 1,
                            "character", 0, "newName", "renamed", "query", ""));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    const char *text = arena_copy(&arena, data, size), *end = text + size;
    Server *server = server_new((Strings){0}, check_reply, NULL);
    send_call(server, "initialize", true, json_pack("{s{}}", "capabilities"));
    send_call(server, "textDocument/didOpen", false,
              json_pack("{s{sssiss}}", "textDocument", "uri", URI, "version", 1, "text", text));
    for (const char *line = text + strlen(text) + 1, *stop; line < end; line = stop) {
        stop = memchr(line, '\n', (size_t)(end - line));
        stop = stop ? stop + 1 : end;
        if (*line == '{')
            send_framed(server, line, (size_t)(stop - line));
        else
            server_receive(server, line, (size_t)(stop - line));
    }
    ask_everything(server, text, hash_bytes(data, size));
    server_free(server);
    arena_free(&arena);
    return 0;
}
