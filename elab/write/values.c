/* Functions that follow from a type alone. Each is sketched once a round, when it is first called. */
#include "elab/write/wire.h"
#include "elab/write/writer.h"

typedef Typed *HelperBody(Writer *w, const Type *type, Typed *const *params);

typedef struct {
    Helper helper;
    const char *name;
    size_t param_count;
    HelperBody *body;
} HelperRow;

static Typed *call_helper(Writer *w, const HelperRow *row, const Type *type, Typed *const *arguments) {
    WritePass *pass = w->pass;
    Instance *sketch = map_get(&pass->helpers[row->helper], type);
    if (!sketch) {
        Writer inner;
        Typed *params[2];
        sketch = sketch_new(pass, w->source, "");
        sketch->name = name_of(pass->names, row->name);
        sketch->type = row->param_count ? base_type(w, BASE_BOOL) : type;
        sketch->kind = row->param_count ? INSTANCE_FN : INSTANCE_FORMAT;
        map_put(pass->arena, &pass->helpers[row->helper], type, sketch);
        writer_open(&inner, pass, w->source, sketch);
        for (size_t i = 0; i < row->param_count; i++)
            params[i] = writer_param(&inner, name_of(pass->names, i ? "b" : "a"), type);
        writer_close(&inner, row->body(&inner, type, params));
    }
    return build_call(&w->b, sketch, arguments);
}

static size_t case_count(const Type *type) {
    return type->kind == TYPE_OPTION ? 2 : type->count;
}

static Typed *match_of(Writer *w, TypedNodes children) {
    return build_node(&w->b, PRIM_MATCH, children.items[1]->type, children.items, children.len);
}

static Typed *arm(Writer *w, Typed *pattern, Typed *body) {
    return NODE(w, PRIM_ARM, body->type, pattern, body);
}

Typed *make_lazy(Writer *w, const Type *type, Typed *value) {
    value = bind_value(w, value);
    Typed *lazy = bind_value(w, zero_of(w, type));
    DO(w, PRIM_SUPPLY, lazy, value);
    return lazy;
}

/* ---- Some value of a type ---- */

/* Whether it has a value that holds none of the types that are `open`. */
static bool is_finite(Arena *arena, const Type *type, Map *open) {
    if (!type || !type->infinite || type->kind == TYPE_SEQ || type->kind == TYPE_OPTION || type->kind == TYPE_LAZY)
        return !type || type->kind != TYPE_NEVER;
    if (map_get(open, type))
        return false;
    map_put(arena, open, type, type);
    bool is_union = type->kind == TYPE_UNION, found = !is_union;
    for (size_t i = 0; i < type->count && found != is_union; i++)
        found = is_finite(arena, type->parts[i].type, open);
    map_put(arena, open, type, NULL);
    return found;
}

static Typed *zero_body(Writer *w, const Type *type, Typed *const *params) {
    (void)params;
    Arena *arena = w->pass->arena;
    if (type->kind != TYPE_UNION) {
        Typed **parts = NEW_ARRAY(arena, Typed *, type->count);
        for (size_t i = 0; i < type->count; i++)
            parts[i] = bind_value(w, zero_of(w, type->parts[i].type));
        return aggregate(w, type, parts);
    }
    Map open = {0};
    map_put(arena, &open, type, type);
    size_t index = 0;
    while (index + 1 < type->count && !is_finite(arena, type->parts[index].type, &open))
        index++;
    const Type *payload = type->parts[index].type;
    return case_value(w, type, index, payload ? bind_value(w, zero_of(w, payload)) : NULL);
}

Typed *zero_of(Writer *w, const Type *type) {
    static const HelperRow row = {HELPER_ZERO, "zero", 0, zero_body};
    switch (type->kind) {
    case TYPE_BASE:
        if (type->base == BASE_CODE_TABLE)
            return NODE(w, PRIM_HUFFMAN, type, empty_sequence(w, bytes_type(w)));
        return type->base == BASE_STR ? message(w, "%s", "") : literal(w, type, 0);
    case TYPE_ENUM: return literal(w, type, 0);
    case TYPE_SEQ: return empty_sequence(w, type);
    case TYPE_OPTION: return case_value(w, type, 0, NULL);
    case TYPE_LAZY: return NODE(w, PRIM_PENDING, type, message(w, "this value is not known while writing"));
    case TYPE_TUPLE:
    case TYPE_RECORD:
    case TYPE_UNION: return type_is_unit(type) ? build_unit(&w->b) : call_helper(w, &row, type, NULL);
    case TYPE_NEVER:
    case TYPE_EXTERN:
    case TYPE_FUNCTION: break;
    }
    return failure(w, type, message(w, "no value of the type %s can be made", type_text(w->pass->arena, type)));
}

