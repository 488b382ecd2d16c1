/* The inverse of a block. Its items are written in order. One that cannot be final yet is given room, and once it is
 * final it is written again and moved into that room. */
#include "elab/write/block.h"

static Name name_of_item(const Item *item) {
    return item->node->prim == PRIM_FIELD ? item->node->as.field.local->name : NULL;
}

static Typed *value_of(Writer *w, const Item *item) {
    if (item->node->prim == PRIM_FIELD)
        return item->variables.items[0]->value;
    Typed **parts = NEW_ARRAY(w->pass->arena, Typed *, item->variables.len);
    VEC_EACH (i, item->variables)
        parts[i] = item->variables.items[i]->value;
    return bind_value(w, aggregate(w, item->format->type, parts));
}

/* A generator leaves a field as it has made it if that was from an example, or if earlier fields chose its label. */
static bool is_final(Writer *w, const Item *item) {
    const Typed *format = item->format;
    bool has_chosen_label = format->type->kind == TYPE_UNION && node_info(w, format)->used > 0;
    return w->mode.invents && !item->has_goal && (is_example(format) || has_chosen_label);
}

static void take_value(Block *block, const Item *item, Typed *value) {
    Writer *w = block->w;
    VEC_EACH (i, item->variables) {
        WriterVariable *variable = item->variables.items[i];
        bool is_spread = item->node->prim == PRIM_SPREAD;
        if (value != variable->value)
            set_variable(w, variable, is_spread ? part_at(w, value, i) : value,
                         is_final(w, item) ? RANK_SETTLED : variable->rank);
        if (is_spread && variable->record && block->goal && has_trait(w, item->format, TRAIT_OWNS))
            mark_role(w, variable->record, variable->field, role_in(&w->pass->roles, value->type, i));
    }
}

static Typed *write_format(Block *block, const Item *item, Typed *goal) {
    Writer *w = block->w;
    Mode mode = w->mode;
    w->mode.is_choosing &= item->kind == ITEM_RESULT || item->node->prim == PRIM_SPREAD;
    Typed *value = block->rewrites ? rewrite_node(w, item->format, goal, item->old, item->old_start)
                                   : write_node(w, item->format, goal);
    w->mode = mode;
    return value;
}

/* ---- Annotations and conditions ---- */

static Typed *offset_of(const Block *block, const Item *item) {
    Writer *w = block->w;
    return block->rewrites ? item->start : operate(w, PRIM_WRAPPING_SUB, item->start, state_of(w, STATE_ORIGIN));
}

/* A `where` is tested after its field, so that is what `pos` means there. */
static bool needs_its_end(const Block *block, const Item *item) {
    return item->condition && item->kind == ITEM_READ && !block->w->mode.in_bits &&
           width_is_fixed(item->format->facts->width) &&
           (item->counts_the_rest || has_trait(block->w, item->condition, TRAIT_POS));
}

static void find_end(const Block *block, Item *item) {
    Writer *w = block->w;
    if (needs_its_end(block, item))
        item->after = bind_value(
            w, operate(w, PRIM_WRAPPING_ADD, offset_of(block, item), number(w, item->format->facts->width.least / 8)));
}

/* Whether an annotation gives something else than it would have in the original. */
static Typed *has_changed(Block *block, const Item *item, Typed *value) {
    Writer *w = block->w;
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *differs = negation(w, same(w, bind_value(w, replay(w, item->annotation)), value));
    Typed *test = or_else(w, branch_close_alone(&fork, differs), build_bool(&w->b, true));
    branch_open(&fork);
    return revisit(&fork, item->old_start, bind_value(w, test));
}

static void obey_annotation(Block *block, Item *item) {
    Writer *w = block->w;
    WriterVariable *variable = item->variables.items[0];
    Span span = w->b.span;
    w->b.span = item->annotation->span;
    Fork named = {.w = w, .name = name_of_item(item)};
    branch_open(&named);
    w->place = has_trait(w, item->annotation, TRAIT_POS) ? offset_of(block, item) : NULL;
    Typed *value = bind_value(w, evaluate(w, item->annotation));
    w->place = NULL;
    Typed *is_new = block->rewrites ? has_changed(block, item, value) : build_bool(&w->b, true);
    if (item->kind == ITEM_READ) {
        set_variable(w, variable, block->rewrites ? build_if(&w->b, is_new, value, item->old) : value, RANK_FIXED);
    } else {
        Fork fork = {.w = w};
        branch_open(&fork);
        solve(w, item->format, value, REASON_DERIVED);
        join_when(&fork, is_new);
    }
    join_branches(&named, branch_close(&named, NULL));
    item->has_goal = true;
    w->b.span = span;
}

