/* The table of Kaitai's methods, with the Formic text that each becomes. */
#include "elab/ksy/method.h"

#define ROW(kind, ...)                                                                                                 \
    { .receiver = DATA_##kind, __VA_ARGS__ }

const Method KSY_METHODS[] = {
    ROW(INTEGER, "to_s", 0, GIVES_STR, "decimal(_1)"),
    ROW(FLOAT, "to_i", 0, GIVES_SIGNED, "_1 as i64"),
    ROW(BOOL, "to_i", 0, GIVES_COUNT, "_1 as u64", METHOD_PLAIN),
    ROW(ENUM, "to_i", 0, GIVES_NUMBER, NULL, METHOD_PLAIN),

    ROW(STR, "length", 0, GIVES_COUNT, "len(char_starts(to_bytes(_1)))"),
    ROW(STR, "reverse", 0, GIVES_STR, "reverse_text(_1)"),
    ROW(STR, "substring", 2, GIVES_STR, "substring(_1, _2, _3)"),
    ROW(STR, "to_i", 0, GIVES_SIGNED, "parse_int(_1, 10)", METHOD_CALLED),
    ROW(STR, "to_i", 1, GIVES_SIGNED, "parse_int(_1, _2)"),

    ROW(BYTES, "length", 0, GIVES_COUNT, "len(_1)", METHOD_PLAIN),
    ROW(BYTES, "to_s", 1, GIVES_STR, NULL, METHOD_DECODES),

    /* Bytes have these too. */
    ROW(ARRAY, "size", 0, GIVES_COUNT, "len(_1)", METHOD_PLAIN),
    ROW(ARRAY, "first", 0, GIVES_ITEM, "_1[0]"),
    ROW(ARRAY, "last", 0, GIVES_ITEM, "last_of(_1)"),
    ROW(ARRAY, "min", 0, GIVES_ITEM, "best_of(_1, _4)", METHOD_ORDERS),
    ROW(ARRAY, "max", 0, GIVES_ITEM, "best_of(_1, |_a, _b| (_4)(_b, _a))", METHOD_ORDERS),

    ROW(IO, "size", 0, GIVES_COUNT, "len(_1.data)", 0, "wrapping_add(pos, remaining)"),
    ROW(IO, "pos", 0, GIVES_COUNT, "force(_1.position)", METHOD_POSITION, "pos"),
    ROW(IO, "eof", 0, GIVES_BOOL, "is_at_end(_1)", METHOD_POSITION, "remaining == 0"),
    {.name = NULL},
};
