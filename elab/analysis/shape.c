/* Maps the values of each type to keys, so as to reduce patterns to shapes, and back, so as to print those. */
#include "elab/analysis/shape.h"

#include <inttypes.h>
#include <string.h>

#define SIGN_BIT ((uint64_t)1 << 63)

enum { FIRST_SURROGATE = 0xd800, LAST_SURROGATE = 0xdfff, LAST_CHAR = 0x10ffff };
/* Constants that are built from one another can be exponentially large. */
enum { DEEPEST_CONSTANT = 4 };

static const Shape UNKNOWN = {.kind = SHAPE_UNKNOWN};

/* Flipping the sign bit puts signed integers in unsigned order, and back. */
static uint64_t integer_key(const Type *type, uint64_t value) {
    return base_in(type->base, SET_SIGNED) ? value ^ SIGN_BIT : value;
}

static uint64_t real_key(double real) {
    uint64_t bits = 0;
    if (real != 0)
        memcpy(&bits, &real, sizeof bits);
    return bits & SIGN_BIT ? ~bits : bits | SIGN_BIT;
}

static Shape with_key(Arena *arena, const Type *type, uint64_t key, size_t count) {
    return (Shape){SHAPE_KEYS, type, key, key, count, count ? NEW_ARRAY(arena, Shape, count) : NULL};
}

static Shape shape_of_literal(Names *strings, const Type *type, Constant literal) {
    if (type_is_bytes(type)) {
        Shape shape = with_key(strings->arena, type, literal.size, literal.size);
        for (size_t i = 0; i < literal.size; i++)
            shape.parts[i] = with_key(strings->arena, type_item(type), literal.data[i], 0);
        return shape;
    }
    uint64_t key = integer_key(type, literal.integer);
    if (type_in(type, SET_FLOAT))
        key = real_key(literal.real);
    if (type_in(type, BASE_BIT(BASE_STR))) {
        Text spelled = {.arena = strings->arena}; /* in hex, as a name cannot hold a NUL */
        for (size_t i = 0; i < literal.size; i++)
            text_printf(&spelled, "%02x", literal.data[i]);
        key = (uintptr_t)name_of(strings, text_string(&spelled));
    }
    return with_key(strings->arena, type, key, 0);
}

/* A constant that is written out as a value is as good as the pattern that looks the same. */
static Shape reduce(Names *strings, const Typed *node, unsigned depth) {
    uint64_t key = 0;
    if (node->facts->known)
        return with_key(strings->arena, node->type, integer_key(node->type, node->facts->value), 0);
    switch (node->prim) {
    case PRIM_IS_ANY:
    case PRIM_IS_BOUND: return (Shape){.kind = SHAPE_ANY};
    case PRIM_LITERAL: return shape_of_literal(strings, node->type, node->as.literal);
    case PRIM_IS_EQUAL: return reduce(strings, node->children[0], depth);
    case PRIM_CALL:
        if (node->as.instance->kind != INSTANCE_CONST || !node->as.instance->body || depth == DEEPEST_CONSTANT)
            return UNKNOWN;
        return reduce(strings, node->as.instance->body, depth + 1);
    case PRIM_IS_BETWEEN: {
        Shape range = reduce(strings, node->children[0], depth);
        range.high = reduce(strings, node->children[1], depth).high;
        return range;
    }
    case PRIM_IS_VARIANT:
    case PRIM_VARIANT: key = node->as.index; break;
    case PRIM_IS_LIST:
    case PRIM_LIST:
    case PRIM_IS_SOME:
    case PRIM_SOME: key = node->count; break;
    case PRIM_IS_NONE:
    case PRIM_NONE:
    case PRIM_IS_TUPLE:
    case PRIM_TUPLE:
    case PRIM_IS_EITHER: break;
    default: return UNKNOWN;
    }
    Shape shape = with_key(strings->arena, node->type, key, node->count);
    shape.kind = node->prim == PRIM_IS_EITHER ? SHAPE_EITHER : SHAPE_KEYS;
    for (size_t i = 0; i < node->count; i++)
        shape.parts[i] = reduce(strings, node->children[i], depth);
    return shape;
}

Shape shape_of(Names *strings, const TypedPattern *pattern) {
    return reduce(strings, pattern, 0);
}

bool shape_is_open(const Type *type) {
    return type->kind == TYPE_ENUM || type->kind == TYPE_SEQ || type_in(type, SET_FLOAT | BASE_BIT(BASE_STR));
}

static bool narrow(Keys *keys, uint64_t low, uint64_t high) {
    Keys both = {keys->low > low ? keys->low : low, keys->high < high ? keys->high : high};
    if (both.low <= both.high)
        *keys = both;
    return both.low <= both.high;
}

