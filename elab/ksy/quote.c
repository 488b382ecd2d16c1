/* Makes terms. Most are written as Formic text, which is parsed once and copied for each use. */
#include <assert.h>
#include <string.h>

#include "elab/ksy/lowering.h"

static Term *copy(Lowering *l, const Term *term, Span span, const void *const *parts, bool is_type) {
    bool is_name = term->kind == TERM_NAME;
    if (is_name && term->name[0] == '_' && term->name[1] >= '1' && term->name[1] <= '9')
        return (Term *)parts[term->name[1] - '0'];
    Term *made = term_new(l->arena, term->kind, span);
    made->prim = term->prim;
    made->module = term->module;
    made->name = term->name;
    made->literal = term->literal;
    if (is_name && !is_type && !term->module && term->name[0] != '_')
        made->module = l->prelude;
    VEC_EACH (i, term->children) {
        bool states_type = (term->kind == TERM_AS || term->kind == TERM_ANNOTATE) && i == 1;
        term_add(l->arena, made, copy(l, term->children.items[i], span, parts, is_type || states_type));
    }
    return made;
}

Term *quote(Lowering *l, Span span, const void *const *text_and_terms) {
    const char *text = text_and_terms[0];
    const Term *parsed = map_get(&l->templates, text);
    if (!parsed) {
        Context context = *l->spec->context;
        context.max_depth = DEFAULT_MAX_DEPTH;
        parsed = parse_term(&context, source_new(context.arena, "<template>", text, strlen(text)));
        assert(parsed);
        map_put(context.arena, &l->templates, text, parsed);
    }
    return copy(l, parsed, span, text_and_terms, false);
}

Term *term_of(Lowering *l, TermKind kind, Span span, const char *name, Term *first, Term *second) {
    Term *term = term_add(l->arena, term_add(l->arena, term_new(l->arena, kind, span), first), second);
    term->name = name ? name_of(l->spec->context->names, name) : NULL;
    return term;
}

Term *term_name(Lowering *l, Span span, const char *name) {
    return term_of(l, TERM_NAME, span, name, NULL, NULL);
}

Term *term_built_in(Lowering *l, Span span, const char *name) {
    Term *term = term_name(l, span, name);
    term->module = l->prelude;
    return term;
}

Term *term_literal(Lowering *l, Span span, Literal literal) {
    Literal *kept = NEW(l->arena, Literal);
    *kept = literal;
    Term *term = term_new(l->arena, TERM_LITERAL, span);
    term->literal = kept;
    return term;
}

Term *term_integer(Lowering *l, Span span, Integer integer, BaseType base) {
    return term_literal(l, span,
                        (Literal){LITERAL_INTEGER, .negative = integer.negative, .suffixed = true, .suffix = base,
                                  .magnitude = integer.magnitude});
}

Term *term_bool(Lowering *l, Span span, bool value) {
    return term_literal(l, span, (Literal){LITERAL_BOOL, .magnitude = value});
}

Term *term_bytes(Lowering *l, Span span, const Text *bytes) {
    return term_literal(l, span, (Literal){LITERAL_BYTES, .data = text_string(bytes), .size = bytes->len});
}

Term *term_message(Lowering *l, Span span, const char *format, ...) {
    Text text = {.arena = l->arena};
    va_list args;
    va_start(args, format);
    text_vprintf(&text, format, args);
    va_end(args);
    return term_literal(l, span, (Literal){LITERAL_STRING, .data = text_string(&text), .size = text.len});
}

void term_add_arm(Lowering *l, Term *match, Term *pattern, Term *condition, Term *body) {
    pattern->span = match->span;
    term_add(l->arena, match, term_add(l->arena, term_of(l, TERM_ARM, body->span, NULL, pattern, condition), body));
}
