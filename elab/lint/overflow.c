/* `overflow`: a sum, product or shift at a narrow type that nobody chose, which values that the input may hold
 * overflow.
 *
 * Each number gets an upper bound on its magnitude, and each sequence one on its elements. What the input decides has
 * the bound of its type, less what tests have ruled out. What a caller decides is taken on trust, as 0. This finds
 * likely mistakes, and proves nothing. */
#include <inttypes.h>
#include <string.h>

#include "elab/infer/solver.h"
#include "elab/lint/linter.h"

enum {
    LARGE_FACTOR = 1000,  /* which ordinary values of 32 bits overflow with */
    LARGEST_CALLEE = 100, /* in nodes */
};

static uint64_t bound_of(Extremes *b, const Node *node, const Node *parent);

static uint64_t least(uint64_t x, uint64_t y) {
    return x < y ? x : y;
}

static uint64_t greatest(uint64_t x, uint64_t y) {
    return x > y ? x : y;
}

static uint64_t product(uint64_t x, uint64_t y) {
    return x && y > UINT64_MAX / x ? UINT64_MAX : x * y;
}

static uint64_t type_bound(const Extremes *b, const Node *node) {
    UType *type = lint_type(b->linter, node);
    if (b->call && type->kind == UTYPE_VAR)
        return base_max(b->generic);
    return utype_in(type, SET_INTEGER) ? base_max(type->base) : utype_in(type, BASE_BIT(BASE_BOOL)) ? 1 : UINT64_MAX;
}

/* All the fields of one name share a bound, where they are reached through a record. */
static const void *key_of(const Node *node) {
    return node->prim == PRIM_LOCAL     ? (const void *)node->as.binding
           : node->prim == PRIM_DEF     ? (const void *)node->as.def
           : node->prim == PRIM_PROJECT ? node->as.key.label
                                        : NULL;
}

static uint64_t recall(const Extremes *b, const void *key) {
    const uint64_t *bound = key ? map_get(&b->of_name, key) : NULL;
    return bound ? *bound : 0;
}

static void remember(Extremes *b, const void *key, uint64_t bound) {
    if (key && bound != recall(b, key))
        map_put(b->linter->arena, &b->of_name, key, arena_copy(b->linter->arena, &bound, sizeof bound));
}

/* ---- What a test rules out ---- */

typedef struct {
    const void *key;
    uint64_t bound;
} Earlier;

typedef VEC(Earlier) Undo;

static void lower(Extremes *b, Undo *undo, const Node *node, uint64_t bound) {
    VEC_PUSH(b->linter->arena, undo, (Earlier){key_of(node), recall(b, key_of(node))});
    remember(b, key_of(node), least(bound, recall(b, key_of(node))));
}

static void restore(Extremes *b, Undo *undo) {
    for (; undo->len > 0; undo->len--)
        remember(b, undo->items[undo->len - 1].key, undo->items[undo->len - 1].bound);
}

static uint64_t leaf_bound(const Extremes *b, const Node *node) {
    return node->prim == PRIM_LITERAL ? node->as.literal->magnitude : recall(b, key_of(node));
}

/* Lowers the bounds of the names that a condition limits, if it `holds` or else if it does not. Either side of an `||`
 * counts, which errs toward silence. */
static void assume(Extremes *b, Undo *undo, const Node *test, bool holds) {
    Prim prim = test->prim;
    for (size_t i = 0; (prim == PRIM_AND || prim == PRIM_OR || prim == PRIM_INVERT) && i < test->count; i++)
        assume(b, undo, test->children[i], holds != (prim == PRIM_INVERT));
    if (!(prim_row(prim)->flags & RULE_COMPARES))
        return;
    bool is_ascending = prim == PRIM_LESS || prim == PRIM_AT_MOST,
         is_equality = prim == PRIM_EQUAL || prim == PRIM_NOT_EQUAL;
    size_t small = is_equality || is_ascending == holds ? 0 : 1;
    uint64_t limit = leaf_bound(b, test->children[!small]);
    bool is_strict = (prim == PRIM_LESS || prim == PRIM_GREATER || prim == PRIM_NOT_EQUAL) == holds;
    if (!is_equality || !is_strict || limit == leaf_bound(b, test->children[0]))
        lower(b, undo, test->children[small], limit - (is_strict && limit > 0));
}

/* The bound of a node, given that a condition holds or does not. */
static uint64_t bound_if(Extremes *b, const Node *node, const Node *test, bool holds) {
    Undo undo = {0};
    assume(b, &undo, test, holds);
    uint64_t bound = bound_of(b, node, NULL);
    restore(b, &undo);
    return bound;
}

/* ---- Arithmetic ---- */

