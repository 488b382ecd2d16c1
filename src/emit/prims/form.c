/* Lowers the forms that build values and take them apart, and of checks. */
#include <string.h>

#include "elab/analysis/comparison.h"
#include "src/emit/emitter.h"

Code emit_literal(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    Constant literal = node->as.literal;
    if (is_integral(node->type))
        return integer_like(e, node, literal.integer);
    if (type_in(node->type, SET_FLOAT))
        return c_real(e->arena, literal.real, node->type->base == BASE_F32);
    Code text = static_string(e->unit, literal.data, literal.size);
    return sequence_of(e, node->type, type_is_bytes(node->type) ? CAST(e, C_BYTE_POINTER, text) : text,
                       INTEGER(e, literal.size));
}

Code emit_blank(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    return ctype_is_struct(node->type) ? BINARY(e, ctype(e->unit, node->type), C_COMPOUND, C_ALL_ZEROS) : C_ZERO;
}

Code emit_local(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    return e->locals[node->as.local->slot];
}

Code emit_transparent(Emitter *e, const Typed *node, Code dest) {
    return emit(e, node->children[0], dest);
}

/* ---- Blocks ---- */

static Code unmet_condition(Emitter *e, const Typed *field, Code found) {
    const Type *type = field->as.field.local->type;
    Code condition = excerpt_of(e, field->children[1]);
    if (type_is_string(type))
        return RUNTIME(e, "formic_unmet_bytes", condition, MEMBER(e, found, "data"), MEMBER(e, found, "len"));
    if (!type_is_integer(type))
        return RUNTIME(e, "formic_unmet", condition);
    return RUNTIME(e, TEXT(e, "formic_unmet_%s", base_in(type->base, SET_SIGNED) ? "signed" : "unsigned"), condition,
                   found);
}

/* For a FIELD or a CHECK whose condition shows_both_sides. Returns whether it is wrong, and the call that records so.
 */
static Code compare(Emitter *e, const Typed *checked, Code *record) {
    const Typed *condition = typed_last(checked);
    const Type *type = condition->children[0]->type;
    Code sides[2], text = excerpt_of(e, condition);
    size_t first = side_found(checked, condition);
    for (size_t i = 0; i < 2; i++)
        sides[i] = held(e, type, i == first ? "found" : "expected", operand(e, condition, i));
    Code found = sides[first], expected = sides[!first];
    const char *family = type_in(type, SET_FLOAT) ? "reals" : base_in(type->base, SET_SIGNED) ? "signed" : "unsigned";
    if (type_is_string(type))
        *record = RUNTIME(e, "formic_unequal_bytes", text, MEMBER(e, found, "data"), MEMBER(e, found, "len"),
                          MEMBER(e, expected, "data"), MEMBER(e, expected, "len"));
    else
        *record = RUNTIME(e, TEXT(e, "formic_unequal_%s", family), text, found, expected);
    return NOT(e, are_equal(e, condition, condition->children[1], sides[0], sides[1]));
}

static void emit_field(Emitter *e, const Typed *field, Code dest) {
    const Local *local = field->as.field.local;
    const Typed *format = field->children[0];
    const BlamePath *outer = e->path;
    if (strcmp(local->name, "_") != 0)
        path_enter(e, local->name, NULL);
    Code start = field->count > 1 ? start_mark(e, format) : NULL;
    if (dest)
        emit_into(e, format, dest);
    Code value = e->locals[local->slot] = dest ? dest : emit_named(e, format, local->name);
    if (field->count > 1) {
        Code record = unmet_condition(e, field, value);
        Code wrong = shows_both_sides(field->children[1]) ? compare(e, field, &record) : NOT(e, operand(e, field, 1));
        reject_if(e, field->children[1]->span, start_of(e, format, start), wrong, record);
    }
    e->path = outer;
}

static void emit_spread(Emitter *e, const Typed *block, const Typed *spread, Code record, size_t first_part) {
    const Typed *format = spread->children[0];
    Code value = emit_named(e, format, "fields");
    for (size_t i = 0; value && i < spread->as.locals.len; i++) {
        Code part = e->locals[spread->as.locals.items[i]->slot] = part_of(e, format->type, value, i);
        store_part(e, block, block->type, record, first_part + i, part);
    }
}

