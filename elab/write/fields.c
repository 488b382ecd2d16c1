/* What each field of a block is, and when it can be written. */
#include "elab/write/block.h"

static Item *owner_of(const Block *block, const Local *local) {
    return map_get(&block->owners, local);
}

static bool is_kept(const Block *block, const Item *item) {
    return !block->result && (item->node->prim == PRIM_SPREAD || item->node->as.field.kept);
}

/* Whether it is a field that a kept tag chooses a label for, where no label has any bytes. */
static bool is_bare_label(const Block *block, const Item *item) {
    const Typed *format = item->format;
    if (block->w->mode.invents || item->node->prim != PRIM_FIELD || !item->node->as.field.kept ||
        format->prim != PRIM_MATCH || format->sort != SORT_FORMAT || format->type->kind != TYPE_UNION ||
        format->children[0]->prim != PRIM_LOCAL)
        return false;
    const Item *tag = owner_of(block, format->children[0]->as.local);
    return tag && tag->kind == ITEM_READ && !has_trait(block->w, format, TRAIT_READS) && !block_result(block->node);
}

static void sort_item(Block *block, Item *item, const Typed *node) {
    Writer *w = block->w;
    bool binds = node->prim == PRIM_FIELD || node->prim == PRIM_SPREAD;
    item->node = node;
    item->format = binds || node->prim == PRIM_RESULT ? node->children[0] : node;
    item->condition = node->prim == PRIM_FIELD && node->count > 1 ? node->children[1] : NULL;
    item->annotation = node->prim == PRIM_FIELD ? node->writes : NULL;
    unsigned traits = item->annotation ? TRAIT_READS : TRAIT_OWNS;
    bool is_read = node->prim == PRIM_SPREAD || has_trait(w, item->format, traits) || is_bare_label(block, item);
    item->kind = node->prim == PRIM_RESULT ? ITEM_RESULT : !binds ? ITEM_DROPPED : is_read ? ITEM_READ : ITEM_VIEW;
    if (item->kind == ITEM_RESULT)
        block->result = item;
    size_t count;
    Local **locals = binds ? typed_binders(as_sketch(node), &count) : NULL;
    for (size_t i = 0; locals && i < count; i++)
        map_put(w->pass->arena, &block->owners, locals[i], item);
}

/* Whether a computed value comes, perhaps through others, from that item. */
static bool comes_from(Block *block, const Item *view, const Item *source, Map *seen) {
    const NodeInfo *facts = node_info(block->w, view->format);
    for (size_t i = 0; i < facts->used; i++) {
        const Item *item = owner_of(block, facts->free.items[i]);
        if (!item || map_get(seen, item))
            continue;
        map_put(block->w->pass->arena, seen, item, item);
        if (item == source || (item->kind != ITEM_READ && comes_from(block, item, source, seen)))
            return true;
    }
    return false;
}

static void find_sources(Block *block, const Item *annotated) {
    const NodeInfo *facts = node_info(block->w, annotated->annotation);
    VEC_EACH (i, facts->free) {
        Item *item = owner_of(block, facts->free.items[i]);
        if (item && item->kind == ITEM_VIEW && comes_from(block, item, annotated, &(Map){0}))
            item->kind = ITEM_SOURCE;
    }
}

/* ---- Variables ---- */

static WriterVariable *declare_field(Block *block, Item *item, const Local *local, Typed *stated, Typed *old) {
    Writer *w = block->w;
    if (item->kind == ITEM_VIEW && !item->is_raw && has_trait(w, item->format, TRAIT_READS) &&
        has_trait(w, item->format, TRAIT_FUTURE)) {
        WriterVariable *peeked = define_variable(w, local, item->format);
        peeked->value = stated ? stated : old ? old : peeked->value;
        peeked->is_peeked = !stated;
        return peeked;
    }
    if (item->kind == ITEM_VIEW && !has_trait(w, item->format, TRAIT_POS | TRAIT_READS))
        return define_variable(w, local, item->format);
    Rank rank = item->kind == ITEM_VIEW || (item->annotation && item->kind == ITEM_READ) ? RANK_UNKNOWN
                : stated                                                                 ? RANK_STATED
                : old                                                                    ? RANK_CHOSEN
                                                                                         : RANK_OPEN;
    Typed *value = stated ? stated : old ? old : zero_of(w, local->type);
    const Note *note = note_of(w, local);
    if (rank == RANK_OPEN && note->is_nonzero && !note->is_changed)
        value = literal(w, local->type, 1);
    if (!stated && w->mode.invents && !block->goal && item->kind == ITEM_SOURCE)
        value = draw_value(w, local->type);
    return declare_variable(w, local, rank, bind_value(w, value));
}

