/* The inverses of the forms that name values, build them and take them apart. */
#include "elab/write/writer.h"

Typed *write_local(Writer *w, const Typed *node, Typed *goal) {
    if (!goal || is_step_goal(goal))
        return write_unsolved(w, node, goal);
    adjust(w, variable_of(w, node->as.local), goal);
    return goal;
}

Typed *write_body(Writer *w, const Typed *node, Typed *goal) {
    return write_node(w, typed_last(node), goal);
}

/* Something else writes the bytes that it looks at. */
Typed *write_view(Writer *w, const Typed *node, Typed *goal) {
    return goal ? goal : zero_of(w, node->type);
}

Typed *write_parts(Writer *w, const Typed *node, Typed *goal) {
    bool is_list = node->prim == PRIM_LIST;
    Typed **parts = NEW_ARRAY(w->pass->arena, Typed *, node->count);
    if (goal && is_list)
        insist(w, operate(w, PRIM_EQUAL, length_of(w, goal), number(w, node->count)),
               message(w, "expected %zu item%s", node->count, node->count == 1 ? "" : "s"));
    w->mode.is_choosing &= !has_trait(w, node, TRAIT_OWNS);
    /* Parts that can be solved come first, as the others may follow from them. */
    for (int is_last_round = has_trait(w, node, TRAIT_OWNS); is_last_round < 2; is_last_round++)
        for (size_t i = 0; i < node->count; i++) {
            Typed *part = !goal ? NULL : is_list ? item_of(w, goal, number(w, i)) : part_at(w, goal, i);
            if (!parts[i] && (is_last_round || reach(w, node->children[i]) >= RANK_STATED))
                parts[i] = write_node(w, node->children[i], part);
        }
    return build_node(&w->b, node->prim, node->type, parts, node->count);
}

Typed *write_case(Writer *w, const Typed *node, Typed *goal) {
    const Type *type = node->type;
    size_t index = node->prim == PRIM_VARIANT ? node->as.index : node->count;
    Typed *payload = NULL;
    if (goal) {
        Typed *name = node->count ? fresh(w, case_type(type, index)) : NULL, *inside = name ? name : build_unit(&w->b);
        Typed *why = type->kind == TYPE_UNION
                         ? message(w, "the other fields call for `%s` here", type->parts[index].name)
                         : message(w, "the other fields call for %s here", index ? "a value" : "null");
        payload = bind_value(
            w, if_matches(w, goal, case_pattern(w, type, index, name), inside, failure(w, inside->type, why)));
    }
    return case_value(w, type, index, node->count ? write_node(w, node->children[0], payload) : NULL);
}

Typed *write_project(Writer *w, const Typed *node, Typed *goal) {
    const Typed *whole = node->children[0];
    size_t index = node->as.index;
    if (w->is_step && whole->prim == PRIM_LOCAL && whole->type->kind == TYPE_TUPLE && whole->type->count == 2 &&
        index) {
        adjust(w, variable_of(w, whole->as.local), step_goal(w, whole->type, goal));
        return goal;
    }
    Variables roots = roots_of(w, whole);
    if (whole->type->kind == TYPE_RECORD && w->mode.reason == REASON_VALUE && roots.len &&
        role_in(&w->pass->earlier_roles, whole->type, index).role == ROLE_COMPUTED)
        return unsolvable(w, node, roots.items[0]);
    if (whole->type->kind == TYPE_RECORD && w->mode.reason >= REASON_TAG) {
        Role role = w->mode.reason == REASON_TAG ? ROLE_TAG : ROLE_DERIVED;
        mark_role(w, whole->type, index, (FieldRole){role, w->mode.is_partial, w->cause});
        w->mode.reason = REASON_INSIDE;
    }
    w->mode.is_partial |= whole->type->count > 1;
    write_node(w, whole, with_part(w, estimate(w, whole), index, goal));
    return goal;
}

Typed *write_let(Writer *w, const Typed *node, Typed *goal) {
    const Typed *pattern = node->children[0], *subject = node->children[1];
    Typed *old = w->mode.rewrites && has_trait(w, node, TRAIT_OWNS) ? bind_value(w, replay(w, subject)) : NULL;
    if (pattern->prim == PRIM_IS_BOUND) {
        define_variable(w, pattern->as.local, subject)->old = old;
        return write_node(w, node->children[2], goal);
    }
    Typed *value = estimate(w, subject);
    declare_pattern(w, pattern, value, old, rank_as_argument(w, subject));
    Typed *result = write_node(w, node->children[2], goal);
    solve_pattern(w, pattern, subject, value);
    return result;
}

/* ---- Conversions ---- */

static Typed *narrow_union(Writer *w, const Type *type, Typed *goal) {
    TypedNodes children = {0};
    VEC_PUSH(w->pass->arena, &children, goal);
    for (size_t i = 0; i < type->count; i++) {
        Typed *payload = type->parts[i].type ? fresh(w, type->parts[i].type) : NULL;
        Typed *pattern = case_pattern(w, goal->type, type_find(goal->type, type->parts[i].name), payload);
        VEC_PUSH(w->pass->arena, &children, NODE(w, PRIM_ARM, type, pattern, case_value(w, type, i, payload)));
    }
    Typed *other = failure(w, type, message(w, "the other fields call for another label here"));
    VEC_PUSH(w->pass->arena, &children, NODE(w, PRIM_ARM, type, build_leaf(&w->b, PRIM_IS_ANY, goal->type), other));
    return build_node(&w->b, PRIM_MATCH, type, children.items, children.len);
}

