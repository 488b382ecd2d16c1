/* Lowers the rows that concern the end of the input, and outputs. */
#include "src/emit/emitter.h"

Code emit_await(Emitter *e, const Typed *node, Code dest) {
    const Typed *size = node->children[0];
    if (type_is_unit(size->type)) {
        REQUIRE(e, node, "formic_await", CURSOR(e), C_ZERO);
        return dest;
    }
    Code wanted = hold(e, node, 0);
    Code left =
        e->cursor.bits ? CALL(e, "formic_bits_left", ADDRESS(e, e->cursor.bits)) : CALL(e, "formic_left", CURSOR(e));
    /* A loop goes on to test `at < end`, and a compiler makes one branch of the two only if they are spelt alike. */
    bool wants_a_byte = !e->cursor.bits && c_equal(wanted, INTEGER(e, 1));
    Code is_short =
        CALL(e, "FORMIC_UNLIKELY",
             wants_a_byte ? NOT(e, BINARY(e, here(e), C_LESS, e->cursor.end)) : BINARY(e, left, C_LESS, wanted));
    if (node->facts->guard && !e->cursor.bits)
        is_short = BINARY(e, is_short, C_AND,
                          BINARY(e, select_branch(e, node->facts->guard), C_EQUAL, NAME(e, "FORMIC_INPUT_ENDS")));
    Code call = RUNTIME(e, "formic_await", CURSOR(e), node->facts->guard ? C_ZERO : wanted);
    require(e, node, NOT(e, BINARY(e, is_short, C_AND, NOT(e, call))));
    return dest;
}

Code emit_confined(Emitter *e, const Typed *node, Code dest) {
    Confinement confinement = node->as.confinement;
    Code flag = ARROW(e, e->ctx, "is_confined");
    here(e);
    Code was = declare(e, C_BOOL, "was_confined", flag);
    store(e, flag,
          confinement == CONFINED_IF_OPEN ? BINARY(e, was, C_OR, ARROW(e, e->ctx, "more"))
                                          : c_bool(confinement == CONFINED_ALWAYS));
    Code value = emit(e, node->children[0], dest);
    here(e);
    store(e, flag, was);
    return value;
}

Code emit_backdated(Emitter *e, const Typed *node, Code dest) {
    Code size = hold(e, node, 0), origin = ARROW(e, e->ctx, "origin");
    Code was = declare(e, NAME(e, "formic_count"), "origin", origin);
    store(e, origin, BINARY(e, was, C_SUBTRACT, CAST(e, NAME(e, "formic_count"), size)));
    Code value = emit(e, node->children[1], dest);
    store(e, origin, was);
    return value;
}

Code emit_limited(Emitter *e, const Typed *node, Code dest) {
    Code size = hold(e, node, 0), at = here(e), flag = ARROW(e, e->ctx, "is_confined");
    Code was = declare(e, C_BOOL, "was_confined", flag);
    Code end = declare(e, C_BYTE_POINTER, "limit",
                       RUNTIME(e, "formic_limit", CURSOR(e), size, c_bool(node->as.size_kind == SIZE_MAY_BE_CUT)));
    InputCursor outer = swap_cursor(e, (InputCursor){.at = at, .end = end});
    Code value = emit(e, node->children[1], dest);
    swap_cursor(e, outer);
    store(e, flag, was);
    return value;
}

Code emit_promise(Emitter *e, const Typed *node, Code dest) {
    Code read = hold(e, node, 0), count = hold(e, node, 1), size = operand(e, node, 2);
    REQUIRE(e, node, "formic_promise", CURSOR(e), read, count, size);
    return dest;
}

Code emit_unbuilt(Emitter *e, const Typed *node, Code dest) {
    return keep(e, node, dest, sequence_of(e, node->type, C_NULL, CAST(e, C_SIZE, operand(e, node, 0))));
}

Code emit_sink(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    Code bytes = hold(e, node, 0);
    REQUIRE(e, node, "formic_pour", bytes);
    return bytes;
}

/* ---- Outputs ---- */

static Code open_drain(Emitter *e, const Drain *drain, Code window) {
    const char *name = prim_row(drain->checksum)->name;
    if (drain->checksum)
        use_layer(e->unit,
                  drain->checksum == PRIM_CRC32 || drain->checksum == PRIM_ADLER32 ? LAYER_CHECKSUM : LAYER_HASH);
    Code hash = drain->checksum ? NAME(e, TEXT(e, "formic_%s_step", name)) : C_NULL;
    Code opened = CALL(e, "formic_drain_open", window ? window : INTEGER(e, drain->window), hash, c_bool(drain->sinks));
    return ADDRESS(e, declare(e, NAME(e, "formic_drain"), "drain", opened));
}

Code emit_output(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_OUTPUT);
    Code window = node->prim == PRIM_WINDOWED_OUTPUT ? hold(e, node, 0) : NULL, outer = e->output;
    Code drain = node->as.drain.drains ? open_drain(e, &node->as.drain, window) : C_NULL;
    Code output = declare(e, NAME(e, "formic_output"), "emitted",
                          CALL(e, "formic_output_open", window ? window : NAME(e, "UINT64_MAX"), drain));
    e->output = ADDRESS(e, output);
    operand(e, node, node->count - 1);
    e->output = outer;
    if (!node->as.drain.drains)
        return keep(e, node, dest, RUNTIME(e, "formic_output_close", ADDRESS(e, output)));
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, "formic_drain_close", output, ADDRESS(e, dest));
    return dest;
}

Code emit_output_byte(Emitter *e, const Typed *node, Code dest) {
    REQUIRE(e, node, "formic_emit", e->output, operand(e, node, 0));
    return dest;
}

Code emit_output_bytes(Emitter *e, const Typed *node, Code dest) {
    const Typed *part = node->children[0], *whole = part->prim == PRIM_SUBSEQUENCE ? part->children[0] : NULL;
    Code bytes = operand(e, node, 0);
    if (whole && whole->prim == PRIM_LOCAL)
        REQUIRE(e, node, "formic_emit_part", e->output, bytes, e->locals[whole->as.local->slot]);
    else
        REQUIRE(e, node, "formic_emit_bytes", e->output, bytes);
    return dest;
}

Code emit_output_copy(Emitter *e, const Typed *node, Code dest) {
    Code distance = hold(e, node, 0), length = operand(e, node, 1);
    if (e->unit->traits.states_window)
        REQUIRE(e, node, "formic_within_window", e->output, distance);
    REQUIRE(e, node, "formic_emit_copy", e->output, distance, length);
    return dest;
}

Code emit_digest(Emitter *e, const Typed *node, Code dest) {
    return keep(e, node, dest, cast(e, node->type, CALL(e, "formic_digest_of", operand(e, node, 0))));
}
