/* Where values are kept, and the C expressions that name them and their parts. */
#include <string.h>

#include "src/emit/emitter.h"

/* ---- Variables ---- */

Code variable(Emitter *e, const Type *type, const char *name) {
    return body_declare(&e->body, ctype(e->unit, type), name, ctype_zero(type));
}

static const char *name_for(const Typed *node) {
    if (node->prim == PRIM_CALL)
        return node->as.instance->name;
    if (node->type->kind == TYPE_SEQ)
        return type_is_bytes(node->type) ? "bytes" : "list";
    return type_in(node->type, SET_INTEGER) ? "n" : type_in(node->type, BASE_BIT(BASE_BOOL)) ? "holds" : "value";
}

Code place_for(Emitter *e, const Typed *node, Code place) {
    return place ? place : variable(e, node->type, name_for(node));
}

Code wanted_place(Emitter *e, const Typed *node, Code place) {
    return is_wanted(e, node) ? place_for(e, node, place) : NULL;
}

Code keep(Emitter *e, const Typed *node, Code place, Code value) {
    place = wanted_place(e, node, place);
    if (place)
        store(e, place, value);
    return place;
}

Code held(Emitter *e, const Type *type, const char *name, Code value) {
    return code_is_simple(value) ? value : body_declare(&e->body, ctype(e->unit, type), name, value);
}

Code address_of(Emitter *e, const Type *type, Code value) {
    bool is_object = code_is_simple(value) && *ctype_zero(type) == '{';
    return code_address(e->arena, is_object ? value : body_declare(&e->body, ctype(e->unit, type), "value", value));
}

/* ---- Expressions ---- */

Code integer_like(Emitter *e, const Typed *node, uint64_t value) {
    const char *source = node->span.source ? node->span.source->text + node->span.start : "";
    bool is_hex = strncmp(source, "0x", 2) == 0 && type_in(node->type, SET_INTEGER) && value <= INT32_MAX;
    return is_hex ? CODE(e, "0x%02x", (unsigned)value) : static_integer(e->unit, node->type, value);
}

Code member(Emitter *e, Code object, const char *name) {
    return code_member(e->arena, object, name);
}

Code bare(Emitter *e, Code code) {
    return code_bare(e->arena, code);
}

Code cast(Emitter *e, const Type *type, Code value) {
    Code prefix = CODE(e, "(%s)", ctype(e->unit, type));
    return string_starts_with(value, prefix) ? value : CODE(e, "%s%s", prefix, value);
}

static Code slot_of(Emitter *e, const Type *type, Code whole, size_t index) {
    ctype(e->unit, type);
    return member(e, type->kind == TYPE_UNION ? member(e, whole, "as") : whole,
                  ctype_of(e->unit, type)->members[index]);
}

Code part_of(Emitter *e, const Type *type, Code whole, size_t index) {
    if (is_void(type->parts[index].type))
        return "0";
    Code slot = slot_of(e, type, whole, index);
    return ctype_of(e->unit, type)->boxed[index] ? CODE(e, "*%s", slot) : slot;
}

static Code place_in(Emitter *e, const Typed *node, const Type *type, Code whole, size_t index) {
    const Type *part = type->parts[index].type;
    if (is_void(part))
        return NULL;
    Code slot = slot_of(e, type, whole, index);
    if (!ctype_of(e->unit, type)->boxed[index])
        return slot;
    here(e);
    Code spelt = ctype(e->unit, part);
    Code box =
        body_declare(&e->body, CODE(e, "%s *", spelt), "box", CODE(e, "formic_alloc(ctx, 1, sizeof(%s))", spelt));
    require(e, node, "%s", box);
    store(e, slot, box);
    return CODE(e, "*%s", box);
}

Code part_place(Emitter *e, const Typed *node, Code whole, size_t index) {
    return whole ? place_in(e, node, node->type, whole, index) : NULL;
}

void store_part(Emitter *e, const Typed *node, const Type *type, Code whole, size_t index, Code part) {
    Code place = whole ? place_in(e, node, type, whole, index) : NULL;
    if (place)
        store(e, place, part);
}

Code sequence_of(Emitter *e, const Type *type, Code items, Code len) {
    return CODE(e, "(%s){%s, %s}", ctype(e->unit, type), bare(e, items), bare(e, len));
}

Code items_of(Emitter *e, const Type *type, Code sequence) {
    return member(e, sequence, ctype_items(type));
}

Code tag_of(Emitter *e, const Type *type, size_t variant) {
    ctype(e->unit, type);
    return ctype_of(e->unit, type)->constants[variant];
}
