/* Resolves blocks. Later items see a spread's fields by name, so those names are found here, from the text of the block
 * that is spread, before any type is known. */
#include <string.h>

#include "elab/syntax/resolver.h"

typedef struct {
    Resolver *r;
    VEC(const Term *) fields;
    const Binding *param; /* instead of fields: those of the format that is passed for this */
    bool is_found;
    bool met_error; /* one that is reported elsewhere, or a part of a draft that is still to come */
} SpreadSearch;

static bool find_fields(SpreadSearch *search, const Term *term, const Def *within);

static bool has_result(const Term *block) {
    return block->children.len && (term_last(block)->kind == TERM_THEN || term_last(block)->kind == TERM_YIELD);
}

/* Whether it is a record that names all its fields. In a value, only inference knows those that `..` brings. */
static bool is_plain_record(const Term *term) {
    VEC_EACH (i, term->children)
        if (term->children.items[i]->kind == TERM_SPREAD)
            return false;
    return term->kind == TERM_BLOCK;
}

/* The format of the field that a block yields; or else its last item. */
static const Term *yielded(const Term *block) {
    const Term *value = term_last(term_last(block));
    for (size_t i = 0; value->kind == TERM_NAME && !value->module && !value->edge && i < block->children.len; i++)
        if (block->children.items[i]->kind == TERM_FIELD && block->children.items[i]->name == value->name)
            return block->children.items[i]->children.items[0];
    return term_last(block);
}

static bool find_block_fields(SpreadSearch *search, const Term *block, const Def *within) {
    if (block->children.len && term_last(block)->kind == TERM_THEN)
        return find_fields(search, term_last(term_last(block)), within);
    if (block->children.len && term_last(block)->kind == TERM_YIELD)
        return find_fields(search, yielded(block), within);
    VEC_EACH (i, block->children) {
        const Term *item = block->children.items[i];
        if (item->kind == TERM_SPREAD && !find_fields(search, term_last(item), within))
            return false;
        if (search->param) { /* That spread is reported where it stands. */
            search->param = NULL;
            search->met_error = true;
            return false;
        }
        if ((item->kind == TERM_FIELD || item->kind == TERM_COMPUTED) && item->name[0] != '_')
            VEC_PUSH(search->r->arena, &search->fields, item);
    }
    return true;
}

/* Each definition is searched once. While that is under way it has no fields, which ends a cycle. */
static bool find_def_fields(SpreadSearch *search, const Def *def) {
    Resolver *r = search->r;
    SpreadSearch *known = map_get(&r->spreads, def);
    if (!known) {
        known = NEW(r->arena, SpreadSearch);
        map_put(r->arena, &r->spreads, def, known);
        SpreadSearch inner = {.r = r, .met_error = def->decl->broken};
        inner.is_found = !inner.met_error && find_fields(&inner, def->decl->body, def);
        *known = (SpreadSearch){.r = r, .param = inner.param, .is_found = inner.is_found, .met_error = inner.met_error};
        Map seen = {0};
        VEC_EACH (i, inner.fields) {
            if (!map_get(&seen, inner.fields.items[i]->name))
                VEC_PUSH(r->arena, &known->fields, inner.fields.items[i]);
            map_put(r->arena, &seen, inner.fields.items[i]->name, def);
        }
    }
    search->met_error |= known->met_error;
    search->param = known->param;
    VEC_EACH (i, known->fields)
        VEC_PUSH(r->arena, &search->fields, known->fields.items[i]);
    return known->is_found;
}

/* If `def` yields what one of its parameters does, goes on into the argument. */
static bool find_argument_fields(SpreadSearch *search, const Def *def, const Term *call, const Def *within) {
    const Binding *param = search->param;
    if (!param || param->def != def)
        return true;
    search->param = NULL;
    for (size_t i = 0; call && call->children.len == def->params.len + 1 && i < def->params.len; i++)
        if (def->params.items[i] == param)
            return find_fields(search, call->children.items[i + 1], within);
    search->met_error = true;
    return false;
}

static bool find_call_fields(SpreadSearch *search, const Term *name, const Term *call, const Def *within) {
    Resolution resolved = name->kind == TERM_NAME ? scope_find_format(search->r, name, call, within) : (Resolution){0};
    search->met_error |= name->kind == TERM_NAME && (!is_resolved(resolved) || resolved.broken);
    search->param = resolved.binding;
    if (resolved.binding)
        return true;
    if (resolved.def)
        return find_def_fields(search, resolved.def) && find_argument_fields(search, resolved.def, call, within);
    const Rule *rule = resolved.rule;
    if (!rule || !call || !rule_takes(rule, call->children.len - 1))
        return false;
    for (size_t i = 0; i + 1 < call->children.len; i++) {
        if (rule_param(rule, i)->sort == SORT_FORMAT && rule_is_operand(rule, i))
            return find_fields(search, call->children.items[i + 1], within);
    }
    return false;
}

