/* Going from a name to its definition, and to its other mentions. */
#include "src/lsp/references.h"

enum { HIGHLIGHT_READ = 2, HIGHLIGHT_WRITE = 3 };

static void add_location(Call *call, json_t *all, Span span) {
    json_t *location = call_location(call, span);
    if (location)
        json_array_append_new(all, location);
}

/* An import leads into its file: to `main`, if it has one. */
static Span start_of_import(Session *session, const Module *module) {
    const Def *main = map_get(&module->names[NAMESPACE_FORMAT], name_of(&session->names, "main"));
    return main && main->span.source == module->source ? main->span : (Span){module->source, 0, 0};
}

json_t *handle_definition(Call *call) {
    const Mention *mention = mention_at(call_mentions(call), call->start);
    if (!mention || !mention->origin.source)
        return NULL;
    json_t *all = json_array();
    bool has_one = mention->kind == MENTION_DEF || mention->kind == MENTION_MEMBER;
    if (has_one)
        add_location(call, all,
                     mention->def->imported ? start_of_import(&call_check(call)->session, mention->def->imported)
                                            : mention->origin);
    Mentions same = has_one ? (Mentions){0} : mentions_linked(call_check(call), call->arena, mention);
    /* A name in scope has its own binding, unless a spread brought it. Any other field may have several. */
    bool is_bound = false;
    VEC_EACH (i, same)
        is_bound |= mention->binding && same.items[i].declares && same.items[i].binding == mention->binding;
    VEC_EACH (i, same)
        if (same.items[i].declares && (!is_bound || same.items[i].binding == mention->binding))
            add_location(call, all, same.items[i].token.span);
    return all;
}

json_t *handle_references(Call *call) {
    const Mention *mention = mention_at(call_mentions(call), call->start);
    if (!mention)
        return NULL;
    References references = references_find(call, mention);
    bool wants_declarations = json_is_true(json_at(call->params, "context.includeDeclaration"));
    json_t *all = json_array();
    VEC_EACH (i, references.list)
        if (wants_declarations || !references.list.items[i].declares)
            add_location(call, all, references.list.items[i].span);
    return all;
}

json_t *handle_highlight(Call *call) {
    const Mention *mention = mention_at(call_mentions(call), call->start);
    Mentions same = mention ? mentions_linked(call_check(call), call->arena, mention) : (Mentions){0};
    json_t *all = json_array();
    VEC_EACH (i, same)
        if (same.items[i].token.span.source == call_check(call)->session.source)
            json_array_append_new(all, json_pack("{sosi}", "range", call_range(call, same.items[i].token.span), "kind",
                                                 same.items[i].declares ? HIGHLIGHT_WRITE : HIGHLIGHT_READ));
    return all;
}
