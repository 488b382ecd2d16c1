/* What the editor and the server tell each other when they meet. */
#include "src/lsp/call.h"
#include "src/lsp/uri.h"

#include <string.h>

static bool lists(json_t *array, const char *wanted) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        const char *item = json_string_value(json_array_get(array, i));
        if (item && strcmp(item, wanted) == 0)
            return true;
    }
    return false;
}

static void add_folder(Workspace *workspace, json_t *uri) {
    const char *path = json_is_string(uri) ? uri_to_path(&workspace->arena, json_string_value(uri)) : NULL;
    if (path)
        VEC_PUSH(&workspace->arena, &workspace->folders, path);
}

void workspace_read_settings(Workspace *workspace, json_t *params) {
    json_t *folders = json_at(params, "workspaceFolders"), *dirs = json_at(params, "initializationOptions.include");
    for (size_t i = 0; i < json_array_size(folders); i++)
        add_folder(workspace, json_at(json_array_get(folders, i), "uri"));
    if (workspace->folders.len == 0)
        add_folder(workspace, json_at(params, "rootUri"));
    for (size_t i = 0; i < json_array_size(dirs); i++) {
        const char *dir = json_string_value(json_array_get(dirs, i));
        const char *root = dir && dir[0] != '/' && workspace->folders.len ? workspace->folders.items[0] : NULL;
        const char *path =
            dir ? arena_printf(&workspace->arena, "%s%s%s", root ? root : "", root ? "/" : "", dir) : NULL;
        if (path)
            VEC_PUSH(&workspace->arena, &workspace->include_dirs, path);
    }
}

json_t *server_capabilities(void) {
    static const char fixed[] = "{\"positionEncoding\": \"utf-16\","
                                " \"textDocumentSync\": {\"openClose\": true, \"change\": 2, \"save\": true},"
                                " \"completionProvider\": {\"triggerCharacters\": [\".\", \":\"]},"
                                " \"signatureHelpProvider\": {\"triggerCharacters\": [\"(\", \",\"]},"
                                " \"renameProvider\": {\"prepareProvider\": true},"
                                " \"codeActionProvider\": {\"codeActionKinds\": [\"quickfix\"]},"
                                " \"hoverProvider\": true, \"inlayHintProvider\": true, \"definitionProvider\": true,"
                                " \"referencesProvider\": true, \"documentHighlightProvider\": true,"
                                " \"documentSymbolProvider\": true, \"workspaceSymbolProvider\": true}";
    json_t *all = json_loads(fixed, 0, NULL);
    json_object_set_new(all, "semanticTokensProvider",
                        json_pack("{sosbsb}", "legend", semantic_tokens_legend(), "full", true, "range", true));
    return all;
}

Client client_of(json_t *params) {
    json_t *offered = json_at(params, "capabilities");
    return (Client){
        .shows_markdown = lists(json_at(offered, "textDocument.hover.contentFormat"), "markdown"),
        .nests_symbols =
            json_is_true(json_at(offered, "textDocument.documentSymbol.hierarchicalDocumentSymbolSupport")),
        .watches_files = json_is_true(json_at(offered, "workspace.didChangeWatchedFiles.dynamicRegistration")),
    };
}
