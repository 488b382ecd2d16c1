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
    const char *root_path = json_string_value(json_at(params, "rootPath"));
    if (workspace->folders.len == 0 && root_path)
        VEC_PUSH(&workspace->arena, &workspace->folders, arena_printf(&workspace->arena, "%s", root_path));
    for (size_t i = 0; i < json_array_size(dirs); i++) {
        const char *dir = json_string_value(json_array_get(dirs, i));
        const char *root = dir && dir[0] != '/' && workspace->folders.len ? workspace->folders.items[0] : NULL;
        const char *path =
            dir ? arena_printf(&workspace->arena, "%s%s%s", root ? root : "", root ? "/" : "", dir) : NULL;
        if (path)
            VEC_PUSH(&workspace->arena, &workspace->include_dirs, path);
    }
}

json_t *server_capabilities(const Client *client) {
    static const char fixed[] = "{\"positionEncoding\": \"utf-16\","
                                " \"textDocumentSync\": {\"openClose\": true, \"change\": 2, \"save\": true},"
                                " \"completionProvider\": {\"triggerCharacters\": [\".\", \":\"]},"
                                " \"signatureHelpProvider\": {\"triggerCharacters\": [\"(\", \",\"]},"
                                " \"hoverProvider\": true, \"inlayHintProvider\": true, \"definitionProvider\": true,"
                                " \"referencesProvider\": true, \"documentHighlightProvider\": true,"
                                " \"documentFormattingProvider\": true,"
                                " \"documentSymbolProvider\": true, \"workspaceSymbolProvider\": true}";
    json_t *all = json_loads(fixed, 0, NULL);
    json_object_set_new(all, "semanticTokensProvider",
                        json_pack("{sosbsb}", "legend", semantic_tokens_legend(), "full", true, "range", true));
    json_object_set_new(all, "renameProvider",
                        client->prepares_renames ? json_pack("{sb}", "prepareProvider", true) : json_true());
    json_object_set_new(all, "codeActionProvider",
                        client->takes_code_actions ? json_pack("{s[s]}", "codeActionKinds", "quickfix") : json_false());
    return all;
}

/* An editor that lists kinds of symbols or completions promises to cope with any. Others know the first 18. */
static uint32_t known_kinds(json_t *offered, const char *path) {
    return json_is_array(json_at(offered, path)) ? UINT32_MAX : (UINT32_C(2) << 18) - 1;
}

Client client_of(json_t *params) {
    json_t *document = json_at(params, "capabilities.textDocument"), *all = json_at(params, "capabilities.workspace");
    return (Client){
        .markdown_in_hovers = lists(json_at(document, "hover.contentFormat"), "markdown"),
        .markdown_in_completions =
            lists(json_at(document, "completion.completionItem.documentationFormat"), "markdown"),
        .markdown_in_signatures =
            lists(json_at(document, "signatureHelp.signatureInformation.documentationFormat"), "markdown"),
        .nests_symbols = json_is_true(json_at(document, "documentSymbol.hierarchicalDocumentSymbolSupport")),
        .watches_files = json_is_true(json_at(all, "didChangeWatchedFiles.dynamicRegistration")),
        .prepares_renames = json_is_true(json_at(document, "rename.prepareSupport")),
        .shows_related_places = json_is_true(json_at(document, "publishDiagnostics.relatedInformation")),
        .takes_code_actions = json_is_object(json_at(document, "codeAction.codeActionLiteralSupport")),
        .completion_kinds = known_kinds(document, "completion.completionItemKind.valueSet"),
        .outline_kinds = known_kinds(document, "documentSymbol.symbolKind.valueSet"),
        .search_kinds = known_kinds(all, "symbol.symbolKind.valueSet"),
    };
}
