/* Values that are known at compile time, as static objects. What a constant shares, its objects share. */
#include <string.h>

#include "src/emit/unit.h"
#include "src/runtime/bits.h"

/* `len` values of one type, as the interpreter holds them. */
typedef struct {
    const Type *type;
    const void *items;
    uint64_t len;
    Code name;
} Array;

static Code write_object(Unit *unit, Code type, Code wanted_name, Code dimension, Code value) {
    Code name = namespace_claim(&unit->names, wanted_name);
    const char *form = type[strlen(type) - 1] == '*' ? "static FORMIC_UNUSED %sconst %s%s = %s;"
                                                     : "static FORMIC_UNUSED const %s %s%s = %s;";
    spell_line(&unit->tables, 0, CODE(unit, form, type, name, dimension, value));
    text_add(&unit->tables, "\n");
    return name;
}

/* A name for one of many nameless objects, which does not depend on the others. */
static Code name_by_content(Unit *unit, Code stem, Code content) {
    return CODE(unit, "%s_%08x", stem, (unsigned)(hash_bytes(content, strlen(content)) & 0xffffffff));
}

static Code numbers(Unit *unit, Packing packing, const void *items, size_t count, const char *last) {
    Text text = {.arena = unit->arena};
    for (size_t i = 0; i < count; i++)
        text_printf(&text, "%s%s", i ? ", " : "{",
                    spell_integer(unit->arena, BASE_U64, packing_load(packing, items, i).as.integer));
    return count ? CODE(unit, "%s%s}", text_string(&text), last) : "{0}";
}

Code static_string(Unit *unit, const void *data, size_t size) {
    if (size <= LONGEST_STRING_LITERAL)
        return spell_string(unit->arena, data, size);
    Code bytes = numbers(unit, PACK_U8, data, size, ", 0");
    Code name = name_by_content(unit, CODE(unit, "%stext", unit->prefix), bytes);
    return CODE(unit, "(const char *)%s", write_object(unit, "uint8_t", name, "[]", bytes));
}

Code static_text(Unit *unit, const char *text) {
    return static_string(unit, text, strlen(text));
}

typedef struct {
    Code rows, name;
} RowTable;

static bool has_rows(const void *item, const void *key) {
    return code_is(((const RowTable *)item)->rows, key);
}

Code static_table(Unit *unit, Code type, Code wanted_name, Code rows) {
    uint64_t hash = hash_bytes(rows, strlen(rows));
    RowTable *table = table_find(&unit->row_tables, hash, has_rows, rows);
    if (table)
        return table->name;
    table = NEW(unit->arena, RowTable);
    bool is_taken = namespace_has(&unit->names, wanted_name);
    *table = (RowTable){
        rows, namespace_claim(&unit->names, is_taken ? name_by_content(unit, wanted_name, rows) : wanted_name)};
    table_add(unit->arena, &unit->row_tables, hash, table);
    text_printf(&unit->tables, "static FORMIC_UNUSED const %s %s[] = {\n%s};\n\n", type, table->name, rows);
    return table->name;
}

Code static_integer(Unit *unit, const Type *type, uint64_t value) {
    if (type->base == BASE_BOOL)
        return value ? "true" : "false";
    for (size_t i = 0; type->kind == TYPE_ENUM && i < type->decl->members.len; i++) {
        if (type->decl->members.items[i].value == value) {
            ctype(unit, type);
            return CODE(unit, "(%s)%s", ctype_of(unit, type)->name, ctype_of(unit, type)->constants[i]);
        }
    }
    return spell_integer(unit->arena, type->base, value);
}

/* ---- Constants. `owner` is the name of the one that is being written. ---- */

static Code initialiser(Unit *unit, const Type *type, Value value, Code owner);

static bool same_array(const void *item, const void *key) {
    const Array *a = item, *b = key;
    return a->type == b->type && a->items == b->items && a->len == b->len;
}

