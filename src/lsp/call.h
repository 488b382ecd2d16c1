/* call.h: one request or notification while it is handled, and the handlers. Each takes the parameters from the Call
 * and returns a new JSON value, or NULL for null. */
#ifndef FORMIC_LSP_CALL_H
#define FORMIC_LSP_CALL_H

#include <jansson.h>

#include "src/lsp/lines.h"
#include "src/lsp/workspace.h"

typedef enum {
    ERROR_NONE = 0,
    ERROR_PARSE = -32700,
    ERROR_INVALID_REQUEST = -32600,
    ERROR_METHOD_NOT_FOUND = -32601,
    ERROR_INVALID_PARAMS = -32602,
    ERROR_NOT_INITIALIZED = -32002,
    ERROR_CANCELLED = -32800,
    ERROR_REQUEST_FAILED = -32803,
} ErrorCode;

/* What the editor has said that it can do. */
typedef struct {
    bool markdown_in_hovers, markdown_in_completions, markdown_in_signatures;
    bool nests_symbols, watches_files, prepares_renames;
    bool shows_related_places, takes_code_actions;
    /* A bit for each kind that it knows. */
    uint32_t completion_kinds, outline_kinds, search_kinds;
} Client;

typedef struct {
    Workspace *workspace;
    const Client *client;
    Arena *arena; /* lasts as long as the call */
    json_t *params;
    Document *document;  /* that it is about, if its method has one */
    uint32_t start, end; /* its position or range, as offsets in the document's Source; or else all of that */
    Map views;           /* from a Source to how the editor sees it */
    ErrorCode error;
    const char *message;
} Call;

/* Makes the answer an error, and returns NULL. */
json_t *call_fail(Call *call, ErrorCode code, const char *format, ...) PRINTF_LIKE(3, 4);
/* The member at a path such as "textDocument.uri", or NULL. */
json_t *json_at(json_t *value, const char *path);
/* Bytes that are not UTF-8 become U+FFFD. */
json_t *json_text(const char *text);
/* Reads a protocol's range as offsets. Returns false if it is not one. */
bool json_to_range(json_t *range, const Lines *lines, uint32_t *start, uint32_t *end);
/* Sets `start` and `end` from the parameter `position` or `range`. Returns false if that is ill-formed. */
bool call_read_range(Call *call, const char *key);

Check *call_check(Call *call);
const Mentions *call_mentions(Call *call);
Point call_point(Call *call, const Source *source, uint32_t offset);
json_t *call_position(Call *call, const Source *source, uint32_t offset);
json_t *call_range(Call *call, Span span);
/* A bundled file is first copied to the cache, so that the editor can open it. Both return NULL if that fails. */
const char *call_uri(Call *call, const Source *source);
json_t *call_location(Call *call, Span span);
json_t *call_edit(Call *call, Span span, const char *text);
/* A doc comment, as Markdown or a plain string; or NULL if `doc` is. */
json_t *json_documentation(bool is_markdown, const char *doc);
bool source_is_bundled(const Source *source);

json_t *diagnostics_of(Call *call);
json_t *diagnostic_of(Call *call, const Diag *diag);
json_t *handle_code_action(Call *call);
json_t *handle_completion(Call *call);
json_t *handle_definition(Call *call);
json_t *handle_document_symbols(Call *call);
json_t *handle_formatting(Call *call);
json_t *handle_highlight(Call *call);
json_t *handle_hover(Call *call);
json_t *handle_inlay_hints(Call *call);
json_t *handle_prepare_rename(Call *call);
json_t *handle_references(Call *call);
json_t *handle_rename(Call *call);
json_t *handle_semantic_tokens(Call *call);
json_t *handle_signature_help(Call *call);
json_t *handle_workspace_symbols(Call *call);
json_t *semantic_tokens_legend(void);

json_t *handle_did_change(Call *call);
json_t *handle_did_change_files(Call *call);
json_t *handle_did_open(Call *call);
json_t *handle_did_save(Call *call);

/* The two halves of `initialize`: what its parameters say, and what its answer does. */
Client client_of(json_t *params);
void workspace_read_settings(Workspace *workspace, json_t *params);
json_t *server_capabilities(const Client *client);

#endif
