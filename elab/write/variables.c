/* The names of the spec, and the values that they have at each point of a sketch. */
#include "elab/write/writer.h"

WriterVariable *declare_variable(Writer *w, const Local *local, Rank rank, Typed *value) {
    WriterVariable *variable = NEW(w->pass->arena, WriterVariable);
    *variable = (WriterVariable){.source = local, .rank = rank, .value = value, .stated = value, .serial = ++w->clock};
    map_put(w->pass->arena, &w->variables, local, variable);
    return variable;
}

static void mark_end(Writer *w, WriterVariable *since) {
    since->end = offset_here(w);
    since->is_rewritten = w->mode.rewrites;
    since->origin = state_of(w, w->mode.rewrites ? STATE_START : STATE_ORIGIN);
}

WriterVariable *define_raw_view(Writer *w, const Local *local, const Typed *definition) {
    WriterVariable *variable = declare_variable(w, local, RANK_FIXED, NULL);
    variable->definition = definition;
    mark_end(w, variable);
    return variable;
}

/* What depends on where it stands is worked out there. All else waits until it is needed. */
WriterVariable *define_variable(Writer *w, const Local *local, const Typed *definition) {
    if (has_trait(w, definition, TRAIT_READS) && has_trait(w, definition, TRAIT_FUTURE)) {
        WriterVariable *variable = declare_variable(w, local, RANK_UNKNOWN, zero_of(w, local->type));
        variable->is_peeked = true;
        return variable;
    }
    if (definition->prim == PRIM_SINCE)
        return define_raw_view(w, local, definition);
    if (has_trait(w, definition, TRAIT_POS | TRAIT_READS)) {
        Rank rank = is_unknown(w, definition) ? RANK_UNKNOWN : RANK_FIXED;
        bool reads = has_trait(w, definition, TRAIT_READS);
        return declare_variable(w, local, rank,
                                bind_value(w, reads ? write_node(w, definition, NULL) : estimate(w, definition)));
    }
    WriterVariable *variable = declare_variable(w, local, RANK_FIXED, NULL);
    variable->definition = definition;
    return variable;
}

WriterVariable *variable_of(Writer *w, const Local *local) {
    return map_get(&w->variables, local);
}

Note *note_of(Writer *w, const Local *local) {
    Note *note = map_get(&w->pass->notes, local);
    if (!note) {
        note = NEW(w->pass->arena, Note);
        map_put(w->pass->arena, &w->pass->notes, local, note);
    }
    return note;
}

static void remember(Writer *w, WriterVariable *variable) {
    VEC_PUSH(w->pass->arena, &w->trail, (TrailEntry){variable, *variable});
}

/* The offsets in its stream between which a raw view lies. */
static void find_extent(Writer *w, const Typed *view, const WriterVariable *place, Typed **start, Typed **end) {
    const Typed *body = typed_last(view);
    Typed *outer = w->place;
    w->place = place->end;
    *start = view->prim == PRIM_PEEK ? place->end : bind_value(w, evaluate(w, view->children[0]));
    *end = view->prim == PRIM_SINCE  ? place->end
           : body->prim == PRIM_REST ? offset_here(w)
                                     : operate(w, PRIM_WRAPPING_ADD, *start, estimate(w, body->children[0]));
    w->place = outer;
}

/* Until an editor's last round, the file that it last made may be too short. */
static Typed *bytes_since(Writer *w, const Typed *view, const WriterVariable *place) {
    Typed *start, *end;
    find_extent(w, view, place, &start, &end);
    start = operate(w, PRIM_WRAPPING_ADD, start, place->origin);
    end = operate(w, PRIM_WRAPPING_ADD, end, place->origin);
    if (!place->is_rewritten && view->prim == PRIM_SINCE)
        return NODE(w, PRIM_EMITTED_BYTES, view->type, start, end);
    Typed *file = place->is_rewritten ? state_of(w, STATE_PREVIOUS) : NULL;
    end = bind_value(w, operate(w, PRIM_MIN, end, file ? length_of(w, file) : emitted(w)));
    start = operate(w, PRIM_MIN, start, end);
    return file ? NODE(w, PRIM_SUBSEQUENCE, view->type, file, start, end)
                : NODE(w, PRIM_EMITTED_BYTES, view->type, start, end);
}

Typed *write_since(Writer *w, const Typed *node, Typed *goal) {
    WriterVariable place = {0};
    mark_end(w, &place);
    return goal ? goal : bind_value(w, bytes_since(w, node, &place));
}

