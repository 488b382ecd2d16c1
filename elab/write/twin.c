/* The formats for which the spec says how they are written: `twin`, `written_as`, `made_as` and `pinned`. */
#include "elab/write/writer.h"

static Typed *write_twin(Writer *w, const Typed *node, Typed *goal) {
    const Typed *twin = node->writes;
    if (w->mode.rewrites)
        return replace_if_changed(w, node, goal);
    goal = goal ? goal : bind_value(w, w->mode.invents ? draw_value(w, node->type) : zero_of(w, node->type));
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
        return write_node(w, typed_last(node)->children[0], goal);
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

/* The value is what the body reads in the bytes of the example, as far as they alone tell. */
static Typed *write_example(Writer *w, const Typed *node, Typed *goal) {
    const Typed *body = typed_last(node)->children[0];
    if (goal || !w->mode.invents)
        return write_node(w, body, goal);
    Typed *start = emitted(w);
    write_node(w, node->writes, NULL);
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *bytes = bind_value(w, NODE(w, PRIM_EMITTED_BYTES, bytes_type(w), start, emitted(w)));
    Typed *value = branch_close_alone(&fork, NODE(w, PRIM_DECODE, body->type, bytes, with_current_values(w, body)));
    return or_else(w, value, zero_of(w, body->type));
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
    if (node->as.is_example)
        return write_example(w, node, goal);
    return (node->writes->prim == PRIM_LAMBDA ? write_twin : write_strictly)(w, node, goal);
}
