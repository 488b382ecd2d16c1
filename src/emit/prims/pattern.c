/* Lowers patterns, and of conditions that stop as soon as they are decided. */
#include "src/emit/emitter.h"

static PatternLowering *const PATTERN_LOWERINGS[PRIM_COUNT] = {
#define PRIM(...)
#define PATTERN(id, lowering, ...) [PRIM_##id] = emit_##lowering,
#define PART(...)
#include "elab/syntax/prims.def"
};

Code matches(Emitter *e, const Typed *pattern, Code subject) {
    return PATTERN_LOWERINGS[pattern->prim](e, pattern, subject);
}

Code write_condition(Emitter *e, const Typed *node, Code subject) {
    (void)subject;
    return emit(e, node, NULL);
}

/* ---- && and || ---- */

static Code short_circuit(Emitter *e, bool is_and, Code a, ConditionWriter *write, const Typed *node, Code subject) {
    Code neutral = c_bool(is_and);
    if (a == neutral)
        return write(e, node, subject);
    here(e);
    Code result = declare(e, C_BOOL, "holds", a);
    const Statement *block = body_open(&e->body, STATEMENT_IF, is_and ? result : NOT(e, result));
    Code b = write(e, node, subject);
    bool is_expression = !block->body.len;
    if (!is_expression) {
        store(e, result, b);
        body_close(&e->body);
        return result;
    }
    body_close(&e->body);
    body_retract(&e->body);
    body_retract(&e->body);
    return BINARY(e, a, is_and ? C_AND : C_OR, b);
}

Code conjoin(Emitter *e, Code a, ConditionWriter *write, const Typed *node, Code subject) {
    return short_circuit(e, true, a, write, node, subject);
}

Code disjoin(Emitter *e, Code a, ConditionWriter *write, const Typed *node, Code subject) {
    return short_circuit(e, false, a, write, node, subject);
}

/* ---- Patterns ---- */

Code emit_is_any(Emitter *e, const Typed *node, Code subject) {
    (void)e, (void)node, (void)subject;
    return C_TRUE;
}

/* A name is another way to say its part of the subject, unless match_pattern has given it a variable. */
Code emit_is_bound(Emitter *e, const Typed *node, Code subject) {
    Code *local = &e->locals[node->as.local->slot];
    if (e->binds_variables && !is_void(node->type))
        store(e, *local, subject);
    else
        *local = subject;
    return C_TRUE;
}

Code emit_is_equal(Emitter *e, const Typed *node, Code subject) {
    const Typed *wanted = node->children[0];
    if (type_in(node->type, BASE_BIT(BASE_BOOL)) && wanted->prim == PRIM_LITERAL)
        return wanted->as.literal.integer ? subject : NOT(e, subject);
    return are_equal(e, node, node->children[0], subject, operand(e, node, 0));
}

Code emit_is_between(Emitter *e, const Typed *node, Code subject) {
    Code low = operand(e, node, 0), high = operand(e, node, 1);
    bool is_integer = type_in(node->type, SET_INTEGER);
    bool from_bottom = is_integer && node->children[0]->as.literal.integer == (uint64_t)base_min(node->type->base);
    bool to_top = is_integer && node->children[1]->as.literal.integer == base_max(node->type->base);
    Code above = c_compare_reals(e->arena, subject, C_AT_LEAST, low),
         below = c_compare_reals(e->arena, subject, C_AT_MOST, high);
    if (!type_in(node->type, SET_FLOAT)) {
        above = from_bottom ? C_TRUE : BINARY(e, subject, C_AT_LEAST, low);
        below = to_top ? C_TRUE : BINARY(e, subject, C_AT_MOST, high);
    }
    return BINARY(e, above, C_AND, below);
}

Code emit_is_tuple(Emitter *e, const Typed *node, Code subject) {
    Code matched = C_TRUE;
    for (size_t i = 0; i < node->count; i++)
        matched = conjoin(e, matched, matches, node->children[i], part_of(e, node->type, subject, i));
    return matched;
}

Code emit_is_list(Emitter *e, const Typed *node, Code subject) {
    Code matched = BINARY(e, MEMBER(e, subject, "len"), C_EQUAL, INTEGER(e, node->count));
    for (size_t i = 0; i < node->count; i++)
        matched =
            conjoin(e, matched, matches, node->children[i], INDEX(e, items_of(e, node->type, subject), INTEGER(e, i)));
    return matched;
}

Code emit_is_variant(Emitter *e, const Typed *node, Code subject) {
    Code matched = BINARY(e, MEMBER(e, subject, "tag"), C_EQUAL, tag_of(e, node->type, node->as.index));
    if (!node->count)
        return matched;
    return conjoin(e, matched, matches, node->children[0], part_of(e, node->type, subject, node->as.index));
}

Code emit_is_some(Emitter *e, const Typed *node, Code subject) {
    return conjoin(e, MEMBER(e, subject, "present"), matches, node->children[0], part_of(e, node->type, subject, 0));
}

Code emit_is_none(Emitter *e, const Typed *node, Code subject) {
    (void)node;
    return NOT(e, MEMBER(e, subject, "present"));
}

Code emit_is_either(Emitter *e, const Typed *node, Code subject) {
    Code matched = C_FALSE;
    for (size_t i = 0; i < node->count; i++)
        matched = disjoin(e, matched, matches, node->children[i], subject);
    return matched;
}

/* ---- Binding ---- */

static bool binds(const Typed *pattern) {
    for (size_t i = 0; pattern->sort == SORT_PATTERN && i < pattern->count; i++)
        if (binds(pattern->children[i]))
            return true;
    return pattern->prim == PRIM_IS_BOUND;
}

/* A name can do without a variable if it stands for one part of the subject, which no `set` may change. */
static bool needs_variables(const Emitter *e, const Typed *pattern) {
    bool gives_parts = pattern->prim == PRIM_IS_TUPLE || pattern->prim == PRIM_IS_VARIANT ||
                       pattern->prim == PRIM_IS_SOME ||
                       (pattern->prim == PRIM_IS_LIST && !e->unit->traits.is_set[pattern->type->id]);
    if (!gives_parts)
        return pattern->prim != PRIM_IS_BOUND && binds(pattern);
    for (size_t i = 0; i < pattern->count; i++)
        if (needs_variables(e, pattern->children[i]))
            return true;
    return false;
}

static void declare_names(Emitter *e, const Typed *pattern) {
    if (pattern->prim == PRIM_IS_BOUND)
        e->locals[pattern->as.local->slot] = variable(e, pattern->type, pattern->as.local->name);
    for (size_t i = 0; i < (pattern->prim == PRIM_IS_EITHER ? 1 : pattern->count); i++)
        if (pattern->children[i]->sort == SORT_PATTERN)
            declare_names(e, pattern->children[i]);
}

Code match_pattern(Emitter *e, const Typed *pattern, Code subject) {
    bool outer = e->binds_variables; /* This may be part of an Expr that another pattern is given. */
    e->binds_variables = needs_variables(e, pattern);
    if (e->binds_variables)
        declare_names(e, pattern);
    Code matched = matches(e, pattern, subject);
    e->binds_variables = outer;
    return matched;
}

void require_match(Emitter *e, const Typed *node, Code subject) {
    Code wrong = NOT(e, match_pattern(e, node->children[0], subject));
    if (wrong != C_FALSE)
        reject_if(e, node->span, here(e), wrong, RUNTIME(e, "formic_no_match"));
}
