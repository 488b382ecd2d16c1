/* The other ways in which a spec may say what `since` and `where` say. */
#include "elab/write/block.h"

static const Typed *uncast(const Typed *node) {
    return node->prim == PRIM_CONVERT ? uncast(node->children[0]) : node;
}

static bool is_same_size(const Typed *a, const Typed *b) {
    uint64_t x, y;
    a = uncast(a);
    b = uncast(b);
    if (is_constant(a, &x) && is_constant(b, &y))
        return x == y;
    if (a->prim == PRIM_LOCAL && b->prim == PRIM_LOCAL)
        return a->as.local == b->as.local;
    bool is_operator = a->prim == PRIM_ADD || a->prim == PRIM_SUBTRACT || a->prim == PRIM_MULTIPLY;
    bool all = a->prim == b->prim && (is_operator || (a->prim == PRIM_PROJECT && a->as.index == b->as.index));
    for (size_t i = 0; all && i < a->count; i++)
        all = is_same_size(a->children[i], b->children[i]);
    return all;
}

/* Whether it is `pos`, or uses a field that is. */
static bool uses_a_position(const Block *block, const Typed *node) {
    const NodeInfo *facts = node_info(block->w, node);
    bool found = facts->traits & TRAIT_POS;
    for (size_t i = 0; i < facts->used; i++) {
        const Item *item = map_get(&block->owners, facts->free.items[i]);
        found |= item && item->kind == ITEM_VIEW && uses_a_position(block, item->format);
    }
    return found;
}

/* Whether what a `peek` takes has been written by the time that anything uses it. The size is NULL for `rest`. */
static bool is_written_before_use(const Block *block, const Item *peek, const Typed *size) {
    Writer *w = block->w;
    const Item *item = peek + 1, *end = block->items + block->count;
    uint64_t bits = 0, fixed;
    bool is_spanned = false, has_bytes = false;
    for (; item < end && !mentions_local(w, item->node, peek->node->as.field.local); item++) {
        const Typed *format = item->format;
        if (!has_trait(w, format, TRAIT_OWNS))
            continue;
        bool is_sized = format->prim == PRIM_SLICE || format->prim == PRIM_STREAM || format->prim == PRIM_BYTES;
        is_spanned |= size && is_sized && is_same_size(size, format->children[0]);
        bits += format->facts->width.least;
        has_bytes = true;
    }
    if (item == end || !has_bytes ||
        (mentions_local(w, item->format, peek->node->as.field.local) && has_trait(w, item->format, TRAIT_OWNS)))
        return false;
    if (size && is_constant(size, &fixed) && fixed <= bits / 8)
        return true;
    bool is_last = true; /* but for such as the checksum itself, and a closing mark */
    for (; item < end; item++)
        is_last &= size ? width_is_fixed(item->format->facts->width) : !has_trait(w, item->format, TRAIT_OWNS);
    return is_spanned || is_last;
}

bool is_raw_view(const Block *block, const Item *item) {
    Writer *w = block->w;
    const Typed *format = item->format;
    if (item->node->prim != PRIM_FIELD || item->annotation || item->condition ||
        (format->prim != PRIM_PEEK && format->prim != PRIM_AT))
        return false;
    const Typed *body = typed_last(format), *size = body->prim == PRIM_BYTES ? body->children[0] : NULL;
    if (size ? has_trait(w, size, TRAIT_FUTURE | TRAIT_READS) : body->prim != PRIM_REST)
        return false;
    if (format->prim == PRIM_PEEK)
        return is_written_before_use(block, item, size);
    uint64_t offset;
    return size && !item->node->as.field.kept && !format->as.is_placed && uses_a_position(block, size) &&
           (is_constant(format->children[0], &offset) || uses_a_position(block, format->children[0]));
}

/* Whether a `check` or a `warn` uses bytes that were peeked at just before it. */
static bool checks_what_follows(Writer *w, const Typed *const *nodes, size_t index) {
    const Typed *node = nodes[index];
    if ((node->prim != PRIM_CHECK && node->prim != PRIM_CHECK_WHY && node->prim != PRIM_WARN) ||
        has_trait(w, node, TRAIT_POS | TRAIT_FUTURE))
        return false;
    while (index-- > 0 && !has_trait(w, nodes[index], TRAIT_OWNS)) {
        const Typed *field = nodes[index];
        if (field->prim == PRIM_FIELD && field->children[0]->prim == PRIM_PEEK &&
            type_is_bytes(field->children[0]->type) && mentions_local(w, node, field->as.field.local))
            return true;
    }
    return false;
}

const Typed **writing_order(Writer *w, const Typed *block) {
    const Typed *const *nodes = (const Typed *const *)block->children;
    const Typed **order = NEW_ARRAY(w->pass->arena, const Typed *, block->count);
    size_t count = block->count - (block_result(block) != NULL), next = 0;
    for (int is_late = 0; is_late < 2; is_late++)
        for (size_t i = 0; i < count; i++)
            if (checks_what_follows(w, nodes, i) == is_late)
                order[next++] = nodes[i];
    if (count < block->count)
        order[count] = nodes[count];
    return order;
}