/* ---- Comparisons ---- */

typedef Typed *Comparison(Writer *w, Typed *a, Typed *b);

static Typed *compare_cases(Writer *w, Typed *a, Typed *b, Comparison *compare) {
    TypedNodes children = {0};
    VEC_PUSH(w->pass->arena, &children, a);
    for (size_t i = 0; i < case_count(a->type); i++) {
        const Type *payload = case_type(a->type, i);
        Typed *x = payload ? fresh(w, payload) : NULL, *y = payload ? fresh(w, payload) : NULL;
        Typed *inside = payload ? compare(w, x, y) : build_bool(&w->b, true);
        Typed *body = if_matches(w, b, case_pattern(w, a->type, i, y), inside, build_bool(&w->b, false));
        VEC_PUSH(w->pass->arena, &children, arm(w, case_pattern(w, a->type, i, x), body));
    }
    return match_of(w, children);
}

static Typed *compare_items(Writer *w, Typed *a, Typed *b, Comparison *compare) {
    Typed *i = fresh(w, base_type(w, BASE_U64));
    Typed *differs = lambda(w, i, NULL, negation(w, compare(w, item_of(w, a, i), item_of(w, b, i))));
    Typed *found = NODE(w, PRIM_FIND, type_around(w, TYPE_OPTION, i->type), indices(w, length_of(w, a)), differs);
    return operate(w, PRIM_AND, operate(w, PRIM_EQUAL, length_of(w, a), length_of(w, b)),
                   operate(w, PRIM_EQUAL, found, case_value(w, found->type, 0, NULL)));
}

static Typed *compare_floats(Writer *w, Typed *a, Typed *b) {
    const Type *word = base_type(w, BASE_U64);
    Typed *are_nan = operate(w, PRIM_AND, operate(w, PRIM_NOT_EQUAL, a, a), operate(w, PRIM_NOT_EQUAL, b, b));
    return operate(w, PRIM_OR,
                   operate(w, PRIM_EQUAL, NODE(w, PRIM_FLOAT_BITS, word, a), NODE(w, PRIM_FLOAT_BITS, word, b)),
                   are_nan);
}

static Typed *compare_parts(Writer *w, Typed *a, Typed *b, Comparison *compare) {
    const Type *type = a->type;
    Typed *all = build_bool(&w->b, true);
    switch (type->kind) {
    case TYPE_BASE: return type_in(type, SET_FLOAT) ? compare_floats(w, a, b) : all;
    case TYPE_LAZY: return compare(w, NODE(w, PRIM_FORCE, type_item(type), a), NODE(w, PRIM_FORCE, type_item(type), b));
    case TYPE_SEQ: return compare_items(w, a, b, compare);
    case TYPE_OPTION:
    case TYPE_UNION: return compare_cases(w, a, b, compare);
    case TYPE_TUPLE:
    case TYPE_RECORD:
        for (size_t i = 0; i < type->count; i++)
            if (wire_has_part(type, i) &&
                (compare == same || role_in(&w->pass->earlier_roles, type, i).role == ROLE_GIVEN))
                all = operate(w, PRIM_AND, all, compare(w, part_at(w, a, i), part_at(w, b, i)));
        break;
    case TYPE_ENUM:
    case TYPE_NEVER:
    case TYPE_EXTERN:
    case TYPE_FUNCTION: break;
    }
    return all;
}

static Typed *same_body(Writer *w, const Type *type, Typed *const *params) {
    (void)type;
    return compare_parts(w, params[0], params[1], same);
}

static Typed *agree_body(Writer *w, const Type *type, Typed *const *params) {
    (void)type;
    return compare_parts(w, params[0], params[1], agree);
}

