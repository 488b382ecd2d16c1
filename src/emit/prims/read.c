/* Lowers the formats that read bytes themselves, and of those that write an output. */
#include "src/emit/emitter.h"

enum { LONGEST_FIXED_READ = 1 << 20 };

/* ---- Numbers ---- */

Code is_big_endian(const Emitter *e, const Typed *node) {
    return e->is_big && e->unit->mirrors.varies[node->id] ? e->is_big : c_bool(node->byte_order == ORDER_BIG);
}

static Code load(Emitter *e, const Typed *node, const char *order, Code at) {
    return CALL(e, TEXT(e, "formic_%c%u%s", *base_name(node->type->base), 8 * prim_row(node->prim)->width, order), at);
}

Code emit_number(Emitter *e, const Typed *node, Code dest) {
    unsigned size = prim_row(node->prim)->width;
    Code at = take(e, node, 8 * size, false);
    if (size == 1)
        return keep(e, node, dest, node->prim == PRIM_U8 ? INDEX(e, at, C_ZERO) : CALL(e, "formic_i8", at));
    Code big = load(e, node, "be", at), little = load(e, node, "le", at), is_big = is_big_endian(e, node);
    return keep(e, node, dest,
                is_big == C_TRUE    ? big
                : is_big == C_FALSE ? little
                                    : CONDITIONAL(e, is_big, big, little));
}

Code emit_sized_integer(Emitter *e, const Typed *node, Code dest) {
    Code size = hold(e, node, 0);
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, TEXT(e, "formic_%s", prim_row(node->prim)->name), CURSOR(e), size, is_big_endian(e, node),
            ADDRESS(e, dest));
    advance(e, size);
    return dest;
}

static Code varint(Emitter *e, const Typed *node, Code dest) {
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, TEXT(e, "formic_%s", prim_row(node->prim)->name), ADDRESS(e, here(e)), e->cursor.end,
            ADDRESS(e, dest));
    return dest;
}

Code emit_uleb128(Emitter *e, const Typed *node, Code dest) {
    return varint(e, node, dest);
}

Code emit_sleb128(Emitter *e, const Typed *node, Code dest) {
    return varint(e, node, dest);
}

Code emit_vlq(Emitter *e, const Typed *node, Code dest) {
    return varint(e, node, dest);
}

/* ---- Bytes and text ---- */

/* Yields the next `size` bytes, which are there, and passes over them. */
static Code pass_over(Emitter *e, const Typed *node, Code dest, Code size) {
    bool is_text = node->type->kind == TYPE_BASE;
    if (is_wanted(node))
        dest =
            keep(e, node, dest, sequence_of(e, node->type, is_text ? CAST(e, C_TEXT_POINTER, here(e)) : here(e), size));
    advance(e, size);
    return dest;
}

Code emit_magic(Emitter *e, const Typed *node, Code dest) {
    Code magic = static_string(e->unit, node->as.literal.data, node->as.literal.size),
         size = INTEGER(e, node->as.literal.size);
    reject_if(e, node->span, here(e), NOT(e, CALL(e, "formic_starts_with", CURSOR(e), magic, size)),
              RUNTIME(e, "formic_wrong_magic", CURSOR(e), magic, size));
    return pass_over(e, node, dest, size);
}

Code emit_byte_set(Emitter *e, const Typed *node, Code dest) {
    Code low = HEX(e, node->as.range.low), high = HEX(e, node->as.range.high);
    reject_if(e, node->span, here(e), NOT(e, CALL(e, "formic_starts_between", CURSOR(e), low, high)),
              RUNTIME(e, "formic_wrong_byte", CURSOR(e), low, high));
    dest = keep(e, node, dest, INDEX(e, here(e), C_ZERO));
    advance(e, INTEGER(e, 1));
    return dest;
}

Code emit_bytes(Emitter *e, const Typed *node, Code dest) {
    const Facts *count = node->children[0]->facts;
    Code size = held(e, node->children[0]->type, "size", operand(e, node, 0));
    if (count->known && count->value <= LONGEST_FIXED_READ) {
        Code at = take(e, node, 8 * count->value, false);
        return is_wanted(node) ? keep(e, node, dest, sequence_of(e, node->type, at, size)) : NULL;
    }
    REQUIRE(e, node, "formic_need", CURSOR(e), size);
    return pass_over(e, node, dest, CAST(e, C_SIZE, size));
}

Code emit_skip(Emitter *e, const Typed *node, Code dest) {
    return emit_bytes(e, node, dest);
}

Code emit_rest(Emitter *e, const Typed *node, Code dest) {
    Code at = here(e);
    dest = keep(e, node, dest, sequence_of(e, node->type, at, CALL(e, "formic_left", CURSOR(e))));
    store(e, at, e->cursor.end);
    return dest;
}

Code emit_bytes_until(Emitter *e, const Typed *node, Code dest) {
    Code terminator = operand(e, node, 0);
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, "formic_bytes_until", CURSOR(e), terminator, ADDRESS(e, dest));
    advance(e, BINARY(e, MEMBER(e, dest, "len"), C_ADD, INTEGER(e, 1)));
    return dest;
}

Code emit_padded(Emitter *e, const Typed *node, Code dest) {
    Code size = hold(e, node, 0), padding = operand(e, node, 1);
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, "formic_padded", CURSOR(e), size, padding, ADDRESS(e, dest));
    advance(e, CAST(e, C_SIZE, size));
    return dest;
}

/* Finishes `call` with the bytes, which are the last child, and where the text goes. */
static Code to_text(Emitter *e, const Typed *node, Code dest, Code call) {
    const Typed *body = typed_last(node);
    Code start = start_mark(e, body), bytes = emit(e, body, NULL);
    dest = dest_for(e, node, dest);
    require_at(e, node->span, start_of(e, body, start),
               c_append(e->arena, c_append(e->arena, call, bytes), ADDRESS(e, dest)));
    return dest;
}

Code emit_text(Emitter *e, const Typed *node, Code dest) {
    return to_text(e, node, dest, RUNTIME(e, TEXT(e, "formic_%s", prim_row(node->prim)->name)));
}

Code emit_from_utf8(Emitter *e, const Typed *node, Code dest) {
    return to_text(e, node, dest, RUNTIME(e, "formic_utf8"));
}

Code emit_iconv(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_RECODE);
    return to_text(e, node, dest, RUNTIME(e, "formic_iconv", operand(e, node, 0)));
}

Code emit_align(Emitter *e, const Typed *node, Code dest) {
    Code unit = operand(e, node, 0), gap = declare(e, C_SIZE, "gap", C_ZERO);
    REQUIRE(e, node, "formic_align", CURSOR(e), unit, ADDRESS(e, gap));
    advance(e, gap);
    return dest;
}

Code emit_end(Emitter *e, const Typed *node, Code dest) {
    Code at = here(e);
    reject_if(e, node->span, at, BINARY(e, at, C_UNEQUAL, e->cursor.end), RUNTIME(e, "formic_not_at_end", CURSOR(e)));
    return dest;
}
