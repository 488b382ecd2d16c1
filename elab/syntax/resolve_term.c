/* Resolves the forms that Formats and Exprs share, and those that belong to just one of them. */
#include <stdlib.h>
#include <string.h>

#include "elab/syntax/resolver.h"

Node *error_node(Resolver *r, Sort sort, Span span) {
    Node *node = node_new(r->arena, PRIM_HOLE, sort, span, 0);
    node->as.is_error = true;
    return node;
}

static Format *not_format(Resolver *r, const Term *term) {
    report_not_format(r, term);
    return error_node(r, SORT_FORMAT, term->span);
}

Node *resolve_children(Resolver *r, Prim prim, const Term *term, Sort sort) {
    Node *node = node_new(r->arena, prim, sort, term->span, term->children.len);
    VEC_EACH (i, term->children)
        node->children[i] = resolve_term(r, term->children.items[i], sort);
    return node;
}

static bool is_integer(const Term *term) {
    return term->kind == TERM_LITERAL && term->literal->kind == LITERAL_INTEGER;
}

static bool check_byte(Resolver *r, const Term *term) {
    const Literal *literal = term->literal;
    if (!literal->negative && literal->magnitude <= UINT8_MAX && (!literal->suffixed || literal->suffix == BASE_U8))
        return true;
    const char *text = span_excerpt(r->arena, term->span);
    Diag *diag = diag_error(r->diags, DIAG_LITERAL_RANGE, term->span,
                            "a number in a format's place is one byte, and `%s` is not a `u8`", text);
    bool is_field = r->item && r->item->children.len == 1 && term_last(r->item) == term && !literal->negative;
    diag_help(
        diag,
        "read a wider number, in its byte order, and test it with `where`; or list bytes, as in `b\"\\x12\\x34\"`");
    size_t digits = string_starts_with(text, "0x") ? strspn(text + 2, "0123456789abcdefABCDEF") : 0;
    if (is_field) {
        diag_fix(diag, term->span, "%sbe where %s == %s", base_name(base_smallest(literal->magnitude | 0x100, false)),
                 r->item->name, text);
    } else if (digits && digits % 2 == 0 && !text[2 + digits]) {
        Text bytes = {.arena = r->arena};
        for (size_t i = 0; i < digits; i += 2)
            text_printf(&bytes, "\\x%.2s", text + 2 + i);
        diag_fix(diag, term->span, "b\"%s\"", text_string(&bytes));
    }
    return false;
}

static Format *resolve_byte_set(Resolver *r, Span span, const Term *low, const Term *high) {
    if (!check_byte(r, low) || !check_byte(r, high))
        return error_node(r, SORT_FORMAT, span);
    Format *node = node_new(r->arena, PRIM_BYTE_SET, SORT_FORMAT, span, 0);
    node->as.range.low = (uint8_t)low->literal->magnitude;
    node->as.range.high = (uint8_t)high->literal->magnitude;
    if (node->as.range.low > node->as.range.high)
        diag_help(diag_error(r->diags, DIAG_LITERAL_RANGE, span, "this range holds no byte"),
                  "put the lower end first");
    return node;
}

static Node *resolve_literal(Resolver *r, const Term *term, Sort sort) {
    LiteralKind kind = term->literal->kind;
    if (sort == SORT_FORMAT && kind == LITERAL_INTEGER)
        return resolve_byte_set(r, term->span, term, term);
    if (sort == SORT_FORMAT && kind == LITERAL_CHAR) {
        Diag *diag = diag_error(r->diags, DIAG_WRONG_SORT, term->span, "a char is a value, but a format belongs here");
        diag_help(diag, "to read this byte, put `b` before it; to give the value, put `yield`");
        diag_fix(diag, span_before(term->span), "b");
        return error_node(r, sort, term->span);
    }
    if (sort == SORT_FORMAT && kind != LITERAL_STRING && kind != LITERAL_BYTES)
        return not_format(r, term);
    Node *node = node_new(r->arena, sort == SORT_FORMAT ? PRIM_MAGIC : PRIM_LITERAL, sort, term->span, 0);
    node->as.literal = term->literal;
    return node;
}

static bool is_operator(const Term *term, Prim prim) {
    return term->kind == TERM_OPERATOR && term->prim == prim;
}

