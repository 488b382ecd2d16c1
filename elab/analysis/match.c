/* Reports the patterns that leave values out, and the arms that nothing reaches.
 *
 * The instances of a definition may match on different unions, so an arm is unreachable only if it is so in each. */
#include "elab/analysis/analyses.h"
#include "elab/analysis/coverage.h"

/* An arm of the spec, over all the instances that it is in. */
typedef struct {
    Span span;
    bool reached;
    const TypedPattern *hidden_by; /* or NULL */
    bool hidden_by_several;
    const Type *type;
} Arm;

typedef struct {
    Analysis *analysis;
    Table by_span;
    VEC(Arm *) arms;
} ArmIndex;

static bool has_span(const void *item, const void *key) {
    return span_equal(((const Arm *)item)->span, *(const Span *)key);
}

static Arm *arm_at(ArmIndex *matches, Span span) {
    Arena *arena = matches->analysis->scratch;
    uint64_t hash = hash_mix(span.start, span.end);
    Arm *arm = table_find(&matches->by_span, hash, has_span, &span);
    if (!arm) {
        arm = NEW(arena, Arm);
        arm->span = span;
        table_add(arena, &matches->by_span, hash, arm);
        VEC_PUSH(arena, &matches->arms, arm);
    }
    return arm;
}

static void report_missing(const Analysis *analysis, const Typed *node, const Shape *missing, bool has_conditions) {
    Text text = {.arena = analysis->scratch};
    shape_print(&text, missing);
    const char *pattern = text_string(&text);
    if (node->prim != PRIM_MATCH) {
        Diag *diag = diag_error(analysis->diags, DIAG_NON_EXHAUSTIVE, node->children[0]->span,
                                "this pattern must match every value, and it does not match `%s`", pattern);
        diag_help(diag, "bind a name here, and take it apart with a `match` that has an arm for each case");
        return;
    }
    const Typed *subject = node->children[0];
    const char *type = type_text(analysis->scratch, subject->type);
    Span head = subject->span.source == node->span.source && span_contains(node->span, subject->span)
                    ? (Span){node->span.source, node->span.start, subject->span.end}
                    : node->span;
    Diag *diag =
        missing->kind == SHAPE_ANY
            ? diag_error(analysis->diags, DIAG_NON_EXHAUSTIVE, head,
                         "this `match` needs a catch-all arm: its arms do not cover every `%s`", type)
            : diag_error(analysis->diags, DIAG_NON_EXHAUSTIVE, head, "this `match` has no arm for `%s`", pattern);
    if (missing->kind != SHAPE_ANY)
        diag_note(diag, (Span){0}, "it matches on a `%s`", type);
    if (has_conditions)
        diag_note(diag, (Span){0}, "an arm with an `if` covers nothing, as its condition may not hold");
    if (subject->type->kind == TYPE_ENUM)
        diag_note(diag, subject->type->decl->span, "an enum holds any `%s`, and not only its members",
                  base_name(subject->type->base));
    if (missing->kind == SHAPE_ANY || subject->type->kind == TYPE_ENUM)
        diag_help(diag, "add `_ => ...` as the last arm; `_ => fail(\"why\")` rejects such input");
    else
        diag_help(diag, "add an arm `%s => ...`, or a catch-all such as `_ => fail(\"why\")`", pattern);
    if (!span_equal(head, node->span))
        diag_fix(diag, span_after(typed_last(node)->span), ", _ => fail(\"unexpected value\")");
}

static bool holds(const TypedPattern *pattern, Prim prim) {
    bool found = pattern->prim == prim;
    for (size_t i = 0; !found && i < pattern->count; i++)
        found = holds(pattern->children[i], prim);
    return found;
}

/* In a draft, a name in a pattern may yet be defined as a constant, and then hide no arm. That mends nothing if the
 * last arm takes only some values, and the arms are too few to list them all. */
static bool counts_on_catch_all(const Typed *match) {
    const Type *type = match->children[0]->type;
    const Typed *last = typed_last(match);
    bool is_large = shape_is_open(type) || type_in(type, SET_INTEGER | BASE_BIT(BASE_CHAR));
    for (size_t i = 1; is_large && i < match->count; i++)
        is_large = !holds(match->children[i]->children[0], PRIM_IS_BETWEEN) &&
                   !holds(match->children[i]->children[0], PRIM_IS_EITHER);
    return is_large && match->count <= UINT8_MAX && last->children[0]->prim == PRIM_IS_EQUAL;
}

