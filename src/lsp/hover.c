/* What the editor shows of the token under the pointer: its type, its effects and its doc comment. */
#include <inttypes.h>

#include "src/lsp/call.h"
#include "src/lsp/describe.h"
#include "src/lsp/links.h"

typedef struct {
    const char *code, *prose;
} Hover;

static const char *typed(Session *session, const char *name, UType *type) {
    return arena_printf(&session->arena, "%s : %s", name, type ? utype_text(session->infer, type) : "_");
}

static UType *type_of(const Session *session, const Node *node) {
    return node ? infer_typing(session->infer, node->uvar)->type : NULL;
}

/* The doc comment of a field is on the item that binds it. */
static const char *doc_of_field(Call *call, const Mention *mention) {
    Mentions same = mentions_linked(call_check(call), call->arena, mention);
    VEC_EACH (i, same)
        if (same.items[i].declares && same.items[i].token.doc)
            return same.items[i].token.doc;
    return NULL;
}

static Hover hover_on_member(Arena *arena, const Mention *mention) {
    uint64_t value = mention->member->value;
    bool is_negative = base_in(mention->def->enum_decl->base, SET_SIGNED) && value > INT64_MAX;
    return (Hover){arena_printf(arena, "%s::%s = %s%" PRIu64, mention->def->name, mention->member->name,
                                is_negative ? "-" : "", is_negative ? -value : value),
                   mention->member->doc};
}

/* An import is described by the format that it stands for. */
static Hover hover_on_def(Session *session, const Def *def) {
    const Def *main =
        def->imported ? map_get(&def->imported->names[NAMESPACE_FORMAT], name_of(&session->names, "main")) : NULL;
    if (!main)
        return (Hover){describe_def(session, def), def->decl->doc};
    return (Hover){arena_printf(&session->arena, "%s\n%s", describe_def(session, def), describe_def(session, main)),
                   main->decl->doc};
}

/* For a literal, an operator, a bracket or a keyword: the smallest term around it. */
static Hover hover_on_term(Session *session, Span *span) {
    const Node *best = NULL;
    for (UVar var = 0; var < infer_node_count(session->infer); var++) {
        const Node *node = infer_typing(session->infer, var)->node;
        if (span_contains(node->span, *span) && (!best || span_contains(best->span, node->span)))
            best = node;
    }
    VEC_EACH (i, session->diags.list) {
        const Diag *diag = session->diags.list.items[i];
        if (diag->code == DIAG_HOLE && span_contains(diag->span, *span))
            return (Hover){.prose = arena_printf(&session->arena, "%s\n\n%s", diag->message,
                                                 diag->notes.len ? diag->notes.items[0].message : "")};
    }
    if (!best || best->prim == PRIM_HOLE)
        return (Hover){0};
    *span = best->span;
    return (Hover){typed(session, span_excerpt(&session->arena, best->span), type_of(session, best)),
                   prim_row(best->prim)->doc};
}

static Hover hover_on(Call *call, const Mention *mention, Span *span) {
    Session *session = &call_check(call)->session;
    Name name = mention->token.name;
    switch (mention->kind) {
    case MENTION_DEF: return hover_on_def(session, mention->def);
    case MENTION_BINDING: return (Hover){typed(session, name, mention->binding->type), mention->binding->doc};
    case MENTION_MEMBER: return hover_on_member(call->arena, mention);
    case MENTION_FIELD:
    case MENTION_LABEL:
        if (!mention->node)
            return (Hover){0};
        return (Hover){typed(session, name, type_of(session, mention->node)), doc_of_field(call, mention)};
    case MENTION_PRIMITIVE: {
        const char *signature = describe_primitive(call->arena, mention->prim);
        if (mention->node && mention->node->count > 0)
            signature = arena_printf(call->arena, "%s\n// here: %s", signature,
                                     utype_text(session->infer, type_of(session, mention->node)));
        return (Hover){signature, prim_row(mention->prim)->doc};
    }
    case MENTION_BUILT_IN_TYPE:
    case MENTION_TYPE_VARIABLE: return (Hover){0};
    case MENTION_NONE:
    case MENTION_KEYWORD: break;
    }
    return hover_on_term(session, span);
}

static json_t *contents_of(const Call *call, Hover hover) {
    bool is_markdown = call->client->markdown_in_hovers;
    Text text = {.arena = call->arena};
    if (hover.code)
        text_printf(&text, is_markdown ? "```formic\n%s\n```" : "%s", hover.code);
    if (hover.prose && *hover.prose)
        text_printf(&text, "%s%s", hover.code ? "\n\n" : "", hover.prose);
    return json_pack("{ssso}", "kind", is_markdown ? "markdown" : "plaintext", "value", json_text(text_string(&text)));
}

json_t *handle_hover(Call *call) {
    const Mention *mention = mention_at(call_mentions(call), call->start);
    Span span = mention ? mention->token.span : (Span){0};
    Hover hover = mention ? hover_on(call, mention, &span) : (Hover){0};
    if (!hover.code && !hover.prose)
        return NULL;
    return json_pack("{soso}", "contents", contents_of(call, hover), "range", call_range(call, span));
}