/* The branches of a choice have one type, so the first that is a block tells the fields. */
static bool find_branch_fields(SpreadSearch *search, const Term *term, size_t first, const Def *within) {
    size_t mark = search->fields.len;
    for (size_t i = first; i < term->children.len; i++) {
        if (find_fields(search, term->children.items[i], within))
            return true;
        search->fields.len = mark;
    }
    return false;
}

static bool find_fields(SpreadSearch *search, const Term *term, const Def *within) {
    TermKind kind = term->kind;
    search->met_error |= term->edge != EDGE_NONE;
    if (term->edge && !(kind == TERM_BLOCK && term->edge == EDGE_TOUCHES))
        return false;
    if (kind == TERM_BLOCK)
        return find_block_fields(search, term, within);
    if (kind == TERM_NAME)
        return find_call_fields(search, term, NULL, within);
    if (kind == TERM_CALL)
        return find_call_fields(search, term->children.items[0], term, within);
    if (kind == TERM_ANNOTATE)
        return find_fields(search, term->children.items[0], within);
    if (kind == TERM_LET || kind == TERM_ARM || kind == TERM_LAMBDA ||
        (kind == TERM_YIELD && is_plain_record(term_last(term))))
        return find_fields(search, term_last(term), within);
    if (kind == TERM_MATCH || (kind == TERM_IF && term->children.len == 3))
        return find_branch_fields(search, term, 1, within);
    return kind == TERM_OPERATOR && term->prim == PRIM_BIT_OR && find_branch_fields(search, term, 0, within);
}

static Binding *bind_field(Resolver *r, Map *fields, const Term *field, Span span) {
    const Binding *first = map_get(fields, field->name);
    Binding *binding = scope_bind(r, BINDING_FIELD, SORT_EXPR, field->name, span);
    binding->doc = field->doc;
    if (first && strcmp(field->name, "_") != 0)
        report_duplicate(r, "a field", field->name, span, first->span);
    else
        map_put(r->scratch, fields, field->name, binding);
    return binding;
}

static void report_spread(Resolver *r, const Term *spread) {
    const Term *term = term_last(spread), *branch = term->kind == TERM_IF ? term_last(term) : NULL;
    const Term *field = branch && branch->kind == TERM_BLOCK && branch->children.len == 1 ? term_last(branch) : NULL;
    bool is_plain = field && field->kind == TERM_FIELD && field->children.len == 1 && term->children.len == 2;
    Diag *diag = diag_error(r->diags, DIAG_MISMATCH, term->span,
                            "only a block can be spread, as its fields must be known from the text");
    diag_help(diag, "read this into a field instead");
    diag_fix(diag, (Span){term->span.source, spread->span.start, term->span.start},
             "%s: ", is_plain ? field->name : "body");
    if (is_plain)
        diag_fix(diag, branch->span, "%s", span_text(r->arena, term_last(field)->span));
}

static Format *resolve_spread(Resolver *r, Map *fields, const Term *term) {
    Format *node = resolve_children(r, PRIM_SPREAD, term, SORT_FORMAT);
    SpreadSearch search = {.r = r};
    if (!find_fields(&search, term_last(term), r->def) || search.param) {
        r->lacks_fields = true;
        if (!search.met_error)
            report_spread(r, term);
        return r->draft ? resolve_unknown_spread(r, node) : error_node(r, SORT_FORMAT, term->span);
    }
    VEC_EACH (i, search.fields) {
        Binding *binding = bind_field(r, fields, search.fields.items[i], term->span);
        VEC_PUSH(r->arena, &node->as.bindings, binding);
    }
    return node;
}

static bool is_first_read(const Term *block, const Term *field) {
    size_t i = 0;
    while (block->children.items[i]->kind != TERM_FIELD)
        i++;
    return block->children.items[i] == field;
}