/* A field whose annotation uses the field itself is derived only in part. */
static FieldRole role_of_field(Writer *w, const Item *item, const Local *local) {
    if (item->node->prim == PRIM_SPREAD && !has_trait(w, item->format, TRAIT_OWNS))
        return (FieldRole){.role = ROLE_COMPUTED, .cause = item->format->span};
    if (!item->annotation)
        return (FieldRole){.role = ROLE_GIVEN};
    return (FieldRole){ROLE_DERIVED, mentions_local(w, item->annotation, local), item->annotation->span};
}

static void declare_item(Block *block, Item *item, size_t *field) {
    Writer *w = block->w;
    const Type *record = block->node->type;
    size_t count;
    Local **locals = typed_binders(as_sketch(item->node), &count);
    for (size_t i = 0; i < count; i++) {
        Typed *old = item->old && item->node->prim == PRIM_SPREAD ? bind_value(w, part_at(w, item->old, i)) : item->old;
        Typed *stated = is_kept(block, item) && block->goal ? bind_value(w, part_at(w, block->goal, *field)) : NULL;
        WriterVariable *variable = declare_field(block, item, locals[i], stated, old);
        variable->old = old;
        variable->now = &block->now;
        if (item->node->prim == PRIM_FIELD)
            note_of(w, locals[i])->field = item->node;
        if (is_kept(block, item)) {
            variable->record = record;
            variable->field = (*field)++;
        }
        if (stated && item->kind != ITEM_VIEW)
            mark_role(w, record, variable->field, role_of_field(w, item, locals[i]));
        item->has_goal = stated != NULL;
        VEC_PUSH(w->pass->arena, &item->variables, variable);
    }
}

/* A `check` that equates the field before it with `remaining` says what a `where` would. */
static void adopt_check(Writer *w, Item *item, const Typed *next) {
    const Typed *condition = next->prim == PRIM_CHECK || next->prim == PRIM_CHECK_WHY ? next->children[0] : NULL;
    if (condition && condition->prim == PRIM_EQUAL && has_trait(w, condition, TRAIT_FUTURE) && !item->condition &&
        item->kind == ITEM_READ && item->node->prim == PRIM_FIELD &&
        mentions_local(w, condition, item->node->as.field.local))
        item->condition = condition;
}

void block_sort(Block *block) {
    const Typed **nodes = writing_order(block->w, block->node);
    for (size_t i = 0; i < block->count; i++)
        sort_item(block, &block->items[i], nodes[i]);
    for (size_t i = 1; i < block->count; i++)
        adopt_check(block->w, &block->items[i - 1], block->items[i].node);
    for (Item *item = block->items; item < block->items + block->count; item++) {
        item->is_raw = is_raw_view(block, item);
        item->kind = item->is_raw ? ITEM_VIEW : item->kind;
        item->is_raw |= item->format->prim == PRIM_SINCE;
    }
    for (size_t i = 0; i < block->count; i++)
        if (block->items[i].annotation)
            find_sources(block, &block->items[i]);
}

void block_declare(Block *block) {
    size_t field = 0;
    for (size_t i = 0; i < block->count; i++)
        if (block->items[i].kind != ITEM_DROPPED && block->items[i].kind != ITEM_RESULT)
            declare_item(block, &block->items[i], &field);
}

/* ---- Solving backwards ---- */

