/* How a generator makes choices: it reads them. Once its input has run out every choice is 0, which is always the
 * smallest, so a shorter input makes a smaller file. */
#include <math.h>

#include "elab/write/writer.h"

enum { LARGEST_COUNT = 1 << 14 };

static Typed *next_byte(Writer *w) {
    const Type *word = base_type(w, BASE_U64);
    Typed *has_ended = operate(w, PRIM_EQUAL, build_leaf(&w->b, PRIM_REMAINING, word), number(w, 0));
    return bind_value(w, build_if(&w->b, has_ended, number(w, 0),
                                  cast_to(w, word, build_leaf(&w->b, PRIM_U8, base_type(w, BASE_U8)))));
}

static Typed *next_bytes(Writer *w, size_t count) {
    Typed *word = next_byte(w);
    for (size_t i = 1; i < count; i++)
        word = operate(w, PRIM_BIT_OR, word, operate(w, PRIM_SHIFT_LEFT, next_byte(w), number(w, 8 * i)));
    return word;
}

Typed *draw(Writer *w, uint64_t bound) {
    return bind_value(w, operate(w, PRIM_REMAINDER, next_bytes(w, bound > 256 ? 2 : 1), number(w, bound)));
}

static Typed *below(Writer *w, Typed *choice, uint64_t bound, Typed *then, Typed *otherwise) {
    return build_if(&w->b, operate(w, PRIM_LESS, choice, number(w, bound)), then, otherwise);
}

static Typed *more_bytes(Writer *w, size_t count) {
    Fork fork = {.w = w};
    branch_open(&fork);
    return branch_close_alone(&fork, next_bytes(w, count));
}

/* Small numbers are the likeliest to be valid, and the largest to be mishandled. */
Typed *invent_word(Writer *w) {
    Typed *choice = next_byte(w), *small = operate(w, PRIM_REMAINDER, choice, number(w, 9));
    Typed *large = below(w, choice, 250, more_bytes(w, 8), operate(w, PRIM_SUBTRACT, number(w, UINT64_MAX), small));
    return below(w, choice, 160, small,
                 below(w, choice, 210, more_bytes(w, 1), below(w, choice, 230, more_bytes(w, 2), large)));
}

Typed *draw_count(Writer *w, const Typed *count) {
    if (count && reach_for(w, count, REASON_DERIVED) < RANK_STATED && !is_unknown(w, count)) {
        Typed *fixed = bind_value(w, evaluate(w, count));
        insist(w, operate(w, PRIM_AT_MOST, fixed, number(w, LARGEST_COUNT)), message(w, "this would be too large"));
        return fixed;
    }
    Typed *choice = next_byte(w);
    Typed *few = below(w, choice, 224, operate(w, PRIM_REMAINDER, choice, number(w, 5)),
                       operate(w, PRIM_SUBTRACT, choice, number(w, 224)));
    uint64_t stride = count ? stride_of(count) : 1;
    return bind_value(w, operate(w, PRIM_MULTIPLY, few, number(w, stride > 0 && stride <= 512 ? stride : 1)));
}

Typed *draw_bytes(Writer *w, Typed *count) {
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 .";
    const Type *byte = base_type(w, BASE_U8);
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *value = w->mode.in_text ? item_of(w, build_string(&w->b, bytes_type(w), letters, sizeof letters - 1),
                                             draw(w, sizeof letters - 1))
                                   : cast_to(w, byte, next_byte(w));
    return bind_value(w, for_each(w, fresh(w, count->type), indices(w, count), branch_close_alone(&fork, value)));
}

static Typed *draw_member(Writer *w, const Type *type) {
    const EnumDecl *decl = type->decl;
    Typed **members = NEW_ARRAY(w->pass->arena, Typed *, decl->members.len);
    VEC_EACH (i, decl->members)
        members[i] = literal(w, type, decl->members.items[i].value);
    Typed *all = build_node(&w->b, PRIM_LIST, type_around(w, TYPE_SEQ, type), members, decl->members.len);
    return item_of(w, all, draw(w, decl->members.len));
}

/* Mostly a multiple of a quarter, and otherwise one that tends to be mishandled. */
static Typed *draw_float(Writer *w, const Type *type) {
    static const double odd[] = {NAN, INFINITY, -INFINITY, -0.0};
    Typed *items[COUNT_OF(odd)];
    for (size_t i = 0; i < COUNT_OF(odd); i++) {
        items[i] = literal(w, type, 0);
        items[i]->as.literal.real = odd[i];
    }
    Typed *all = build_node(&w->b, PRIM_LIST, type_around(w, TYPE_SEQ, type), items, COUNT_OF(odd));
    Typed *whole = cast_to(w, type, from_word(w, base_type(w, BASE_I32), draw_word(w))), *choice = next_byte(w);
    return below(w, choice, 232, operate(w, PRIM_DIVIDE, whole, literal(w, type, 4)),
                 item_of(w, all, operate(w, PRIM_REMAINDER, choice, number(w, COUNT_OF(odd)))));
}

Typed *draw_value(Writer *w, const Type *type) {
    if (type->kind == TYPE_ENUM)
        return draw_member(w, type);
    if (type_is_string(type)) {
        Mode mode = w->mode;
        w->mode.in_text |= !type_is_bytes(type);
        Typed *bytes = draw_bytes(
            w, operate(w, PRIM_MULTIPLY, draw_count(w, NULL), operate(w, PRIM_ADD, draw(w, 4), number(w, 1))));
        w->mode = mode;
        return type_is_bytes(type) ? bytes : NODE(w, PRIM_FROM_UTF8, type, bytes);
    }
    if (type_in(type, SET_FLOAT))
        return draw_float(w, type);
    if (type_in(type, BASE_BIT(BASE_BOOL) | BASE_BIT(BASE_CHAR)))
        return from_word(w, type, draw(w, 128));
    return type_in(type, SET_INTEGER) ? from_word(w, type, draw_word(w)) : zero_of(w, type);
}
