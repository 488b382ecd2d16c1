/* Resolves what a draft leaves undecided. A term that reaches the cut is filled out with missing names, resolved as
 * any other, and put inside a gap, so that its finished parts are checked and nothing counts on what it will be. */
#include "elab/syntax/resolver.h"

static Node *gap_new(Resolver *r, Gap gap, Sort sort, Span span, size_t count) {
    Node *node = node_new(r->arena, PRIM_HOLE, sort, span, count);
    node->as.gap = gap;
    return node;
}

static Node *gap_around(Resolver *r, Gap gap, Sort sort, Node *child) {
    Node *node = gap_new(r, gap, sort, child->span, 1);
    node->children[0] = child;
    return node;
}

static Term *copy_of(Resolver *r, const Term *term) {
    Term *copy = NEW(r->arena, Term);
    *copy = *term;
    copy->edge = EDGE_NONE;
    copy->children = (Terms){0};
    VEC_EACH (i, term->children)
        VEC_PUSH(r->arena, &copy->children, term->children.items[i]);
    return copy;
}

static Term *made_up(Resolver *r, TermKind kind, const char *name, const Term *after) {
    Term *term = term_new(r->arena, kind, (Span){after->span.source, after->span.end, after->span.end});
    term->name = name_of(r->context->names, name);
    return term;
}

static void add_missing(Resolver *r, Term *parent) {
    term_add(r->arena, parent, made_up(r, TERM_NAME, "", parent));
}

static bool is_missing(const Term *term) {
    return name_is_missing(term->name);
}

bool term_is_unfinished(const Term *term) {
    return term->edge || is_missing(term);
}

static bool note_cursor(Resolver *r, CompletionKind kind, const Term *name, const Node *node) {
    if (!r->draft || !name->name || name->name != r->draft->at_cursor)
        return false;
    r->draft->place = (CompletionContext){kind, name, node, r->def, UINT32_MAX, .either_sort = r->is_guessing};
    return true;
}

void gap_note_type(Resolver *r, const Term *type) {
    if (type->kind == TERM_NAME)
        note_cursor(r, COMPLETION_TYPE, type, NULL);
    VEC_EACH (i, type->children)
        gap_note_type(r, type->children.items[i]);
}

void gap_note_head(Resolver *r, const Def *def) {
    for (size_t i = 0; def->decl->bound && i < def->decl->bound->children.len; i++)
        if (def->decl->bound->children.items[i]->name == r->draft->at_cursor)
            r->draft->place = (CompletionContext){COMPLETION_EFFECT, .def = def};
    if (def->kind == DEF_IMPORT && !def->decl->body && def->name == r->draft->at_cursor)
        r->draft->place = (CompletionContext){COMPLETION_IMPORT, .def = def};
    if (def->kind == DEF_ENUM && def->decl->type->name == r->draft->at_cursor)
        r->draft->place = (CompletionContext){COMPLETION_TYPE, def->decl->type, .def = def, .types = SET_INTEGER};
}

/* ---- Names that may still be defined ---- */

static bool names_something(Resolver *r, Namespace space, const Term *name, const Term *call) {
    return is_resolved(scope_find(r, space, name->module, name->name, call));
}

static Sort sort_of_name(Resolver *r, const Term *name, const Term *call) {
    bool is_format = names_something(r, NAMESPACE_FORMAT, name, call);
    return is_format == names_something(r, NAMESPACE_VALUE, name, call) ? 0 : is_format ? SORT_FORMAT : SORT_EXPR;
}

static Sort evident_sort(Resolver *r, const Term *term);

static Sort sort_of_parts(Resolver *r, const Term *term, size_t first, size_t end) {
    Sort sort = 0;
    for (size_t i = first; i < end && sort != SORT_FORMAT; i++) {
        Sort part = evident_sort(r, term->children.items[i]);
        sort = part ? part : sort;
    }
    return sort;
}

/* The sort that a term can be seen to have wherever it stands, or 0. */
static Sort evident_sort(Resolver *r, const Term *term) {
    size_t count = term->children.len;
    switch (term->kind) {
    case TERM_NAME: return term->edge ? 0 : sort_of_name(r, term, NULL);
    case TERM_CALL:
        return term->children.items[0]->kind == TERM_NAME ? sort_of_name(r, term->children.items[0], term)
                                                          : sort_of_parts(r, term, 0, count);
    case TERM_BLOCK:
    case TERM_YIELD: return SORT_FORMAT;
    case TERM_INDEX:
    case TERM_PROJECT: return SORT_EXPR;
    case TERM_OPERATOR:
        return term->prim == PRIM_BIT_OR            ? sort_of_parts(r, term, 0, count)
               : term->prim == PRIM_RANGE_INCLUSIVE ? 0
                                                    : SORT_EXPR;
    case TERM_TUPLE:
    case TERM_LIST: return sort_of_parts(r, term, 0, count);
    case TERM_REPLICATE:
    case TERM_AS:
    case TERM_ANNOTATE: return sort_of_parts(r, term, 0, 1);
    case TERM_IF:
    case TERM_MATCH: return sort_of_parts(r, term, 1, count);
    case TERM_ARM:
    case TERM_LAMBDA:
    case TERM_LET:
    case TERM_FOR: return evident_sort(r, term_last(term));
    default: return 0;
    }
}

