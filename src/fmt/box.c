/* Walks the terms of a file, and marks its boxes. A term's span takes in any parentheses around it, so brackets and
 * keywords are found from the children that they stand beside. */
#include "src/fmt/page.h"

/* The first token that starts at or after `offset`. */
static size_t token_from(const Page *page, uint32_t offset) {
    size_t low = 0, high = page->pieces.len - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (page->pieces.items[middle].token.span.start < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static size_t first_of(const Page *page, const Term *term) {
    return token_from(page, term->span.start);
}

static size_t last_of(const Page *page, const Term *term) {
    return token_from(page, term->span.end) - 1;
}

static void set_space(Page *page, size_t gap, bool has_space) {
    page->pieces.items[gap].has_space = has_space;
}

static Box *open_box(Page *page, BoxKind kind, size_t first, size_t last) {
    Box *box = NEW(page->arena, Box);
    *box = (Box){kind, first, last, .may_hang = kind == BOX_BRACES || kind == BOX_PARENS};
    VEC_PUSH(page->arena, &page->boxes, box);
    return box;
}

/* A new line inside a list does not break it: only one just inside a bracket does. */
static void own(Page *page, Box *box, size_t gap, Break rule) {
    Piece *piece = &page->pieces.items[gap];
    piece->owner = box;
    piece->rule = rule;
    bool is_list = box->kind == BOX_BRACES || box->kind == BOX_PARENS;
    box->is_broken |= piece->is_hard || (piece->has_newline && (!is_list || gap == box->first + 1 || gap == box->last));
}

static Hang mark(Page *page, const Term *term);

/* ---- Lists ---- */

/* Whether it reads well beside others on a line of a table. */
static bool is_plain(const Term *term) {
    bool is = term->kind == TERM_LITERAL || term->kind == TERM_NAME || term->kind == TERM_LABEL ||
              term->kind == TERM_TUPLE || term->kind == TERM_LIST || term->kind == TERM_CALL ||
              term->kind == TERM_ARM || term->kind == TERM_YIELD || term->kind == TERM_OPERATOR ||
              term->kind == TERM_FIELD || term->kind == TERM_AS;
    for (size_t i = 0; is && i < term->children.len; i++)
        is = term->children.items[i]->height < 6 && is_plain(term->children.items[i]);
    return is;
}

typedef enum {
    ROWS_SINGLE, /* one item on each */
    ROWS_FILLED, /* as many plain items as fit */
    ROWS_KEPT,   /* the same, if the author has broken the list */
    ROWS_ANY,    /* as many items as fit */
} Rows;

static Hang mark_list(Page *page, Terms all, size_t from, BoxKind kind, Rows rows) {
    Term *const *items = all.items + from;
    size_t count = all.len - from;
    if (all.len <= from)
        return (Hang){0};
    Box *box = open_box(page, kind, first_of(page, items[0]) - 1, last_of(page, items[count - 1]) + 1);
    own(page, box, box->first + 1, BREAK_WITH_BOX);
    own(page, box, box->last, BREAK_WITH_BOX);
    page->pieces.items[box->last].comma = COMMA_IF_BROKEN;
    bool fills = rows == ROWS_FILLED || (rows == ROWS_KEPT && box->is_broken);
    size_t braces = 0;
    for (size_t i = 0; i < count; i++) {
        bool shares_row = i > 0 && (rows == ROWS_ANY || (fills && is_plain(items[i - 1]) && is_plain(items[i])));
        own(page, box, first_of(page, items[i]), shares_row ? BREAK_IF_NEEDED : BREAK_WITH_BOX);
        size_t brace = mark(page, items[i]).brace;
        box->hang.brace = kind == BOX_PARENS && !braces ? brace : 0;
        braces += brace > 0;
    }
    const Term *last = items[count - 1];
    if (kind == BOX_PARENS && (last->kind == TERM_LAMBDA || last->kind == TERM_FOR))
        page->pieces.items[first_of(page, term_last(last))].owner->may_hang = true;
    return kind == BOX_PARENS ? (Hang){box->hang.brace, box->first + 1} : (Hang){.brace = box->first + 1};
}

static Hang mark_tuple(Page *page, const Term *term) {
    Hang hang = mark_list(page, term->children, 0, BOX_PARENS, ROWS_SINGLE);
    if (term->children.len == 1)
        page->pieces.items[last_of(page, term_last(term)) + 1].comma = COMMA_ALWAYS;
    return hang;
}

/* `[T]` is a type, in which no comma may follow. */
static Hang mark_square(Page *page, const Term *term) {
    if (term->children.len == 1)
        return mark(page, term_last(term));
    return mark_list(page, term->children, 0, BOX_BRACES, ROWS_FILLED);
}

/* ---- Bodies and chains ---- */

static Hang mark_body(Page *page, const Term *body) {
    Box *box = open_box(page, BOX_BODY, first_of(page, body) - 1, last_of(page, body));
    own(page, box, box->first + 1, BREAK_WITH_BOX);
    set_space(page, box->first + 1, true);
    box->hang = mark(page, body);
    return (Hang){.brace = box->hang.brace};
}

static void mark_children(Page *page, const Term *term, size_t count) {
    for (size_t i = 0; i < count; i++)
        mark(page, term->children.items[i]);
}

static bool is_parenthesised(const Page *page, const Term *term) {
    return last_of(page, term) != last_of(page, term_last(term));
}

static int level_of(const Term *term) {
    Prim prim = term->prim;
    return prim == PRIM_SUBTRACT || prim == PRIM_APPEND    ? PRIM_ADD
           : prim == PRIM_DIVIDE || prim == PRIM_REMAINDER ? PRIM_MULTIPLY
                                                           : (int)prim;
}

static bool continues_operators(const Page *page, const Term *term, const Term *left) {
    return left->kind == TERM_OPERATOR && left->children.len == 2 && level_of(left) == level_of(term) &&
           !is_parenthesised(page, left);
}

/* Each operand gets a line, unless they are short or the author has shared them out. */
static void mark_operators(Page *page, const Term *term) {
    VEC(const Term *) operands = {0}; /* from the right */
    const Term *link = term;
    for (; continues_operators(page, term, link->children.items[0]); link = link->children.items[0])
        VEC_PUSH(page->arena, &operands, term_last(link));
    VEC_PUSH(page->arena, &operands, term_last(link));
    const Term *left = link->children.items[0];
    Box *box = open_box(page, BOX_CHAIN, first_of(page, left), last_of(page, term_last(term)));
    bool are_short = left->height == 0;
    VEC_EACH (i, operands) {
        Piece *sign = &page->pieces.items[first_of(page, operands.items[i]) - 1];
        /* A line that ended in an operator will end before it. */
        sign->has_newline |= sign[1].has_newline && !sign[1].is_hard;
        box->is_broken |= sign->has_newline;
        are_short &= operands.items[i]->height == 0;
    }
    bool fills = are_short || box->is_broken;
    mark(page, left);
    for (size_t i = operands.len; i-- > 0;) {
        own(page, box, first_of(page, operands.items[i]) - 1, fills ? BREAK_IF_NEEDED : BREAK_UNLESS_CLOSING);
        mark(page, operands.items[i]);
    }
}

static void mark_operator(Page *page, const Term *term) {
    size_t right = first_of(page, term_last(term));
    if (term->children.len == 2 && term->prim != PRIM_RANGE && term->prim != PRIM_RANGE_INCLUSIVE) {
        mark_operators(page, term);
        return;
    }
    if (term->children.len == 2)
        set_space(page, right - 1, false);
    set_space(page, right, false);
    mark_children(page, term, term->children.len);
}

static bool continues_as(const Page *page, const Term *term, TermKind kind) {
    return term->kind == kind && !is_parenthesised(page, term);
}

static void mark_if(Page *page, const Term *term) {
    Box *box = open_box(page, BOX_CHAIN, first_of(page, term->children.items[0]) - 1, last_of(page, term_last(term)));
    do {
        size_t then = first_of(page, term->children.items[1]) - 1;
        if (page->pieces.items[then].has_newline)
            own(page, box, then, BREAK_WITH_BOX);
        mark(page, term->children.items[0]);
        mark_body(page, term->children.items[1]);
        if (term->children.len < 3)
            return;
        term = term_last(term);
        own(page, box, first_of(page, term) - 1, BREAK_UNLESS_CLOSING);
    } while (continues_as(page, term, TERM_IF));
    mark_body(page, term);
}

static void mark_let(Page *page, const Term *term) {
    Box *box = open_box(page, BOX_CHAIN, first_of(page, term->children.items[0]) - 1, last_of(page, term_last(term)));
    do {
        mark(page, term->children.items[0]);
        mark_body(page, term->children.items[1]);
        term = term_last(term);
        own(page, box, first_of(page, term), BREAK_WITH_BOX);
    } while (continues_as(page, term, TERM_LET));
    mark(page, term);
}

static void mark_field(Page *page, const Term *term) {
    Piece *value = &page->pieces.items[first_of(page, term->children.items[0])];
    value->is_hard |= value->has_newline;
    const Term *clauses[] = {term->children.len > 1 ? term_last(term) : NULL, term->writes};
    Box *box = clauses[0] || clauses[1] ? open_box(page, BOX_CLAUSES, first_of(page, term), last_of(page, term)) : NULL;
    mark(page, term->children.items[0]);
    for (size_t i = 0; i < COUNT_OF(clauses); i++)
        if (clauses[i]) {
            own(page, box, first_of(page, clauses[i]) - 1, BREAK_UNLESS_CLOSING);
            set_space(page, first_of(page, clauses[i]), true);
            mark(page, clauses[i]);
        }
}

static void mark_union(Page *page, const Term *term) {
    size_t first = first_of(page, term->children.items[0]), last = last_of(page, term_last(term)) + 1;
    Box *box = open_box(page, BOX_CLAUSES, first, last);
    set_space(page, first, false);
    set_space(page, last, false);
    VEC_EACH (i, term->children) {
        if (i > 0)
            own(page, box, first_of(page, term->children.items[i]) - 1, BREAK_IF_NEEDED);
        mark(page, term->children.items[i]);
    }
}

/* ---- Terms ---- */

static Hang mark_lambda(Page *page, const Term *term) {
    set_space(page, first_of(page, term->children.items[0]), false);
    set_space(page, first_of(page, term_last(term)) - 1, false);
    mark_children(page, term, term->children.len - 1);
    return mark_body(page, term_last(term));
}

static Hang mark(Page *page, const Term *term) {
    Terms children = term->children;
    switch (term->kind) {
    case TERM_LITERAL: /* perhaps with a minus */
        for (size_t gap = first_of(page, term) + 1; gap <= last_of(page, term); gap++)
            set_space(page, gap, false);
        return (Hang){0};
    case TERM_TUPLE: return mark_tuple(page, term);
    case TERM_LIST: return mark_square(page, term);
    case TERM_BLOCK: return mark_list(page, children, 0, BOX_BRACES, ROWS_KEPT);
    case TERM_LABEL: return mark_list(page, children, 0, BOX_PARENS, ROWS_SINGLE);
    case TERM_CALL: mark(page, children.items[0]); return mark_list(page, children, 1, BOX_PARENS, ROWS_SINGLE);
    case TERM_MATCH: mark(page, children.items[0]); return mark_list(page, children, 1, BOX_BRACES, ROWS_KEPT);
    case TERM_LAMBDA: return mark_lambda(page, term);
    case TERM_ARM:
    case TERM_FOR: mark_children(page, term, children.len - 1); return mark_body(page, term_last(term));
    case TERM_OPERATOR: mark_operator(page, term); return (Hang){0};
    case TERM_IF: mark_if(page, term); return (Hang){0};
    case TERM_LET: mark_let(page, term); return (Hang){0};
    case TERM_FIELD:
    case TERM_COMPUTED: mark_field(page, term); return (Hang){0};
    case TERM_SPREAD: set_space(page, first_of(page, children.items[0]), false); return mark(page, children.items[0]);
    case TERM_YIELD:
    case TERM_THEN: return mark(page, children.items[0]);
    case TERM_REPLICATE: {
        Hang hang = mark(page, children.items[0]);
        mark(page, children.items[1]);
        return (Hang){.brace = hang.brace};
    }
    case TERM_ANNOTATE: /* `(x : T)`, but `|x: T|` */
        set_space(page, first_of(page, children.items[1]) - 1,
                  first_of(page, term) != first_of(page, children.items[0]));
        break;
    case TERM_UNION: mark_union(page, term); return (Hang){0};
    case TERM_OPTION: {
        Piece *sign = &page->pieces.items[last_of(page, children.items[0]) + 1];
        sign->has_space = sign[-1].token.kind == '?';
        break;
    }
    case TERM_FORALL: set_space(page, first_of(page, term_last(term)), true); break;
    case TERM_NAME:
    case TERM_HOLE:
    case TERM_INDEX:
    case TERM_PROJECT:
    case TERM_AS:
    case TERM_PARAM:
    case TERM_FUNCTION: break;
    }
    mark_children(page, term, children.len);
    return (Hang){0};
}

/* ---- Definitions ---- */

static void mark_decls(Page *page, Box *box, Decls decls);

static void mark_locals(Page *page, Box *outer, const Decl *decl) {
    size_t where = last_of(page, decl->body) + 1, last = token_from(page, decl->span.end) - 1;
    if (!decl->locals.len)
        return;
    own(page, outer, where, BREAK_UNLESS_CLOSING);
    Box *box = open_box(page, BOX_BRACES, where + 1, last);
    mark_decls(page, box, decl->locals);
}

static void mark_decl(Page *page, Box *outer, const Decl *decl) {
    mark_list(page, decl->params, 0, BOX_PARENS, ROWS_SINGLE);
    if (decl->type && decl->kind == DEF_TYPE)
        mark_body(page, decl->type);
    else if (decl->type)
        mark(page, decl->type);
    if (decl->bound) { /* `! {read, fail}` */
        set_space(page, first_of(page, decl->bound) + 2, false);
        set_space(page, last_of(page, decl->bound), false);
    }
    mark_list(page, decl->items, 0, BOX_BRACES, ROWS_ANY);
    if (decl->body && decl->kind != DEF_IMPORT) {
        mark_body(page, decl->body);
        mark_locals(page, outer, decl);
    }
}

/* Each starts a line, and so does what ends them. */
static void mark_decls(Page *page, Box *box, Decls decls) {
    box->is_broken = true;
    own(page, box, box->last, BREAK_WITH_BOX);
    VEC_EACH (i, decls) {
        own(page, box, token_from(page, decls.items[i]->span.start), BREAK_WITH_BOX);
        mark_decl(page, box, decls.items[i]);
    }
}

void page_add_boxes(Page *page, Decls decls) {
    mark_decls(page, open_box(page, BOX_FILE, 0, page->pieces.len - 1), decls);
}