/* The two sides of a comparison, as equals. */
static const Typed *equation_of(Writer *w, const Typed *test) {
    Typed *equation = operate(w, PRIM_EQUAL, as_sketch(test->children[0]), as_sketch(test->children[1]));
    equation->span = test->span;
    return equation;
}

const Typed *implied_equation(Writer *w, const Typed *node) {
    if (node->prim != PRIM_IF || (node->children[0]->prim != PRIM_EQUAL && node->children[0]->prim != PRIM_NOT_EQUAL))
        return NULL;
    const Typed *test = node->children[0], *otherwise = node->children[test->prim == PRIM_EQUAL ? 2 : 1];
    while (otherwise->prim == PRIM_SOME || otherwise->prim == PRIM_CONVERT)
        otherwise = otherwise->children[0];
    if (otherwise->prim != PRIM_FAIL || !node_info(w, test->children[0])->used ||
        !node_info(w, test->children[1])->used)
        return NULL;
    return equation_of(w, test);
}

static bool is_digest(Writer *w, const Typed *node) {
    Variables roots = roots_of(w, node);
    bool has_sequence = false;
    VEC_EACH (i, roots)
        has_sequence |= roots.items[i]->source->type->kind == TYPE_SEQ;
    return has_sequence && uncast(node)->prim != PRIM_INDEX && reach_for(w, node, REASON_DERIVED) < RANK_STATED;
}

bool is_verdict(Writer *w, const Typed *node) {
    return node->prim == PRIM_EQUAL && type_is_integer(node->children[0]->type) &&
           is_digest(w, node->children[0]) != is_digest(w, node->children[1]);
}

const Typed *end_of_loop(Writer *w, const Typed *node, bool knows_state) {
    if (node->prim != PRIM_UNFOLD && node->prim != PRIM_REPEAT_UNTIL)
        return NULL;
    const Typed *function = node->children[1], *test = function->children[0];
    if (test->prim == PRIM_LET && !pattern_has_names(w, test->children[0]))
        test = typed_last(test);
    bool uses_state = mentions_local(w, test, function->as.locals.items[0]);
    if (!(prim_row(test->prim)->flags & RULE_COMPARES) || has_trait(w, test, TRAIT_FUTURE) ||
        !(uses_state ? knows_state && node->prim == PRIM_UNFOLD : has_trait(w, test, TRAIT_POS)))
        return NULL;
    bool is_strict = test->prim == PRIM_LESS || test->prim == PRIM_GREATER || test->prim == PRIM_NOT_EQUAL;
    if (is_strict != (node->prim == PRIM_UNFOLD))
        return NULL;
    return equation_of(w, test);
}

static bool is_flag(const Typed *node) {
    if (node->prim == PRIM_INVERT)
        return is_flag(node->children[0]);
    if (node->prim == PRIM_EQUAL || node->prim == PRIM_NOT_EQUAL) {
        const Typed *masked = uncast(node->children[0]);
        uint64_t mask;
        return masked->prim == PRIM_BIT_AND && uncast(masked->children[0])->prim == PRIM_PROJECT &&
               is_constant(masked->children[1], &mask) && (mask & (mask - 1)) == 0;
    }
    return node->prim == PRIM_PROJECT && node->children[0]->type->kind == TYPE_RECORD;
}

bool ends_by_a_flag(Writer *w, const Typed *node) {
    return node->prim == PRIM_REPEAT_UNTIL && is_flag(node->children[1]->children[0]) &&
           node_info(w, node->children[1])->free.len == 0;
}

/* Whether a branch gives that variable itself, or something that can be solved for it. */
static bool is_given_by_a_branch(Writer *w, const Typed *node, const Local *local) {
    if (node->prim == PRIM_CONVERT || node->prim == PRIM_ARM)
        return is_given_by_a_branch(w, typed_last(node), local);
    if (node->prim != PRIM_IF && node->prim != PRIM_MATCH)
        return !has_trait(w, node, TRAIT_READS) && mentions_local(w, node, local) &&
               reach_for(w, node, REASON_DERIVED) == RANK_STATED;
    bool found = false;
    for (size_t i = 1; i < node->count; i++)
        found |= is_given_by_a_branch(w, node->children[i], local);
    return found;
}

void note_short_form(Writer *w, const Typed *node) {
    for (size_t i = 1; node->prim == PRIM_IF && i < node->count; i++) {
        const Typed *value = uncast(node->children[i]);
        value = value->prim == PRIM_YIELD ? uncast(value->children[0]) : value;
        if (value->prim == PRIM_LOCAL && mentions_local(w, node->children[0], value->as.local))
            note_of(w, value->as.local)->is_short_form = true;
    }
}

bool has_escape_values(Writer *w, const Typed *node) {
    const NodeInfo *facts = node_info(w, node->children[0]);
    bool is_a_number = node->sort == SORT_FORMAT || w->mode.reason == REASON_DERIVED;
    return is_a_number && type_in(node->type, SET_INTEGER) && facts->used == 1 &&
           type_in(facts->free.items[0]->type, SET_INTEGER) &&
           reach_for(w, node->children[0], REASON_DERIVED) == RANK_STATED &&
           is_given_by_a_branch(w, node, facts->free.items[0]);
}