/* A view may have to be solved again though it is as it was, as when its key has changed. */
static Typed *is_as_before(Writer *w, const Item *item, Typed *goal) {
    Typed *is_same = same(w, goal, item->old);
    bool is_plain = item->kind == ITEM_VIEW && item->format->sort == SORT_EXPR && w->mode.reason == REASON_VALUE &&
                    !has_trait(w, item->format, TRAIT_READS | TRAIT_POS | TRAIT_STATED) && !is_unknown(w, item->format);
    Variables roots = roots_of(w, item->format);
    bool has_key = false;
    VEC_EACH (i, roots)
        has_key |= roots.items[i]->rank == RANK_STATED && !note_of(w, roots.items[i]->source)->is_changed;
    return is_plain && has_key ? operate(w, PRIM_AND, is_same, already(w, item->format, goal)) : is_same;
}

/* An editor solves only for what has changed. */
static void solve_view(Block *block, const Item *item, Typed *goal, bool may_fail_quietly) {
    Writer *w = block->w;
    bool is_guarded = item->old && !is_step_goal(goal);
    Fork changed = {.w = w}, attempt = {.w = w}, named = {.w = w};
    named.name = item->kind == ITEM_VIEW ? item->variables.items[0]->source->name : NULL;
    Name solving = w->solving;
    w->solving = named.name ? named.name : solving;
    Typed *is_kept_as_is = is_guarded ? bind_value(w, is_as_before(w, item, goal)) : NULL;
    if (is_guarded)
        branch_open(&changed);
    if (may_fail_quietly)
        branch_open(&attempt);
    if (named.name)
        branch_open(&named);
    write_node(w, item->format, goal);
    if (named.name)
        join_branches(&named, branch_close(&named, NULL));
    if (may_fail_quietly)
        join_attempt(&attempt);
    if (is_guarded)
        join_when(&changed, negation(w, is_kept_as_is));
    w->solving = solving;
}

/* Whether all that it uses is in the value as well. */
static bool uses_only_given(Block *block, const Item *item) {
    Writer *w = block->w;
    const NodeInfo *facts = node_info(w, item->format);
    for (size_t i = 0; i < facts->used; i++) {
        const Item *owner = owner_of(block, facts->free.items[i]);
        const WriterVariable *variable = variable_of(w, facts->free.items[i]);
        if (!owner || !variable->record ||
            (owner->kind == ITEM_VIEW &&
             role_in(&w->pass->roles, variable->record, variable->field).role != ROLE_GIVEN))
            return false;
    }
    return true;
}

/* Whether a computed field is all that is left of some hidden one. */
static bool is_last_trace(Block *block, const Item *item, bool can_be_solved) {
    if (uses_only_given(block, item))
        return false;
    Variables roots = roots_of(block->w, item->format);
    VEC_EACH (i, roots) {
        const Note *note = note_of(block->w, roots.items[i]->source);
        if (roots.items[i]->rank >= RANK_CHOSEN && !note->is_derived && (can_be_solved || !note->is_changed))
            return true;
    }
    return false;
}

/* In a branch, a field that depends on no other tells it from the others. */
static bool is_a_label(Block *block, const Item *item) {
    const NodeInfo *facts = node_info(block->w, item->format);
    VEC_EACH (i, facts->free)
        if (owner_of(block, facts->free.items[i]))
            return false;
    return block->w->mode.is_choosing && !(facts->traits & (TRAIT_READS | TRAIT_POS)) &&
           !is_unknown(block->w, item->format);
}

static void solve_computed(Block *block, const Item *item, bool can_be_solved) {
    Writer *w = block->w;
    const WriterVariable *variable = item->variables.items[0];
    const Type *record = block->node->type;
    Role before = role_in(&w->pass->earlier_roles, record, variable->field).role;
    Role role = !variable->is_peeked && is_last_trace(block, item, can_be_solved) && variable->definition ? ROLE_GIVEN
                : is_a_label(block, item)                                                                 ? ROLE_TAG
                                          : ROLE_COMPUTED;
    mark_role(w, record, variable->field, (FieldRole){.role = role, .cause = item->format->span});
    if (role != ROLE_COMPUTED)
        solve_view(block, item, bind_value(w, part_at(w, block->goal, variable->field)),
                   role == ROLE_GIVEN && (before == ROLE_TAG || before == ROLE_DERIVED));
}