static bool first_variant(const Type *type, Keys *keys) {
    for (uint64_t i = keys->low; i <= keys->high && i < type->count; i++)
        if (!type->parts[i].type || type->parts[i].type->kind != TYPE_NEVER)
            return narrow(keys, i, i);
    return false;
}

static bool first_member(const Type *type, Keys *keys) {
    Keys first = *keys;
    bool found = false;
    VEC_EACH (i, type->decl->members) {
        uint64_t key = integer_key(type, type->decl->members.items[i].value);
        if (first.low <= key && key <= first.high) {
            first.high = key;
            found = true;
        }
    }
    return found && narrow(keys, first.high, first.high);
}

bool shape_first_run(const Type *type, Keys *keys) {
    if (type->kind == TYPE_UNION)
        return first_variant(type, keys);
    if (type->kind == TYPE_ENUM)
        return first_member(type, keys);
    if (type->kind == TYPE_TUPLE)
        return narrow(keys, 0, 0);
    if (type->kind == TYPE_OPTION || type_in(type, BASE_BIT(BASE_BOOL)))
        return narrow(keys, 0, 0) || narrow(keys, 1, 1);
    if (type_in(type, BASE_BIT(BASE_CHAR)))
        return narrow(keys, 0, FIRST_SURROGATE - 1) || narrow(keys, LAST_SURROGATE + 1, LAST_CHAR);
    return type_in(type, SET_INTEGER) &&
           narrow(keys, integer_key(type, (uint64_t)base_min(type->base)), integer_key(type, base_max(type->base)));
}

Shape shape_with_keys(Arena *arena, const Type *type, Keys keys) {
    bool has_part =
        type->kind == TYPE_UNION ? type->parts[keys.low].type != NULL : type->kind == TYPE_OPTION && keys.low;
    Shape shape = with_key(arena, type, keys.low, has_part);
    shape.high = keys.high;
    return shape;
}

static void print_scalar(Text *text, const Type *type, uint64_t key) {
    uint64_t value = integer_key(type, key);
    if (type->kind == TYPE_ENUM) {
        size_t i = 0;
        while (type->decl->members.items[i].value != value)
            i++;
        text_printf(text, "%s::%s", type->decl->name, type->decl->members.items[i].name);
    } else if (type->base == BASE_BOOL) {
        text_add(text, value ? "true" : "false");
    } else if (type->base == BASE_CHAR && value >= ' ' && value <= '~' && value != '\'' && value != '\\') {
        text_printf(text, "'%c'", (int)value);
    } else if (type->base == BASE_CHAR) {
        text_printf(text, "'\\u{%" PRIx64 "}'", value);
    } else if (base_in(type->base, SET_SIGNED)) {
        text_printf(text, "%" PRId64, (int64_t)value);
    } else {
        text_printf(text, "%" PRIu64, value);
    }
}

static void print_parts(Text *text, const Shape *shape, const char *open, const char *between, const char *close) {
    text_add(text, open);
    for (size_t i = 0; i < shape->count; i++) {
        text_add(text, i ? between : "");
        shape_print(text, &shape->parts[i]);
    }
    text_add(text, close);
}

static void print_labelled(Text *text, const char *label, const Shape *shape) {
    text_add(text, label);
    if (!shape->count)
        return;
    const Shape *payload = shape->parts;
    bool spreads = shape->type->kind == TYPE_UNION && payload->kind == SHAPE_KEYS &&
                   payload->type->kind == TYPE_TUPLE && payload->count > 1;
    print_parts(text, spreads ? payload : shape, "(", ", ", ")");
}

void shape_print(Text *text, const Shape *shape) {
    const Type *type = shape->type;
    if (shape->kind == SHAPE_EITHER) {
        print_parts(text, shape, "", " | ", "");
    } else if (shape->kind != SHAPE_KEYS || type_in(type, SET_FLOAT | BASE_BIT(BASE_STR))) {
        text_add(text, "_");
    } else if (type->kind == TYPE_TUPLE) {
        print_parts(text, shape, "(", ", ", shape->count == 1 ? ",)" : ")");
    } else if (type->kind == TYPE_SEQ) {
        print_parts(text, shape, "[", ", ", "]");
    } else if (type->kind == TYPE_UNION) {
        print_labelled(text, type->parts[shape->low].name, shape);
    } else if (type->kind == TYPE_OPTION) {
        print_labelled(text, shape->low ? "Some" : "None", shape);
    } else {
        print_scalar(text, type, shape->low);
        if (shape->high != shape->low) {
            text_add(text, "..=");
            print_scalar(text, type, shape->high);
        }
    }
}