/* An annotation that uses its own field only mends it, so a generator first invents something to mend. */
static void invent_to_mend(Block *block, const Item *item) {
    Writer *w = block->w;
    WriterVariable *variable = item->variables.items[0];
    if (!w->mode.invents || block->goal || item->kind != ITEM_READ ||
        !mentions_local(w, item->annotation, variable->source))
        return;
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *mark = emitted(w), *value = bind_value(w, write_node(w, item->format, NULL));
    take_emitted(w, mark);
    Typed *attempt = branch_close_alone(&fork, value);
    set_variable(w, variable, or_else(w, attempt, variable->value), variable->rank);
}

static void uphold_condition(Writer *w, const Item *item) {
    WriterVariable *variable = item->variables.items[0];
    Rank rank = variable->rank;
    if (variable->reason && rank > RANK_STATED)
        set_variable(w, variable, variable->value, RANK_STATED);
    w->own = variable;
    Typed *place = w->place;
    w->place = item->after ? item->after : place;
    w->left = item->left;
    uphold(w, item->condition);
    w->place = place;
    w->own = NULL;
    w->left = NULL;
    if (variable->rank == RANK_STATED && rank > RANK_STATED)
        set_variable(w, variable, variable->value, rank);
}

/* ---- One item ---- */

static void write_field(Block *block, Item *item) {
    Writer *w = block->w;
    VEC_EACH (i, item->variables)
        item->variables.items[i]->is_pending = false;
    Fork named = {.w = w, .name = name_of_item(item)};
    branch_open(&named);
    if (item->condition)
        uphold_condition(w, item);
    bool has_goal = item->has_goal || item->is_deferred || item->condition;
    Typed *goal = has_goal ? value_of(w, item) : NULL, *value = write_format(block, item, goal);
    take_value(block, item, join_branches(&named, branch_close(&named, value)));
}

/* The first try changes nothing. It gives the likely width, and the fields inside that are worked out. */
static void give_room(Block *block, Item *item) {
    Writer *w = block->w;
    const Typed *format = item->format;
    bool is_number = format->count == 0 && type_is_integer(format->type) && format->prim != PRIM_BYTE_SET &&
                     format->prim != PRIM_CALL;
    bool is_known = item->has_goal || item->annotation || (is_number && !w->mode.invents);
    if (is_known && !is_reworked(w, format->type) && reserve_room(w, format))
        return;
    Typed *now = value_of(w, item);
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *attempt =
        branch_close_alone(&fork, write_format(block, item, item->has_goal || item->annotation ? now : NULL));
    branch_open(&fork);
    reserve_room(w, format);
    take_value(block, item, bind_value(w, or_else(w, attempt, branch_close_alone(&fork, now))));
}

static void move_later_items(Block *block, const Item *moved, Typed *delta) {
    Writer *w = block->w;
    for (Item *item = (Item *)moved + 1; item < block->items + block->now; item++) {
        WriterVariable *variable = item->kind == ITEM_VIEW ? item->variables.items[0] : NULL;
        item->start = item->start ? bind_value(w, operate(w, PRIM_WRAPPING_ADD, item->start, delta)) : NULL;
        item->end = item->end ? bind_value(w, operate(w, PRIM_WRAPPING_ADD, item->end, delta)) : NULL;
        if (variable && item->format->prim == PRIM_POS)
            set_variable(w, variable, operate(w, PRIM_WRAPPING_ADD, variable->value, delta), variable->rank);
        if (variable && variable->end)
            variable->end = bind_value(w, operate(w, PRIM_WRAPPING_ADD, variable->end, delta));
    }
}

/* Each returns how much longer the item has become. */
static Typed *fill_room(Block *block, Item *item) {
    Writer *w = block->w;
    if (!item->condition && write_over(w, item->format, item->start, item->variables.items[0]->value)) {
        item->variables.items[0]->is_pending = false;
        return NULL;
    }
    Typed *tail = emitted(w), *origin = state_of(w, STATE_ORIGIN);
    if (has_trait(w, item->format, TRAIT_POS | TRAIT_FUTURE))
        move_to(w, offset_of(block, item));
    write_field(block, item);
    restore_state(w, STATE_ORIGIN, origin);
    Typed *end = width_is_fixed(item->format->facts->width) ? NULL : emitted(w);
    DO(w, PRIM_EMIT_SPLICE, item->start, item->end, tail);
    return end ? operate(w, PRIM_WRAPPING_SUB, operate(w, PRIM_WRAPPING_SUB, end, tail),
                         operate(w, PRIM_WRAPPING_SUB, item->end, item->start))
               : NULL;
}

