/* The formats for which the spec says how they are written: `twin`, `written_as`, `made_as` and `pinned`. */
#include "elab/write/writer.h"

static const Typed *body_of(const Typed *node) {
    return typed_last(node)->children[0];
}

/* What the body reads in some bytes, as far as they alone tell; or else the fallback. */
static Typed *read_or(Writer *w, const Typed *node, Typed *bytes, Typed *fallback) {
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *value = NODE(w, PRIM_DECODE, node->type, bytes, with_current_values(w, body_of(node)));
    return or_else(w, branch_close_alone(&fork, value), fallback);
}

/* Text that a twin takes has a form of its own, as an address does, so it is read from random bytes. */
static Typed *invent_for_twin(Writer *w, const Typed *node) {
    Typed *any = bind_value(w, draw_value(w, node->type));
    if (!type_in(node->type, BASE_BIT(BASE_STR)) || w->mode.in_bits)
        return any;
    Typed *size = operate(w, PRIM_ADD, number(w, body_of(node)->facts->width.least / 8), draw(w, 4));
    return read_or(w, node, draw_bytes(w, size), any);
}

static Typed *write_twin(Writer *w, const Typed *node, Typed *goal) {
    const Typed *twin = node->writes;
    if (w->mode.rewrites)
        return replace_if_changed(w, node, goal);
    goal = goal ? goal : bind_value(w, w->mode.invents ? invent_for_twin(w, node) : zero_of(w, node->type));
    if (has_trait(w, twin, TRAIT_READS))
        return unwritable_format(w, twin, "its twin reads input");
    declare_variable(w, twin->as.locals.items[0], RANK_FIXED, goal);
    DO(w, PRIM_EMIT_BYTES, bind_value(w, evaluate(w, twin->children[0])));
    return goal;
}

/* Whether the strict format reads the original as the lenient one does. */
static Typed *reads_the_same(Writer *w, const Typed *node) {
    Typed *original = peek_original(w, node);
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *strict = peek_original(w, node->writes);
    Typed *is_as_long =
        operate(w, PRIM_EQUAL, length_of(w, part_at(w, strict, 1)), length_of(w, part_at(w, original, 1)));
    Typed *is_same = operate(w, PRIM_AND, is_as_long, same(w, part_at(w, strict, 0), part_at(w, original, 0)));
    return bind_value(w, or_else(w, branch_close_alone(&fork, is_same), build_bool(&w->b, false)));
}

/* Offsets can be kept right only by following the format that read them. */
static Typed *rewrite_lenient(Writer *w, const Typed *node, Typed *goal) {
    if (has_trait(w, node, TRAIT_SEEKS))
        return write_node(w, body_of(node), goal);
    Typed *old = peek_old(w, node);
    return unless_unchanged(w, is_unchanged(w, node, goal, old), node, goal, old, replace_faithfully);
}

static Typed *write_strictly(Writer *w, const Typed *node, Typed *goal) {
    if (!w->mode.rewrites)
        return write_node(w, node->writes, goal);
    Typed *is_strict = reads_the_same(w, node);
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *strict = branch_close(&fork, write_node(w, node->writes, goal));
    branch_open(&fork);
    Typed *lenient = branch_close_neutral(&fork, rewrite_lenient(w, node, goal));
    return join_branches(&fork, NODE(w, PRIM_IF, NULL, is_strict, strict, lenient));
}

bool is_example(const Typed *node) {
    return node->prim == PRIM_BLOCK && node->writes && node->count > 0 && node->as.is_example;
}

static Typed *write_example(Writer *w, const Typed *node, Typed *goal) {
    if (goal || !w->mode.invents || w->mode.in_bits)
        return write_node(w, body_of(node), goal);
    Typed *start = emitted(w);
    write_node(w, node->writes, NULL);
    Typed *bytes = bind_value(w, NODE(w, PRIM_EMITTED_BYTES, bytes_type(w), start, emitted(w)));
    return read_or(w, node, bytes, zero_of(w, node->type));
}

static Typed *write_pinned(Writer *w, const Typed *node) {
    const Typed *why = node->writes;
    const char *text = why->prim == PRIM_LITERAL
                           ? arena_copy(w->pass->arena, why->as.literal.data, why->as.literal.size)
                           : source_of(w, why);
    if (!w->mode.rewrites)
        return unwritable_format(w, node, text);
    insist(w, operate(w, PRIM_EQUAL, length_of(w, state_of(w, STATE_MOVES)), number(w, 0)),
           message(w, "this edit would move bytes, but %s", text));
    return build_unit(&w->b);
}

Typed *write_annotated(Writer *w, const Typed *node, Typed *goal) {
    if (node->count == 0)
        return write_pinned(w, node);
    if (is_example(node))
        return write_example(w, node, goal);
    return (node->writes->prim == PRIM_LAMBDA ? write_twin : write_strictly)(w, node, goal);
}
