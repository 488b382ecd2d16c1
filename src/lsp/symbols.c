/* The outline of a document, and the search for a definition by name. */
#include <ctype.h>
#include <string.h>

#include "elab/syntax/load.h"
#include "src/lsp/call.h"
#include "src/lsp/describe.h"

/* The protocol's SymbolKind. */
enum { SYMBOL_CLASS = 5, SYMBOL_FIELD = 8, SYMBOL_CONSTANT = 14, SYMBOL_MEMBER = 22 };
static const int SYMBOL_OF_DEF[] = {
    [DEF_IMPORT] = 2, [DEF_FORMAT] = 23, [DEF_FN] = 12, [DEF_CONST] = 14, [DEF_TYPE] = 5, [DEF_ENUM] = 10};

enum { LONGEST_DETAIL = 60, DEEPEST_SYMBOL = 32, MOST_FOUND = 1000 };

typedef struct {
    Name name;
    int kind;
    Span span, name_span;
    UType *type; /* or NULL */
} Symbol;

/* Where symbols go. */
typedef struct {
    Call *call;
    json_t *list;
    Name container;
    unsigned depth;
} SymbolList;

/* `known` has a bit for each kind that the editor knows. */
static int known_kind(uint32_t known, int kind) {
    return known >> kind & 1 ? kind : kind == SYMBOL_MEMBER ? SYMBOL_CONSTANT : SYMBOL_CLASS;
}

static json_t *flat_symbol(Call *call, Symbol symbol, Name container) {
    return json_pack("{sosisoso*}", "name", json_text(symbol.name), "kind", symbol.kind, "location",
                     call_location(call, symbol.span), "containerName", json_text(container));
}

/* Returns where its children go. */
static SymbolList add(SymbolList outline, Symbol symbol) {
    Call *call = outline.call;
    if (!*symbol.name || symbol.name_span.start == symbol.name_span.end) /* The parser or the resolver made it up. */
        return outline;
    symbol.kind = known_kind(call->client->outline_kinds, symbol.kind);
    if (!call->client->nests_symbols) {
        json_array_append_new(outline.list, flat_symbol(call, symbol, outline.container));
        return (SymbolList){call, outline.list, symbol.name, outline.depth + 1};
    }
    json_t *children = json_array();
    const char *detail = symbol.type ? brief_type(&call_check(call)->session, symbol.type, LONGEST_DETAIL) : NULL;
    json_array_append_new(outline.list,
                          json_pack("{sosisososo*so}", "name", json_text(symbol.name), "kind", symbol.kind, "range",
                                    call_range(call, symbol.span), "selectionRange", call_range(call, symbol.name_span),
                                    "detail", json_text(detail), "children", children));
    return (SymbolList){call, children, symbol.name, outline.depth + 1};
}

static void add_fields(SymbolList outline, const Node *node) {
    if (node->prim == PRIM_FIELD) {
        const Binding *field = node->as.binding;
        outline = add(outline, (Symbol){field->name, SYMBOL_FIELD, node->span, field->span, field->type});
    }
    for (size_t i = 0; outline.depth < DEEPEST_SYMBOL && i < node->count; i++)
        add_fields(outline, node->children[i]);
}

static void add_def(SymbolList outline, const Def *def) {
    const Decl *decl = def->decl;
    outline = add(outline, (Symbol){def->name, SYMBOL_OF_DEF[def->kind], decl->span, def->span, def_result(def)});
    VEC_EACH (i, decl->items) {
        const Term *member = decl->items.items[i];
        add(outline, (Symbol){member->name, SYMBOL_MEMBER, member->span, member->name_span, NULL});
    }
    if (def->body)
        add_fields(outline, def->body);
    for (size_t i = 0; outline.depth < DEEPEST_SYMBOL && i < def->locals.len; i++)
        add_def(outline, def->locals.items[i]);
}

json_t *handle_document_symbols(Call *call) {
    const Module *module = call_check(call)->session.module;
    SymbolList outline = {call, .list = json_array()};
    VEC_EACH (i, module->defs)
        add_def(outline, module->defs.items[i]);
    return outline.list;
}

/* Whether the letters of the query come in the name, in order. */
static bool matches(const char *name, const char *query) {
    for (; *name && *query; name++)
        query += tolower((unsigned char)*name) == tolower((unsigned char)*query);
    return !*query;
}

json_t *handle_workspace_symbols(Call *call) {
    const char *query = json_string_value(json_at(call->params, "query"));
    if (!query)
        return call_fail(call, ERROR_INVALID_PARAMS, "it needs a `query`");
    Words paths = workspace_specs(call->workspace, call->arena, NULL);
    json_t *all = json_array();
    for (size_t i = 0; i < paths.len && json_array_size(all) < MOST_FOUND; i++) {
        Arena scratch = {0};
        Names names = {.arena = &scratch};
        Diags diags = {.arena = &scratch};
        Call one = {call->workspace, call->client, .arena = &scratch};
        const Source *source =
            path_is_ksy(paths.items[i]) ? NULL : workspace_read(call->workspace, &scratch, paths.items[i]);
        Decls decls = source ? parse_file(&(Context){&scratch, &names, &diags, .max_depth = DEFAULT_MAX_DEPTH}, source)
                             : (Decls){0};
        VEC_EACH (j, decls) {
            const Decl *decl = decls.items[j];
            int kind = known_kind(call->client->search_kinds, SYMBOL_OF_DEF[decl->kind]);
            if (decl->kind != DEF_IMPORT && matches(decl->name, query))
                json_array_append_new(all,
                                      flat_symbol(&one, (Symbol){decl->name, kind, .span = decl->name_span}, NULL));
        }
        arena_free(&scratch);
    }
    return all;
}