static bool is_float(Writer *w, const Type *type) {
    (void)w;
    return type_in(type, SET_FLOAT);
}

Typed *same(Writer *w, Typed *a, Typed *b) {
    static const HelperRow row = {HELPER_SAME, "same", 2, same_body};
    const Type *type = a->type;
    if (a == b || type_is_unit(type))
        return build_bool(&w->b, true);
    if (type->holds & (HOLDS_LAZY | HOLDS_CODE_TABLE | HOLDS_EXTERN) || type_holds(w, type, is_float))
        return call_helper(w, &row, type, (Typed *[]){a, b});
    return operate(w, PRIM_EQUAL, a, b);
}

Typed *agree(Writer *w, Typed *a, Typed *b) {
    static const HelperRow row = {HELPER_AGREE, "agree", 2, agree_body};
    return is_reworked(w, a->type) ? call_helper(w, &row, a->type, (Typed *[]){a, b}) : same(w, a, b);
}

/* ---- The reader of wire.h ---- */

static Typed *read_count(Writer *w) {
    return bind_value(w, build_leaf(&w->b, PRIM_ULEB128, base_type(w, BASE_U64)));
}

static Typed *read_scalar(Writer *w, const Type *type) {
    if (type_in(type, SET_FLOAT))
        return build_leaf(&w->b, type->base == BASE_F32 ? PRIM_F32LE : PRIM_F64LE, type);
    Typed *word = NODE(w, PRIM_UINT, base_type(w, BASE_U64), number(w, wire_size(type)));
    word->byte_order = ORDER_LITTLE;
    return from_word(w, type, bind_value(w, word));
}

static Typed *read_cases(Writer *w, const Type *type) {
    TypedNodes children = {0};
    Typed *index = read_count(w);
    VEC_PUSH(w->pass->arena, &children, index);
    for (size_t i = 0; i < case_count(type); i++) {
        const Type *payload = case_type(type, i);
        Typed *pattern = i + 1 < case_count(type) ? NODE(w, PRIM_IS_EQUAL, index->type, number(w, i))
                                                  : build_leaf(&w->b, PRIM_IS_ANY, index->type);
        Typed *value = case_value(w, type, i, payload ? read_wire(w, payload) : NULL);
        VEC_PUSH(w->pass->arena, &children, arm(w, pattern, value));
    }
    return match_of(w, children);
}

static Typed *wire_body(Writer *w, const Type *type, Typed *const *params) {
    (void)params;
    if (type_is_string(type)) {
        Typed *bytes = NODE(w, PRIM_BYTES, bytes_type(w), read_count(w));
        return type_is_bytes(type) ? bytes : NODE(w, PRIM_UTF8, type, bytes);
    }
    if (type_is_integer(type) || type_in(type, SET_SCALAR))
        return read_scalar(w, type);
    if (type->kind == TYPE_SEQ)
        return NODE(w, PRIM_REPLICATE, type, read_wire(w, type_item(type)), read_count(w));
    if (type->kind == TYPE_LAZY)
        return make_lazy(w, type, read_wire(w, type_item(type)));
    if (type->kind == TYPE_OPTION || type->kind == TYPE_UNION)
        return read_cases(w, type);
    if (type->kind != TYPE_TUPLE && type->kind != TYPE_RECORD)
        return zero_of(w, type);
    Typed **parts = NEW_ARRAY(w->pass->arena, Typed *, type->count);
    for (size_t i = 0; i < type->count; i++)
        parts[i] = bind_value(w, (wire_has_part(type, i) ? read_wire : zero_of)(w, type->parts[i].type));
    return aggregate(w, type, parts);
}

Typed *read_wire(Writer *w, const Type *type) {
    static const HelperRow row = {HELPER_WIRE, "wire", 0, wire_body};
    return call_helper(w, &row, type, NULL);
}

static Typed *word_body(Writer *w, const Type *type, Typed *const *params) {
    (void)type, (void)params;
    return invent_word(w);
}

Typed *draw_word(Writer *w) {
    static const HelperRow row = {HELPER_WORD, "draw", 0, word_body};
    return bind_value(w, call_helper(w, &row, base_type(w, BASE_U64), NULL));
}