/* Where a term can be passed on, a format may be one with parameters. */
static Node *resolve_passed(Resolver *r, const Term *term, Sort sort) {
    if (sort == SORT_FORMAT && term->kind == TERM_LAMBDA)
        return resolve_lambda(r, term, sort);
    return term->kind == TERM_NAME && sort == SORT_FORMAT && !is_missing(term)
               ? gap_new(r, GAP_UNKNOWN, sort, term->span, 0)
               : resolve_term(r, term, sort);
}

Node *resolve_unsorted(Resolver *r, const Term *term) {
    Sort sort = evident_sort(r, term);
    if (!sort && r->draft->kind != DRAFT_CURSOR) {
        /* It cannot be checked, and may do anything to the names in scope. */
        Node *gap = gap_new(r, GAP_UNKNOWN, SORT_FORMAT, term->span, 0);
        gap->as.scope = scope_now(r);
        return gap;
    }
    bool was_guessing = r->is_guessing;
    r->is_guessing = sort != SORT_FORMAT && (!sort || term->kind == TERM_NAME);
    Node *node = resolve_passed(r, term, sort ? sort : SORT_EXPR);
    r->is_guessing = was_guessing;
    return gap_around(r, GAP_UNKNOWN, SORT_FORMAT, node);
}

/* A call of which nothing is known but its arguments, and perhaps the callee, which is then resolved already. */
static Node *unknown_call(Resolver *r, const Term *call, Sort sort, Node *callee) {
    Node *node = gap_new(r, GAP_UNKNOWN, sort, call->span, call->children.len);
    node->children[0] = callee ? callee : gap_new(r, GAP_UNKNOWN, sort, call->children.items[0]->span, 0);
    for (size_t i = 1; i < node->count; i++) {
        const Term *argument = call->children.items[i];
        node->children[i] = sort == SORT_EXPR ? resolve_term(r, argument, sort) : resolve_unsorted(r, argument);
    }
    return node;
}

bool definition_may_come(const Resolver *r, Resolution resolved, Name module) {
    if (!r->draft || is_resolved(resolved))
        return resolved.def && resolved.def->decl && resolved.def->decl->is_sketch;
    /* In a whole text, only what is missing from a definition could define a name, and only for that one. */
    const Def *def = r->def;
    while (def && def->owner)
        def = def->owner;
    if (r->draft->kind == DRAFT_EDITED && !(def && def->decl->edge))
        return false;
    return !module || !map_get(&r->module->names[NAMESPACE_MODULE], module);
}

bool member_may_come(Resolver *r, const Term *label) {
    Resolution resolved = scope_find(r, NAMESPACE_TYPE, label->module, label->scope, NULL);
    if (!resolved.def && !label->module && map_get(&r->module->names[NAMESPACE_MODULE], label->scope))
        return false;
    const Decl *decl = resolved.def ? resolved.def->decl : NULL;
    bool may_be_added = decl && decl->kind == DEF_ENUM && decl->edge == EDGE_OPEN;
    for (size_t i = 0; may_be_added && i < decl->items.len; i++)
        may_be_added = decl->items.items[i]->name != label->name || decl->items.items[i]->edge;
    return may_be_added || definition_may_come(r, resolved, label->module);
}

Node *resolve_unknown(Resolver *r, const Term *name, const Term *call, Sort sort) {
    if (!call)
        return gap_new(r, GAP_UNKNOWN, sort, name->span, 0);
    /* The name of a call that stands at a cursor is completed as any other. */
    return unknown_call(r, call, sort, is_missing(name) ? resolve_unfinished(r, name, sort) : NULL);
}

Format *resolve_unknown_spread(Resolver *r, const Format *spread) {
    Format *gap = gap_around(r, GAP_OPEN, SORT_FORMAT, spread->children[0]);
    gap->as.is_error = true; /* So its block has no known type. */
    r->has_unknown_fields = true;
    return gap;
}

/* ---- Terms that reach the cut ---- */

