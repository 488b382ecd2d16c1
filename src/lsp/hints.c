/* Inlay hints: each inferred type, where an annotation would stand. That of a field follows the format it reads. */
#include <string.h>

#include "src/lsp/call.h"
#include "src/lsp/describe.h"

enum { HINT_TYPE = 1, LONGEST_HINT = 48 };

typedef struct {
    Call *call;
    Session *session;
    json_t *all;
} Hints;

static void add(const Hints *hints, Span after, const char *lead, UType *type) {
    Call *call = hints->call;
    bool is_here = after.source && after.source == hints->session->source;
    if (!type || !is_here || after.end < call->start || after.end > call->end)
        return;
    const char *text = brief_type(hints->session, type, LONGEST_HINT);
    bool is_evident =
        after.end - after.start == strlen(text) && !memcmp(after.source->text + after.start, text, strlen(text));
    if (strcmp(text, "_") != 0 && !is_evident)
        json_array_append_new(hints->all,
                              json_pack("{sososi}", "position", call_position(call, after.source, after.end), "label",
                                        json_text(arena_printf(call->arena, "%s%s", lead, text)), "kind", HINT_TYPE));
}

/* The resolver makes bindings of its own, whose names are not in the text. */
static bool is_written_out(const Hints *hints, const Binding *binding, Span span) {
    const Mention *mention = mention_at(call_mentions(hints->call), span.start);
    return mention && mention->binding == binding;
}

static void add_in_node(const Hints *hints, const Node *node) {
    const Node *first = node->count ? node->children[0] : NULL;
    bool is_read = node->prim == PRIM_FIELD && first && first->sort == SORT_FORMAT;
    if ((node->prim == PRIM_IS_BOUND || node->prim == PRIM_FIELD) && !is_read &&
        is_written_out(hints, node->as.binding, node->span))
        add(hints, node->prim == PRIM_FIELD ? node->as.binding->span : node->span, ": ", node->as.binding->type);
    for (size_t i = 0; i < node->count && !(node->prim == PRIM_ANNOTATE && node->sort == SORT_PATTERN); i++) {
        add_in_node(hints, node->children[i]);
        if (i == 0 && is_read && first->prim != PRIM_BLOCK && first->prim != PRIM_CONVERT &&
            first->prim != PRIM_ANNOTATE)
            add(hints, first->span, " : ", node->as.binding->type);
    }
}

/* The name of a definition, or the parenthesis that closes its parameters. */
static Span end_of_head(const Hints *hints, const Def *def) {
    const Mentions *mentions = call_mentions(hints->call);
    const Terms *params = &def->decl->params;
    size_t at = mention_index(mentions, params->len ? params->items[params->len - 1]->span.end : def->span.end);
    if (params->len == 0 && (at == mentions->len || mentions->items[at].token.kind != '('))
        return def->span;
    while (at < mentions->len && mentions->items[at].token.kind != ')')
        at++;
    return at < mentions->len ? mentions->items[at].token.span : (Span){0};
}

static void add_in_def(const Hints *hints, const Def *def) {
    if (!def->body || def->decl->is_sketch || def->decl->span.end < hints->call->start ||
        def->decl->span.start > hints->call->end)
        return;
    VEC_EACH (i, def->params)
        if (!def->params.items[i]->annotation)
            add(hints, def->params.items[i]->span, ": ", def->params.items[i]->type);
    if (!def->annotation)
        add(hints, end_of_head(hints, def), def->kind == DEF_FN ? " -> " : ": ", def_result(def));
    add_in_node(hints, def->body);
    VEC_EACH (i, def->locals)
        add_in_def(hints, def->locals.items[i]);
}

json_t *handle_inlay_hints(Call *call) {
    Hints hints = {call, &call_check(call)->session, json_array()};
    VEC_EACH (i, hints.session->module->defs)
        add_in_def(&hints, hints.session->module->defs.items[i]);
    return hints.all;
}