Node *resolve_alternatives(Resolver *r, Prim prim, const Term *term, Sort sort) {
    size_t count = 1;
    const Term *link = term;
    for (; is_operator(link, PRIM_BIT_OR); link = link->children.items[0])
        count++;
    Node *node = node_new(r->arena, prim, sort, term->span, count);
    node->children[0] = resolve_term(r, link, sort);
    for (link = term; --count > 0; link = link->children.items[0])
        node->children[count] = resolve_term(r, term_last(link), sort);
    return node;
}

static Node *resolve_operator(Resolver *r, const Term *term, Sort sort) {
    if (sort == SORT_EXPR)
        return resolve_children(r, term->prim, term, sort);
    if (term->prim == PRIM_BIT_OR)
        return resolve_alternatives(r, PRIM_CHOICE, term, sort);
    bool is_range = term->prim == PRIM_RANGE || term->prim == PRIM_RANGE_INCLUSIVE;
    const Term *low = term->children.items[0], *high = term_last(term);
    if (is_range && is_integer(low) && is_integer(high) && term->prim == PRIM_RANGE_INCLUSIVE)
        return resolve_byte_set(r, term->span, low, high);
    if (!is_range || low->kind != TERM_LITERAL || (high->kind != TERM_LITERAL && high->kind != TERM_AS))
        return not_format(r, term);
    Diag *diag = diag_error(r->diags, DIAG_WRONG_SORT, term->span, "this range is not a set of bytes");
    if (high->kind == TERM_AS) {
        diag_help(diag, "`as` binds more tightly than `..=`: put the range in parentheses");
        diag_fix(diag, span_before(low->span), "(");
        diag_fix(diag, span_after(high->children.items[0]->span), ")");
    } else {
        const char *b = low->literal->kind == LITERAL_CHAR ? "b" : "";
        diag_help(diag, "a set of bytes includes both ends, and is written `0x30..=0x39` or `b'0'..=b'9'`");
        if (*b || is_integer(low))
            diag_fix(diag, span_join(low->span, high->span), "%s%s..=%s%s", b, span_text(r->arena, low->span), b,
                     span_text(r->arena, high->span));
    }
    return error_node(r, sort, term->span);
}

static Expr *resolve_index(Resolver *r, const Term *term) {
    const Term *index = term_last(term);
    if (!is_operator(index, PRIM_RANGE) && !is_operator(index, PRIM_RANGE_INCLUSIVE))
        return resolve_children(r, PRIM_INDEX, term, SORT_EXPR);
    Expr *node = node_new(r->arena, PRIM_SUBSEQUENCE, SORT_EXPR, term->span, 3);
    node->children[0] = resolve_term(r, term->children.items[0], SORT_EXPR);
    node->children[1] = resolve_term(r, index->children.items[0], SORT_EXPR);
    node->children[2] = resolve_term(r, term_last(index), SORT_EXPR);
    if (index->prim == PRIM_RANGE_INCLUSIVE) {
        static const Literal one = {LITERAL_INTEGER, .magnitude = 1};
        Expr *past = node_new(r->arena, PRIM_ADD, SORT_EXPR, node->children[2]->span, 2);
        past->children[0] = node->children[2];
        past->children[1] = node_new(r->arena, PRIM_LITERAL, SORT_EXPR, past->span, 0);
        past->children[1]->as.literal = &one;
        node->children[2] = past;
    }
    return node;
}

static Expr *resolve_projection(Resolver *r, const Term *term) {
    Expr *node = resolve_children(r, PRIM_PROJECT, term, SORT_EXPR);
    node->as.key.label = term->name;
    node->position = !term->literal                          ? 0
                     : term->literal->magnitude > UINT32_MAX ? UINT32_MAX
                                                             : (uint32_t)term->literal->magnitude;
    node->as.key.span = term->name_span;
    return node;
}

static Node *resolve_typed(Resolver *r, Prim prim, const Term *term, Sort sort) {
    Node *node = node_new(r->arena, prim, sort, term->span, 1);
    node->children[0] = resolve_term(r, term->children.items[0], sort);
    node->as.type = resolve_type(r, term_last(term));
    return node;
}

static Node *resolve_list(Resolver *r, const Term *term, Sort sort) {
    const Term *outer = r->list;
    r->list = term;
    Node *node = resolve_children(r, PRIM_LIST, term, sort);
    r->list = outer;
    return node;
}

