/* Builds terms, and keeps count of how deeply each is nested. */
#include "elab/syntax/term.h"

Term *term_new(Arena *arena, TermKind kind, Span span) {
    Term *term = NEW(arena, Term);
    *term = (Term){.kind = kind, .span = span, .name_span = span};
    return term;
}

/* Whether the next child reads as one more link of a flat chain. */
static bool continues_chain(const Term *parent, const Term *child) {
    if (parent->kind == TERM_AS)
        return parent->children.len == 0;
    if (parent->kind == TERM_OPERATOR)
        return parent->children.len == 0 && child->span.start < parent->name_span.start;
    return (parent->kind == TERM_IF || parent->kind == TERM_LET) && parent->children.len == 2;
}

/* Whether it is only an entry in the braces around it, which count as the level. */
static bool is_item(const Term *term) {
    TermKind kind = term->kind;
    return kind == TERM_FIELD || kind == TERM_COMPUTED || kind == TERM_SPREAD || kind == TERM_THEN || kind == TERM_ARM;
}

static void count_levels(Term *parent, const Term *child) {
    uint32_t nesting = child->nesting + !(continues_chain(parent, child) || is_item(parent));
    if (nesting > parent->nesting)
        parent->nesting = nesting;
    uint32_t height = child->height + (parent->kind == TERM_IF || parent->kind == TERM_LET ? 2 : 1);
    if (height > parent->height)
        parent->height = height;
}

Term *term_add(Arena *arena, Term *parent, Term *child) {
    if (!child)
        return parent;
    count_levels(parent, child);
    VEC_PUSH(arena, &parent->children, child);
    return parent;
}

Term *term_annotate(Term *field, Term *writes) {
    count_levels(field, writes);
    field->writes = writes;
    field->span = span_join(field->span, writes->span);
    return field;
}

static Terms copy_terms(Arena *arena, Terms terms);

static Term *copy_term(Arena *arena, const Term *term) {
    if (!term)
        return NULL;
    Term *copy = NEW(arena, Term);
    *copy = *term;
    copy->children = copy_terms(arena, term->children);
    return copy;
}

static Terms copy_terms(Arena *arena, Terms terms) {
    Terms copies = {0};
    VEC_EACH (i, terms) {
        Term *copy = copy_term(arena, terms.items[i]);
        VEC_PUSH(arena, &copies, copy);
    }
    return copies;
}

Decl *decl_copy_head(Arena *arena, const Decl *decl) {
    Decl *head = NEW(arena, Decl);
    *head = *decl;
    head->params = copy_terms(arena, decl->params);
    head->items = copy_terms(arena, decl->items);
    head->type = copy_term(arena, decl->type);
    head->bound = copy_term(arena, decl->bound);
    head->body = decl->kind == DEF_IMPORT ? copy_term(arena, decl->body) : NULL;
    head->locals = (Decls){0};
    return head;
}