static uint64_t operate(const Node *node, uint64_t x, uint64_t y) {
    bool is_exact = node_last(node)->prim == PRIM_LITERAL;
    switch (node->prim) {
    case PRIM_ADD: return x + y < x ? UINT64_MAX : x + y;
    case PRIM_MULTIPLY: return product(x, y);
    case PRIM_SHIFT_LEFT: return product(x, (uint64_t)1 << least(y, is_exact ? 63 : 7));
    case PRIM_SUBTRACT: return is_exact ? x - least(x, y) : x;
    case PRIM_DIVIDE: return is_exact && y ? x / y : x;
    case PRIM_SHIFT_RIGHT: return is_exact ? x >> least(y, 63) : x;
    case PRIM_REMAINDER: return least(x, y - 1);
    case PRIM_BIT_AND: return least(x, y);
    default: return x | y;
    }
}

static bool states_type(const Node *node) {
    return node->prim == PRIM_CONVERT || (node->prim == PRIM_LITERAL && node->as.literal->suffixed);
}

bool is_type_chosen(const Linter *l, const Node *node) {
    const Typing *typing = infer_typing(l->infer, node->uvar);
    return typing->is_wide || (typing->wanted && is_written(typing->wanted)) || states_type(node->children[0]) ||
           states_type(node_last(node));
}

static void report_call(const Extremes *b, const Node *node) {
    const Linter *l = b->linter;
    Diag *diag = diag_warning(l->diags, DIAG_OVERFLOW, b->call->span,
                              "with these arguments `%s` is worked out in `%s`, so the decode fails above %" PRIu64,
                              lint_excerpt(l, node), base_name(b->generic), base_max(b->generic));
    const char *wide = base_name(base_smallest(b->peak, base_in(b->generic, SET_SIGNED)));
    diag_note(diag, node->span, "it takes its type from them");
    diag_help(diag, "convert the numbers that it takes with `as %s`", wide);
    for (size_t i = 1; i < b->call->count; i++)
        if (utype_in(lint_type(l, b->call->children[i]), BASE_BIT(b->generic)))
            diag_fix(diag, b->call->children[i]->span,
                     node_is_arithmetic(b->call->children[i]) ? "(%s : %s)" : "%s as %s",
                     lint_text(l, b->call->children[i]), wide);
}

static void report(const Extremes *b, const Node *node, const Node *parent) {
    const Linter *l = b->linter;
    if (lint_type(l, node)->kind == UTYPE_VAR) {
        if (b->call)
            report_call(b, node);
        return;
    }
    BaseType narrow = lint_type(l, node)->base, wide = base_smallest(b->peak, base_in(narrow, SET_SIGNED));
    Diag *diag = diag_warning(l->diags, DIAG_OVERFLOW, node->span,
                              "this is worked out in `%s`, so the decode fails above %" PRIu64, base_name(narrow),
                              base_max(narrow));
    UType *target = parent && parent->prim == PRIM_CONVERT ? lint_type(l, parent) : NULL;
    bool converts = target && utype_in(target, SET_INTEGER) && base_in(narrow, base_narrower(target->base));
    diag_help(diag,
              converts ? "`as` comes too late: state the type to work it out in"
                       : "state the type to work it out in; `%s` keeps it as it is",
              base_name(narrow));
    Span inside = span_join(node->children[0]->span, node_last(node)->span);
    diag_fix(diag, converts ? parent->span : node->span, "(%s : %s)", span_text(l->arena, inside),
             base_name(converts ? target->base : wide));
}

static uint64_t bound_of_arithmetic(Extremes *b, const Node *node, const Node *parent) {
    bool is_shift = node->prim == PRIM_SHIFT_LEFT || node->prim == PRIM_SHIFT_RIGHT;
    uint64_t outer_peak = b->peak;
    b->peak = 0;
    uint64_t x = bound_of(b, node->children[0], node),
             y = node->count > 1 ? bound_of(b, node->children[1], is_shift ? NULL : node) : 0;
    uint64_t bound = operate(node, x, y), most = type_bound(b, node);
    bool is_large_factor =
        node->prim != PRIM_ADD && node_last(node)->prim == PRIM_LITERAL && x && bound / x >= LARGE_FACTOR;
    if (bound > most && (most <= UINT16_MAX || is_large_factor) && !is_type_chosen(b->linter, node))
        b->peak = greatest(b->peak, bound);
    if (b->peak && !node_is_arithmetic(parent) && node->count > 1)
        report(b, node, parent);
    bound = b->peak && node_is_arithmetic(parent) ? bound : least(bound, most);
    b->peak = node_is_arithmetic(parent) ? greatest(b->peak, outer_peak) : outer_peak;
    return bound;
}

