/* Values that are known at compile time, as static objects. What a constant shares, its objects share. */
#include <string.h>

#include "src/emit/unit.h"
#include "src/runtime/bits.h"

/* `len` values of one type, side by side. */
typedef struct {
    const Type *type;
    formic_value first;
    uint64_t len;
    Code name;
} Array;

/* In nodes. Objects that are no larger are listed with no empty line after each. */
enum { LARGEST_LISTED = 16 };

static Code write_object(Unit *unit, Code type, const char *wanted_name, const char *dimension, Code value) {
    const char *name = namespace_claim_private(&unit->names, wanted_name);
    print_line(&unit->tables, 0, "static FORMIC_UNUSED %c%s = %c;", DECLARATOR(unit, CONST(unit, type), name),
               dimension, value);
    text_add(&unit->tables, value->size > LARGEST_LISTED ? "\n" : "");
    return NAME(unit, name);
}

Code static_object(Unit *unit, Code type, const char *wanted_name, Code value) {
    return write_object(unit, type, wanted_name, "", value);
}

/* C has no empty arrays. */
static Code write_array(Unit *unit, Code type, const char *wanted_name, Codes items) {
    Code value = items.len ? c_list(unit->arena, C_BRACES, NULL, items) : BRACES(unit, C_ZERO);
    /* One of many nameless arrays gets a name that does not depend on the others. */
    if (namespace_has(&unit->names, wanted_name)) {
        const char *content = code_text(unit->arena, value);
        wanted_name = TEXT(unit, "%s_%08x", wanted_name, (unsigned)(hash_bytes(content, strlen(content)) & 0xffffffff));
    }
    return write_object(unit, type, wanted_name, items.len ? "[]" : "[1]", value);
}

static Codes numbers(Unit *unit, size_t size, const void *items, size_t count) {
    Codes list = {0};
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(unit->arena, &list, INTEGER(unit, formic_word_at((const char *)items + i * size, size)));
    return list;
}

Code static_string(Unit *unit, const void *data, size_t size) {
    if (size <= LONGEST_STRING_LITERAL)
        return c_string(unit->arena, data, size);
    Codes bytes = numbers(unit, sizeof(uint8_t), data, size);
    VEC_PUSH(unit->arena, &bytes, C_ZERO);
    return CAST(unit, C_TEXT_POINTER,
                static_table(unit, NAME(unit, "uint8_t"), TEXT(unit, "%stext", unit->prefix), bytes));
}

Code static_text(Unit *unit, const char *text) {
    return static_string(unit, text, strlen(text));
}

typedef struct {
    const char *content;
    const void *thing;
} StaticEntry;

static bool has_content(const void *item, const void *key) {
    return strcmp(((const StaticEntry *)item)->content, key) == 0;
}

const void *first_with_content(Unit *unit, const char *content, const void *thing) {
    uint64_t hash = hash_bytes(content, strlen(content));
    const StaticEntry *first = table_find(&unit->contents, hash, has_content, content);
    if (!first && thing)
        table_add(unit->arena, &unit->contents, hash,
                  memcpy(NEW(unit->arena, StaticEntry), &(StaticEntry){content, thing}, sizeof *first));
    return first ? first->thing : thing;
}

Code static_table(Unit *unit, Code type, const char *wanted_name, Codes rows) {
    const char *content =
        code_text(unit->arena, BINARY(unit, type, C_COMPOUND, c_list(unit->arena, C_BRACES, NULL, rows)));
    Code name = first_with_content(unit, content, NULL);
    return name ? name : first_with_content(unit, content, write_array(unit, type, wanted_name, rows));
}

Code static_number(Unit *unit, BaseType base, uint64_t value) {
    return c_integer(unit->arena, value, base_in(base, SET_SIGNED) ? NOTATION_SIGNED : NOTATION_UNSIGNED);
}

Code static_integer(Unit *unit, const Type *type, uint64_t value) {
    if (type->base == BASE_BOOL)
        return c_bool(value);
    for (size_t i = 0; type->kind == TYPE_ENUM && i < type->decl->members.len; i++) {
        if (type->decl->members.items[i].value == value) {
            Code name = ctype(unit, type);
            return CAST(unit, name, NAME(unit, ctype_of(unit, type)->constants[i]));
        }
    }
    return static_number(unit, type->base, value);
}

/* ---- Constants. `owner` is the name of the one that is being written. ---- */

static Code initialiser(Unit *unit, const Type *type, formic_value value, const char *owner);

static bool same_array(const void *item, const void *key) {
    const Array *a = item, *b = key;
    return a->type == b->type && a->first.at == b->first.at && a->len == b->len;
}

static Code array_of(Unit *unit, Array array, const char *owner) {
    uint64_t hash = hash_mix(hash_mix(array.type->id, (uintptr_t)array.first.at), array.len);
    const Array *known = table_find(&unit->arrays, hash, same_array, &array);
    if (known)
        return known->name;
    Codes items = {0};
    for (uint64_t i = 0; i < array.len; i++) {
        formic_value value = {array.first.layout, (const char *)array.first.at + i * array.first.layout->size};
        Code item = initialiser(unit, array.type, value, owner);
        VEC_PUSH(unit->arena, &items, item);
    }
    array.name = write_array(unit, ctype(unit, array.type), TEXT(unit, "%s_items", owner), items);
    table_add(unit->arena, &unit->arrays, hash, memcpy(NEW(unit->arena, Array), &array, sizeof array));
    return array.name;
}