static Node *resolve_field(Resolver *r, Map *fields, const Term *term, Sort sort) {
    Node *node = node_new(r->arena, PRIM_FIELD, sort, term->span, term->children.len);
    const Term *value = term->children.items[0], *outer = r->item;
    if (term->kind == TERM_FIELD && sort == SORT_EXPR) {
        if (is_first_read(r->blocks.items[r->blocks.len - 1], term))
            report_read_in_value(r, term);
        node->children[0] = error_node(r, sort, value->span);
    } else {
        r->item = term;
        node->children[0] = resolve_term(r, value, term->kind == TERM_FIELD ? SORT_FORMAT : SORT_EXPR);
    }
    r->item = outer;
    node->as.binding = bind_field(r, fields, term, term->name_span);
    if (node->count == 2)
        node->children[1] = resolve_term(r, term_last(term), SORT_EXPR);
    if (term->writes && sort == SORT_EXPR)
        diag_error(r->diags, DIAG_WRONG_SORT, term->writes->span, "only a field of a format can say what it writes");
    return node;
}

static Node *resolve_result(Resolver *r, const Term *term, Sort sort) {
    Node *node = node_new(r->arena, PRIM_RESULT, sort, term->span, 1);
    node->children[0] = resolve_term(r, term->kind == TERM_YIELD && sort == SORT_FORMAT ? term : term_last(term), sort);
    return node;
}

static Node *resolve_item(Resolver *r, Map *fields, const Term *term, Sort sort, bool is_last) {
    if (term->kind == TERM_FIELD || term->kind == TERM_COMPUTED)
        return resolve_field(r, fields, term, sort);
    if (is_last && (term->kind == TERM_THEN || term->kind == TERM_YIELD))
        return resolve_result(r, term, sort);
    if (term->kind == TERM_THEN) {
        Diag *diag =
            diag_error(r->diags, DIAG_SYNTAX, term->span, "`then` gives the block's value, so it must come last");
        diag_help(diag, "read this into a field, and end the block with `yield` and that field's name");
    } else if (sort == SORT_EXPR && term->kind == TERM_SPREAD && !has_result(r->blocks.items[r->blocks.len - 1])) {
        return resolve_children(r, PRIM_SPREAD, term, sort);
    } else if (sort == SORT_EXPR) {
        Diag *diag =
            diag_error(r->diags, DIAG_WRONG_SORT, term->span, "a record holds only fields, as in `name = value`");
        diag_help(diag, "braces make a record here; to group a value, use parentheses");
    } else {
        return term->kind == TERM_SPREAD ? resolve_spread(r, fields, term) : resolve_term(r, term, sort);
    }
    return error_node(r, sort, term->span);
}

/* In a draft that is cut, an annotation may use fields that are still to come. Only completion looks inside it. */
static bool must_wait(const Draft *draft, const Term *field) {
    if (!draft || !draft->has_cut)
        return false;
    return draft->kind != DRAFT_CURSOR || draft->word.start < field->span.start || draft->word.start > field->span.end;
}

/* An annotation sees every field, so it comes after them. */
static void resolve_annotations(Resolver *r, const Term *term, Node *block) {
    for (size_t i = 0, count = block->count; i < count; i++) {
        const Term *field = term->children.items[i], *writes = field->writes;
        if (!writes || block->children[i]->prim != PRIM_FIELD || must_wait(r->draft, field))
            continue;
        Node *node = node_new(r->arena, PRIM_WRITES, SORT_EXPR, writes->span, 1);
        node->as.binding = block->children[i]->as.binding;
        node->children[0] = resolve_term(r, writes, SORT_EXPR);
        block->children[block->count++] = node;
    }
}

static void resolve_items(Resolver *r, const Term *term, Node *block) {
    Map fields = {0};
    size_t count = term->children.len, before_result = count - has_result(term);
    for (block->count = 0; block->count < before_result; block->count++) {
        const Term *item = term->children.items[block->count];
        block->children[block->count] = resolve_item(r, &fields, item, block->sort, false);
    }
    if (block->sort == SORT_FORMAT)
        resolve_annotations(r, term, block);
    if (before_result < count)
        block->children[block->count++] = resolve_item(r, &fields, term_last(term), block->sort, true);
}

Node *resolve_block(Resolver *r, const Term *term, Sort sort) {
    size_t mark = r->scope.len;
    bool had_unknown_fields = r->has_unknown_fields;
    Node *node = node_new(r->arena, PRIM_BLOCK, sort, term->span, 2 * term->children.len);
    bool lacked_fields = r->lacks_fields;
    VEC_PUSH(r->arena, &r->blocks, term);
    resolve_items(r, term, node);
    r->blocks.len--;
    r->lacks_fields = lacked_fields;
    r->has_unknown_fields = had_unknown_fields;
    scope_leave(r, mark);
    return node;
}