/* A record that is put together from others passes on the fields of it that are worked out. */
static void solve_changed_fields(Block *block, const Item *item) {
    Writer *w = block->w;
    size_t field = item->variables.items[0]->field;
    FieldRole role = role_in(&w->pass->roles, block->node->type, field);
    Mode mode = w->mode;
    w->mode.reason = role.role == ROLE_DERIVED ? REASON_DERIVED : role.role == ROLE_TAG ? REASON_TAG : REASON_INSIDE;
    w->mode.is_partial = role.is_partial;
    bool is_inside = item->format->type->kind == TYPE_RECORD && reach(w, item->format) >= RANK_STATED;
    if (w->mode.reason != REASON_INSIDE || is_inside)
        write_node(w, item->format, part_at(w, block->goal, field));
    w->mode = mode;
}

static void solve_views(Block *block) {
    Writer *w = block->w;
    bool *is_done = NEW_ARRAY(w->pass->arena, bool, block->count);
    for (size_t round = 0; round < 2; round++)
        for (size_t i = 0; i < block->count; i++) {
            const Item *item = &block->items[i];
            if (item->kind != ITEM_VIEW || !is_kept(block, item) || is_done[i])
                continue;
            bool can_be_solved = reach_for(w, item->format, REASON_VALUE) >= RANK_CHOSEN;
            is_done[i] = can_be_solved || round == 1;
            if (is_done[i] && w->mode.reason == REASON_VALUE)
                solve_computed(block, item, can_be_solved);
            else if (is_done[i])
                solve_changed_fields(block, item);
        }
}

/* A hidden table has an entry for each item of a loop over it. That is known at once, so it can be given room. */
static void size_table(Block *block, const Item *item) {
    Writer *w = block->w;
    const Typed *source = item->format->prim == PRIM_FOR ? item->format->children[1] : NULL;
    Item *table = source && source->prim == PRIM_LOCAL ? owner_of(block, source->as.local) : NULL;
    if (!table || table->kind != ITEM_READ || table->node->prim != PRIM_FIELD || table->has_goal || block->rewrites ||
        w->mode.invents || table->annotation || !note_of(w, source->as.local)->is_changed)
        return;
    Typed *items = item == block->result ? block->goal : item->has_goal ? item->variables.items[0]->value : NULL;
    if (!items)
        return;
    Typed *entries = NODE(w, PRIM_FILL, source->type, zero_of(w, type_item(source->type)), length_of(w, items));
    set_variable(w, table->variables.items[0], entries, RANK_OPEN);
    table->has_goal = true;
}

void block_solve_backwards(Block *block) {
    Writer *w = block->w;
    for (size_t i = 0; i < block->count && block->goal; i++)
        size_table(block, &block->items[i]);
    if (!block->goal || (block->result && has_trait(w, block->result->format, TRAIT_OWNS)))
        return;
    bool is_early = w->is_early, is_step = w->is_step;
    w->is_early = true;
    w->is_step = is_step_goal(block->goal);
    if (block->result)
        solve_view(block, block->result, block->goal, false);
    else
        solve_views(block);
    w->is_early = is_early;
    w->is_step = is_step;
    for (size_t i = 0; i < block->count; i++)
        VEC_EACH (j, block->items[i].variables)
            block->items[i].has_goal |= block->items[i].variables.items[j]->reason != REASON_NONE;
}

/* ---- The schedule ---- */

typedef struct {
    size_t ready; /* one more than the item after which all that it needs is final, or 0 */
    size_t bytes; /* the same, for the bytes that it needs */
    Map seen;
} Dependencies;

static void need(Dependencies *needs, size_t index) {
    needs->ready = index + 1 > needs->ready ? index + 1 : needs->ready;
}

/* A `peek` takes the bytes of the items up to the first that uses it. */
static void need_bytes(const Block *block, const Item *view, Dependencies *needs) {
    const Typed *start = view->format->children[0];
    const Item *first = start->prim == PRIM_LOCAL ? owner_of(block, start->as.local) : NULL, *last = view;
    first = first && first->format->prim == PRIM_POS ? first : block->items;
    while (view->format->prim == PRIM_PEEK && !mentions_local(block->w, last[1].node, view->node->as.field.local))
        last++;
    for (const Item *item = view->format->prim == PRIM_PEEK ? view : first; item <= last; item++) {
        need(needs, item->due);
        needs->bytes = item->due + 1 > needs->bytes ? item->due + 1 : needs->bytes;
    }
}

