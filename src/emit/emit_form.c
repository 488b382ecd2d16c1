/* The meanings of the forms that build values and take them apart, and of checks. */
#include "src/emit/emitter.h"

Code emit_literal(Emitter *e, const Typed *node, Code place) {
    (void)place;
    Constant literal = node->as.literal;
    if (is_integral(node->type))
        return static_integer(e->unit, node->type, literal.integer);
    if (type_in(node->type, SET_FLOAT))
        return spell_real(e->arena, node->type->base, literal.real);
    Code text = static_string(e->unit, literal.data, literal.size);
    return sequence_of(e, node->type, type_is_bytes(node->type) ? CODE(e, "(const uint8_t *)%s", text) : text,
                       CODE(e, "%zu", literal.size));
}

Code emit_local(Emitter *e, const Typed *node, Code place) {
    (void)place;
    return e->locals[node->as.local->slot];
}

Code emit_transparent(Emitter *e, const Typed *node, Code place) {
    return emit(e, node->children[0], place);
}

/* ---- Blocks ---- */

static Code unmet_condition(Emitter *e, const Typed *field, Code found) {
    const Type *type = field->as.field.local->type;
    Code condition = excerpt_of(e, field->children[1]);
    if (type_is_string(type))
        return CODE(e, "formic_unmet_bytes(ctx, %s, %s, %s)", condition, member(e, found, "data"),
                    member(e, found, "len"));
    if (!type_is_integer(type))
        return CODE(e, "formic_unmet(ctx, %s)", condition);
    return CODE(e, "formic_unmet_%s(ctx, %s, %s)", base_in(type->base, SET_SIGNED) ? "signed" : "unsigned", condition,
                found);
}

static void emit_field(Emitter *e, const Typed *field, Code place) {
    const Local *local = field->as.field.local;
    const Typed *format = field->children[0];
    const Path *outer = e->path;
    if (!code_is(local->name, "_"))
        path_enter(e, local->name, NULL);
    Code start = field->count > 1 ? start_mark(e, format) : NULL;
    if (place)
        emit_into(e, format, place);
    Code value = e->locals[local->slot] = place ? place : emit_named(e, format, local->name);
    if (field->count > 1) {
        Code wrong = code_not(e->arena, operand(e, field, 1));
        reject_if(e, field->children[1]->span, start_of(e, format, start), wrong, unmet_condition(e, field, value));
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

Code emit_block(Emitter *e, const Typed *node, Code place) {
    const Typed *result = block_result(node);
    Code record = result ? NULL : wanted_place(e, node, place);
    size_t part = 0;
    for (size_t i = 0; i < node->count - (result != NULL); i++) {
        const Typed *item = node->children[i];
        if (item->prim == PRIM_SPREAD) {
            emit_spread(e, node, item, record, part);
            part += item->as.locals.len;
        } else if (item->prim != PRIM_FIELD) {
            emit(e, item, NULL);
        } else if (result) {
            emit_field(e, item, yields_field(result, item) ? place : NULL);
        } else {
            emit_field(e, item, record && item->as.field.kept ? part_place(e, node, record, part++) : NULL);
        }
    }
    return result ? emit(e, result->children[0], place) : record;
}

/* ---- Building values, and taking them apart ---- */

Code emit_tuple(Emitter *e, const Typed *node, Code place) {
    place = wanted_place(e, node, place);
    for (size_t i = 0; i < node->count; i++)
        emit_into(e, node->children[i], part_place(e, node, place, i));
    return place;
}

Code emit_variant(Emitter *e, const Typed *node, Code place) {
    place = wanted_place(e, node, place);
    if (place)
        store(e, member(e, place, "tag"), tag_of(e, node->type, node->as.index));
    if (node->count)
        emit_into(e, node->children[0], part_place(e, node, place, node->as.index));
    return place;
}

Code emit_some(Emitter *e, const Typed *node, Code place) {
    place = wanted_place(e, node, place);
    if (place)
        store(e, member(e, place, "present"), "true");
    emit_into(e, node->children[0], part_place(e, node, place, 0));
    return place;
}

Code emit_none(Emitter *e, const Typed *node, Code place) {
    place = wanted_place(e, node, place);
    if (place)
        store(e, member(e, place, "present"), "false");
    return place;
}

Code emit_project(Emitter *e, const Typed *node, Code place) {
    (void)place;
    Code whole = operand(e, node, 0);
    return whole ? part_of(e, node->children[0]->type, whole, node->as.index) : NULL;
}

/* ---- Checks ---- */

static Code refusal(Emitter *e, const Typed *node) {
    return CODE(e, "formic_refuse(ctx, %s)", operand(e, node, node->count - 1));
}

static void refuse(Emitter *e, const Typed *node) {
    Code record = refusal(e, node);
    reject_if(e, node->span, here(e), "true", record);
}

Code emit_fail(Emitter *e, const Typed *node, Code place) {
    place = wanted_place(e, node, place);
    refuse(e, node);
    return place;
}

Code emit_check(Emitter *e, const Typed *node, Code place) {
    Code wrong = code_not(e->arena, operand(e, node, 0));
    if (node->count == 1) {
        reject_if(e, node->span, here(e), wrong, CODE(e, "formic_unmet(ctx, %s)", excerpt_of(e, node->children[0])));
        return place;
    }
    open_block(e, STATEMENT_IF, wrong);
    refuse(e, node);
    close_block(e);
    return place;
}

Code emit_warn(Emitter *e, const Typed *node, Code place) {
    open_block(e, STATEMENT_IF, code_not(e->arena, operand(e, node, 0)));
    statement(e, "%s;", refusal(e, node));
    statement(e, "formic_blame(ctx, %s, %s, NULL);", here(e), place_of(e, node->span));
    demote(e, node);
    close_block(e);
    return place;
}
