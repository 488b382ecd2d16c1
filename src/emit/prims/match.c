/* Lowers the forms that choose by a value. A `match` is a chain of `if`s, in which each stretch of arms that
 * only name a few keys is a `switch`. */
#include "src/emit/emitter.h"

enum { FEWEST_CASES = 3, WIDEST_CASE = 8 };

typedef struct {
    Emitter *e;
    const Typed *node;
    const Type *type; /* of the subject */
    Code subject, dest;
    Table taken; /* the keys that earlier arms are sure to take */
} Match;

typedef VEC(uint64_t) CaseKeys;

Code emit_if(Emitter *e, const Typed *node, Code dest) {
    Code condition = operand(e, node, 0);
    if (condition == C_TRUE || condition == C_FALSE)
        return emit(e, node->children[condition == C_TRUE ? 1 : 2], dest);
    dest = wanted_dest(e, node, dest);
    open_block(e, STATEMENT_IF, condition);
    emit_into(e, node->children[1], dest);
    open_else(e);
    emit_into(e, node->children[2], dest);
    close_block(e);
    return dest;
}

Code emit_let(Emitter *e, const Typed *node, Code dest) {
    const Typed *pattern = node->children[0];
    Name name = pattern->prim == PRIM_IS_BOUND ? pattern->as.local->name : NULL;
    require_match(e, node, emit_named(e, node->children[1], name ? name : "value"));
    return emit(e, node->children[2], dest);
}

/* ---- Keys: a variant's index, whether an option holds a value, or an integer ---- */

static bool is_irrefutable(const Typed *pattern) {
    for (size_t i = 0; i < pattern->count; i++)
        if (!is_irrefutable(pattern->children[i]))
            return false;
    return pattern->prim == PRIM_IS_ANY || pattern->prim == PRIM_IS_BOUND || pattern->prim == PRIM_IS_TUPLE;
}

/* Lists the keys of a pattern that looks at nothing else, and binds nothing if it has several. */
static bool list_keys(Emitter *e, const Typed *pattern, bool may_bind, CaseKeys *keys) {
    Range range = {pattern->as.index, pattern->as.index, false, true};
    switch (pattern->prim) {
    case PRIM_IS_EITHER:
        for (size_t i = 0; i < pattern->count; i++)
            if (!list_keys(e, pattern->children[i], false, keys))
                return false;
        return true;
    case PRIM_IS_SOME:
    case PRIM_IS_NONE: range.low = range.high = pattern->prim == PRIM_IS_SOME; /* falls through */
    case PRIM_IS_VARIANT:
        if (pattern->count &&
            (may_bind ? !is_irrefutable(pattern->children[0]) : pattern->children[0]->prim != PRIM_IS_ANY))
            return false;
        break;
    case PRIM_IS_EQUAL:
    case PRIM_IS_BETWEEN:
        range = range_of(&(Ranges){0}, pattern->children[0]);
        if (!is_integral(pattern->type) || range.low != range.high)
            return false;
        range.high = range_of(&(Ranges){0}, typed_last(pattern)).high;
        break;
    default: return false;
    }
    for (uint64_t i = 0; range.high - range.low < WIDEST_CASE && i <= range.high - range.low; i++)
        VEC_PUSH(e->arena, keys, range.low + i);
    return range.high - range.low < WIDEST_CASE;
}

static CaseKeys keys_of(const Match *match, size_t arm) {
    const Typed *node = match->node->children[arm];
    CaseKeys keys = {0};
    return node->count == 2 && list_keys(match->e, node->children[0], true, &keys) ? keys : (CaseKeys){0};
}

static bool same_key(const void *item, const void *key) {
    return *(const uint64_t *)item == *(const uint64_t *)key;
}

/* Leaves only the keys that no earlier arm has taken. */
static void take_keys(Match *match, CaseKeys *keys) {
    size_t kept = 0;
    VEC_EACH (i, *keys) {
        uint64_t key = keys->items[i], hash = hash_mix(0, key);
        if (table_find(&match->taken, hash, same_key, &key))
            continue;
        keys->items[kept] = key;
        table_add(match->e->arena, &match->taken, hash, &keys->items[kept++]);
    }
    keys->len = kept;
}