Typed *current_value(Writer *w, WriterVariable *variable) {
    const Typed *definition = variable->definition;
    if (!definition || (variable->value && variable->epoch == w->epoch))
        return variable->value;
    Typed *value = variable->end               ? bytes_since(w, definition, variable)
                   : is_unknown(w, definition) ? estimate(w, definition)
                                               : evaluate(w, definition);
    value = bind_value(w, value);
    remember(w, variable);
    variable->value = value;
    variable->epoch = w->epoch;
    return value;
}

void set_variable(Writer *w, WriterVariable *variable, Typed *value, Rank rank) {
    value = bind_value(w, value);
    remember(w, variable);
    variable->value = value;
    variable->rank = rank;
    if (variable->source)
        w->epoch = ++w->clock;
}

Typed *state_of(Writer *w, WriterState which) {
    return w->state[which].value;
}

void set_state(Writer *w, WriterState which, Typed *value) {
    restore_state(w, which, bind_value(w, value));
}

void restore_state(Writer *w, WriterState which, Typed *value) {
    remember(w, &w->state[which]);
    w->state[which].value = value;
}

static Rank rank_after(const Writer *w, Rank rank) {
    if (w->mode.is_partial || w->mode.reason == REASON_INSIDE)
        return rank;
    if (w->mode.reason == REASON_TAG)
        return rank == RANK_OPEN ? RANK_CHOSEN : rank;
    return w->mode.reason == REASON_VALUE ? RANK_STATED : RANK_SETTLED;
}

static void note_change(Writer *w, WriterVariable *variable) {
    Note *note = note_of(w, variable->source);
    size_t due = variable->now ? *variable->now : 0;
    bool counts = !w->is_guessing || w->mode.reason != REASON_VALUE;
    w->pass->has_learnt |= (counts && !note->is_changed) || due > note->due;
    note->is_changed |= counts;
    note->due = due > note->due ? due : note->due;
    variable->is_partial |= w->mode.is_partial;
    if (w->mode.reason > variable->reason) {
        variable->reason = w->mode.reason;
        variable->cause = w->cause;
    }
}

void adjust(Writer *w, WriterVariable *variable, Typed *goal) {
    if (variable->record && w->mode.reason >= REASON_TAG) {
        Role role = w->mode.reason == REASON_TAG ? ROLE_TAG : ROLE_DERIVED;
        mark_role(w, variable->record, variable->field, (FieldRole){role, w->mode.is_partial, w->cause});
    }
    if (variable->definition) {
        write_node(w, variable->definition, goal);
    } else {
        note_change(w, variable);
        set_variable(w, variable, goal, rank_after(w, variable->rank));
    }
}

/* An editor goes by what was left in the original. */
static Typed *guess_remaining(Writer *w) {
    Typed *limit = state_of(w, STATE_LIMIT);
    if (w->left)
        return w->left;
    if (w->mode.rewrites && !w->place)
        return bind_value(w, build_leaf(&w->b, PRIM_REMAINING, limit->type));
    if (w->mode.rewrites || w->mode.in_bits || limit->prim == PRIM_LITERAL)
        return number(w, 1);
    Typed *taken = operate(w, PRIM_WRAPPING_ADD, w->place ? w->place : offset_here(w), number(w, 1));
    Typed *left = operate(w, PRIM_SUBTRACT, limit, operate(w, PRIM_MIN, limit, taken));
    return bind_value(w, build_if(&w->b, operate(w, PRIM_EQUAL, limit, number(w, 0)), number(w, 1), left));
}

/* Puts what the writer knows in the place of `pos` and `remaining`. */
static Typed *relocate(Writer *w, const Typed *node) {
    bool names_field =
        (node->prim == PRIM_STATED || node->prim == PRIM_UNEDITED) && node->children[0]->prim == PRIM_LOCAL;
    const WriterVariable *named = names_field ? variable_of(w, node->children[0]->as.local) : NULL;
    if (named && node->prim == PRIM_STATED && named->stated)
        return named->stated;
    if (named && node->prim == PRIM_UNEDITED && named->old && w->mode.rewrites)
        return named->old;
    if (node->prim == PRIM_POS)
        return w->place ? w->place : offset_here(w);
    if (node->prim == PRIM_REMAINING || node->prim == PRIM_BITS_REMAINING)
        return guess_remaining(w);
    Typed *result = as_sketch(node);
    for (size_t i = 0; i < (node->prim == PRIM_DECODE ? 1 : node->count); i++) {
        Typed *child = relocate(w, node->children[i]);
        if (child != node->children[i] && result == node) {
            result = build_like(&w->b, node);
            for (size_t j = 0; j < node->count; j++)
                result->children[j] = node->children[j];
        }
        if (result != node)
            result->children[i] = child;
    }
    return result;
}

