/* Each `advise_` function tries one reading of what the author meant, and returns whether it fits. */
#include "elab/infer/advice.h"

#include <ctype.h>
#include <string.h>

#include "elab/syntax/foreign.h"
#include "elab/syntax/idiom.h"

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
    bool brackets = *after != ')' && *after != ',' && needs_brackets(source);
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
    const char *name = find_word("NULL Null Nil", label) >= 0 ? "None" : snake_case(r->in->arena, label);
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
            const Node *block = meant && r->in->def ? node_around(r->in->def->body, PRIM_BLOCK, field.cause) : NULL;
            if (block && node_is_update(block))
                return diag_suggest(r->diag, field.cause, meant);
            return r->expect.reason != REASON_BRANCH;
        }
    diag_help(r->diag, "they have the same fields, but the order of fields is part of a record's type");
    return true;
}

static bool advise_labels(const Report *r, UType *found, UType *wanted) {
    if (found->kind != UTYPE_UNION || r->expect.reason == REASON_BRANCH)
        return false;
    if (lone_label(found) && (utype_is_bytes(wanted) || utype_in(wanted, BASE_BIT(BASE_STR))) &&
        r->expect.reason != REASON_ARGUMENT)
        return diag_suggest(r->diag, found->parts.items[0].cause,
                            arena_printf(r->in->arena, "\"%s\"", lone_label(found)));
    if (utype_set(wanted) != SET_ENUM)
        return advise_capital(r, found);
    diag_help(r->diag, "a member of an enum is written with the enum's name");
    if (lone_label(found) && span_contains(r->in->at, found->cause))
        diag_fix(r->diag, span_before(found->cause), "%s::", wanted->def->name);
    return true;
}

/* The innermost node of that kind around the error, or NULL. */
static const Node *around(const Report *r, Prim prim) {
    return r->in->def && diags_want_advice(r->in->diags) ? node_around(r->in->def->body, prim, r->in->at) : NULL;
}

static const char *source_of(const Report *r, const Node *node) {
    return span_text(r->in->arena, node->span);
}

/* `b: if c then F where b > 3` */
static bool advise_optional_field(const Report *r, UType *found, UType *wanted) {
    const Node *field = found->kind == UTYPE_OPTION && wanted->kind != UTYPE_OPTION ? around(r, PRIM_FIELD) : NULL;
    const Node *value = field && field->count == 2 ? field->children[0] : NULL,
               *name = value ? around(r, PRIM_LOCAL) : NULL;
    if (!name || name->as.binding != field->as.binding || value->prim != PRIM_IF || value->count != 2 ||
        value->sort != SORT_FORMAT)
        return false;
    diag_help(
        r->diag,
        "`where` tests the whole field, which may be absent; to test it only if it is there, do so inside the `if`");
    diag_fix(r->diag, span_before(value->children[1]->span), "{ %s: ", name->as.binding->name);
    diag_fix(r->diag, span_after(field->children[1]->span), ", yield %s }", name->as.binding->name);
    return true;
}

static void advise_option(const Report *r, UType *wanted) {
    if (r->expect.reason == REASON_BRANCH) {
        diag_help(r->diag, "wrap the other branch in `Some(...)`");
        if (is_at_top(r))
            diag_fix(r->diag, r->expect.origin, "Some(%s)", span_text(r->in->arena, r->expect.origin));
    } else if (r->expect.reason == REASON_PATTERN) {
        diag_help(r->diag, "the value is not an option: match it without `Some` and `None`");
    } else if (r->expect.reason == REASON_CONDITION) {
        diag_help(r->diag, "to test whether it is there, compare it with `None`");
        fix_around(r, "", " != None");
    } else {
        diag_help(r->diag,
                  "it may be absent: say what stands in for it with `unwrap_or`, or `match` on `Some(x)` and `None`");
        if (is_at_top(r) && (utype_set(wanted) & SET_INTEGER) && r->expect.reason == REASON_COUNT)
            diag_fix(r->diag, r->in->at, "unwrap_or(%s, 0)", span_text(r->in->arena, r->in->at));
    }
}

