/* The meanings of patterns, and of conditions that stop as soon as they are decided. */
#include <string.h>

#include "src/emit/emitter.h"

static PatternMeaning *const PATTERN_MEANINGS[PRIM_COUNT] = {
#define PRIM(...)
#define PATTERN(id, meaning, ...) [PRIM_##id] = emit_##meaning,
#define PART(...)
#include "elab/syntax/prims.def"
};

Code matches(Emitter *e, const Typed *pattern, Code subject) {
    return PATTERN_MEANINGS[pattern->prim](e, pattern, subject);
}

Code write_condition(Emitter *e, const Typed *node, Code subject) {
    (void)subject;
    return emit(e, node, NULL);
}

/* ---- && and || ---- */

/* Drops the parentheses of an operand that needs none: a comparison, or more of the same operator. */
static Code logical_operand(Emitter *e, Code code, const char *other_sign) {
    return strstr(code, other_sign) || strchr(code, '?') ? code : bare(e, code);
}

static Code short_circuit(Emitter *e, bool is_and, Code a, ConditionWriter *write, const Typed *node, Code subject) {
    Code neutral = is_and ? "true" : "false";
    if (code_is(a, neutral))
        return write(e, node, subject);
    here(e);
    Code result = body_declare(&e->body, "bool", "holds", a);
    const Statement *block = body_open(&e->body, STATEMENT_IF, is_and ? result : code_not(e->arena, result));
    Code b = write(e, node, subject);
    bool is_expression = !block->body.len;
    if (!is_expression) {
        store(e, result, b);
        body_close(&e->body);
        return result;
    }
    body_cancel(&e->body);
    body_undeclare(&e->body);
    if (code_is(b, neutral) || code_is(a, is_and ? "false" : "true"))
        return a;
    const char *other = is_and ? "||" : "&&";
    return CODE(e, "(%s %s %s)", logical_operand(e, a, other), is_and ? "&&" : "||", logical_operand(e, b, other));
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
    return "true";
}

/* A name is another way to say its part of the subject, unless match_pattern has given it a variable. */
Code emit_is_bound(Emitter *e, const Typed *node, Code subject) {
    Code *local = &e->locals[node->as.local->slot];
    if (e->binds_variables && !is_void(node->type))
        store(e, *local, subject);
    else
        *local = subject;
    return "true";
}

Code emit_is_equal(Emitter *e, const Typed *node, Code subject) {
    Range range = range_of_node(e, node->children[0]);
    if (type_in(node->type, BASE_BIT(BASE_BOOL)) && range.low == range.high)
        return range.low ? subject : code_not(e->arena, subject);
    return are_equal(e, node, node->children[0], subject, operand(e, node, 0));
}

Code emit_is_between(Emitter *e, const Typed *node, Code subject) {
    Code low = operand(e, node, 0), high = operand(e, node, 1);
    bool is_integer = type_in(node->type, SET_INTEGER);
    bool from_bottom = is_integer && node->children[0]->as.literal.integer == (uint64_t)base_min(node->type->base);
    bool to_top = is_integer && node->children[1]->as.literal.integer == base_max(node->type->base);
    Code above = CODE(e, "%s >= %s", subject, low), below = CODE(e, "%s <= %s", subject, high);
    if (from_bottom || to_top)
        return from_bottom && to_top ? "true" : CODE(e, "(%s)", from_bottom ? below : above);
    return CODE(e, "(%s && %s)", above, below);
}

Code emit_is_tuple(Emitter *e, const Typed *node, Code subject) {
    Code matched = "true";
    for (size_t i = 0; i < node->count; i++)
        matched = conjoin(e, matched, matches, node->children[i], part_of(e, node->type, subject, i));
    return matched;
}

Code emit_is_list(Emitter *e, const Typed *node, Code subject) {
    Code matched = CODE(e, "(%s == %zu)", member(e, subject, "len"), node->count);
    for (size_t i = 0; i < node->count; i++)
        matched =
            conjoin(e, matched, matches, node->children[i], CODE(e, "%s[%zu]", items_of(e, node->type, subject), i));
    return matched;
}

Code emit_is_variant(Emitter *e, const Typed *node, Code subject) {
    Code matched = CODE(e, "(%s == %s)", member(e, subject, "tag"), tag_of(e, node->type, node->as.index));
    if (!node->count)
        return matched;
    return conjoin(e, matched, matches, node->children[0], part_of(e, node->type, subject, node->as.index));
}

Code emit_is_some(Emitter *e, const Typed *node, Code subject) {
    return conjoin(e, member(e, subject, "present"), matches, node->children[0], part_of(e, node->type, subject, 0));
}

Code emit_is_none(Emitter *e, const Typed *node, Code subject) {
    (void)node;
    return code_not(e->arena, member(e, subject, "present"));
}

Code emit_is_either(Emitter *e, const Typed *node, Code subject) {
    Code matched = "false";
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
                       (pattern->prim == PRIM_IS_LIST && !e->unit->survey.is_set[pattern->type->id]);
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
    Code wrong = code_not(e->arena, match_pattern(e, node->children[0], subject));
    if (!code_is(wrong, "false"))
        reject_if(e, node->span, here(e), wrong, "formic_no_match(ctx)");
}