static Node *resolve_replicate(Resolver *r, const Term *term, Sort sort) {
    if (sort == SORT_FORMAT && report_swapped(r, term->children.items[0], term_last(term), "[item; count]"))
        return error_node(r, sort, term->span);
    Node *node = node_new(r->arena, sort == SORT_FORMAT ? PRIM_REPLICATE : PRIM_FILL, sort, term->span, 2);
    node->children[0] = resolve_term(r, term->children.items[0], sort);
    node->children[1] = resolve_term(r, term_last(term), SORT_EXPR);
    return node;
}

Node *resolve_lambda(Resolver *r, const Term *term, Sort sort) {
    size_t mark = r->scope.len;
    Node *node = node_new(r->arena, PRIM_LAMBDA, sort, term->span, term->children.len);
    resolve_patterns(r, term->children.items, node->count - 1, node->children);
    node->children[node->count - 1] = resolve_term(r, term_last(term), sort);
    scope_leave(r, mark);
    return node;
}

/* A literal here could be read or be the result, and guessing wrong would silently take a byte. */
static Node *resolve_branch(Resolver *r, const Term *term, Sort sort) {
    if (sort != SORT_FORMAT || term->kind != TERM_LITERAL || term->edge)
        return resolve_term(r, term, sort);
    const char *text = span_excerpt(r->arena, term->span);
    Diag *diag = diag_error(r->diags, DIAG_WRONG_SORT, term->span,
                            "a bare `%s` as a branch of a format could be a value to give or bytes to read", text);
    diag_help(diag, "write `yield %s` for the value, or `{ then %s }` to read it", text, text);
    diag_fix(diag, span_before(term->span), "yield ");
    return error_node(r, sort, term->span);
}

static Node *resolve_if(Resolver *r, const Term *term, Sort sort) {
    Node *node = node_new(r->arena, PRIM_IF, sort, term->span, term->children.len);
    node->children[0] = resolve_term(r, term->children.items[0], SORT_EXPR);
    for (size_t i = 1; i < node->count; i++)
        node->children[i] = resolve_branch(r, term->children.items[i], sort);
    return node;
}

static Node *resolve_arm(Resolver *r, const Term *term, Sort sort) {
    size_t mark = r->scope.len;
    Node *arm = node_new(r->arena, PRIM_ARM, sort, term->span, term->children.len);
    resolve_patterns(r, term->children.items, 1, arm->children);
    if (arm->count == 3)
        arm->children[1] = resolve_term(r, term->children.items[1], SORT_EXPR);
    arm->children[arm->count - 1] = resolve_branch(r, term_last(term), sort);
    scope_leave(r, mark);
    return arm;
}

static Node *resolve_match(Resolver *r, const Term *term, Sort sort) {
    Node *node = node_new(r->arena, PRIM_MATCH, sort, term->span, term->children.len);
    node->children[0] = resolve_term(r, term->children.items[0], SORT_EXPR);
    for (size_t i = 1; i < node->count; i++)
        node->children[i] = resolve_arm(r, term->children.items[i], sort);
    return node;
}

/* `let (a, b) = (x, y)` becomes a `let` for each part of the value, so that each may be generalised. */
static Node *split_let(Resolver *r, Pattern *pattern, Expr *value, Node *body, Span span) {
    if (pattern->prim == PRIM_IS_TUPLE && value->prim == PRIM_TUPLE && pattern->count == value->count &&
        value->count > 0 && node_is_value(value)) {
        for (size_t i = value->count; i-- > 0;)
            body = split_let(r, pattern->children[i], value->children[i], body, span);
        return body;
    }
    Node *let = node_new(r->arena, PRIM_LET, body->sort, span, 3);
    let->children[0] = pattern;
    let->children[1] = value;
    let->children[2] = body;
    return let;
}

static Node *resolve_binder(Resolver *r, Prim prim, const Term *term, Sort sort) {
    size_t mark = r->scope.len;
    Node *node = node_new(r->arena, prim, sort, term->span, 3);
    node->children[1] = resolve_term(r, term->children.items[1], SORT_EXPR);
    resolve_patterns(r, term->children.items, 1, node->children);
    node->children[2] = resolve_term(r, term_last(term), sort);
    scope_leave(r, mark);
    bool splits = prim == PRIM_LET && node->children[0]->prim == PRIM_IS_TUPLE;
    return splits ? split_let(r, node->children[0], node->children[1], node->children[2], node->span) : node;
}