/* `fold(xs, 0, |sum, x| sum + x)`: the 0 takes the type of the elements. */
static void lint_fold(const Extremes *b, const Node *fold) {
    const Node *start = fold->children[1], *step = fold->children[2];
    if (decimal_value(start) < 0 || type_bound(b, fold) > UINT16_MAX || step->prim != PRIM_LAMBDA)
        return;
    const Node *body = node_last(step);
    if (body->prim != PRIM_ADD && body->prim != PRIM_MULTIPLY &&
        !(body->prim == PRIM_BIT_OR && body->children[0]->prim == PRIM_SHIFT_LEFT))
        return;
    BaseType narrow = lint_type(b->linter, fold)->base;
    Diag *diag = diag_warning(b->linter->diags, DIAG_OVERFLOW, start->span,
                              "this state takes the type `%s` from the elements, so the decode fails above %" PRIu64,
                              base_name(narrow), base_max(narrow));
    diag_help(diag, "give the first state its type");
    diag_fix(diag, span_after(start->span), "%s", base_name(base_widest(narrow)));
}

/* `check: u8 where check == sum(data)`, perhaps with `~` or `as u8`: C would keep the low byte. */
static void lint_checksum(const Linter *l, const Node *field) {
    const Node *test = field->children[1];
    Name name = field->as.binding->name;
    if (field->children[0]->prim != PRIM_U8 || test->prim != PRIM_EQUAL ||
        !(strstr(name, "check") || strstr(name, "sum") || find_word("cs ck chk crc lrc", name) >= 0))
        return;
    for (size_t side = 0; side < 2; side++) {
        const Node *whole = test->children[side];
        const Node *value = whole->prim == PRIM_CONVERT ? whole->children[0] : whole;
        if ((value->prim == PRIM_COMPLEMENT ? value->children[0] : value)->prim != PRIM_SUM)
            continue;
        Diag *diag = diag_warning(l->diags, DIAG_OVERFLOW, whole->span,
                                  "this is not cut to one byte, so the decode fails if it is above 255");
        diag_help(diag, "keep its low byte");
        diag_fix(diag, whole->span, "%s & 0xff", lint_text(l, value));
    }
}

/* `low = word as u8` and `delta: u8 as i8`, where C and Rust would keep the low bits. */
static void lint_cast(const Linter *l, const Node *cast, uint64_t bound) {
    const Node *value = cast->children[0];
    UType *from = lint_type(l, value), *to = lint_type(l, cast);
    if (!utype_in(from, SET_UNSIGNED) || !utype_in(to, SET_INTEGER) || from->kind != UTYPE_BASE ||
        to->kind != UTYPE_BASE || bound <= base_max(to->base))
        return;
    bool changes_sign = base_max(from->base) / 2 == base_max(to->base);
    bool is_read = reads_number(value);
    if (from->base == BASE_U64 ||
        (cast->sort == SORT_FORMAT ? !changes_sign || !is_read : base_max(to->base) > INT32_MAX))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_OVERFLOW, cast->span,
                              "`as` drops no bits, so the decode fails above %" PRIu64, base_max(to->base));
    diag_help(diag, "%s; if larger values are wrong, reject them first with `where`",
              is_read ? "read a signed number" : "`wrap` keeps the low bits");
    if (is_read)
        diag_fix(diag, cast->span, "i%s", prim_row(value->prim)->name + 1);
    else
        diag_fix(diag, cast->span, "(wrap(%s) : %s)", lint_text(l, value), base_name(to->base));
}

/* ---- The walk ---- */

static void bind(Extremes *b, const Node *pattern, uint64_t bound) {
    if (pattern->prim == PRIM_IS_BOUND)
        remember(b, pattern->as.binding, bound);
}

static uint64_t bound_of_field(Extremes *b, const Node *field) {
    const Binding *binding = field->as.binding;
    remember(b, binding, bound_of(b, field->children[0], field));
    if (field->count > 1) {
        if (!b->call)
            lint_checksum(b->linter, field);
        bound_of(b, field->children[1], NULL);
        assume(b, &(Undo){0}, field->children[1], true);
    }
    remember(b, binding->name, greatest(recall(b, binding->name), recall(b, binding)));
    return 0;
}

/* The patterns of a `match` limit its subject in ways that are not followed here. */
static uint64_t bound_of_match(Extremes *b, const Node *match) {
    Undo undo = {0};
    uint64_t bound = 0;
    bound_of(b, match->children[0], NULL);
    lower(b, &undo, match->children[0], 0);
    for (size_t i = 1; i < match->count; i++)
        bound = greatest(bound, bound_of(b, node_last(match->children[i]), NULL));
    restore(b, &undo);
    return bound;
}

