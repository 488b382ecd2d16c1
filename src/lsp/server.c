/* JSON-RPC: reads each message, hands it to the handler of its method, and sends the answer. */
#include "src/lsp/server.h"

#include <stdlib.h>
#include <string.h>

#include "elab/syntax/load.h"
#include "src/driver/session.h"
#include "src/lsp/call.h"
#include "src/lsp/wire.h"

/* A document this large is not checked for an edit that another already follows. */
enum { SLOW_TO_CHECK = 32 << 10 };

typedef enum { PHASE_NEW, PHASE_RUNNING, PHASE_SHUT_DOWN } Phase;

struct Server {
    ServerSend *send;
    void *context;
    Phase phase;
    bool has_exited;
    Client client;
    long long editor_process;
    Workspace workspace;
    Arena input_arena;
    Text input; /* the start of a message */
};

/* ---- Sending ---- */

static void send_message(const Server *server, json_t *message) {
    json_object_set_new(message, "jsonrpc", json_string("2.0"));
    char *body = json_dumps(message, JSON_COMPACT);
    json_decref(message);
    if (!body)
        return;
    Arena scratch = {0};
    Text text = {.arena = &scratch};
    text_printf(&text, "Content-Length: %zu\r\n\r\n", strlen(body));
    text_add(&text, body);
    free(body);
    server->send(server->context, text.data, text.len);
    arena_free(&scratch);
}

static void send_error(const Server *server, json_t *id, ErrorCode code, const char *message) {
    send_message(server, json_pack("{sO?s{siso}}", "id", id, "error", "code", code, "message", json_text(message)));
}

static void notify(const Server *server, const char *method, json_t *params) {
    send_message(server, json_pack("{ssso}", "method", method, "params", params));
}

static void publish(Server *server, Document *document) {
    Arena arena = {0};
    Call call = {&server->workspace, &server->client, &arena, .document = document};
    notify(server, "textDocument/publishDiagnostics",
           json_pack("{sssIso}", "uri", document->uri, "version", (json_int_t)document->version, "diagnostics",
                     diagnostics_of(&call)));
    document->is_published = true;
    arena_free(&arena);
}

/* The document that was edited comes first, and then those that import it. */
static void publish_changes(Server *server, Document *first) {
    if (first && !first->is_published)
        publish(server, first);
    for (Document *document = server->workspace.documents; document; document = document->next)
        if (!document->is_published)
            publish(server, document);
}

/* ---- The life of the server ---- */

static json_t *initialize(Server *server, Call *call) {
    server->client = client_of(call->params);
    workspace_read_settings(&server->workspace, call->params);
    server->phase = PHASE_RUNNING;
    server->editor_process = json_integer_value(json_at(call->params, "processId"));
    return json_pack("{sos{ssss}}", "capabilities", server_capabilities(&server->client), "serverInfo", "name",
                     "formic", "version", FORMIC_VERSION);
}

static json_t *initialized(Server *server, Call *call) {
    if (call->client->watches_files)
        send_message(server,
                     json_pack("{sssss{s[{sssss{s[{ss}{ss}]}}]}}", "id", "watch", "method", "client/registerCapability",
                               "params", "registrations", "id", "specs", "method", "workspace/didChangeWatchedFiles",
                               "registerOptions", "watchers", "globPattern", "**/*.fmc", "globPattern", "**/*.ksy"));
    server->client.watches_files = false;
    return NULL;
}

static json_t *shut_down(Server *server, Call *call) {
    (void)call;
    server->phase = PHASE_SHUT_DOWN;
    return NULL;
}

static json_t *did_close(Server *server, Call *call) {
    notify(server, "textDocument/publishDiagnostics", json_pack("{sss[]}", "uri", call->document->uri, "diagnostics"));
    workspace_close(&server->workspace, call->document);
    call->document = NULL;
    return NULL;
}

/* ---- Dispatch ---- */

enum {
    NOTIFICATION = 0,
    REQUEST = 1,     /* it has an answer */
    ON_DOCUMENT = 2, /* it is about one that is open */
};

typedef struct {
    const char *name;
    unsigned flags;
    const char *where; /* the parameter that says where in it, or NULL */
    /* One of these handles it. */
    json_t *(*ask)(Call *);           /* a question about Formic's own language */
    json_t *(*sync)(Call *);          /* a change to the workspace */
    json_t *(*act)(Server *, Call *); /* what needs the server itself */
} Endpoint;