static Typed *rewrite_earlier(Block *block, Item *item) {
    Writer *w = block->w;
    Typed *drift = state_of(w, STATE_DRIFT),
          *own = bind_value(w, operate(w, PRIM_WRAPPING_SUB, item->start, item->old_start));
    set_state(w, STATE_DRIFT, own);
    write_field(block, item);
    Typed *delta = bind_value(w, operate(w, PRIM_WRAPPING_SUB, state_of(w, STATE_DRIFT), own));
    set_state(w, STATE_DRIFT, operate(w, PRIM_WRAPPING_ADD, drift, delta));
    return delta;
}

static void finish_item(Block *block, Item *item) {
    Writer *w = block->w;
    find_end(block, item);
    if (item->counts_the_rest)
        item->left = bind_value(w, operate(w, PRIM_WRAPPING_SUB, offset_here(w), item->after));
    Typed *delta = (block->rewrites ? rewrite_earlier : fill_room)(block, item);
    if (delta)
        move_later_items(block, item, bind_value(w, delta));
    w->epoch = ++w->clock; /* Bytes that a `since` holds may have changed. */
}

static bool is_due(const Block *block, const Item *item, bool is_checksum) {
    return item->is_deferred && item->due + 1 == block->now && item->is_checksum == is_checksum;
}

/* To write one field may change those before it, so they are taken from last to first. */
static void finish_due_items(Block *block) {
    Item *items = block->items;
    for (size_t i = 0; i < block->now; i++)
        if (is_due(block, &items[i], false) && items[i].annotation)
            obey_annotation(block, &items[i]);
    for (size_t i = block->now; i-- > 0;)
        if (is_due(block, &items[i], false) && items[i].kind == ITEM_READ)
            finish_item(block, &items[i]);
    for (size_t i = 0; i < block->now; i++) {
        if (is_due(block, &items[i], true) && items[i].annotation)
            obey_annotation(block, &items[i]);
        if (is_due(block, &items[i], true) && items[i].kind == ITEM_READ)
            finish_item(block, &items[i]);
    }
}

/* A view that depends on where it stands gets its value there. A generator invents what a `decode` is to find. */
static void place_view(Block *block, Item *item) {
    Writer *w = block->w;
    WriterVariable *before = item->variables.items[0];
    bool is_invented = w->mode.invents && !block->goal && item->format->prim == PRIM_DECODE;
    bool is_peek = has_trait(w, item->format, TRAIT_FUTURE) && has_trait(w, item->format, TRAIT_READS);
    if (is_invented || item->is_raw || (!before->definition && !is_peek)) {
        w->old_place = block->rewrites ? item->old_start : w->old_place;
        WriterVariable *variable =
            is_invented ? declare_variable(w, before->source, RANK_FIXED, write_node(w, item->format, NULL))
                        : (item->is_raw ? define_raw_view : define_variable)(w, before->source, item->format);
        w->old_place = NULL;
        variable->old = before->old;
        item->variables.items[0] = variable;
        w->epoch = ++w->clock;
    }
    if (item->condition)
        uphold(w, item->condition);
    else if (item->variables.items[0]->record && is_verdict(w, item->format))
        uphold_if_possible(w, item->format);
}

static Typed *write_result(Block *block, const Item *item) {
    Writer *w = block->w;
    const Typed *format = item->format;
    if (!block->goal || has_trait(w, format, TRAIT_OWNS))
        return write_format(block, item, block->goal);
    if (is_step_goal(block->goal))
        return estimate(w, format);
    bool is_known = !has_trait(w, format, TRAIT_READS) && !is_unknown(w, format) && w->mode.reason == REASON_VALUE;
    return is_known && is_reworked(w, format->type) ? evaluate(w, format) : block->goal;
}

static bool is_lookahead(Block *block, const Item *item) {
    const Typed *format = item->format;
    return item->kind == ITEM_DROPPED && (format->prim == PRIM_PEEK || format->prim == PRIM_NOT) &&
           block->w->mode.is_choosing && !block->rewrites && !block->w->mode.in_bits &&
           format->children[0]->facts->width.greatest != WIDTH_UNBOUNDED && !node_info(block->w, format)->free.len &&
           !has_trait(block->w, format->children[0], TRAIT_POS | TRAIT_FUTURE | TRAIT_SEEKS);
}

/* What a branch looks ahead for tells it from the others, as far as its own bytes go. */
static void check_lookahead(Writer *w, const Item *item) {
    const Typed *format = item->format;
    Typed *end = operate(w, PRIM_ADD, item->start, number(w, format->children[0]->facts->width.greatest / 8));
    Typed *is_there = operate(w, PRIM_AT_MOST, end, emitted(w));
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *bytes = bind_value(w, NODE(w, PRIM_EMITTED_BYTES, bytes_type(w), item->start, end));
    add_statement(w, NODE(w, PRIM_DECODE, format->type, bytes, as_sketch(format)));
    join_when(&fork, is_there);
}