static void record_arms(ArmIndex *matches, const Typed *match, const MatchCase *cases) {
    bool some_bind = false, needs_catch_all = matches->analysis->program->is_draft && counts_on_catch_all(match);
    const TypedPattern *catch_all = NULL; /* a bare name, which may have been meant as a value */
    for (size_t i = 1; i < match->count; i++) {
        const MatchCase *found = &cases[i - 1];
        Arm *arm = arm_at(matches, match->children[i]->children[0]->span);
        const Typed *hider = found->hidden_by ? match->children[1 + (found->hidden_by - cases)] : NULL;
        arm->reached |= found->reached || (match->children[i]->as.takes_more && !(hider && hider->as.takes_more));
        if (matches->analysis->program->is_draft) {
            bool may_compare = found->hidden_by_several ? some_bind : hider && holds(hider->children[0], PRIM_IS_BOUND);
            arm->reached |=
                (may_compare && !needs_catch_all) || !hider || holds(match->children[i]->children[0], PRIM_HOLE);
            some_bind |= holds(match->children[i]->children[0], PRIM_IS_BOUND);
        }
        arm->hidden_by = catch_all ? catch_all : hider ? hider->children[0] : NULL;
        arm->hidden_by_several = found->hidden_by_several && !catch_all;
        arm->type = match->children[0]->type;
        if (found->reached && match->children[i]->count == 2 && match->children[i]->children[0]->prim == PRIM_IS_BOUND)
            catch_all = match->children[i]->children[0];
    }
}

static void check(ArmIndex *matches, const Typed *node) {
    bool is_match = node->prim == PRIM_MATCH, has_conditions = false, has_holes = false;
    size_t count = is_match ? node->count - 1 : 1;
    Arena arena = {0};
    Names strings = {.arena = &arena};
    MatchCase *cases = NEW_ARRAY(&arena, MatchCase, count);
    for (size_t i = 0; i < count; i++) {
        const Typed *arm = is_match ? node->children[i + 1] : node;
        cases[i] =
            (MatchCase){.shape = shape_of(&strings, arm->children[0]), .conditional = is_match && arm->count == 3};
        has_conditions |= cases[i].conditional;
        has_holes |= holds(arm->children[0], PRIM_HOLE);
    }
    Exhaustiveness coverage = coverage_find(&arena, cases, count);
    if (coverage.gave_up)
        diag_help(diag_error(matches->analysis->diags, DIAG_LIMIT, node->span,
                             "these patterns have too many combinations to check"),
                  "split them over nested `match`es");
    else if (coverage.missing && !has_holes)
        report_missing(matches->analysis, node, coverage.missing, has_conditions);
    if (is_match && !coverage.gave_up)
        record_arms(matches, node, cases);
    arena_free(&arena);
}

static void visit(ArmIndex *matches, const Typed *node) {
    bool binds = node->prim == PRIM_LET || node->prim == PRIM_FOR;
    if (binds || node->prim == PRIM_MATCH) {
        const Typed *first = node->children[0];
        if (first->prim != PRIM_IS_BOUND && first->type->kind != TYPE_NEVER)
            check(matches, node);
    }
    for (size_t i = 0; i < node->count; i++)
        visit(matches, node->children[i]);
}

static void report_unreachable(const Analysis *analysis, const Arm *arm) {
    Diag *diag = diag_error(analysis->diags, DIAG_UNREACHABLE, arm->span, "no value can reach this arm");
    const TypedPattern *earlier = arm->hidden_by;
    if (!earlier) {
        diag_help(diag, "it matches no `%s` that the earlier arms leave, so remove it",
                  type_text(analysis->scratch, arm->type));
    } else if (arm->hidden_by_several) {
        diag_note(diag, earlier->span, "the arms from here on match everything that it does");
        diag_help(diag, "remove it, or move it before the arms that hide it");
    } else if (earlier->prim == PRIM_IS_BOUND) {
        Name name = earlier->as.local->name;
        diag_note(diag, earlier->span, "`%s` is not a `const`, so it matches any value and names it", name);
        diag_help(diag, "move that arm last; or, to compare with a field called `%s`, write `x if x == %s`", name,
                  name);
        diag_fix(diag, earlier->span, "x if x == %s", name);
    } else {
        diag_note(diag, earlier->span, "this earlier arm matches everything that it does");
        diag_help(diag, "remove it, or move it before the arm that hides it");
    }
}

void matches_check(Analysis *analysis) {
    ArmIndex matches = {.analysis = analysis};
    VEC_EACH (id, analysis->program->instances) {
        const Instance *instance = analysis->program->instances.items[id];
        if (instance->body && !instance->speculative)
            visit(&matches, instance->body);
    }
    VEC_EACH (i, matches.arms)
        if (!matches.arms.items[i]->reached)
            report_unreachable(analysis, matches.arms.items[i]);
}
