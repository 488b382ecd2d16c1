/* Where values are kept, and the C expressions that name them and their parts. */
#include <string.h>

#include "src/emit/emitter.h"

/* ---- Variables ---- */

Code variable(Emitter *e, const Type *type, const char *name) {
    return declare(e, ctype(e->unit, type), name, ctype_zero(type));
}

static const char *name_for(const Typed *node) {
    if (node->prim == PRIM_CALL)
        return node->as.instance->name;
    if (node->type->kind == TYPE_SEQ)
        return type_is_bytes(node->type) ? "bytes" : "list";
    return type_in(node->type, SET_INTEGER) ? "n" : type_in(node->type, BASE_BIT(BASE_BOOL)) ? "holds" : "value";
}

Code dest_for(Emitter *e, const Typed *node, Code dest) {
    return dest ? dest : variable(e, node->type, name_for(node));
}

Code wanted_dest(Emitter *e, const Typed *node, Code dest) {
    return is_wanted(node) ? dest_for(e, node, dest) : NULL;
}

Code keep(Emitter *e, const Typed *node, Code dest, Code value) {
    dest = wanted_dest(e, node, dest);
    if (dest)
        store(e, dest, value);
    return dest;
}

Code held(Emitter *e, const Type *type, const char *name, Code value) {
    return c_is_simple(value) ? value : declare(e, ctype(e->unit, type), name, value);
}

Code address_of(Emitter *e, const Type *type, Code value) {
    bool is_object = c_is_simple(value) && ctype_is_struct(type);
    return ADDRESS(e, is_object ? value : declare(e, ctype(e->unit, type), "value", value));
}

/* ---- Expressions ---- */

Code integer_like(Emitter *e, const Typed *node, uint64_t value) {
    const char *source = node->span.source ? node->span.source->text + node->span.start : "";
    bool is_hex = strncmp(source, "0x", 2) == 0 && type_in(node->type, SET_INTEGER) && value <= INT32_MAX;
    return is_hex ? HEX(e, value) : static_integer(e->unit, node->type, value);
}

Code as_converted(Code value) {
    return value->kind == C_CAST && value->operands[0]->kind == C_NAME && value->operands[1]->kind == C_NAME
               ? value->operands[1]
               : value;
}

Code cast(Emitter *e, const Type *type, Code value) {
    return CAST(e, ctype(e->unit, type), value);
}

static Code member_for(Emitter *e, const Type *type, Code whole, size_t index) {
    ctype(e->unit, type);
    return MEMBER(e, type->kind == TYPE_UNION ? MEMBER(e, whole, "as") : whole,
                  ctype_of(e->unit, type)->members[index]);
}

Code part_of(Emitter *e, const Type *type, Code whole, size_t index) {
    if (is_void(type->parts[index].type))
        return C_ZERO;
    Code member = member_for(e, type, whole, index);
    return is_boxed(e->unit, type, index) ? DEREFERENCE(e, member) : member;
}

static Code dest_in(Emitter *e, const Typed *node, const Type *type, Code whole, size_t index) {
    const Type *part = type->parts[index].type;
    if (is_void(part))
        return NULL;
    Code member = member_for(e, type, whole, index);
    if (!is_boxed(e->unit, type, index))
        return member;
    here(e);
    Code boxed = ctype(e->unit, part);
    Code box = declare(e, POINTER(e, boxed), "box", RUNTIME(e, "formic_alloc", INTEGER(e, 1), SIZEOF(e, boxed)));
    require(e, node, box);
    store(e, member, box);
    return DEREFERENCE(e, box);
}

Code part_dest(Emitter *e, const Typed *node, Code whole, size_t index) {
    return whole ? dest_in(e, node, node->type, whole, index) : NULL;
}

void store_part(Emitter *e, const Typed *node, const Type *type, Code whole, size_t index, Code part) {
    Code dest = whole ? dest_in(e, node, type, whole, index) : NULL;
    if (dest)
        store(e, dest, part);
}

Code sequence_of(Emitter *e, const Type *type, Code items, Code len) {
    return BINARY(e, ctype(e->unit, type), C_COMPOUND, BRACES(e, items, len));
}

Code items_of(Emitter *e, const Type *type, Code sequence) {
    return MEMBER(e, sequence, ctype_items(type));
}

Code tag_of(Emitter *e, const Type *type, size_t variant) {
    ctype(e->unit, type);
    return NAME(e, ctype_of(e->unit, type)->constants[variant]);
}