static Node *resolve_yield(Resolver *r, const Term *term, Sort sort) {
    if (sort == SORT_EXPR) {
        Diag *diag =
            diag_error(r->diags, DIAG_WRONG_SORT, term->span, "`yield` makes a format, but a value belongs here");
        diag_help(diag, "this is already a value's place, so leave `yield` out");
        diag_fix(diag, (Span){term->span.source, term->name_span.start, term_last(term)->span.start}, "%s", "");
        return error_node(r, sort, term->span);
    }
    Format *node = resolve_children(r, PRIM_YIELD, term, SORT_EXPR);
    node->sort = SORT_FORMAT;
    return node;
}

static Node *resolve_hole(Resolver *r, const Term *term, Sort sort) {
    Node *node = node_new(r->arena, PRIM_HOLE, sort, term->span, 0);
    node->as.gap = r->draft ? GAP_HOLE : GAP_NONE;
    node->as.scope = scope_now(r);
    r->loader->has_holes = true;
    return node;
}

Format *resolve_open_format(Resolver *r, const Term *term) {
    if (term_is_unfinished(term))
        return resolve_unfinished_open_format(r, term);
    if (term->kind == TERM_LAMBDA)
        return resolve_lambda(r, term, SORT_FORMAT);
    if (term->kind == TERM_NAME)
        return resolve_name(r, term, NULL, SORT_FORMAT, true);
    if (term->kind == TERM_HOLE)
        return resolve_term(r, term, SORT_FORMAT);
    Diag *diag = diag_error(r->diags, DIAG_ARITY, term->span, "a format with parameters belongs here");
    diag_help(diag, "write a lambda, as in `|state| %s`", span_excerpt(r->arena, term->span));
    return error_node(r, SORT_FORMAT, term->span);
}

Node *resolve_term(Resolver *r, const Term *term, Sort sort) {
    if (sort == SORT_PATTERN)
        return resolve_subpattern(r, term);
    if (term_is_unfinished(term))
        return resolve_unfinished(r, term, sort);
    switch (term->kind) {
    case TERM_LITERAL: return resolve_literal(r, term, sort);
    case TERM_NAME: return resolve_name(r, term, NULL, sort, sort == SORT_EXPR);
    case TERM_LABEL: return resolve_label(r, term, NULL, sort);
    case TERM_CALL: return resolve_call(r, term, sort);
    case TERM_HOLE: return resolve_hole(r, term, sort);
    case TERM_TUPLE: return resolve_children(r, PRIM_TUPLE, term, sort);
    case TERM_LIST: return resolve_list(r, term, sort);
    case TERM_REPLICATE: return resolve_replicate(r, term, sort);
    case TERM_BLOCK: return resolve_block(r, term, sort);
    case TERM_INDEX: return sort == SORT_EXPR ? resolve_index(r, term) : not_format(r, term);
    case TERM_PROJECT: return sort == SORT_EXPR ? resolve_projection(r, term) : not_format(r, term);
    case TERM_OPERATOR: return resolve_operator(r, term, sort);
    case TERM_AS: return resolve_typed(r, PRIM_CONVERT, term, sort);
    case TERM_ANNOTATE: return resolve_typed(r, PRIM_ANNOTATE, term, sort);
    case TERM_LAMBDA: return sort == SORT_EXPR ? resolve_lambda(r, term, sort) : not_format(r, term);
    case TERM_IF: return resolve_if(r, term, sort);
    case TERM_MATCH: return resolve_match(r, term, sort);
    case TERM_LET: return resolve_binder(r, PRIM_LET, term, sort);
    case TERM_FOR: return resolve_binder(r, PRIM_FOR, term, sort);
    case TERM_YIELD: return resolve_yield(r, term, sort);
    case TERM_ARM:
    case TERM_FIELD:
    case TERM_COMPUTED:
    case TERM_SPREAD:
    case TERM_THEN:
    case TERM_PARAM:
    case TERM_OPTION:
    case TERM_UNION:
    case TERM_FUNCTION:
    case TERM_FORALL: break; /* The grammar puts these elsewhere. */
    }
    abort();
}
