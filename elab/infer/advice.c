/* Each `advise_` function tries one reading of what the author meant, and returns whether it fits. */
#include "elab/infer/advice.h"

#include <ctype.h>
#include <string.h>

static bool is_argument_of(const Report *r, const char *name) {
    return r->expect.reason != REASON_LAMBDA && r->expect.name && strcmp(r->expect.name, name) == 0;
}

/* Whether the conflict is between the two types themselves, so that an edit around the term can mend it. */
static bool is_at_top(const Report *r) {
    return r->c->path.len == 0 && r->expect.reason != REASON_PATTERN;
}

static bool needs_brackets(const char *source) {
    size_t depth = 0;
    for (const char *c = source; *c; c++) {
        depth += strchr("([{", *c) != NULL;
        depth -= strchr(")]}", *c) != NULL;
        if (depth == 0 && strchr(" \n+-*/%&|^<>", *c) && c > source)
            return true;
    }
    return false;
}

static void fix_around(const Report *r, const char *before, const char *after) {
    const char *source = span_text(r->in->arena, r->in->at);
    bool brackets = *after != ')' && needs_brackets(source);
    if (is_at_top(r))
        diag_fix(r->diag, r->in->at, brackets ? "%s(%s)%s" : "%s%s%s", before, source, after);
}

static void fix_before(const Report *r, const char *text) {
    diag_fix(r->diag, span_before(r->in->at), "%s", text);
}

/* The label of a union that is no more than that, or NULL. */
static Name lone_label(const UType *type) {
    bool is_lone = type->kind == UTYPE_UNION && type->parts.len == 1 && !utype_at(type, 0) && !type->written;
    return is_lone ? type->parts.items[0].key.label : NULL;
}