static Code array_of(Unit *unit, Array array, Packing packing, Code owner) {
    uint64_t hash = hash_mix(hash_mix(array.type->id, (uintptr_t)array.items), array.len);
    const Array *known = table_find(&unit->arrays, hash, same_array, &array);
    if (known)
        return known->name;
    Text items = {.arena = unit->arena};
    for (uint64_t i = 0; i < array.len; i++) {
        Code item = initialiser(unit, array.type, packing_load(packing, array.items, i), owner);
        text_printf(&items, "%s%s", i ? ", " : "", item);
    }
    Code value = CODE(unit, "{%s}", array.len ? text_string(&items) : "0"), name = CODE(unit, "%s_items", owner);
    name = namespace_has(&unit->names, name) ? name_by_content(unit, owner, value) : name;
    array.name = write_object(unit, ctype(unit, array.type), name, array.len ? "[]" : "[1]", value);
    table_add(unit->arena, &unit->arrays, hash, memcpy(NEW(unit->arena, Array), &array, sizeof array));
    return array.name;
}

static Code code_table(Unit *unit, const formic_code_table *table, Code owner) {
    size_t count = table->lengths.len;
    Code sorted = numbers(unit, PACK_U16, table->sorted, count, "");
    Code lengths = numbers(unit, PACK_U8, table->lengths.data, count, "");
    sorted = write_object(unit, "uint16_t", CODE(unit, "%s_sorted", owner), "[]", sorted);
    lengths = write_object(unit, "uint8_t", CODE(unit, "%s_lengths", owner), "[]", lengths);
    Code value =
        CODE(unit, "{%s, %s, %s, %s, {%s, %zu}}", numbers(unit, PACK_U32, table->quick, COUNT_OF(table->quick), ""),
             numbers(unit, PACK_U32, table->limit, COUNT_OF(table->limit), ""),
             numbers(unit, PACK_U32, table->bias, COUNT_OF(table->bias), ""), sorted, lengths, count);
    return CODE(unit, "&%s", write_object(unit, "formic_code_table", CODE(unit, "%s_table", owner), "", value));
}

static Code part(Unit *unit, const Type *type, size_t index, const Value *value, Code owner) {
    if (ctype_of(unit, type)->boxed[index])
        return array_of(unit, (Array){type->parts[index].type, value, 1, NULL}, PACK_VALUE, owner);
    return initialiser(unit, type->parts[index].type, *value, owner);
}

static Code parts(Unit *unit, const Type *type, Value value, Code owner) {
    Text text = {.arena = unit->arena};
    for (size_t i = 0; i < type->count; i++)
        text_printf(&text, "%s%s", i ? ", " : "", part(unit, type, i, &value.as.parts[i], owner));
    return CODE(unit, "{%s}", text_string(&text));
}

static Code variant(Unit *unit, const Type *type, Value value, Code owner) {
    const CType *c = ctype_of(unit, type);
    size_t index = (size_t)value.len;
    if (!type->parts[index].type)
        return CODE(unit, "{.tag = %s}", c->constants[index]);
    return CODE(unit, "{%s, {.%s = %s}}", c->constants[index], c->members[index],
                part(unit, type, index, value.as.parts, owner));
}

static Code initialiser(Unit *unit, const Type *type, Value value, Code owner) {
    size_t len = (size_t)value.len;
    if (is_integral(type))
        return static_integer(unit, type, value.as.integer);
    if (type_in(type, SET_FLOAT))
        return spell_real(unit->arena, type->base, value.as.real);
    if (type_in(type, BASE_BIT(BASE_STR)))
        return CODE(unit, "{%s, %zu}", static_string(unit, value.as.data, len), len);
    switch (type->kind) {
    case TYPE_BASE: return code_table(unit, value.as.table, owner);
    case TYPE_TUPLE:
    case TYPE_RECORD: return type->count ? parts(unit, type, value, owner) : "0";
    case TYPE_UNION: return variant(unit, type, value, owner);
    case TYPE_OPTION:
        return len ? CODE(unit, "{true, %s}", part(unit, type, 0, value.as.parts, owner)) : "{.present = false}";
    case TYPE_SEQ: {
        Array items = {type_item(type), value.as.data, len, NULL};
        return CODE(unit, "{%s, %zu}", array_of(unit, items, packing_of(items.type), owner), len);
    }
    default: return ctype_zero(type);
    }
}

Code static_constant(Unit *unit, const Instance *constant, Value value) {
    Code name = map_get(&unit->written, constant);
    if (!name) {
        Code type = ctype(unit, constant->type), wanted = instance_name(unit, constant, true);
        Code initial = initialiser(unit, constant->type, value, wanted);
        spell_comment(&unit->tables, "", constant->doc);
        name = write_object(unit, type, wanted, "", initial);
        map_put(unit->arena, &unit->written, constant, name);
    }
    return name;
}