/* Walks a small callee again, with the bounds of these arguments for its parameters. */
static void lint_call(Extremes *b, const Node *call, const uint64_t *arguments) {
    const Def *def = call->children[0]->as.def;
    if (b->call || !def->body || def->module->is_prelude || path_is_ksy(def->module->source->path) ||
        def->group->is_recursive || def->params.len + 1 != call->count ||
        infer_typing(b->linter->infer, def->body->uvar)->extent > LARGEST_CALLEE)
        return;
    b->generic = BASE_U64;
    for (size_t i = call->count; i-- > 0;) {
        UType *type = lint_type(b->linter, i ? call->children[i] : call);
        if (utype_in(type, SET_INTEGER) && (b->generic == BASE_U64 || base_max(type->base) > base_max(b->generic)))
            b->generic = type->base;
    }
    VEC_EACH (i, def->params)
        remember(b, def->params.items[i], def->params.items[i]->annotation ? 0 : arguments[i + 1]);
    b->call = call;
    bound_of(b, def->body, NULL);
    b->call = NULL;
}

static uint64_t bound_of_children(Extremes *b, const Node *node, const Node *parent) {
    bool calls = node->prim == PRIM_CALL && node->children[0]->prim == PRIM_DEF;
    uint64_t first = 0, last = 0, all = 0,
             *arguments = calls ? NEW_ARRAY(b->linter->arena, uint64_t, node->count) : NULL;
    for (size_t i = 0; i < node->count; i++) {
        const Node *child = node->children[i];
        /* As in `map(xs, |x| ...)`. */
        if (node->prim == PRIM_CALL && i == 2 && child->prim == PRIM_LAMBDA && child->count == 2)
            bind(b, child->children[0], last);
        last = bound_of(b, child, node);
        first = i ? first : last;
        all = greatest(all, last);
        if (calls)
            arguments[i] = last;
    }
    if (calls)
        lint_call(b, node, arguments);
    if (node->prim == PRIM_CONVERT && parent && parent->prim == PRIM_FIELD && !b->call)
        lint_cast(b->linter, node, first);
    const PrimRow *row = prim_row(node->prim);
    if (node->prim == PRIM_BITS)
        return last && last < 64 ? ((uint64_t)1 << last) - 1 : 0;
    if ((row->flags & RULE_NUMBER) && row->width == 3)
        return 0xffffff;
    if (node->prim == PRIM_MIN)
        return least(first, last);
    if (node->prim == PRIM_RANGE)
        return last - (last > 0);
    if (node->prim == PRIM_CALL || node->prim == PRIM_INDEX || node->prim == PRIM_REPLICATE)
        return first;
    if (node->prim == PRIM_BLOCK || row->reads == READS_BODY || (row->flags & RULE_FLOWS))
        return last;
    return row->effects & (EFFECT_READ | EFFECT_BITS) ? UINT64_MAX : all;
}

static uint64_t bound_of_form(Extremes *b, const Node *node, const Node *parent) {
    const Node *const *children = (const Node *const *)node->children;
    switch (node->prim) {
    case PRIM_LITERAL: return node->as.literal->magnitude;
    case PRIM_BYTE_SET: return node->as.range.high;
    case PRIM_FIELD: return bound_of_field(b, node);
    case PRIM_MATCH: return bound_of_match(b, node);
    case PRIM_IF: {
        bound_of(b, children[0], NULL);
        uint64_t bound = bound_if(b, children[1], children[0], true);
        return node->count == 2 ? bound : greatest(bound, bound_if(b, children[2], children[0], false));
    }
    case PRIM_LET:
    case PRIM_FOR: bind(b, children[0], bound_of(b, children[1], NULL)); return bound_of(b, children[2], NULL);
    case PRIM_SPREAD:
        bound_of_children(b, node, parent);
        VEC_EACH (i, node->as.bindings)
            remember(b, node->as.bindings.items[i], recall(b, node->as.bindings.items[i]->name));
        return 0;
    case PRIM_CHECK:
    case PRIM_CHECK_WHY: assume(b, &(Undo){0}, children[0], true); break;
    case PRIM_FOLD: lint_fold(b, node); break;
    default: break;
    }
    uint64_t bound = bound_of_children(b, node, parent);
    return key_of(node) ? recall(b, key_of(node)) : bound;
}

static uint64_t bound_of(Extremes *b, const Node *node, const Node *parent) {
    if (node->sort == SORT_PATTERN)
        return 0;
    return node_is_arithmetic(node) ? bound_of_arithmetic(b, node, parent)
                                    : least(bound_of_form(b, node, parent), type_bound(b, node));
}

void lint_overflow(Extremes *bounds, const Def *def) {
    remember(bounds, def, bound_of(bounds, def->body, NULL));
}