static Typed *write_item(Block *block, Item *item) {
    Writer *w = block->w;
    if (item->is_deferred || item->annotation || is_lookahead(block, item) || needs_its_end(block, item))
        item->start = block->rewrites
                          ? bind_value(w, operate(w, PRIM_WRAPPING_ADD, item->old_start, state_of(w, STATE_DRIFT)))
                          : emitted(w);
    if (item->annotation)
        invent_to_mend(block, item);
    if (item->annotation && !item->is_deferred)
        obey_annotation(block, item);
    else if (item->annotation && item->kind == ITEM_READ && !block->rewrites && !has_trait(w, item->format, TRAIT_OWNS))
        set_variable(w, item->variables.items[0], estimate(w, item->annotation), RANK_UNKNOWN);
    switch (item->kind) {
    case ITEM_DROPPED: write_format(block, item, NULL); break;
    case ITEM_RESULT: return bind_value(w, write_result(block, item));
    case ITEM_VIEW: place_view(block, item); break;
    case ITEM_SOURCE: break;
    case ITEM_READ:
        if (!item->is_deferred) {
            find_end(block, item);
            write_field(block, item);
        } else if (!block->rewrites) {
            give_room(block, item);
            item->end = emitted(w);
        }
        break;
    }
    return NULL;
}

/* ---- The whole ---- */

/* An editor first reads the whole block, for the old values and places of its items. */
static void read_original(Block *block) {
    Writer *w = block->w;
    for (size_t i = 0; i < block->count; i++) {
        Item *item = &block->items[i];
        item->old_start = old_here(w);
        item->old = bind_value(w, replay(w, item->format));
        size_t count = 0;
        Local **locals = item->node != item->format ? typed_binders(as_sketch(item->node), &count) : NULL;
        for (size_t j = 0; j < count; j++)
            declare_variable(w, locals[j], RANK_FIXED,
                             item->node->prim == PRIM_SPREAD ? part_at(w, item->old, j) : item->old);
    }
}

static Typed *record_of(Block *block) {
    Writer *w = block->w;
    const Type *type = block->node->type;
    if (block->goal && (!is_reworked(w, type) || w->mode.reason != REASON_VALUE))
        return block->goal;
    Typed **parts = NEW_ARRAY(w->pass->arena, Typed *, type->count);
    for (size_t i = 0, field = 0; i < block->count; i++) {
        const Item *item = &block->items[i];
        bool is_kept = item->node->prim == PRIM_SPREAD || (item->node->prim == PRIM_FIELD && item->node->as.field.kept);
        for (size_t j = 0; is_kept && j < item->variables.len; j++, field++) {
            WriterVariable *variable = item->variables.items[j];
            bool is_costly = variable->definition && (item->format->sort == SORT_FORMAT || is_unknown(w, item->format));
            parts[field] = block->goal && is_costly ? part_at(w, block->goal, field) : current_value(w, variable);
        }
    }
    return aggregate(w, type, parts);
}

static void learn_what_is_derived(Block *block) {
    Writer *w = block->w;
    for (size_t i = 0; i < block->count && !w->mode.invents; i++)
        VEC_EACH (j, block->items[i].variables) {
            const WriterVariable *variable = block->items[i].variables.items[j];
            Note *note = note_of(w, variable->source);
            w->pass->has_learnt |= variable->rank == RANK_SETTLED && !note->is_derived;
            note->is_derived |= variable->rank == RANK_SETTLED;
        }
}

Typed *write_block(Writer *w, const Typed *node, Typed *goal) {
    if (node->writes)
        return write_annotated(w, node, goal);
    Block *block = NEW(w->pass->arena, Block);
    *block = (Block){.w = w, .node = node, .goal = goal, .count = node->count};
    block->rewrites = w->mode.rewrites && has_trait(w, node, TRAIT_OWNS);
    block->items = NEW_ARRAY(w->pass->arena, Item, node->count);
    block_sort(block);
    if (block->rewrites)
        read_original(block);
    block_declare(block);
    block_solve_backwards(block);
    block_schedule(block);
    Typed *result = NULL;
    for (block->now = 1; block->now <= block->count; block->now++) {
        result = write_item(block, &block->items[block->now - 1]);
        finish_due_items(block);
    }
    for (size_t i = 0; i < block->count; i++)
        if (is_lookahead(block, &block->items[i]))
            check_lookahead(w, &block->items[i]);
    for (size_t i = 0; i < block->count && w->mode.proves; i++) /* Even one that nothing uses may fail. */
        if (block->items[i].kind == ITEM_VIEW)
            current_value(w, block->items[i].variables.items[0]);
    learn_what_is_derived(block);
    return block->result ? result : record_of(block);
}
