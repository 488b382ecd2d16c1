/* Lowers the rows that only encoders use. Each is a call of the runtime. */
#include "src/emit/emitter.h"

static void use_encoding(Emitter *e) {
    use_layer(e->unit, LAYER_OUTPUT);
    use_layer(e->unit, LAYER_ENCODING);
}

Code emit_emitted(Emitter *e, const Typed *node, Code dest) {
    Code size = declare(e, C_UINT64, "mark", ARROW(e, e->output, "len"));
    return dest ? keep(e, node, dest, size) : size;
}

Code emit_emitted_bytes(Emitter *e, const Typed *node, Code dest) {
    Code from = operand(e, node, 0), to = operand(e, node, 1);
    use_encoding(e);
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, "formic_emitted_bytes", e->output, from, to, ADDRESS(e, dest));
    return dest;
}

static Code call_on_output(Emitter *e, const Typed *node, Code dest, const char *function) {
    Code first = operand(e, node, 0), second = operand(e, node, 1);
    use_encoding(e);
    if (node->count == 2)
        REQUIRE(e, node, function, e->output, first, second);
    else
        REQUIRE(e, node, function, e->output, first, second, operand(e, node, 2));
    return dest;
}

Code emit_output_number(Emitter *e, const Typed *node, Code dest) {
    return call_on_output(e, node, dest, "formic_emit_number");
}

Code emit_output_text(Emitter *e, const Typed *node, Code dest) {
    Code text = operand(e, node, 0);
    use_encoding(e);
    REQUIRE(e, node, "formic_emit_text", e->output, text);
    return dest;
}

Code emit_output_over(Emitter *e, const Typed *node, Code dest) {
    Code at = operand(e, node, 0), value = operand(e, node, 1), size = operand(e, node, 2), form = operand(e, node, 3);
    use_encoding(e);
    REQUIRE(e, node, "formic_emit_over", e->output, at, value, size, form);
    return dest;
}

Code emit_output_splice(Emitter *e, const Typed *node, Code dest) {
    return call_on_output(e, node, dest, "formic_emit_splice");
}

Code emit_output_recode(Emitter *e, const Typed *node, Code dest) {
    return call_on_output(e, node, dest, "formic_emit_recode");
}

Code emit_float_bits(Emitter *e, const Typed *node, Code dest) {
    bool is_single = node->children[0]->type->base == BASE_F32;
    use_encoding(e);
    return keep(e, node, dest, CALL(e, is_single ? "formic_bits_of_f32" : "formic_bits_of_f64", operand(e, node, 0)));
}