static const Endpoint METHODS[] = {
    {"initialize", REQUEST, .act = initialize},
    {"initialized", NOTIFICATION, .act = initialized},
    {"shutdown", REQUEST, .act = shut_down},
    {"textDocument/didOpen", NOTIFICATION, .sync = handle_did_open},
    {"textDocument/didChange", NOTIFICATION | ON_DOCUMENT, .sync = handle_did_change},
    {"textDocument/didSave", NOTIFICATION | ON_DOCUMENT, .sync = handle_did_save},
    {"textDocument/didClose", NOTIFICATION | ON_DOCUMENT, .act = did_close},
    {"workspace/didChangeWatchedFiles", NOTIFICATION, .sync = handle_did_change_files},
    {"textDocument/codeAction", REQUEST | ON_DOCUMENT, "range", .ask = handle_code_action},
    {"textDocument/completion", REQUEST | ON_DOCUMENT, "position", .ask = handle_completion},
    {"textDocument/definition", REQUEST | ON_DOCUMENT, "position", .ask = handle_definition},
    {"textDocument/documentHighlight", REQUEST | ON_DOCUMENT, "position", .ask = handle_highlight},
    {"textDocument/documentSymbol", REQUEST | ON_DOCUMENT, .ask = handle_document_symbols},
    {"textDocument/formatting", REQUEST | ON_DOCUMENT, .ask = handle_formatting},
    {"textDocument/hover", REQUEST | ON_DOCUMENT, "position", .ask = handle_hover},
    {"textDocument/inlayHint", REQUEST | ON_DOCUMENT, "range", .ask = handle_inlay_hints},
    {"textDocument/prepareRename", REQUEST | ON_DOCUMENT, "position", .ask = handle_prepare_rename},
    {"textDocument/references", REQUEST | ON_DOCUMENT, "position", .ask = handle_references},
    {"textDocument/rename", REQUEST | ON_DOCUMENT, "position", .ask = handle_rename},
    {"textDocument/semanticTokens/full", REQUEST | ON_DOCUMENT, .ask = handle_semantic_tokens},
    {"textDocument/semanticTokens/range", REQUEST | ON_DOCUMENT, "range", .ask = handle_semantic_tokens},
    {"textDocument/signatureHelp", REQUEST | ON_DOCUMENT, "position", .ask = handle_signature_help},
    {"workspace/symbol", REQUEST, .ask = handle_workspace_symbols},
};

static json_t *run_method(Server *server, Call *call, const Endpoint *method) {
    if (method->flags & ON_DOCUMENT) {
        const char *uri = json_string_value(json_at(call->params, "textDocument.uri"));
        call->document = uri ? workspace_find(&server->workspace, uri) : NULL;
        if (!uri)
            return call_fail(call, ERROR_INVALID_PARAMS, "it needs a `textDocument` with a `uri`");
        if (!call->document)
            return call_fail(call, ERROR_INVALID_PARAMS, "%s is not open", uri);
        if (method->ask && !call_read_range(call, method->where))
            return call_fail(call, ERROR_INVALID_PARAMS, "it needs a sound `%s`", method->where);
        if (method->ask == handle_code_action ? !call->client->takes_code_actions
                                              : method->ask && path_is_ksy(call->document->path))
            return NULL;
    }
    return method->ask ? method->ask(call) : method->sync ? method->sync(call) : method->act(server, call);
}

static json_t *dispatch(Server *server, Call *call, const char *name, bool is_request) {
    bool is_first = strcmp(name, "initialize") == 0;
    if (server->phase == PHASE_NEW && !is_first)
        return call_fail(call, ERROR_NOT_INITIALIZED, "`initialize` must come first");
    if (server->phase == PHASE_SHUT_DOWN || (is_first && server->phase != PHASE_NEW))
        return call_fail(call, ERROR_INVALID_REQUEST, "the server has already %s",
                         server->phase == PHASE_SHUT_DOWN ? "shut down" : "been initialized");
    for (size_t i = 0; i < COUNT_OF(METHODS); i++)
        if (strcmp(METHODS[i].name, name) == 0 && (METHODS[i].flags & REQUEST) == (is_request ? REQUEST : NOTIFICATION))
            return run_method(server, call, &METHODS[i]);
    return call_fail(call, ERROR_METHOD_NOT_FOUND, "there is no such request as `%s`", name);
}

static bool is_method(json_t *message, const char *name) {
    const char *method = json_string_value(json_at(message, "method"));
    return method && strcmp(method, name) == 0;
}

/* The messages that arrived together. One that could not be read is the string that says why. */
typedef struct {
    json_t *messages;
    json_t *cancelled; /* an object with a key for each id */
    size_t next;
} Inbox;

static const char *key_of_id(Arena *arena, json_t *id) {
    return json_is_string(id) ? arena_printf(arena, "\"%s", json_string_value(id))
                              : arena_printf(arena, "%.17g", json_number_value(id));
}