/* A capital has made a label of what was meant as a name. */
static bool advise_capital(const Report *r, const UType *type) {
    Name label = lone_label(type);
    if (!label)
        return false;
    char *name = arena_copy(r->in->arena, label, strlen(label));
    for (char *c = name; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    diag_help(r->diag, "with a capital, `%s` is the label of a variant; did you mean `%s`?", label, name);
    diag_fix(r->diag, type->parts.items[0].cause, "%s", name);
    return true;
}

static bool advise_polymorphism(const Report *r, UType *found, UType *wanted) {
    const Binding *callee = r->expect.callee;
    if (found->kind == UTYPE_RIGID || wanted->kind == UTYPE_RIGID) {
        diag_help(r->diag, "this must work for every type `%s`, so it can assume nothing of it",
                  (found->kind == UTYPE_RIGID ? found : wanted)->name);
        return true;
    }
    bool both_are_numbers = (utype_set(found) & SET_NUMBER) && (utype_set(wanted) & SET_NUMBER);
    if (!callee || both_are_numbers || is_written(r->expect.type) || utype_find(callee->type)->level == LEVEL_GENERIC)
        return false;
    if (callee->kind == BINDING_PARAM)
        diag_help(r->diag,
                  "a parameter has one type in all its uses, unless it is declared as `%s: forall A. fn(A) -> ...`",
                  callee->name);
    else if (utype_unwrap(callee->type)->is_copy || !span_contains(utype_unwrap(callee->type)->cause, wanted->cause))
        diag_help(r->diag, "`%s` has one type in all its uses; a lambda or a `fn` would be generic", callee->name);
    return r->diag->help != NULL;
}

static bool advise_records(const Report *r, UType *found, UType *wanted) {
    if (found->kind != UTYPE_RECORD || wanted->kind != UTYPE_RECORD)
        return false;
    UType *sides[] = {found, wanted};
    for (size_t side = 0; side < 2; side++)
        VEC_EACH (i, sides[side]->parts) {
            UPart field = sides[side]->parts.items[i];
            if (utype_part(r->in->arena, sides[!side], field.key))
                continue;
            diag_note(r->diag, field.cause, "only one of them has the field `%s`", field.key.label);
            const char *meant = side == 0 ? closest_label(r, wanted, field.key.label) : NULL;
            if (meant && !utype_part(r->in->arena, found, (Key){.label = meant}))
                return diag_suggest(r->diag, field.cause, meant);
            return r->expect.reason != REASON_BRANCH;
        }
    diag_help(r->diag, "they have the same fields, but the order of fields is part of a record's type");
    return true;
}

static bool advise_labels(const Report *r, UType *found, UType *wanted) {
    if (found->kind != UTYPE_UNION || r->expect.reason == REASON_BRANCH)
        return false;
    if (utype_set(wanted) != SET_ENUM)
        return advise_capital(r, found);
    diag_help(r->diag, "a member of an enum is written with the enum's name");
    if (lone_label(found) && span_contains(r->in->at, found->cause))
        diag_fix(r->diag, span_before(found->cause), "%s::", wanted->def->name);
    return true;
}

static bool advise_wrappers(const Report *r, UType *found, UType *wanted) {
    if (found->kind == UTYPE_LAZY && wanted->kind != UTYPE_LAZY) {
        diag_help(r->diag, "a lazy value is read with `force`");
        fix_around(r, "force(", ")");
    } else if (found->kind == UTYPE_OPTION && wanted->kind != UTYPE_OPTION) {
        diag_help(r->diag, r->expect.reason == REASON_BRANCH ? "wrap the other branch in `Some(...)`"
                           : r->expect.reason == REASON_PATTERN
                               ? "the value is not an option: match it without `Some` and `None`"
                               : "it may be absent: use `unwrap_or(x, default)`, or `match` on `Some(x)` and `None`");
    } else if (wanted->kind == UTYPE_OPTION && found->kind != UTYPE_OPTION) {
        diag_help(r->diag, r->expect.reason == REASON_PATTERN ? "an option is matched by `Some(pattern)` and `None`"
                                                              : "a value becomes an option in `Some(...)`");
        fix_around(r, "Some(", ")");
    } else if (found->kind == UTYPE_FUNCTION && wanted->kind != UTYPE_FUNCTION) {
        diag_help(r->diag, "it is a function: call it with its arguments");
    } else if (wanted->kind == UTYPE_FUNCTION && found->kind != UTYPE_FUNCTION && r->expect.reason == REASON_ARGUMENT) {
        bool is_test = wanted->parts.len == 2 && utype_in(utype_last(wanted), BASE_BIT(BASE_BOOL));
        diag_help(r->diag, found->kind == UTYPE_SEQ ? "the sequence comes first, and the function last"
                                                    : "a function is written as a lambda, such as `|x| x == 0`");
        if (is_test && (utype_set(found) & utype_set(utype_at(wanted, 0))) && !utype_in(found, BASE_BIT(BASE_BOOL)))
            fix_around(r, "|x| x == ", "");
    } else {
        return false;
    }
    return true;
}

static bool advise_text(const Report *r, UType *found, UType *wanted) {
    bool is_text = utype_in(found, BASE_BIT(BASE_STR));
    if (r->expect.reason == REASON_BRANCH && found->kind != UTYPE_SEQ && wanted->kind != UTYPE_SEQ)
        return false;
    if (is_text && (is_argument_of(r, "+") || (is_argument_of(r, "++") && !utype_is_bytes(wanted)))) {
        diag_help(r->diag, "strings are joined as bytes: `from_utf8(to_bytes(a) ++ to_bytes(b))`");
    } else if (is_text && wanted->kind == UTYPE_SEQ) {
        diag_help(r->diag, "`to_bytes(text)` gives the bytes of a string, and `from_utf8(bytes)` the reverse");
        fix_around(r, "to_bytes(", ")");
    } else if (utype_in(wanted, BASE_BIT(BASE_STR)) && utype_is_bytes(found)) {
        diag_help(r->diag, "read bytes as text with `ascii(F)` or `utf8(F)`, or convert them with `from_utf8(bytes)`");
    } else if (is_text && utype_in(wanted, BASE_BIT(BASE_U8))) {
        diag_help(r->diag, "one byte is written `b'a'`");
    } else if (is_text && (utype_set(wanted) & SET_INTEGER)) {
        diag_help(r->diag, "`parse_int(text, 10)` gives the number that a string spells, and `len(text)` its length");
    } else if (utype_in(found, BASE_BIT(BASE_CHAR)) && (utype_set(wanted) & (SET_SEQUENCE | BASE_BIT(BASE_STR)))) {
        diag_help(r->diag, "single quotes make a char; text and bytes go in double quotes");
    } else {
        return false;
    }
    return true;
}

static bool advise_sequences(const Report *r, UType *found, UType *wanted) {
    bool is_integer = utype_set(found) & SET_INTEGER;
    if (r->expect.reason == REASON_BRANCH)
        return false;
    if (found->kind == UTYPE_SEQ && is_argument_of(r, "+")) {
        diag_help(r->diag, "sequences are joined with `++`");
    } else if (found->kind == UTYPE_SEQ && (utype_set(wanted) & SET_INTEGER)) {
        diag_help(r->diag, "`len(xs)` is the length of a sequence; a number is read with a format such as `u32be`");
    } else if (r->expect.reason == REASON_SEQUENCE && is_integer) {
        diag_help(r->diag, "to count, go through a range");
        fix_around(r, "0..", "");
    } else if (wanted->kind == UTYPE_SEQ && is_argument_of(r, "++")) {
        diag_help(r->diag, "`++` joins two sequences: put one element in brackets");
        fix_around(r, "[", "]");
    } else if (found->kind == UTYPE_TUPLE && wanted->kind == UTYPE_SEQ && is_argument_of(r, "xs[i]")) {
        diag_help(r->diag, "the parts of a tuple are `.0`, `.1` and so on");
    } else if (utype_is_bytes(wanted) && is_integer && r->expect.reason == REASON_ARGUMENT) {
        diag_help(r->diag, "it takes bytes, such as those that `bytes(n)` reads, and not their number");
        if (isdigit((unsigned char)r->in->at.source->text[r->in->at.start]) && found->kind == UTYPE_BASE)
            fix_around(r, "bytes(", ")");
    } else {
        return false;
    }
    return true;
}

/* The narrowest integer type that holds all the values of both, or NULL. */
static const char *holding_both(BaseSet a, BaseSet b) {
    for (BaseType base = BASE_U8; base <= BASE_I64; base++)
        if (!((a | b) & ~base_narrower(base)))
            return base_name(base);
    return NULL;
}

static void advise_conversion(const Report *r, UType *found, UType *wanted) {
    BaseSet from = utype_set(found), to = utype_set(wanted);
    BaseType base = wanted->kind == UTYPE_BASE ? wanted->base : to & SET_UNSIGNED ? BASE_U64 : BASE_I64;
    if (wanted->elem)
        elem_default(wanted->elem, &base);
    if (!base_in(base, to))
        base = to & BASE_BIT(BASE_U8) ? BASE_U8 : BASE_F64;
    Reason reason = r->expect.reason;
    bool are_peers = (reason == REASON_OPERAND || reason == REASON_BRANCH || reason == REASON_ELEMENT) &&
                     utype_in(found, SET_INTEGER) && utype_in(wanted, SET_INTEGER);
    const char *both = are_peers && holding_both(from, to) ? holding_both(from, to) : "i64";
    if (utype_find(r->found)->kind == UTYPE_FUNCTION) {
        diag_help(r->diag, "pass a lambda that calls it, and converts with `as`");
    } else if (reason == REASON_ARGUMENT && utype_find(r->expect.type)->kind == UTYPE_VAR && !is_at_top(r)) {
        diag_help(r->diag, "inside `%s` that part must be `%s`: convert it there with `as`, and any number will do",
                  r->expect.name, base_name(base));
    } else if (!is_at_top(r) && reason != REASON_PATTERN) {
        diag_help(r->diag, "numbers are not converted inside other values: use `as` where the `%s` is made",
                  utype_text(r->in, found));
    } else if (are_peers && reason == REASON_ELEMENT) {
        diag_help(r->diag, "elements have one type; state it to have each widened, as in `([a, b] : [%s])`", both);
    } else if (are_peers) {
        diag_help(r->diag, "neither type holds all the values of the other: convert one with `as %s`", both);
        fix_around(r, "", arena_printf(r->in->arena, " as %s", both));
    } else {
        diag_help(r->diag, "convert it with `as`, which fails the decode if the value does not fit");
        fix_around(r, "", arena_printf(r->in->arena, " as %s", base_name(base)));
    }
}

static bool advise_numbers(const Report *r, UType *found, UType *wanted) {
    BaseSet from = utype_set(found), to = utype_set(wanted);
    if (from == SET_ANY || to == SET_ANY)
        return false;
    if ((from & SET_INTEGER) && to == BASE_BIT(BASE_BOOL) && is_argument_of(r, "!")) {
        diag_help(r->diag, "to test for zero, write `x == 0`; to flip every bit, `~x`");
    } else if ((from & SET_INTEGER) && to == BASE_BIT(BASE_BOOL)) {
        diag_help(r->diag, "a number is not a condition: compare it");
        fix_around(r, "", " != 0");
    } else if (from == BASE_BIT(BASE_BOOL) && (is_argument_of(r, "&") || is_argument_of(r, "|"))) {
        diag_help(r->diag, "conditions are joined with `&&` and `||`");
    } else if ((from & SET_NUMBER) && to == SET_ENUM) {
        diag_help(r->diag, "name a member, as in `%s::%s`, or convert with `as %s`", wanted->def->name,
                  wanted->def->enum_decl->members.items[0].name, wanted->def->name);
    } else if (from == BASE_BIT(BASE_CHAR) && (to & BASE_BIT(BASE_U8)) &&
               r->in->at.source->text[r->in->at.start] == '\'') {
        diag_help(r->diag, "single quotes make a char; a byte has `b` before them");
        fix_before(r, "b");
    } else if ((from & SET_SCALAR) && (to & SET_NUMBER)) {
        advise_conversion(r, found, wanted);
    } else {
        return false;
    }
    return true;
}

static bool advise_branches(const Report *r, UType *found, UType *wanted) {
    bool has_unit =
        (found->kind == UTYPE_TUPLE && !found->parts.len) || (wanted->kind == UTYPE_TUPLE && !wanted->parts.len);
    if (r->expect.reason != REASON_BRANCH)
        return false;
    if (r->c->path.len && utype_find(r->found)->kind == UTYPE_UNION)
        diag_help(r->diag, "one label has one payload: give this branch a label of its own");
    else if (has_unit && is_at_top(r))
        diag_help(r->diag, "for a value that may be absent, use `Some(...)` and `None`, or an `if` with no `else`");
    else
        diag_help(r->diag, "branches of different types need a label each, as in `Small(u8)` and `Text(ascii(rest))`");
    return true;
}

static bool advise_primitive(const Report *r, UType *found, UType *wanted) {
    (void)found, (void)wanted;
    if (r->expect.reason != REASON_LAMBDA || !r->expect.doc)
        return false;
    diag_help(r->diag, "this is what `%s` does: %c%s", r->expect.name, tolower((unsigned char)r->expect.doc[0]),
              r->expect.doc + 1);
    return true;
}

void advise_mismatch(const Report *r) {
    static bool (*const readings[])(const Report *, UType *, UType *) = {
        advise_polymorphism, advise_records, advise_labels,   advise_wrappers, advise_text,
        advise_sequences,    advise_numbers, advise_branches, advise_primitive};
    UType *found = utype_find(r->c->found), *wanted = utype_find(r->c->wanted);
    for (size_t i = 0; i < COUNT_OF(readings); i++)
        if (readings[i](r, found, wanted))
            return;
}

const char *closest_label(const Report *r, UType *type, Name label) {
    Suggestion suggestion = {.wanted = label};
    for (size_t i = 0; diags_want_advice(r->in->diags) && i < type->parts.len; i++)
        if (type->parts.items[i].key.label)
            suggestion_offer(&suggestion, type->parts.items[i].key.label);
    return suggestion.best;
}

/* The field of a record that holds a record with this label, or NULL. */
static Name holder_of(const Report *r, UType *record, Key key) {
    for (size_t i = 0; diags_want_advice(r->in->diags) && i < record->parts.len; i++) {
        UType *part = utype_find(utype_at(record, i));
        if (part->kind == UTYPE_RECORD && utype_part(r->in->arena, part, key))
            return record->parts.items[i].key.label;
    }
    return NULL;
}

static void advise_record_field(const Report *r, UType *record, Proj proj) {
    Name label = proj.key.label, holder = holder_of(r, record, proj.key);
    if (label[0] == '_') {
        diag_help(r->diag, "a field whose name starts with `_` is not kept in the record");
    } else if (holder) {
        diag_help(r->diag, "`%s` is inside the field `%s`", label, holder);
        diag_fix(r->diag, proj.cause, "%s.%s", holder, label);
    } else {
        diag_suggest(r->diag, proj.cause, closest_label(r, record, label));
    }
}

static void advise_length(const Report *r, Proj proj) {
    Span at = r->in->at, value = {at.source, at.start, proj.cause.start - 1};
    diag_help(r->diag, "its length is `len(x)`");
    if (span_contains(at, proj.cause) && at.end == proj.cause.end && at.start < proj.cause.start)
        diag_fix(r->diag, at, "len(%s)", span_text(r->in->arena, value));
}

void advise_field(const Report *r, UType *type, Proj proj) {
    Name label = proj.key.label;
    if (label && type->kind == UTYPE_RECORD)
        advise_record_field(r, type, proj);
    else if (label && (utype_set(type) & (SET_SEQUENCE | BASE_BIT(BASE_STR))) &&
             (!strncmp(label, "len", 3) || !strcmp(label, "size") || !strcmp(label, "count")))
        advise_length(r, proj);
    else if (type->kind == UTYPE_SEQ)
        diag_help(r->diag, "it is a sequence: take an element first, as in `xs[0]`");
    else if (type->kind == UTYPE_OPTION)
        diag_help(r->diag, "it may be absent: `match` on `Some(x)` and `None` first");
    else if (type->kind == UTYPE_UNION && !advise_capital(r, type))
        diag_help(r->diag, "it is a union: `match` on its variants first");
    else if (type->kind == UTYPE_LAZY)
        diag_help(r->diag, "it is lazy: read it first, with `force(x)`");
    else if (type->kind == UTYPE_TUPLE && type->parts.len > 0)
        diag_help(r->diag, "its positions are `.0` to `.%zu`", type->parts.len - 1);
    else if (type->kind == UTYPE_TUPLE)
        diag_help(r->diag, "a block keeps only the fields that have names, and not those that start with `_`");
    else if (type->kind == UTYPE_RIGID)
        diag_help(r->diag, "this must work for every type `%s`, so it can assume nothing of it", type->name);
}