static bool advise_wrappers(const Report *r, UType *found, UType *wanted) {
    if (found->kind == UTYPE_LAZY && wanted->kind != UTYPE_LAZY) {
        diag_help(r->diag, "a lazy value is read with `force`");
        fix_around(r, "force(", ")");
    } else if (found->kind == UTYPE_OPTION && wanted->kind != UTYPE_OPTION) {
        advise_option(r, wanted);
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
        if (r->expect.reason == REASON_ARGUMENT)
            fix_around(r, "utf8(", ")");
    } else if (is_text && utype_in(wanted, BASE_BIT(BASE_U8)) && r->expect.reason != REASON_CONVERSION) {
        const Node *text = around(r, PRIM_LITERAL);
        diag_help(r->diag, "one byte is written `b'a'`; `until(\"text\", u8)` reads up to several");
        if (text && text->as.literal->size == 1 && text->as.literal->data[0] != '\'')
            diag_fix(r->diag, text->span, "b'%s'",
                     span_text(r->in->arena, (Span){text->span.source, text->span.start + 1, text->span.end - 1}));
    } else if (is_text && (utype_set(wanted) & SET_INTEGER)) {
        diag_help(r->diag, "`parse_int(text, 10)` gives the number that a string spells, and `len(text)` its length");
        if (r->expect.reason == REASON_CONVERSION)
            fix_around(r, "parse_int(", ", 10)");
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
        const Node *sum = around(r, PRIM_ADD);
        if (sum)
            diag_fix(r->diag, span_between(sum->children[0]->span, sum->children[1]->span), " ++ ");
    } else if (found->kind == UTYPE_SEQ && r->expect.reason == REASON_CONDITION) {
        diag_help(r->diag, "a sequence is not a condition: compare its length");
        fix_around(r, "len(", ") > 0");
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
        const Node *index = around(r, PRIM_INDEX);
        if (index && index->children[1]->prim == PRIM_LITERAL)
            diag_fix(r->diag, (Span){index->span.source, r->in->at.end, index->span.end}, ".%s",
                     source_of(r, index->children[1]));
    } else if (is_integer && wanted->kind == UTYPE_SEQ && is_argument_of(r, "xs[i]")) {
        const Node *index = around(r, PRIM_INDEX);
        diag_help(r->diag, "bit `i` of a number is `x >> i & 1`");
        if (index && index->count == 2)
            diag_fix(r->diag, index->span, "(%s >> %s & 1)", source_of(r, index->children[0]),
                     source_of(r, index->children[1]));
    } else if (utype_is_bytes(wanted) && is_integer && r->expect.reason == REASON_OPERAND) {
        diag_help(r->diag,
                  "compare bytes with bytes, as in `b\"\\x42\\x4d\"`; or read a number, with a format such as `u16le`");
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

/* Converts the operands and not their result, so that no quotient is rounded and no difference fails. */
static void convert_operands(const Report *r, const Node *node, const char *type) {
    Prim prim = node->prim;
    if (prim == PRIM_ADD || prim == PRIM_SUBTRACT || prim == PRIM_MULTIPLY || prim == PRIM_DIVIDE) {
        convert_operands(r, node->children[0], type);
        convert_operands(r, node->children[1], type);
    } else if (prim != PRIM_LITERAL) {
        bool is_bare =
            node_is_arithmetic(node) && node->count == 2 && node->span.start == node->children[0]->span.start;
        diag_fix(r->diag, node->span, is_bare ? "(%s) as %s" : "%s as %s", source_of(r, node), type);
    }
}

void advise_fractions(const Report *r, Span fraction, const char *type) {
    enum { LONGEST_CONVERTED = 1000 };
    static const Prim operators[] = {PRIM_ADD,  PRIM_SUBTRACT, PRIM_MULTIPLY, PRIM_DIVIDE,
                                     PRIM_LESS, PRIM_AT_MOST,  PRIM_GREATER,  PRIM_AT_LEAST};
    diag_help(r->diag, "to compute with fractions, convert the integer with `as %s`", type);
    for (size_t i = 0; i < COUNT_OF(operators) && r->in->def && diags_want_advice(r->in->diags); i++) {
        const Node *node = node_around(r->in->def->body, operators[i], fraction);
        for (size_t side = 0; node && node->span.end - node->span.start < LONGEST_CONVERTED && side < 2; side++)
            if (span_equal(node->children[side]->span, fraction))
                convert_operands(r, node->children[!side], type);
    }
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
    const Node *match =
        reason == REASON_PATTERN && from == SET_ENUM && r->c->path.len == 0 ? around(r, PRIM_MATCH) : NULL;
    if (match) {
        diag_help(r->diag, "convert the number to the enum with `as`, here or where it is read");
        diag_fix(r->diag, span_after(match->children[0]->span), " as %s", found->def->name);
    } else if (reason == REASON_OPERAND && found->kind == UTYPE_BASE && utype_in(found, SET_FLOAT) &&
               utype_in(wanted, SET_INTEGER)) {
        advise_fractions(r, r->in->at, base_name(found->base));
    } else if (is_argument_of(r, "-") && utype_in(found, SET_UNSIGNED) && !(to & SET_UNSIGNED) &&
               reason == REASON_ARGUMENT) {
        diag_help(r->diag, "an unsigned number has no negation: convert it first");
        fix_around(r, "(",
                   arena_printf(r->in->arena, " as %s)", base_name(base_smallest(base_max(found->base), true))));
    } else if (utype_find(r->found)->kind == UTYPE_FUNCTION) {
        diag_help(r->diag, "pass a lambda that calls it, and converts with `as`");
    } else if (reason == REASON_ARGUMENT && utype_find(r->expect.type)->kind == UTYPE_VAR && !is_at_top(r)) {
        diag_help(r->diag, "inside `%s` that part must be `%s`: convert it there with `as`, and any number will do",
                  r->expect.name, base_name(base));
    } else if (!is_at_top(r) && reason != REASON_PATTERN) {
        diag_help(r->diag, "numbers are not converted inside other values: use `as` where the `%s` is made",
                  utype_text(r->in, are_peers && found->kind == UTYPE_BASE && !(to & ~base_narrower(found->base))
                                        ? wanted
                                        : found));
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

static void fix_member(const Report *r, const Def *def) {
    const Node *literal = around(r, PRIM_LITERAL);
    for (size_t i = 0; literal && def->module == r->in->module && i < def->enum_decl->members.len; i++)
        if (def->enum_decl->members.items[i].value == literal_bits(literal->as.literal))
            diag_fix(r->diag, literal->span, "%s::%s", def->name, def->enum_decl->members.items[i].name);
}

/* Rust's `flags & !mask` */
static bool advise_complement(const Report *r, UType *found, UType *wanted) {
    (void)found, (void)wanted;
    const Node *masked = around(r, PRIM_BIT_AND), *mask = masked ? masked->children[1] : NULL;
    if (!mask || mask->prim != PRIM_INVERT || mask->span.source->text[mask->span.start] != '!' ||
        !(span_equal(r->in->at, mask->span) || span_equal(r->in->at, mask->children[0]->span)))
        return false;
    UType *type = infer_typing(r->in, mask->children[0]->uvar)->type;
    if (!type || !(utype_set(utype_find(type)) & SET_INTEGER))
        return false;
    diag_help(r->diag, "`!` negates a condition; the bits of a number are flipped with `~`");
    diag_fix(r->diag, (Span){mask->span.source, mask->span.start, mask->span.start + 1}, "~");
    return true;
}

static bool advise_numbers(const Report *r, UType *found, UType *wanted) {
    BaseSet from = utype_set(found), to = utype_set(wanted);
    if (from == SET_ANY || to == SET_ANY)
        return false;
    if ((from & SET_INTEGER) && to == BASE_BIT(BASE_BOOL) && is_argument_of(r, "!")) {
        diag_help(r->diag, "to test for zero, write `x == 0`; to flip every bit, `~x`");
        const Node *test = around(r, PRIM_INVERT);
        if (test && test->span.start + 1 == r->in->at.start)
            diag_fix(r->diag, test->span, "%s == 0", span_text(r->in->arena, r->in->at));
    } else if ((from & SET_INTEGER) && to == BASE_BIT(BASE_BOOL) &&
               (r->expect.reason == REASON_OPERAND || r->expect.reason == REASON_PATTERN) && around(r, PRIM_LITERAL)) {
        diag_help(r->diag, "a `bool` is `true` or `false`");
        diag_fix(r->diag, r->in->at, around(r, PRIM_LITERAL)->as.literal->magnitude ? "true" : "false");
    } else if ((from & SET_INTEGER) && to == BASE_BIT(BASE_BOOL)) {
        diag_help(r->diag, "a number is not a condition: compare it");
        fix_around(r, "", " != 0");
    } else if (from == BASE_BIT(BASE_BOOL) && (is_argument_of(r, "&") || is_argument_of(r, "|"))) {
        const Node *both = around(r, is_argument_of(r, "&") ? PRIM_BIT_AND : PRIM_BIT_OR);
        diag_help(r->diag, "conditions are joined with `&&` and `||`");
        if (both)
            diag_fix(r->diag, span_between(both->children[0]->span, both->children[1]->span), " %s%s ", r->expect.name,
                     r->expect.name);
    } else if (from == BASE_BIT(BASE_BOOL) && (to & SET_INTEGER) && r->expect.reason == REASON_OPERAND &&
               wanted->kind == UTYPE_VAR) {
        diag_help(r->diag, "a `bool` is `true` or `false`; `as u8` makes a number of it");
    } else if ((from & SET_NUMBER) && to == SET_ENUM) {
        diag_help(r->diag, "name a member, as in `%s::%s`, or convert with `as %s`", wanted->def->name,
                  wanted->def->enum_decl->members.items[0].name, wanted->def->name);
        fix_member(r, wanted->def);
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

/* A label for a branch: the name of the format that it reads, or else a word for its type. */
static const char *label_for(const Report *r, const Node *branch, UType *type) {
    const Node *callee = branch->prim == PRIM_CALL ? branch->children[0] : branch;
    if (callee->prim == PRIM_DEF)
        return camel_case(r->in->arena, callee->as.def->name);
    if (type->kind == UTYPE_RECORD)
        return camel_case(r->in->arena, type->parts.items[0].key.label);
    return utype_in(type, BASE_BIT(BASE_STR)) ? "Text"
           : utype_is_bytes(type)             ? "Bytes"
           : type->kind == UTYPE_SEQ          ? "Items"
           : utype_set(type) & SET_NUMBER     ? "Number"
                                              : "Other";
}

static void label_branch(const Report *r, const Node *branch, Map *taken) {
    UType *type = utype_find(infer_typing(r->in, branch->uvar)->type);
    if (type->kind == UTYPE_EMPTY || type->kind == UTYPE_UNION)
        return;
    Names *names = r->in->rules->context->names;
    bool is_unit = (branch->prim == PRIM_TUPLE || branch->prim == PRIM_BLOCK) && branch->count == 0;
    Name stem = name_of(names, is_unit ? "Empty" : label_for(r, branch, type)), label = stem;
    for (int n = 2; map_get(taken, label); n++)
        label = name_of(names, arena_printf(r->in->arena, "%s%d", stem, n));
    map_put(r->in->arena, taken, label, label);
    diag_fix(r->diag, is_unit ? branch->span : span_before(branch->span), is_unit ? "%s" : "%s(", label);
    if (!is_unit)
        diag_fix(r->diag, span_after(branch->span), ")");
}

/* The innermost choice that has the error in one branch and its origin in another, or NULL. */
static const Node *choice_at(const Report *r) {
    static const Prim choices[] = {PRIM_IF, PRIM_MATCH, PRIM_CHOICE, PRIM_FIRST, PRIM_RECOVER};
    Span a = r->in->at, b = r->expect.origin;
    const Node *innermost = NULL;
    for (size_t i = 0; i < COUNT_OF(choices) && diags_want_advice(r->in->diags); i++) {
        const Node *node =
            node_around(r->in->def->body, choices[i], a.start < b.start ? span_join(a, b) : span_join(b, a));
        if (node && (!innermost || span_contains(innermost->span, node->span)))
            innermost = node;
    }
    return innermost;
}

static bool advise_branches(const Report *r, UType *found, UType *wanted) {
    enum { MOST_LABELLED = 64 };
    (void)found, (void)wanted;
    if (r->expect.reason != REASON_BRANCH)
        return false;
    const Node *choice = choice_at(r), *last = choice ? node_last(choice) : NULL;
    if (r->c->path.len && utype_find(r->found)->kind == UTYPE_UNION) {
        diag_help(r->diag, "one label has one payload: give this branch a label of its own");
    } else if (choice && choice->prim == PRIM_IF && last->count == 0 &&
               (last->prim == PRIM_TUPLE || last->prim == PRIM_BLOCK)) {
        diag_help(r->diag, "for a value that may be absent, use an `if` with no `else`");
        diag_fix(r->diag, span_join(span_after(choice->children[1]->span), last->span), "%s", "");
    } else {
        diag_help(r->diag, "branches of different types need a label each, as in `Small(u8)` and `Text(ascii(rest))`");
        Map taken = {0};
        for (size_t i = choice && (choice->prim == PRIM_IF || choice->prim == PRIM_MATCH);
             choice && choice->count <= MOST_LABELLED && i < choice->count; i++)
            label_branch(r, choice->prim == PRIM_MATCH ? node_last(choice->children[i]) : choice->children[i], &taken);
    }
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
        advise_polymorphism, advise_optional_field, advise_records, advise_labels,   advise_wrappers, advise_text,
        advise_sequences,    advise_complement,     advise_numbers, advise_branches, advise_primitive};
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
        diag_help(r->diag, "a field whose name starts with `_` is not kept in the record: name it `%s`", label + 1);
        if (record->cause.source == proj.cause.source && diags_want_advice(r->in->diags)) {
            fix_rename(r->in->rules->context, r->diag, record->cause, (Rename){label, label + 1});
            if (r->diag->fix.len)
                diag_fix(r->diag, proj.cause, "%s", label + 1);
        }
    } else if (proj.cause.source != r->diag->span.source) {
        /* A definition of another file asks for the field, so it is the record that must change. */
        Name given = closest_label(r, record, label);
        diag_help(r->diag, "give the record a field `%s`", label);
        VEC_EACH (i, record->parts)
            if (record->parts.items[i].key.label == given &&
                record->parts.items[i].cause.source == r->diag->span.source)
                diag_fix(r->diag, record->parts.items[i].cause, "%s", label);
    } else if (holder) {
        diag_help(r->diag, "`%s` is inside the field `%s`", label, holder);
        diag_fix(r->diag, proj.cause, "%s.%s", holder, label);
    } else {
        diag_suggest(r->diag, proj.cause, closest_label(r, record, label));
    }
}

/* What other languages write as `xs.length` or `n.to_i`. Each `%s` is the value. */
static bool advise_property(const Report *r, UType *type, Proj proj) {
    enum { TEXT = BASE_BIT(BASE_STR) };
    static const struct {
        BaseSet of;
        const char *names, *ours;
    } properties[] = {
        {SET_SEQUENCE | TEXT, "len length size count", "len(%s)"},
        {SET_SEQUENCE, "first", "%s[0]"},
        {SET_SEQUENCE, "last", "%s[len(%s) - 1]"},
        {SET_SEQUENCE, "reverse", "reverse(%s)"},
        {SET_SEQUENCE, "sum", "sum(%s)"},
        {SET_SEQUENCE, "max", "fold(%s, %s[0], max)"},
        {SET_SEQUENCE, "min", "fold(%s, %s[0], min)"},
        {TEXT, "to_i", "parse_int(%s, 10)"},
        {SET_SCALAR, "to_i value", "(%s as u64)"},
        {SET_INTEGER, "to_s", "digits(%s, 10)"},
    };
    Span at = r->in->at;
    if (!span_contains(at, proj.cause) || at.end != proj.cause.end || at.start == proj.cause.start ||
        type->kind == UTYPE_VAR)
        return false;
    const char *value = span_text(r->in->arena, (Span){at.source, at.start, proj.cause.start - 1});
    if (!proj.key.label && type->kind == UTYPE_SEQ)
        return diag_suggest(r->diag, at, arena_printf(r->in->arena, "%s[%zu]", value, proj.key.index));
    for (size_t i = 0; proj.key.label && i < COUNT_OF(properties); i++)
        if ((utype_set(type) & properties[i].of) && find_word(properties[i].names, proj.key.label) >= 0)
            return diag_suggest(r->diag, at, arena_printf(r->in->arena, properties[i].ours, value, value));
    return false;
}

void advise_field(const Report *r, UType *type, Proj proj) {
    Name label = proj.key.label;
    if (label && type->kind == UTYPE_RECORD)
        advise_record_field(r, type, proj);
    else if (advise_property(r, type, proj))
        return;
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