static bool is_cancelled(const Inbox *batch, Arena *arena, json_t *id) {
    json_t *index = json_object_get(batch->cancelled, key_of_id(arena, id));
    return index && (size_t)json_integer_value(index) >= batch->next;
}

static bool is_overtaken(const Inbox *batch, const Document *document) {
    json_t *next = json_array_get(batch->messages, batch->next);
    const char *uri = json_string_value(json_at(next, "params.textDocument.uri"));
    return document && document->size >= SLOW_TO_CHECK && is_method(next, "textDocument/didChange") && uri &&
           strcmp(uri, document->uri) == 0;
}

static void handle_call(Server *server, const Inbox *batch, json_t *message, const char *method) {
    Arena arena = {0};
    Call call = {&server->workspace, &server->client, &arena, .params = json_at(message, "params")};
    json_t *id = json_at(message, "id");
    json_t *result = id && server->phase == PHASE_RUNNING && is_cancelled(batch, &arena, id)
                         ? call_fail(&call, ERROR_CANCELLED, "the request was cancelled")
                         : dispatch(server, &call, method, id != NULL);
    if (id && call.error)
        send_error(server, id, call.error, call.message);
    else if (id)
        send_message(server, json_pack("{sOsO?}", "id", id, "result", result));
    else if (call.error == ERROR_INVALID_PARAMS)
        notify(server, "window/logMessage",
               json_pack("{siso}", "type", 1, "message",
                         json_text(arena_printf(&arena, "%s was ignored: %s", method, call.message))));
    json_decref(result);
    if (server->phase == PHASE_RUNNING && !is_overtaken(batch, call.document))
        publish_changes(server, call.document);
    arena_free(&arena);
}

static void handle(Server *server, const Inbox *batch, json_t *message) {
    json_t *id = json_at(message, "id");
    const char *method = json_string_value(json_at(message, "method"));
    bool has_sound_id = json_is_string(id) || json_is_number(id);
    if (json_is_string(message))
        send_error(server, NULL, ERROR_PARSE, json_string_value(message));
    else if (!json_at(message, "method") && (json_at(message, "result") || json_at(message, "error")))
        return; /* The editor's answer needs none. */
    else if (!method || (id && !has_sound_id))
        send_error(server, has_sound_id ? id : NULL, ERROR_INVALID_REQUEST,
                   "a message is an object with a `method`, and any `id` is a number or a string");
    else if (!id && strcmp(method, "exit") == 0)
        server->has_exited = true;
    else
        handle_call(server, batch, message, method);
}

/* Takes the whole messages out of the input. */
static Inbox read_batch(Server *server) {
    Inbox batch = {json_array(), json_object(), 0};
    Arena rest = {0};
    Text input = server->input;
    size_t used = 0;
    for (WireMessage frame; (frame = wire_frame(input.data + used, input.len - used)).used; used += frame.used) {
        json_t *message = wire_message(frame), *id = json_at(message, "params.id");
        if (id && is_method(message, "$/cancelRequest"))
            json_object_set_new(batch.cancelled, key_of_id(&rest, id),
                                json_integer((json_int_t)json_array_size(batch.messages)));
        json_array_append_new(batch.messages, message);
    }
    arena_free(&rest);
    if (used > 0) {
        rest = server->input_arena;
        server->input_arena = (Arena){0};
        server->input = (Text){.arena = &server->input_arena};
        if (used < input.len)
            text_append(&server->input, input.data + used, input.len - used);
        arena_free(&rest);
    }
    return batch;
}

bool server_receive(Server *server, const char *data, size_t size) {
    if (size == 0 || server->has_exited)
        return !server->has_exited;
    text_append(&server->input, data, size);
    Inbox batch = read_batch(server);
    while (!server->has_exited && batch.next < json_array_size(batch.messages))
        handle(server, &batch, json_array_get(batch.messages, batch.next++));
    json_decref(batch.messages);
    json_decref(batch.cancelled);
    return !server->has_exited;
}

Server *server_new(Strings include_dirs, ServerSend *send, void *context) {
    Server *server = calloc(1, sizeof *server);
    if (!server)
        abort();
    server->send = send;
    server->context = context;
    server->input.arena = &server->input_arena;
    for (size_t i = 0; i < include_dirs.len; i++)
        VEC_PUSH(&server->workspace.arena, &server->workspace.include_dirs, include_dirs.items[i]);
    return server;
}

bool server_is_shut_down(const Server *server) {
    return server->phase == PHASE_SHUT_DOWN;
}

long long server_editor_process(const Server *server) {
    return server->editor_process;
}

void server_free(Server *server) {
    workspace_free(&server->workspace);
    arena_free(&server->input_arena);
    free(server);
}
