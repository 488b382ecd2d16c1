/* Takes out each check that the ranges show cannot fire, and works out the integers that no input can change. */
#include "elab/analysis/range.h"
#include "elab/analysis/traits.h"
#include "elab/passes/pass.h"

/* A loop of no more turns has room made for all its items at the start, whatever the input holds. */
enum { MOST_ITEMS_ON_TRUST = 255 };

typedef struct {
    Ranges ranges;
    Traits traits;
} Checks;

/* It is still run, since it may fail, unless the pass `unused` finds that it does nothing. */
static Typed *foregone(TreeBuilder *b, Typed *node, bool result) {
    return build_block(b, node->children, node->count, build_bool(b, result));
}

static bool is_foregone(const Typed *node, bool result) {
    const Typed *last = node->prim == PRIM_BLOCK ? block_result(node) : NULL;
    return is_literal_bool(last ? last->children[0] : node, result);
}

/* Whether it is true, and nothing need be run to tell. */
static bool is_vacuous(const Typed *condition) {
    bool is_idle = condition->prim == PRIM_BLOCK && is_foregone(condition, true);
    for (size_t i = 0; is_idle && i + 1 < condition->count; i++)
        is_idle = condition->children[i]->prim == PRIM_LOCAL || condition->children[i]->prim == PRIM_LITERAL;
    return is_idle;
}

/* `x == E` is never folded to false, as its failure shows both sides. */
static Typed *fold_comparison(TreeBuilder *b, Typed *node, const Ranges *ranges) {
    Prim prim = node->prim;
    bool is_upward = prim == PRIM_LESS || prim == PRIM_AT_MOST,
         or_equal = prim == PRIM_AT_MOST || prim == PRIM_AT_LEAST;
    Range low = range_of(ranges, node->children[!is_upward]), high = range_of(ranges, node->children[is_upward]);
    if (!is_integral(node->children[0]->type))
        return node;
    if (prim == PRIM_NOT_EQUAL)
        return range_precedes(low, high, false) || range_precedes(high, low, false) ? foregone(b, node, true) : node;
    if (range_precedes(low, high, or_equal))
        return foregone(b, node, true);
    return range_precedes(high, low, !or_equal) ? foregone(b, node, false) : node;
}

/* A loop whose every turn reads something is bounded by the input, so it may pay when it ends. One whose failure is
 * caught may never do that, and yet be run again and again. */
static void plan_loop(const Checks *checks, Typed *node) {
    Loop *loop = &node->as.loop;
    const Typed *count = node->children[LOOP_COUNT];
    bool takes_every_turn = !is_nothing(count) && is_literal_bool(node->children[LOOP_CONDITION], true);
    if (takes_every_turn && range_of(&checks->ranges, count).high <= MOST_ITEMS_ON_TRUST) {
        loop->payment = PAYS_FIRST;
        loop->result = loop->result == YIELDS_ITEMS && !loop->is_filter ? YIELDS_SIZED : loop->result;
    }
    if (loop->payment == PAYS_EACH_TURN && node->children[LOOP_STEP]->facts->width.least > 0 &&
        !has_trait(&checks->traits, node, TRAIT_CAUGHT))
        loop->payment = PAYS_LAST;
}

static Typed *drop_check(TreeBuilder *b, Typed *node, void *context) {
    const Checks *checks = context;
    Typed **child = node->children;
    if (node->facts->known && node->prim != PRIM_LITERAL)
        return standing_for(node, build_integer(b, node->type, node->facts->value));
    Range range = range_of(&checks->ranges, node);
    if (node->prim == PRIM_CALL && node->as.instance->kind == INSTANCE_CONST && is_integral(node->type) &&
        range.low == range.high)
        return standing_for(node, build_integer(b, node->type, range.low));
    node->facts->is_unchecked |= range.is_safe;
    switch (node->prim) {
    case PRIM_NOT_EQUAL:
    case PRIM_LESS:
    case PRIM_AT_MOST:
    case PRIM_GREATER:
    case PRIM_AT_LEAST: return fold_comparison(b, node, &checks->ranges);
    case PRIM_CHECK:
    case PRIM_CHECK_WHY:
    case PRIM_WARN:
        return is_foregone(child[0], true) ? standing_for(node, build_then(b, child[0], build_unit(b))) : node;
    case PRIM_BOUNDS:
        return range_precedes(range_of(&checks->ranges, child[0]), range_of(&checks->ranges, child[1]), true)
                   ? build_unit(b)
                   : node;
    case PRIM_FIELD: node->count -= node->count > 1 && is_vacuous(child[1]); return node;
    case PRIM_ITERATE: plan_loop(checks, node); return node;
    default: return node;
    }
}

void pass_checks(Program *program, Goals goals) {
    (void)goals;
    Checks checks = {ranges_find(program->arena, program), traits_find(program)};
    rewrite_program(program, drop_check, &checks);
}