static void find_needs(Block *block, const Item *user, const Typed *node, Dependencies *needs) {
    Writer *w = block->w;
    const NodeInfo *facts = node_info(w, node);
    VEC_EACH (i, facts->free) {
        const Item *item = owner_of(block, facts->free.items[i]);
        if (!item || item == user || map_get(&needs->seen, item))
            continue;
        map_put(w->pass->arena, &needs->seen, item, item);
        size_t index = (size_t)(item - block->items);
        bool is_placed = item->kind == ITEM_VIEW && has_trait(w, item->format, TRAIT_POS);
        if (item->kind == ITEM_VIEW && item->format->prim != PRIM_SINCE)
            find_needs(block, user, item->format, needs);
        if (is_placed || (item->kind == ITEM_READ && (!item->has_goal || item->annotation || item->condition ||
                                                      item->is_deferred || is_reworked(w, item->format->type))))
            need(needs, item->due);
        size_t changed = item->kind == ITEM_SOURCE ? note_of(w, facts->free.items[i])->due : 0;
        if (changed)
            need(needs, changed - 1);
        if (item->is_raw)
            need_bytes(block, item, needs);
        for (size_t j = 0; is_placed && !item->is_raw && j < index; j++)
            if (block->items[j].kind == ITEM_READ && !width_is_fixed(block->items[j].format->facts->width))
                need(needs, block->items[j].due);
    }
}

/* Whether nothing is likely to follow the block in its slice, as far as what comes after that item shows. */
static bool is_last_in_slice(const Block *block, const Item *item) {
    Writer *w = block->w;
    bool is_last = w->enclosed == block->node || w->pass->root->body == block->node;
    for (const Item *later = item + 1; later < block->items + block->count; later++)
        is_last |= later->format->prim == PRIM_END || has_trait(w, later->format, TRAIT_GREEDY);
    return is_last;
}

/* Such as `size: u32be where size == remaining`. */
static bool counts_the_rest(const Block *block, const Item *item) {
    Writer *w = block->w;
    const Typed *condition = item->condition;
    return condition && !item->annotation && item->kind == ITEM_READ && condition->prim == PRIM_EQUAL &&
           has_trait(w, condition, TRAIT_FUTURE) && !has_trait(w, condition, TRAIT_READS) && !w->mode.in_bits &&
           width_is_fixed(item->format->facts->width) && is_last_in_slice(block, item);
}

static bool schedule_item(Block *block, Item *item) {
    size_t index = (size_t)(item - block->items), before = item->due;
    bool was_deferred = item->is_deferred;
    Dependencies own = {0}, inside = {0};
    if (item->annotation)
        find_needs(block, item, item->annotation, &own);
    if (item->condition)
        find_needs(block, item, item->condition, &own);
    if (item->kind == ITEM_READ)
        find_needs(block, item, item->format, &inside);
    item->counts_the_rest = counts_the_rest(block, item);
    if (item->counts_the_rest)
        need(&own, block->count - 1);
    if (inside.bytes)
        need(&own, inside.bytes - 1);
    VEC_EACH (i, item->variables) {
        size_t due = note_of(block->w, item->variables.items[i]->source)->due;
        if (due > index + 1)
            need(&own, due - 1);
    }
    item->due = own.ready > item->due + 1 ? own.ready - 1 : item->due;
    item->is_checksum = own.bytes > item->due || inside.bytes > item->due;
    bool is_invented = item->condition && !item->has_goal && !item->annotation && !block->rewrites;
    item->is_deferred = own.ready > index || is_invented;
    return item->due != before || item->is_deferred != was_deferred;
}

void block_schedule(Block *block) {
    for (size_t i = 0; i < block->count; i++)
        block->items[i].due = i;
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (size_t i = 0; i < block->count; i++)
            if (block->items[i].kind == ITEM_READ || block->items[i].annotation)
                has_changed |= schedule_item(block, &block->items[i]);
    }
    for (size_t i = 0; i < block->count; i++)
        VEC_EACH (j, block->items[i].variables)
            block->items[i].variables.items[j]->is_pending = block->items[i].is_deferred;
}