static Node *resolve_missing(Resolver *r, const Term *term, Sort sort) {
    bool is_field = term->kind == TERM_PROJECT;
    Node *node = gap_new(r, GAP_UNKNOWN, sort, term->span, is_field);
    if (is_field)
        node->children[0] = resolve_term(r, term->children.items[0], SORT_EXPR);
    if (note_cursor(r, is_field ? COMPLETION_FIELD : COMPLETION_TERM, term, node) && !is_field)
        node->as.gap = GAP_CURSOR;
    return node;
}

static bool takes_arguments(Resolution resolved) {
    return (resolved.rule && resolved.rule->params.len) || (resolved.def && resolved.def->params.len) ||
           resolved.binding;
}

/* A name may turn out to be a field's, a qualifier or a callee. Only a plain format that ends a whole text is not. */
static Node *resolve_last_name(Resolver *r, const Term *term, Sort sort) {
    Resolution resolved = scope_find(r, namespace_of(sort), term->module, term->name, NULL);
    bool is_import = !term->module && map_get(&r->module->names[NAMESPACE_MODULE], term->name);
    if (sort == SORT_FORMAT && !r->draft->stops_early && !takes_arguments(resolved) && !is_import)
        return gap_around(r, GAP_GROWING, sort, resolve_term(r, copy_of(r, term), sort));
    return gap_new(r, GAP_UNKNOWN, sort, term->span, 0);
}

/* Adds the arguments that are still to come. Returns false if their number is not known. */
static bool add_arguments(Resolver *r, Term *call, Sort sort) {
    const Term *callee = call->children.items[0];
    if (callee->kind != TERM_NAME)
        return false;
    Resolution resolved = scope_find(r, namespace_of(sort), callee->module, callee->name, call);
    if (resolved.binding || (resolved.def && resolved.def->kind == DEF_CONST))
        return false;
    while (resolved.def && call->children.len <= resolved.def->params.len)
        add_missing(r, call);
    if (resolved.rule && (resolved.rule->row->flags & RULE_VARIADIC))
        add_missing(r, call);
    while (resolved.rule && call->children.len <= resolved.rule->params.len)
        add_missing(r, call);
    return true;
}

static Node *resolve_open_call(Resolver *r, Term *call, Sort sort) {
    const Term *callee = call->children.items[0];
    if (callee->kind == TERM_LABEL) {
        Prim prim = rule_find(&r->loader->rules, callee->name, sort, 1);
        if (call->children.len <= (prim == PRIM_COUNT ? 1 : rule_of(&r->loader->rules, prim)->params.len))
            add_missing(r, call);
        return gap_around(r, prim == PRIM_COUNT ? GAP_OPEN : GAP_GROWING, sort, resolve_term(r, call, sort));
    }
    if (add_arguments(r, call, sort))
        return gap_around(r, GAP_GROWING, sort, resolve_term(r, call, sort));
    Node *node = unknown_call(r, call, SORT_EXPR, resolve_passed(r, callee, sort));
    node->sort = sort;
    return node;
}

/* A further item holds the place of those to come, and sees all the fields. */
static void add_item(Resolver *r, Term *block, Sort sort) {
    const Term *last = block->children.len ? term_last(block) : NULL;
    if (last && (last->kind == TERM_THEN || last->kind == TERM_YIELD))
        return;
    for (size_t i = 0; sort == SORT_EXPR && i < block->children.len; i++)
        if (block->children.items[i]->kind == TERM_NAME && term_is_unfinished(block->children.items[i]))
            block->children.len = i;
    Term *item = made_up(r, TERM_COMPUTED, "_", block);
    add_missing(r, item);
    term_add(r->arena, block, item);
}

static void add_arm(Resolver *r, Term *match) {
    Term *arm = made_up(r, TERM_ARM, "_", match);
    add_missing(r, arm);
    add_missing(r, arm);
    term_add(r->arena, match, arm);
}

/* Whether the term reaches as far right as it can, so that only its last part grows. */
static bool is_open_ended(const Term *term) {
    TermKind kind = term->kind;
    bool may_be = kind == TERM_IF || kind == TERM_LET || kind == TERM_FOR || kind == TERM_YIELD || kind == TERM_LAMBDA;
    return may_be && term->edge != EDGE_IN_PARENS && term_last(term)->span.end == term->span.end;
}