static bool is_widening(const Type *from, const Type *to) {
    return from->kind == TYPE_UNION || type_in(to, SET_FLOAT) ||
           (type_in(from, SET_INTEGER) && type_in(to, SET_INTEGER) && base_in(from->base, base_narrower(to->base)));
}

/* Most values that the body could give would not fit, or would be no member of the enum. */
static Typed *invent_conversion(Writer *w, const Typed *node) {
    Fork fork = {.w = w};
    Typed *choice = draw(w, 8);
    branch_open(&fork);
    insist(w, operate(w, PRIM_LESS, choice, number(w, 7)), message(w, "%s", ""));
    Typed *fitting = branch_close(&fork, write_node(w, node, draw_value(w, node->type)));
    branch_open(&fork);
    return join_branches(
        &fork,
        or_else(w, fitting, branch_close(&fork, cast_to(w, node->type, write_node(w, node->children[0], NULL)))));
}

/* A float that was scaled may lie just beside the integer that it came from. */
static Typed *nearest_integer(Writer *w, const Type *type, Typed *real) {
    Typed *whole = bind_value(w, cast_to(w, type, real)), *one = literal(w, type, 1);
    Typed *fraction = bind_value(w, operate(w, PRIM_SUBTRACT, real, cast_to(w, real->type, whole)));
    Typed *twice = bind_value(w, cast_to(w, base_type(w, BASE_I8), operate(w, PRIM_ADD, fraction, fraction)));
    Typed *zero = literal(w, twice->type, 0);
    Typed *down = build_if(&w->b, operate(w, PRIM_LESS, twice, zero), operate(w, PRIM_SUBTRACT, whole, one), whole);
    return build_if(&w->b, operate(w, PRIM_GREATER, twice, zero), operate(w, PRIM_ADD, whole, one), down);
}

Typed *write_convert(Writer *w, const Typed *node, Typed *goal) {
    const Typed *body = node->children[0];
    if (body->type->kind == TYPE_NEVER)
        return cast_to(w, node->type, write_node(w, body, NULL));
    if (!goal && w->mode.invents && !is_widening(body->type, node->type) && has_trait(w, body, TRAIT_OWNS))
        return invent_conversion(w, node);
    if (goal && is_quiet(w) && type_in(node->type, SET_INTEGER) && is_widening(body->type, node->type)) {
        Typed *cut = cast_to(w, node->type, from_word(w, body->type, to_word(w, goal)));
        insist(w, operate(w, PRIM_EQUAL, cut, goal), message(w, "%s", ""));
    }
    if (goal && type_in(node->type, SET_FLOAT) && type_in(body->type, SET_INTEGER))
        goal = nearest_integer(w, body->type, goal);
    else if (goal)
        goal = body->type->kind == TYPE_UNION ? narrow_union(w, body->type, goal) : cast_to(w, body->type, goal);
    return cast_to(w, node->type, write_node(w, body, goal));
}

/* ---- Text ---- */

static Typed *encode_text(Writer *w, Prim prim, Typed *text) {
    Typed *bytes = NODE(w, PRIM_TO_BYTES, bytes_type(w), text);
    if (prim == PRIM_UTF8 || prim == PRIM_UTF8_LOSSY || prim == PRIM_FROM_UTF8)
        return bytes;
    Typed *mark = emitted(w);
    DO(w, PRIM_EMIT_BYTES, bytes);
    recode_from(w, mark,
                prim == PRIM_ASCII     ? RECODE_ASCII
                : prim == PRIM_LATIN1  ? RECODE_LATIN1
                : prim == PRIM_UTF16BE ? RECODE_UTF16BE
                                       : RECODE_UTF16LE);
    return take_emitted(w, mark);
}

Typed *write_text(Writer *w, const Typed *node, Typed *goal) {
    const Typed *body = node->children[0];
    if (!goal && w->mode.invents && (node->prim == PRIM_UTF16BE || node->prim == PRIM_UTF16LE) &&
        (body->prim != PRIM_BYTES || reach_for(w, body->children[0], REASON_DERIVED) >= RANK_STATED))
        goal = bind_value(w, draw_value(w, node->type));
    bool is_suspect = goal && w->mode.proves && node->prim == PRIM_UTF8; /* A host may put any bytes in a str. */
    w->mode.in_text = w->mode.invents;
    w->mode.checks_text = is_suspect && (body->prim == PRIM_BYTES || body->prim == PRIM_REST);
    if (is_suspect && !w->mode.checks_text)
        bind_value(w, NODE(w, PRIM_FROM_UTF8, node->type, encode_text(w, node->prim, goal)));
    Typed *bytes = write_node(w, body, goal ? encode_text(w, node->prim, goal) : NULL);
    return goal ? goal : NODE(w, node->prim, node->type, bytes);
}

Typed *write_to_bytes(Writer *w, const Typed *node, Typed *goal) {
    write_node(w, node->children[0], NODE(w, PRIM_FROM_UTF8, node->children[0]->type, goal));
    return goal;
}
