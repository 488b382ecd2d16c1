/* Nodes know what they mean and tokens know where they are. This walks the one and marks the other. */
#include "src/lsp/mention.h"

#include <string.h>

#include "elab/syntax/draft.h"
#include "elab/syntax/load.h"
#include "gen/parser.h"

typedef struct {
    Session *session;
    const Module *module;
    Mentions all;
} Index;

size_t mention_index(const Mentions *mentions, uint32_t offset) {
    size_t low = 0, high = mentions->len;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (mentions->items[middle].token.span.start < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Mention *mention_at(const Mentions *mentions, uint32_t offset) {
    size_t at = mention_index(mentions, offset);
    const Mention *next = at < mentions->len ? &mentions->items[at] : NULL;
    const Mention *last = at > 0 ? &mentions->items[at - 1] : NULL;
    if (last && (last->token.span.end > offset || (last->token.span.end == offset && last->token.name)))
        return next && next->token.span.start == offset && next->token.name ? next : last;
    return next && next->token.span.start == offset ? next : NULL;
}

bool mention_is_field(const Mention *mention) {
    return mention->kind == MENTION_FIELD ||
           (mention->kind == MENTION_BINDING && mention->binding->kind == BINDING_FIELD);
}

static int kind_at(const Index *index, size_t at) {
    return at < index->all.len ? index->all.items[at].token.kind : TOKEN_YYEOF;
}

/* The word that a span starts with, past any parentheses and qualifiers; or NULL. */
static Mention *word_of(const Index *index, Span span) {
    size_t at = span.source == index->module->source ? mention_index(&index->all, span.start) : index->all.len;
    while (kind_at(index, at) == '(')
        at++;
    while (kind_at(index, at + 1) == TOKEN_SCOPE)
        at += 2;
    return at < index->all.len && index->all.items[at].token.name ? &index->all.items[at] : NULL;
}

static void set(Mention *word, Mention resolved) {
    resolved.token = word->token;
    *word = resolved;
}

static void mark(const Index *index, Span span, const char *name, Mention resolved) {
    Mention *word = word_of(index, span);
    if (word && name && word->kind == MENTION_NONE && strcmp(word->token.name, name) == 0)
        set(word, resolved);
}

static Mention of_def(const Def *def, const Node *node) {
    return (Mention){.kind = MENTION_DEF, .origin = def->span, .def = def, .node = node};
}

static Mention of_binding(const Binding *binding, bool declares, const Node *node) {
    return (Mention){
        .kind = MENTION_BINDING, .declares = declares, .origin = binding->span, .binding = binding, .node = node};
}

static Mention of_member(const Def *def, const EnumMember *member) {
    return (Mention){.kind = MENTION_MEMBER, .origin = member->span, .def = def, .member = member};
}

static void mark_member(Mention *word, const Def *def) {
    for (size_t i = 0; word && def && def->enum_decl && i < def->enum_decl->members.len; i++)
        if (def->enum_decl->members.items[i].name == word->token.name)
            set(word, of_member(def, &def->enum_decl->members.items[i]));
}

static void mark_type(const Index *index, const Written *type) {
    if (!type || type->span.source != index->module->source)
        return;
    if (type->kind == WRITTEN_NAMED)
        mark(index, type->span, type->def->name, of_def(type->def, NULL));
    bool is_built_in = type->kind == WRITTEN_BASE || type->kind == WRITTEN_NEVER || type->kind == WRITTEN_COUNT ||
                       type->kind == WRITTEN_LAZY || type->kind == WRITTEN_BLANK;
    Mention *word = word_of(index, type->span);
    if (word && (is_built_in || type->kind == WRITTEN_VARIABLE))
        word->kind = is_built_in ? MENTION_BUILT_IN_TYPE : MENTION_TYPE_VARIABLE;
    MentionKind kind = type->kind == WRITTEN_RECORD  ? MENTION_FIELD
                       : type->kind == WRITTEN_UNION ? MENTION_LABEL
                                                     : MENTION_TYPE_VARIABLE;
    size_t at = mention_index(&index->all, type->span.start);
    VEC_EACH (i, type->parts) {
        const WrittenPart *part = &type->parts.items[i];
        while (part->name && at < index->all.len && index->all.items[at].token.name != part->name)
            at++;
        if (part->name && at < index->all.len)
            set(&index->all.items[at], (Mention){.kind = kind, .declares = true, .origin = type->span});
        mark_type(index, part->type);
        at = part->type ? mention_index(&index->all, part->type->span.end) : at;
    }
}

static void mark_node(const Index *index, const Node *node) {
    const PrimRow *row = prim_row(node->prim);
    Prim prim = node->prim;
    if (prim == PRIM_DEF)
        mark(index, node->span, node->as.def->name, of_def(node->as.def, node));
    else if (prim == PRIM_LOCAL || prim == PRIM_IS_BOUND || prim == PRIM_FIELD)
        mark(index, node->span, node->as.binding->name, of_binding(node->as.binding, prim != PRIM_LOCAL, node));
    else if (prim == PRIM_PROJECT || prim == PRIM_VARIANT || prim == PRIM_IS_VARIANT)
        mark(index, node->as.key.span, node->as.key.label,
             (Mention){.kind = prim == PRIM_PROJECT ? MENTION_FIELD : MENTION_LABEL,
                       .declares = prim == PRIM_VARIANT,
                       .origin = node->as.key.span,
                       .node = node});
    else if (prim == PRIM_LITERAL && node->as.literal->of_enum)
        mark_member(word_of(index, node->span), node->as.literal->of_enum);
    else if (prim == PRIM_CONVERT || prim == PRIM_ANNOTATE)
        mark_type(index, node->as.type);
    else if (!(row->flags & RULE_SYNTAX))
        mark(index, node->span, row->name, (Mention){.kind = MENTION_PRIMITIVE, .prim = prim, .node = node});
    for (size_t i = 0; i < node->count; i++)
        mark_node(index, node->children[i]);
}

static void mark_def(const Index *index, const Def *def) {
    Mention own = of_def(def, NULL);
    own.declares = true;
    mark(index, def->span, def->name, own);
    VEC_EACH (i, def->params) {
        const Binding *param = def->params.items[i];
        mark(index, param->span, param->name, of_binding(param, true, NULL));
        mark_type(index, param->annotation);
    }
    for (size_t i = 0; def->kind == DEF_TYPE && i < def->decl->params.len; i++)
        mark(index, def->decl->params.items[i]->span, def->decl->params.items[i]->name,
             (Mention){.kind = MENTION_TYPE_VARIABLE});
    for (size_t i = 0; def->decl->bound && i < def->decl->bound->children.len; i++)
        mark(index, def->decl->bound->children.items[i]->span, def->decl->bound->children.items[i]->name,
             (Mention){.kind = MENTION_KEYWORD});
    mark_type(index, def->annotation);
    if (def->enum_decl)
        mark(index, def->decl->type->span, def->decl->type->name, (Mention){.kind = MENTION_BUILT_IN_TYPE});
    for (size_t i = 0; def->enum_decl && i < def->enum_decl->members.len; i++) {
        const EnumMember *member = &def->enum_decl->members.items[i];
        Mention declared = of_member(def, member);
        declared.declares = true;
        mark(index, member->span, member->name, declared);
    }
    VEC_EACH (i, def->locals)
        mark_def(index, def->locals.items[i]);
    if (def->body)
        mark_node(index, def->body);
}

/* ---- The words that no node has claimed: qualifiers, keywords, and names in terms that have errors ---- */

static const Def *find_in(const Module *module, Name name, const Namespace *spaces) {
    const Def *def = NULL;
    for (; module && !def && *spaces != NAMESPACE_COUNT; spaces++)
        def = map_get(&module->names[*spaces], name);
    return def;
}

static void guess_name(const Index *index, size_t at) {
    static const Namespace before_label[] = {NAMESPACE_TYPE, NAMESPACE_MODULE, NAMESPACE_COUNT},
                           before_name[] = {NAMESPACE_MODULE, NAMESPACE_TYPE, NAMESPACE_COUNT},
                           alone[] = {NAMESPACE_FORMAT, NAMESPACE_VALUE, NAMESPACE_MODULE, NAMESPACE_TYPE,
                                      NAMESPACE_COUNT};
    Mention *word = &index->all.items[at];
    int before = kind_at(index, at - 1), after = kind_at(index, at + 1);
    const Def *qualifier = before == TOKEN_SCOPE && at >= 2 ? word[-2].def : NULL;
    const Module *module = before != TOKEN_SCOPE ? index->module : qualifier ? qualifier->imported : NULL;
    const Namespace *spaces = before == TOKEN_AS || kind_at(index, at + 2) == TOKEN_LABEL ? before_label : before_name;
    const Def *def = find_in(module, word->token.name, after == TOKEN_SCOPE || before == TOKEN_AS ? spaces : alone);
    if (!def && before != TOKEN_SCOPE)
        def = find_in(session_loader(index->session)->prelude, word->token.name, alone);
    Prim prim = def || before == TOKEN_SCOPE
                    ? PRIM_COUNT
                    : rule_find(&session_loader(index->session)->rules, word->token.name, SORT_FORMAT | SORT_EXPR, 0);
    if (def)
        set(word, of_def(def, NULL));
    else if (prim != PRIM_COUNT)
        set(word, (Mention){.kind = MENTION_PRIMITIVE, .prim = prim});
    else
        mark_member(word, qualifier);
}

static void guess(const Index *index, size_t at) {
    Mention *word = &index->all.items[at];
    int kind = word->token.kind, before = kind_at(index, at - 1), after = kind_at(index, at + 1);
    bool is_word_next = at + 1 < index->all.len && word[1].token.name && !word_is_reserved(word[1].token.name);
    bool is_keyword = token_starts_def(kind)
                          ? is_word_next || after == TOKEN_STRING || (kind == TOKEN_FN && after == '(')
                          : kind != TOKEN_NAME && kind != TOKEN_LABEL;
    if (is_keyword)
        word->kind = MENTION_KEYWORD;
    else if (before != '.' && after != ':' && after != '=')
        guess_name(index, at);
}

Mentions mentions_of(Session *session, const Module *module) {
    Index index = {session, .module = module};
    if (path_is_ksy(module->source->path))
        return index.all;
    Diags ignored = {.arena = &session->arena};
    Context context = {&session->arena, &session->names, &ignored, .max_depth = UINT32_MAX};
    Tokens tokens = parse_tokens(&context, module->source);
    index.all = (Mentions){NEW_ARRAY(&session->arena, Mention, tokens.len), tokens.len, tokens.len};
    VEC_EACH (i, tokens)
        index.all.items[i].token = tokens.items[i];
    VEC_EACH (i, module->defs)
        mark_def(&index, module->defs.items[i]);
    VEC_EACH (i, index.all)
        if (index.all.items[i].token.name && index.all.items[i].kind == MENTION_NONE)
            guess(&index, i);
    return index.all;
}