static Typed *close_over(Writer *w, const Typed *node, Typed *body, bool is_old) {
    const NodeInfo *facts = node_info(w, node);
    Typed **values = NEW_ARRAY(w->pass->arena, Typed *, facts->used);
    for (size_t i = 0; i < facts->used; i++) {
        WriterVariable *variable = variable_of(w, facts->free.items[i]);
        values[i] = is_old && variable->old ? variable->old : current_value(w, variable);
    }
    if (node->prim == PRIM_LOCAL)
        return values[0];
    for (size_t i = 0; i < facts->used; i++)
        body = NODE(w, PRIM_LET, body->type, build_binder(&w->b, (Local *)facts->free.items[i]), values[i], body);
    return body;
}

Typed *evaluate(Writer *w, const Typed *node) {
    uint64_t value;
    if (is_constant(node, &value))
        return literal(w, node->type, value);
    if (has_trait(w, node, TRAIT_READS))
        return zero_of(w, node->type);
    bool is_relative = has_trait(w, node, TRAIT_POS | TRAIT_FUTURE | TRAIT_STATED);
    Typed *result = close_over(w, node, is_relative ? relocate(w, node) : as_sketch(node), false);
    if (!w->mode.rewrites || !has_trait(w, node, TRAIT_STATED) || !type_is_unit(node->type))
        return result;
    put_veto(w, result);
    return build_unit(&w->b);
}

bool may_fail(Writer *w, const Typed *node) {
    if (node->prim == PRIM_LOCAL) {
        const WriterVariable *variable = variable_of(w, node->as.local);
        return !variable || (variable->definition && may_fail(w, variable->definition));
    }
    bool is_widening = node->prim == PRIM_CONVERT && type_is_integer(node->type) &&
                       type_is_integer(node->children[0]->type) &&
                       base_in(node->children[0]->type->base, base_narrower(node->type->base));
    bool fails = node->prim == PRIM_CALL || (node->prim == PRIM_CONVERT && !is_widening) ||
                 (prim_row(node->prim)->effects & EFFECT_FAIL);
    for (size_t i = 0; i < node->count && !fails; i++)
        fails = may_fail(w, node->children[i]);
    return fails;
}

Typed *estimate(Writer *w, const Typed *node) {
    if (!may_fail(w, node))
        return bind_value(w, evaluate(w, node));
    Fork fork = {.w = w};
    branch_open(&fork);
    return bind_value(w, or_else(w, branch_close_alone(&fork, evaluate(w, node)), zero_of(w, node->type)));
}

Typed *with_current_values(Writer *w, const Typed *node) {
    return close_over(w, node, as_sketch(node), false);
}

Typed *replay(Writer *w, const Typed *node) {
    return close_over(w, node, as_sketch(node), true);
}

static void gather_roots(Writer *w, const Typed *node, Map *seen, Variables *roots) {
    const NodeInfo *facts = node_info(w, node);
    VEC_EACH (i, facts->free) {
        WriterVariable *variable = variable_of(w, facts->free.items[i]);
        if (!variable || map_get(seen, variable))
            continue;
        map_put(w->pass->arena, seen, variable, variable);
        if (variable->definition && !variable->end)
            gather_roots(w, variable->definition, seen, roots);
        else
            VEC_PUSH(w->pass->arena, roots, variable);
    }
}

Variables roots_of(Writer *w, const Typed *node) {
    Variables roots = {0};
    gather_roots(w, node, &(Map){0}, &roots);
    return roots;
}

static bool mentions_unknown(Writer *w, const Typed *node, Map *seen) {
    const NodeInfo *facts = node_info(w, node);
    bool found = facts->traits & TRAIT_FUTURE && !w->left;
    for (size_t i = 0; i < facts->used && !found; i++) {
        const WriterVariable *variable = variable_of(w, facts->free.items[i]);
        if (map_get(seen, variable))
            continue;
        map_put(w->pass->arena, seen, variable, variable);
        const Typed *definition = variable->definition;
        if (variable->end && definition->prim == PRIM_PEEK)
            definition = definition->children[0];
        found = definition ? mentions_unknown(w, definition, seen) : variable->rank == RANK_UNKNOWN;
    }
    return found;
}

bool is_unknown(Writer *w, const Typed *node) {
    return mentions_unknown(w, node, &(Map){0});
}
