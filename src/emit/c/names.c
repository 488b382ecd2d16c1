/* Makes identifiers, and keeps them apart. */
#include "src/emit/c/names.h"

#include <string.h>

enum { MOST_TRIES = 16 };

static bool same_name(const void *item, const void *key) {
    return strcmp(item, key) == 0;
}

bool namespace_has(const CNamespace *names, const char *name) {
    return table_find(&names->table, hash_bytes(name, strlen(name)), same_name, name) != NULL;
}

const char *namespace_claim(CNamespace *names, const char *name) {
    const char *wanted = name;
    for (int tries = 0; is_reserved(name) || namespace_has(names, name); tries++)
        name = tries == MOST_TRIES ? arena_printf(names->arena, "%s_%zu", wanted, names->table.len)
                                   : arena_printf(names->arena, "%s_", name);
    table_add(names->arena, &names->table, hash_bytes(name, strlen(name)), (void *)name);
    return name;
}

const char *namespace_claim_private(CNamespace *names, const char *name) {
    const char *wanted = name;
    for (size_t number = 2; is_reserved(name) || namespace_has(names, name); number++)
        name = arena_printf(names->arena, "%s_%zu", wanted, number < MOST_TRIES ? number : names->table.len + number);
    return namespace_claim(names, name);
}

static bool is_upper(char c) {
    return c >= 'A' && c <= 'Z';
}

static bool is_lower(char c) {
    return c >= 'a' && c <= 'z';
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool is_identifier_char(char c) {
    return is_lower(c) || is_upper(c) || is_digit(c) || c == '_';
}

const char *c_identifier(Arena *arena, const char *name) {
    char *copy = (char *)arena_printf(arena, "%s%s", !*name || is_digit(*name) ? "_" : "", name);
    for (char *c = copy; *c; c++)
        *c = is_identifier_char(*c) ? *c : '_';
    return copy;
}

const char *c_lower(Arena *arena, const char *name) {
    char *spelt = arena_alloc(arena, 2 * strlen(name) + 1), *next = spelt;
    for (const char *c = name; *c; c++) {
        if (is_upper(*c) && c > name && is_lower(c[-1]))
            *next++ = '_';
        *next++ = is_upper(*c) ? (char)(*c - 'A' + 'a') : is_identifier_char(*c) ? *c : '_';
    }
    return spelt;
}

const char *c_upper(Arena *arena, const char *name) {
    char *spelt = (char *)c_lower(arena, name);
    for (char *c = spelt; *c; c++)
        *c = is_lower(*c) ? (char)(*c - 'a' + 'A') : *c;
    return spelt;
}