/* Whether a block yields this field as it is, so that it may be read straight into the block's place. */
static bool yields_field(const Typed *result, const Typed *field) {
    const Typed *value = result->children[0];
    value = value->prim == PRIM_YIELD ? value->children[0] : value;
    return value->prim == PRIM_LOCAL && value->as.local->slot == field->as.field.local->slot;
}

Code emit_block(Emitter *e, const Typed *node, Code dest) {
    const Typed *result = block_result(node);
    Code record = result ? NULL : wanted_dest(e, node, dest);
    size_t part = 0;
    for (size_t i = 0; i < node->count - (result != NULL); i++) {
        const Typed *item = node->children[i];
        if (item->prim == PRIM_SPREAD) {
            emit_spread(e, node, item, record, part);
            part += item->as.locals.len;
        } else if (item->prim != PRIM_FIELD) {
            emit(e, item, NULL);
        } else if (result) {
            emit_field(e, item, yields_field(result, item) ? dest : NULL);
        } else {
            emit_field(e, item, record && item->as.field.kept ? part_dest(e, node, record, part++) : NULL);
        }
    }
    return result ? emit(e, result->children[0], dest) : record;
}

/* ---- Building values, and taking them apart ---- */

Code emit_tuple(Emitter *e, const Typed *node, Code dest) {
    dest = wanted_dest(e, node, dest);
    for (size_t i = 0; i < node->count; i++)
        emit_into(e, node->children[i], part_dest(e, node, dest, i));
    return dest;
}

Code emit_variant(Emitter *e, const Typed *node, Code dest) {
    dest = wanted_dest(e, node, dest);
    if (dest)
        store(e, MEMBER(e, dest, "tag"), tag_of(e, node->type, node->as.index));
    if (node->count)
        emit_into(e, node->children[0], part_dest(e, node, dest, node->as.index));
    return dest;
}

Code emit_some(Emitter *e, const Typed *node, Code dest) {
    dest = wanted_dest(e, node, dest);
    if (dest)
        store(e, MEMBER(e, dest, "present"), C_TRUE);
    emit_into(e, node->children[0], part_dest(e, node, dest, 0));
    return dest;
}

Code emit_none(Emitter *e, const Typed *node, Code dest) {
    dest = wanted_dest(e, node, dest);
    if (dest)
        store(e, MEMBER(e, dest, "present"), C_FALSE);
    return dest;
}

Code emit_project(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    Code whole = operand(e, node, 0);
    return whole ? part_of(e, node->children[0]->type, whole, node->as.index) : NULL;
}

/* ---- Checks ---- */

static Code refusal(Emitter *e, const Typed *node) {
    return RUNTIME(e, "formic_refuse", operand(e, node, node->count - 1));
}

static void refuse(Emitter *e, const Typed *node) {
    Code record = refusal(e, node);
    reject_if(e, node->span, here(e), C_TRUE, record);
}

Code emit_fail(Emitter *e, const Typed *node, Code dest) {
    dest = wanted_dest(e, node, dest);
    refuse(e, node);
    return dest;
}

Code emit_check(Emitter *e, const Typed *node, Code dest) {
    if (node->count == 1) {
        Code record = RUNTIME(e, "formic_unmet", excerpt_of(e, node->children[0]));
        Code wrong = shows_both_sides(node->children[0]) ? compare(e, node, &record) : NOT(e, operand(e, node, 0));
        reject_if(e, node->span, here(e), wrong, record);
        return dest;
    }
    open_block(e, STATEMENT_IF, NOT(e, operand(e, node, 0)));
    refuse(e, node);
    close_block(e);
    return dest;
}

Code emit_warn(Emitter *e, const Typed *node, Code dest) {
    open_block(e, STATEMENT_IF, NOT(e, operand(e, node, 0)));
    warn(e, node, refusal(e, node));
    close_block(e);
    return dest;
}