static Node *resolve_at_edge(Resolver *r, const Term *term, Sort sort) {
    Term *copy = copy_of(r, term);
    bool is_open = term->edge != EDGE_TOUCHES, is_last_missing = term->children.len && is_missing(term_last(term));
    switch (term->kind) {
    case TERM_NAME: return resolve_last_name(r, term, sort);
    case TERM_LABEL:
        return term->scope ? gap_around(r, GAP_OPEN, sort, resolve_term(r, copy, sort))
                           : gap_new(r, GAP_UNKNOWN, sort, term->span, 0);
    case TERM_CALL:
        if (is_open)
            return resolve_open_call(r, copy, sort);
        break;
    case TERM_OPERATOR:
        if (sort == SORT_FORMAT && term->prim == PRIM_RANGE_INCLUSIVE && is_last_missing)
            return gap_around(r, GAP_OPEN, sort, resolve_term(r, term->children.items[0], sort));
        break;
    case TERM_LAMBDA:
        /* With no body yet it may take more parameters, and in parentheses it may be called. */
        if (!is_open_ended(term) || (is_last_missing && term_last(term)->name != r->draft->at_cursor))
            return gap_around(r, GAP_UNKNOWN, sort, resolve_lambda(r, copy, sort));
        break;
    case TERM_IF:
        if (term->children.len == 2 && term_last(term)->edge)
            return gap_around(r, GAP_OPEN, sort, resolve_term(r, copy, sort));
        break;
    case TERM_BLOCK:
        if (is_open)
            add_item(r, copy, sort);
        break;
    case TERM_LIST:
        if (is_open)
            add_missing(r, copy);
        break;
    case TERM_MATCH:
        if (is_open)
            add_arm(r, copy);
        break;
    default: break;
    }
    Node *node = resolve_term(r, copy, sort);
    if (term->kind == TERM_AS && r->draft->place.name == term_last(term))
        r->draft->place.types = SET_SCALAR;
    if (node->prim == PRIM_CHOICE && node_last(node)->prim == PRIM_HOLE)
        node_last(node)->as.keeps_reads = node_last(node)->as.gap == GAP_GROWING;
    bool may_gain_parts = is_open && (term->kind == TERM_BLOCK || term->kind == TERM_TUPLE);
    return is_open_ended(term) ? node : gap_around(r, may_gain_parts ? GAP_OPEN : GAP_GROWING, sort, node);
}

/* The parts of an unfinished pattern are resolved for the names that they bind. */
static Pattern *resolve_open_pattern(Resolver *r, const Term *term) {
    bool is_call = term->kind == TERM_CALL, is_either = term->kind == TERM_OPERATOR && term->prim == PRIM_BIT_OR;
    bool has_parts = is_call || term->kind == TERM_TUPLE || term->kind == TERM_LIST;
    if (term->edge != EDGE_IN_PARENS &&
        (is_either || term->kind == TERM_ANNOTATE || (has_parts && term->edge == EDGE_TOUCHES)))
        return resolve_subpattern(r, copy_of(r, term));
    if (is_call && term->edge == EDGE_OPEN && term->children.items[0]->kind == TERM_LABEL && term->children.len > 1) {
        /* The label is known, and the payload is of any number of parts. */
        Term *call = copy_of(r, term), *payload = made_up(r, TERM_TUPLE, "_", term);
        payload->edge = EDGE_OPEN;
        payload->children = (Terms){term->children.items + 1, term->children.len - 1, 0};
        call->children.len = 1;
        return resolve_subpattern(r, term_add(r->arena, call, payload));
    }
    size_t count = has_parts || is_either ? term->children.len - is_call : 0;
    Pattern *gap = gap_new(r, term->kind == TERM_TUPLE ? GAP_OPEN : GAP_UNKNOWN, SORT_PATTERN, term->span, count);
    for (size_t i = 0; i < count; i++)
        gap->children[i] = resolve_subpattern(r, term->children.items[i + is_call]);
    return gap;
}

Node *resolve_unfinished(Resolver *r, const Term *term, Sort sort) {
    Node *node = is_missing(term)       ? resolve_missing(r, term, sort)
                 : sort == SORT_PATTERN ? resolve_open_pattern(r, term)
                                        : resolve_at_edge(r, term, sort);
    if (node->prim == PRIM_HOLE && node->as.gap)
        node->as.scope = scope_now(r);
    if (term->edge != EDGE_IN_PARENS)
        return node;
    /* It may be the first part of a tuple, or be given a type. */
    node = gap_around(r, sort == SORT_PATTERN ? GAP_OPEN : GAP_UNKNOWN, sort, node);
    node->as.scope = scope_now(r);
    return node;
}

Format *resolve_unfinished_open_format(Resolver *r, const Term *term) {
    if (term->kind == TERM_LAMBDA && is_open_ended(term) &&
        !(is_missing(term_last(term)) && term_last(term)->name != r->draft->at_cursor))
        return resolve_lambda(r, term, SORT_FORMAT);
    bool may_be_one = term->kind == TERM_LAMBDA || term->kind == TERM_NAME || term->kind == TERM_TUPLE;
    Format *node = may_be_one ? resolve_unfinished(r, term, SORT_FORMAT) : resolve_open_format(r, copy_of(r, term));
    if (r->draft->place.node == node)
        r->draft->place.takes_args = true;
    return node;
}
