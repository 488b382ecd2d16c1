/* Keeps the workspace in step with the editor, as documents are opened and edited and files change. */
#include "src/lsp/call.h"
#include "src/lsp/uri.h"

static void take_version(Call *call) {
    call->document->version = json_integer_value(json_at(call->params, "textDocument.version"));
}

json_t *handle_did_open(Call *call) {
    json_t *uri = json_at(call->params, "textDocument.uri"), *text = json_at(call->params, "textDocument.text");
    if (!json_is_string(uri) || !json_is_string(text))
        return call_fail(call, ERROR_INVALID_PARAMS, "it needs a `textDocument` with a `uri` and a `text`");
    call->document = workspace_open(call->workspace, json_string_value(uri));
    workspace_edit(call->workspace, call->document, 0, 0, json_string_value(text), json_string_length(text));
    take_version(call);
    return NULL;
}

static bool apply_change(Workspace *workspace, Document *document, json_t *change) {
    json_t *text = json_at(change, "text"), *range = json_at(change, "range");
    uint32_t start = 0, end = (uint32_t)document->size;
    bool is_sound = json_is_string(text);
    if (range && !json_is_null(range)) {
        Arena scratch = {0};
        Lines lines = lines_of(&scratch, document->text, document->size);
        is_sound = is_sound && json_to_range(range, &lines, &start, &end);
        arena_free(&scratch);
    }
    if (is_sound)
        workspace_edit(workspace, document, start, end, json_string_value(text), json_string_length(text));
    return is_sound;
}

json_t *handle_did_change(Call *call) {
    json_t *changes = json_at(call->params, "contentChanges");
    bool is_sound = json_is_array(changes);
    for (size_t i = 0; is_sound && i < json_array_size(changes); i++)
        is_sound = apply_change(call->workspace, call->document, json_array_get(changes, i));
    take_version(call);
    return is_sound ? NULL : call_fail(call, ERROR_INVALID_PARAMS, "each change needs a `text`, and a sound `range`");
}

/* An editor that does not watch files gives this one chance to see an import that has changed on disk. */
json_t *handle_did_save(Call *call) {
    if (call->document->check && call->document->check->sought.len > 0)
        workspace_edit(call->workspace, call->document, 0, 0, "", 0);
    return NULL;
}

json_t *handle_did_change_files(Call *call) {
    json_t *changes = json_at(call->params, "changes");
    for (size_t i = 0; i < json_array_size(changes); i++) {
        const char *uri = json_string_value(json_at(json_array_get(changes, i), "uri"));
        const char *path = uri ? uri_to_path(call->arena, uri) : NULL;
        if (path)
            workspace_touch(call->workspace, path_identity(call->arena, path));
    }
    return NULL;
}