/* Its runs are left out, as they are most of its size. */
/* A table of short codes holds the same entries again and again. */
static Codes halved(Unit *unit, const uint32_t *words, size_t count) {
    if (count < 2 || memcmp(words, words + count / 2, count / 2 * sizeof *words) != 0)
        return numbers(unit, sizeof *words, words, count);
    Codes twice = {0};
    VEC_PUSH(unit->arena, &twice, c_list(unit->arena, C_CALL, "FORMIC_TWICE", halved(unit, words, count / 2)));
    return twice;
}

static Code code_table(Unit *unit, const formic_code_table *table, const char *owner) {
    size_t size = FORMIC_CODE_ENTRIES + 2 * formic_code_count(table);
    const uint32_t *all = formic_code_words(table);
    Codes words = numbers(unit, sizeof *all, all, FORMIC_CODE_QUICK);
    Codes quick = halved(unit, all + FORMIC_CODE_QUICK, FORMIC_CODE_LIMITS - FORMIC_CODE_QUICK);
    Codes rest = numbers(unit, sizeof *all, all + FORMIC_CODE_LIMITS, size - FORMIC_CODE_LIMITS);
    words.items[FORMIC_CODE_RUNS] = C_ZERO;
    for (size_t i = 0; i < quick.len + rest.len; i++)
        VEC_PUSH(unit->arena, &words, i < quick.len ? quick.items[i] : rest.items[i - quick.len]);
    Code array = write_array(unit, NAME(unit, "uint32_t"), TEXT(unit, "%s_table", owner), words);
    return CAST(unit, POINTER(unit, CONST(unit, NAME(unit, "formic_code_table"))), array);
}

static Code part(Unit *unit, const Type *type, size_t index, formic_value whole, const char *owner) {
    formic_value value = formic_part_of(whole, index);
    if (is_boxed(unit, type, index))
        return array_of(unit, (Array){type->parts[index].type, value, 1, NULL}, owner);
    return initialiser(unit, type->parts[index].type, value, owner);
}

static Code parts(Unit *unit, const Type *type, formic_value value, const char *owner) {
    Codes list = {0};
    for (size_t i = 0; i < type->count; i++)
        VEC_PUSH(unit->arena, &list, part(unit, type, i, value, owner));
    return c_list(unit->arena, C_BRACES, NULL, list);
}

static Code variant(Unit *unit, const Type *type, formic_value value, const char *owner) {
    const CType *c = ctype_of(unit, type);
    size_t index = formic_tag_of(value);
    Code tag = NAME(unit, c->constants[index]);
    if (!type->parts[index].type)
        return BRACES(unit, DESIGNATED(unit, "tag", tag));
    return BRACES(unit, tag, BRACES(unit, DESIGNATED(unit, c->members[index], part(unit, type, index, value, owner))));
}

static Code initialiser(Unit *unit, const Type *type, formic_value value, const char *owner) {
    formic_bytes items = type->kind == TYPE_SEQ || type_is_string(type) ? formic_items_of(value) : (formic_bytes){0};
    if (is_integral(type))
        return static_integer(unit, type, formic_integer_of(value));
    if (type_in(type, SET_FLOAT))
        return c_real(unit->arena, formic_real_of(value), type->base == BASE_F32);
    if (type_in(type, BASE_BIT(BASE_STR)))
        return BRACES(unit, static_string(unit, items.data, items.len), INTEGER(unit, items.len));
    switch (type->kind) {
    case TYPE_BASE: return code_table(unit, formic_pointer_at(value.at), owner);
    case TYPE_TUPLE:
    case TYPE_RECORD: return type->count ? parts(unit, type, value, owner) : C_ZERO;
    case TYPE_UNION: return variant(unit, type, value, owner);
    case TYPE_OPTION:
        return formic_is_present(value) ? BRACES(unit, C_TRUE, part(unit, type, 0, value, owner))
                                        : BRACES(unit, DESIGNATED(unit, "present", C_FALSE));
    case TYPE_SEQ: {
        Array array = {type_item(type), formic_item_of(value, 0), items.len, NULL};
        return BRACES(unit, array_of(unit, array, owner), INTEGER(unit, items.len));
    }
    default: return ctype_zero(type);
    }
}

Code static_constant(Unit *unit, const Instance *constant, formic_value value) {
    Code name = map_get(&unit->written, constant);
    if (!name) {
        Code type = ctype(unit, constant->type);
        const char *wanted = instance_name(unit, constant, true);
        Code initial = initialiser(unit, constant->type, value, wanted);
        print_comment(&unit->tables, 0, constant->doc);
        name = static_object(unit, type, wanted, initial);
        map_put(unit->arena, &unit->written, constant, name);
    }
    return name;
}