static bool all_keys_are_taken(const Match *match) {
    const Type *type = match->type;
    if (type->kind == TYPE_OPTION || type_in(type, BASE_BIT(BASE_BOOL)))
        return match->taken.len == 2;
    return type->kind == TYPE_UNION && match->taken.len == type->count;
}

/* ---- Arms ---- */

static void emit_body(const Match *match, size_t arm) {
    emit_into(match->e, typed_last(match->node->children[arm]), match->dest);
}

/* For an arm that is known to match. */
static void bind_and_emit_body(const Match *match, size_t arm) {
    match_pattern(match->e, match->node->children[arm]->children[0], match->subject);
    emit_body(match, arm);
}

static size_t count_cases(const Match *match, size_t first) {
    size_t count = 0;
    while (match->type->kind != TYPE_OPTION && !type_in(match->type, BASE_BIT(BASE_BOOL)) &&
           first + count < match->node->count && keys_of(match, first + count).len)
        count++;
    return count;
}

static Code case_labels(const Match *match, size_t arm, CaseKeys keys) {
    Emitter *e = match->e;
    Codes labels = {0};
    VEC_EACH (i, keys)
        VEC_PUSH(e->arena, &labels,
                 match->type->kind == TYPE_UNION
                     ? tag_of(e, match->type, (size_t)keys.items[i])
                     : as_converted(integer_like(e, match->node->children[arm]->children[0], keys.items[i])));
    return c_list(e->arena, C_BRACES, NULL, labels);
}

/* Leaves the `switch` open, in its `default`. Returns false if that is the last arm's. */
static bool emit_cases(Match *match, size_t first, size_t count) {
    Emitter *e = match->e;
    Code key = match->type->kind == TYPE_UNION ? MEMBER(e, match->subject, "tag") : match->subject;
    open_block(e, STATEMENT_SWITCH, key);
    for (size_t arm = first; arm < first + count; arm++) {
        CaseKeys keys = keys_of(match, arm);
        take_keys(match, &keys);
        if (!keys.len)
            continue;
        open_block(e, STATEMENT_CASE, all_keys_are_taken(match) ? NULL : case_labels(match, arm, keys));
        bind_and_emit_body(match, arm);
        if (all_keys_are_taken(match))
            return false;
        close_block(e);
    }
    open_block(e, STATEMENT_CASE, NULL);
    return true;
}

/* Leaves the `if` open, in its `else`. Returns false if the arm is sure to match. */
static bool emit_arm(Match *match, size_t arm) {
    Emitter *e = match->e;
    const Typed *node = match->node->children[arm];
    CaseKeys keys = keys_of(match, arm);
    take_keys(match, &keys);
    Code matched = match_pattern(e, node->children[0], match->subject);
    if (node->count == 3)
        matched = conjoin(e, matched, write_condition, node->children[1], NULL);
    if (matched == C_TRUE || all_keys_are_taken(match)) {
        emit_body(match, arm);
        return false;
    }
    open_block(e, STATEMENT_IF, matched);
    emit_body(match, arm);
    open_else(e);
    return true;
}

Code emit_match(Emitter *e, const Typed *node, Code dest) {
    const Typed *subject = node->children[0];
    Match match = {e, node, subject->type, .subject = emit_named(e, subject, "subject")};
    if (match.subject->kind == C_INTEGER || match.subject->kind == C_REAL)
        match.subject = declare(e, ctype(e->unit, match.type), "subject", match.subject);
    match.dest = wanted_dest(e, node, dest);
    size_t outer_blocks = e->body.open.len;
    bool goes_on = true;
    for (size_t arm = 1, cases; goes_on && arm < node->count; arm += cases < FEWEST_CASES ? 1 : cases) {
        cases = count_cases(&match, arm);
        goes_on = cases < FEWEST_CASES ? emit_arm(&match, arm) : emit_cases(&match, arm, cases);
    }
    if (goes_on)
        reject_if(e, node->span, here(e), C_TRUE, RUNTIME(e, "formic_no_match"));
    while (e->body.open.len > outer_blocks)
        close_block(e);
    return match.dest;
}
