/* `lookalike`: text that means one thing here, and another in the languages that people come from. */
#include <ctype.h>
#include <string.h>

#include "elab/lint/linter.h"
#include "elab/syntax/foreign.h"

static bool is_bare_operator(const Node *node) {
    return node_is_arithmetic(node) && node->count == 2 && !is_parenthesised(node);
}

/* The operand that stands next to an operator in the text: with `side` 0 the one that a term starts with. */
static const Node *edge_operand(const Node *node, size_t side) {
    while (is_bare_operator(node) && node->prim != PRIM_BIT_XOR)
        node = node->children[side];
    return node;
}

/* `2 ^ n` and `x ^ 2` */
static void lint_power(const Linter *l, const Node *node) {
    const Node *base = edge_operand(node->children[0], 1), *exponent = edge_operand(node->children[1], 0);
    bool is_square = decimal_value(exponent) == 2 && base->prim != PRIM_LITERAL && base->prim != PRIM_BIT_XOR;
    if (decimal_value(base) != 2 && decimal_value(base) != 10 && !is_square)
        return;
    Span power = span_join(base->span, exponent->span);
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, power, "`^` is exclusive or, not a power");
    const char *a = lint_text(l, base), *b = lint_text(l, exponent);
    const char *meant = is_square                  ? arena_printf(l->arena, "%s * %s", a, a)
                        : decimal_value(base) == 2 ? arena_printf(l->arena, "1 << %s", b)
                                                   : arena_printf(l->arena, "fold(0..%s, 1u64, |p, _| p * 10)", b);
    diag_help(diag, "the power is `%s`; for exclusive or, write the number in hexadecimal", meant);
    diag_fix(diag, power, base == node->children[0] && exponent == node->children[1] ? "%s" : "(%s)", meant);
}

/* `low + high << 8`, as Go would have it */
static void lint_shifted_sum(const Linter *l, const Node *node) {
    const Node *sum = node->children[0];
    int64_t by = decimal_value(node->children[1]);
    if (sum->prim != PRIM_ADD || is_parenthesised(sum) || by <= 0 || by % 8 != 0)
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, node->span,
                              "`+` binds more tightly than `<<`, so this shifts the whole sum");
    diag_help(diag, "put parentheses around the shift, or else around the sum");
    diag_fix(diag, span_before(sum->children[1]->span), "(");
    diag_fix(diag, span_after(node->children[1]->span), ")");
}

/* `high << 8 + low` */
static void lint_shift(const Linter *l, const Node *node) {
    const Node *sum = node->children[1];
    lint_shifted_sum(l, node);
    if (sum->prim != PRIM_ADD || is_parenthesised(sum))
        return;
    const Node *by = edge_operand(sum, 0);
    if (decimal_value(by) < 4)
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, node->span,
                              "`+` binds more tightly than `<<`, so this shifts by `%s`", lint_excerpt(l, sum));
    diag_help(diag, "put parentheses around the shift, or else around the sum");
    diag_fix(diag, span_before(node->children[0]->span), "(");
    diag_fix(diag, span_after(by->span), ")");
}

/* `flags & 0xf0 >> 4` and `flags & 0x0f + 1` */
static void lint_mask(const Linter *l, const Node *node) {
    const Node *shift = node->children[1];
    if ((shift->prim != PRIM_SHIFT_RIGHT && shift->prim != PRIM_ADD && shift->prim != PRIM_MULTIPLY) ||
        is_parenthesised(shift) || shift->children[0]->prim != PRIM_LITERAL || shift->children[1]->prim != PRIM_LITERAL)
        return;
    Diag *diag =
        diag_warning(l->diags, DIAG_LOOKALIKE, node->span, "`%s` binds more tightly than `&`, so this changes the mask",
                     prim_row(shift->prim)->name);
    diag_help(diag, "put parentheses around the `&`, or else around the mask");
    diag_fix(diag, span_before(node->children[0]->span), "(");
    diag_fix(diag, span_after(shift->children[0]->span), ")");
}

static bool is_size(const Node *node) {
    return node->prim == PRIM_POS || node->prim == PRIM_LEN ||
           (node->prim == PRIM_LOCAL && node->as.binding->kind == BINDING_FIELD && names_count(node->as.binding->name));
}

/* `-n % 4` and `(4 - n) % 4`, which are never negative in Python or Kaitai Struct. */
static void lint_padding(const Linter *l, const Node *node) {
    const Node *left = node->children[0];
    int64_t modulus = decimal_value(node->children[1]);
    bool is_negated =
        left->prim == PRIM_NEGATE ||
        (left->prim == PRIM_SUBTRACT && decimal_value(left->children[0]) == modulus && is_size(left->children[1]));
    if (modulus < 2 || !is_negated || node_last(left)->count > 1 ||
        !utype_in(lint_type(l, node_last(left)), SET_UNSIGNED))
        return;
    const char *m = lint_text(l, node->children[1]);
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, node->span,
                              "`%%` keeps the sign of its left side, which may be negative here");
    diag_help(diag, "take the remainder first");
    diag_fix(diag, left->span, "(%s - %s %% %s)", m, lint_text(l, node_last(left)), m);
}

/* `skip(4 - size % 4)` */
static void lint_alignment(const Linter *l, const Ancestry *at) {
    const Node *size = at->node->children[0];
    bool pads = at->node->prim == PRIM_SKIP ||
                (parent_prim(at) == PRIM_FIELD && has_word(at->up->node->as.binding->name, "pad padding"));
    if (!pads || size->prim != PRIM_SUBTRACT || size->children[1]->prim != PRIM_REMAINDER)
        return;
    const Node *over = size->children[1];
    int64_t unit = decimal_value(over->children[1]);
    if (unit < 2 || decimal_value(size->children[0]) != unit || !is_size(over->children[0]))
        return;
    for (size_t steps = 0; at && steps < NEARBY; at = at->up, steps++)
        if (at->node->prim == PRIM_IF || at->node->prim == PRIM_MATCH) /* it may have ruled the multiples out */
            return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, size->span,
                              "if `%s` is a multiple of %s already, this is a whole unit more",
                              lint_excerpt(l, over->children[0]), lint_text(l, over->children[1]));
    diag_help(diag, "take the remainder again; if this amount is meant, compute it in a field first");
    diag_fix(diag, size->span, "(%s) %% %s", lint_text(l, size), lint_text(l, over->children[1]));
}

/* `raw / 255 * 100` */
static void lint_scale(const Linter *l, const Node *node) {
    const Node *division = node->children[0];
    if (division->prim != PRIM_DIVIDE || !utype_in(lint_type(l, division), SET_UNSIGNED) ||
        division->children[0]->prim != PRIM_LOCAL || is_size(division->children[0]) ||
        !is_integer(division->children[1]) || !is_integer(node->children[1]))
        return;
    uint64_t full = division->children[1]->as.literal->magnitude;
    if (full < UINT8_MAX || (full & (full + 1)) != 0 || node->children[1]->as.literal->magnitude == full)
        return;
    Diag *diag =
        diag_warning(l->diags, DIAG_LOOKALIKE, division->span, "integers are divided first, so the fraction is lost");
    diag_help(diag, "multiply first; to round down, use `div_floor`");
    diag_fix(diag, node->span, "(%s * %s / %s : u64)", lint_text(l, division->children[0]),
             lint_text(l, node->children[1]), lint_text(l, division->children[1]));
}

/* `x == 1 | 2` */
static void lint_alternatives(const Linter *l, const Ancestry *at) {
    const Node *node = at->node, *list = node->children[1], *link = list;
    for (; link->prim == PRIM_BIT_OR && !is_parenthesised(link); link = link->children[0])
        if (link->children[1]->prim != PRIM_LITERAL)
            return;
    if (link == list || link->prim != PRIM_LITERAL || !diags_want_advice(l->diags))
        return;
    bool is_equal = node->prim == PRIM_EQUAL, needs_parentheses = is_equal && parent_prim(at) == PRIM_AND;
    Diag *diag =
        diag_warning(l->diags, DIAG_LOOKALIKE, list->span, "in an expression `|` joins bits, so this is one number");
    diag_help(diag, "compare with each value; to join their bits, put parentheses around them");
    Text tests = {.arena = l->arena};
    for (const char *c = lint_text(l, list); *c; c++)
        if (*c == '|' && c[-1] != '\'')
            text_printf(&tests, is_equal ? "|| %s ==" : "&& %s !=", lint_excerpt(l, node->children[0]));
        else
            text_append(&tests, c, 1);
    if (needs_parentheses)
        diag_fix(diag, span_before(node->children[0]->span), "(");
    diag_fix(diag, list->span, "%s%s", text_string(&tests), needs_parentheses ? ")" : "");
}

/* `bytes_until(b'0')` */
static void lint_terminator(const Linter *l, const Node *byte) {
    if (byte->prim != PRIM_LITERAL || strcmp(lint_text(l, byte), "b'0'") != 0)
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, byte->span, "this is the digit `0`, and not a zero byte");
    diag_help(diag, "a zero byte is `0`; for the digit, write `0x30`");
    diag_fix(diag, byte->span, "0");
}

/* The name of the field that holds a format, directly or in one wrapper; or else that of the definition. */
static Name holder_name(const Linter *l, const Ancestry *at) {
    const Ancestry *field = parent_prim(at) == PRIM_FIELD || !at->up ? at->up : at->up->up;
    return field && field->node->prim == PRIM_FIELD ? field->node->as.binding->name : l->def->name;
}

/* `title: ascii(padded(30, b' '))`. A code or a number in such a field has no space inside it. */
static void lint_spaces(const Linter *l, const Ancestry *at) {
    const Node *node = at->node;
    if (!is_integer(node_last(node)) || node_last(node)->as.literal->magnitude != ' ')
        return;
    if (!has_word(holder_name(l, at),
                  "name filename label title artist album author comment description text string volume vendor "
                  "product model publisher patient"))
        return;
    Diag *diag =
        diag_warning(l->diags, DIAG_LOOKALIKE, node->span, "this stops at the first space, so it keeps only one word");
    diag_help(diag,
              "`trimmed` drops only the spaces at the end; for the first word, write `slice(n, bytes_until(b' '))`");
    diag_fix(diag, (Span){node->span.source, node->span.start, node->children[0]->span.start}, "trimmed(");
}

/* `utf16le(bytes_until(0))` and `utf16le(padded(n, 0))` */
static void lint_wide_text(const Linter *l, const Node *text) {
    const Node *bytes = text->children[0];
    if ((bytes->prim != PRIM_BYTES_UNTIL && bytes->prim != PRIM_PADDED) || node_last(bytes)->prim != PRIM_LITERAL ||
        node_last(bytes)->as.literal->magnitude != 0)
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, bytes->span,
                              "this stops at the first zero byte, and most characters of UTF-16 hold one");
    diag_help(diag, "read two bytes at a time, up to two zeros");
    if (bytes->prim == PRIM_BYTES_UNTIL)
        diag_fix(diag, bytes->span, "{ _units: until([0, 0], bytes(2)), yield concat(_units) }");
    else
        diag_fix(diag, bytes->span, "slice(%s, { _units: until({ 0, 0 } | end, bytes(2)), yield concat(_units) })",
                 lint_text(l, bytes->children[0]));
}

/* Whether a text is like `FF D8`. Digits alone, as in `20 10`, may well be text. */
static bool is_hex_dump(const Literal *text) {
    bool is_dump = text->size >= 5 && text->size % 3 == 2 && strpbrk(text->data, "0123456789") &&
                   strpbrk(text->data, "abcdefABCDEF");
    for (size_t i = 0; is_dump && i < text->size; i++)
        is_dump = i % 3 == 2 ? text->data[i] == ' ' : isxdigit((unsigned char)text->data[i]);
    return is_dump;
}

/* `"0x8950"` and `"89 4E"`, as a format */
static void lint_spelt_bytes(const Linter *l, const Node *magic) {
    const Literal *literal = magic->as.literal;
    if (literal->kind != LITERAL_STRING)
        return;
    bool is_number = string_starts_with(literal->data, "0x") && literal->size >= 4 && literal->size % 2 == 0 &&
                     strspn(literal->data + 2, "0123456789abcdefABCDEF") == literal->size - 2;
    if (!is_number && !is_hex_dump(literal))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, magic->span, "this reads the characters `%c`, `%c` and so on",
                              literal->data[0], literal->data[1]);
    diag_help(diag, "bytes are written `b\"\\x12\\x34\"`; for these characters, put `b` before the quotes");
    Text bytes = {.arena = l->arena};
    for (size_t i = is_number ? 2 : 0; i < literal->size; i += is_number ? 2 : 3)
        text_printf(&bytes, "\\x%.2s", literal->data + i);
    diag_fix(diag, magic->span, "b\"%s\"", text_string(&bytes));
}

/* `u32le as f32`, as if it took the same bits for a float */
static void lint_float_cast(const Linter *l, const Node *cast) {
    const PrimRow *row = prim_row(cast->children[0]->prim);
    if (!(row->flags & RULE_NUMBER) || row->name[0] != 'u' || row->width != 4 ||
        !utype_in(lint_type(l, cast), BASE_BIT(BASE_F32)))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, cast->span, "this reads an integer, and converts its value");
    diag_help(diag, "a float has a format of its own; to convert the integer and lose no digit, use `as f64`");
    diag_fix(diag, cast->span, "f%s", row->name + 1);
}

/* `(a / b) as f64` */
static void lint_ratio(const Linter *l, const Node *node) {
    const Node *division = node->children[0];
    if (division->prim != PRIM_DIVIDE || !utype_in(lint_type(l, node), SET_FLOAT) ||
        !utype_in(lint_type(l, division), SET_INTEGER) || is_bare_operator(division->children[0]))
        return;
    const char *type = base_name(lint_type(l, node)->base);
    Diag *diag =
        diag_warning(l->diags, DIAG_LOOKALIKE, division->span, "integers are divided first, so the fraction is lost");
    diag_help(diag, "convert each side, and then divide; to round down, use `div_floor`");
    diag_fix(diag, node->span, "(%s as %s / %s as %s)", lint_text(l, division->children[0]), type,
             lint_text(l, division->children[1]), type);
}

static bool names_value(const Linter *l, const char *word) {
    Name name = name_intern(l->loader->context.names, word, word_size(word));
    bool is_known = map_get(&l->fields, name) || map_get(&l->def->module->names[NAMESPACE_VALUE], name);
    for (size_t i = 0; !is_known && i < l->def->params.len; i++)
        is_known = l->def->params.items[i]->name == name;
    return is_known || word[word_size(word)] == '(';
}

/* Whether it is the last operand of its line: no part of it ends where it does, as one of `a + b` would. */
static bool is_last_operand(const Ancestry *at) {
    Prim parent = parent_prim(at);
    if (at->node->prim == PRIM_LITERAL) /* by itself, a number often has another in its comment */
        return parent == PRIM_ADD || parent == PRIM_SUBTRACT || parent == PRIM_MULTIPLY;
    return at->node->count == 0 || node_last(at->node)->span.end < at->node->span.end;
}

/* `n // 8`, where the line is whole without its comment. */
static void lint_floor_division(const Linter *l, const Ancestry *at) {
    const Node *node = at->node;
    const char *divisor = comment_as_divisor(node->span);
    if (!divisor || !is_last_operand(at) || !(utype_set(lint_type(l, node)) & SET_NUMBER) ||
        !(isdigit((unsigned char)*divisor) || names_value(l, divisor)))
        return;
    Span slashes = comment_opening(node->span);
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, slashes, "`//` starts a comment, so nothing is divided");
    diag_help(diag, "`/` divides integers, and drops the fraction; a comment like this one goes in `/* */`");
    diag_fix(diag, slashes, "/");
}

/* `[u8, 4]`, `[u8]` and `[16]` */
static void lint_list(const Linter *l, const Ancestry *at) {
    const Node *list = at->node;
    bool is_branch = parent_prim(at) == PRIM_ARM || parent_prim(at) == PRIM_IF;
    if (list->count == 0 || list->count > 2 ||
        (list->count == 1 && (is_branch || parent_prim(at) == PRIM_LIST || list->children[0]->prim == PRIM_LIST)))
        return;
    const Node *item = list->children[0];
    const char *text = lint_text(l, item);
    bool is_literal = item->prim == PRIM_BYTE_SET || item->prim == PRIM_MAGIC || item->prim == PRIM_YIELD;
    if (list->count == 2 && !is_literal && decimal_value(list->children[1]) >= 0) {
        Diag *diag =
            diag_warning(l->diags, DIAG_LOOKALIKE, list->span, "this reads one `%s`, and then a byte that must be %s",
                         lint_excerpt(l, item), lint_text(l, list->children[1]));
        diag_help(diag, "a count follows `;`; for that byte, write it in hexadecimal");
        diag_fix(diag, span_between(item->span, list->children[1]->span), "; ");
    } else if (list->count == 1 && decimal_value(item) > 1) {
        Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, list->span, "this reads one byte, which must be %s", text);
        diag_suggest(diag, list->span, arena_printf(l->diags->arena, "bytes(%s)", text));
    } else if (list->count == 1 && !is_literal) {
        Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, list->span, "this reads a sequence of exactly one `%s`",
                                  lint_excerpt(l, item));
        diag_help(diag, "`repeat(item)` reads up to the end, and `[item; n]` reads `n`, which may be 1");
        diag_fix(diag, list->span, item->prim == PRIM_U8 ? "rest" : "repeat(%s)", text);
    }
}

/* `reserved: 4` */
static void lint_size_as_format(const Linter *l, const Node *field) {
    const Node *size = field->children[0];
    Name name = field->as.binding->name;
    if (size->prim != PRIM_BYTE_SET || decimal_value(size) < 2 ||
        find_word("pad padding reserved unused unknown data name body payload hash", name + (name[0] == '_')) < 0)
        return;
    Diag *diag =
        diag_warning(l->diags, DIAG_LOOKALIKE, size->span, "this reads one byte, which must be %s", lint_text(l, size));
    diag_help(diag, "`bytes(n)` reads so many; for that one byte, write it in hexadecimal");
    diag_fix(diag, size->span, "bytes(%s)", lint_text(l, size));
}

/* `sized(4, F)` and `counted(4, F)` */
static void lint_prefixed(const Linter *l, const Node *call) {
    const Def *def = call->children[0]->prim == PRIM_DEF ? call->children[0]->as.def : NULL;
    if (!def || !def->module->is_prelude || find_word("sized counted", def->name) < 0 ||
        decimal_value(call->children[1]) < 0)
        return;
    const char *n = lint_text(l, call->children[1]), *item = lint_text(l, call->children[2]);
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, call->children[1]->span,
                              "`%s` reads its number from the input, so this expects a byte that is %s", def->name, n);
    diag_help(diag, "for a number that is known, write `slice(n, body)` or `[item; n]`");
    if (strcmp(def->name, "sized") == 0)
        diag_fix(diag, call->children[0]->span, "slice");
    else
        diag_fix(diag, call->span, "[%s; %s]", item, n);
}

/* `until(u8, 0)` */
static void lint_until(const Linter *l, const Node *node) {
    const Node *terminator = node->children[0], *item = node->children[1];
    if (terminator->prim == PRIM_BYTE_SET || terminator->prim == PRIM_MAGIC ||
        (item->prim != PRIM_BYTE_SET && item->prim != PRIM_MAGIC) || terminator->count > 0 ||
        terminator->prim == PRIM_END)
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, node->span, "this repeats `%s` until `%s` can be read",
                              lint_excerpt(l, item), lint_excerpt(l, terminator));
    diag_help(diag, "the terminator comes first; to repeat the literal, write it as `{ then %s }`",
              lint_excerpt(l, item));
    diag_fix(diag, terminator->span, "%s", lint_text(l, item));
    diag_fix(diag, item->span, "%s", lint_text(l, terminator));
}

/* `n..0` */
static void lint_range(const Linter *l, const Node *range) {
    const Node *from = range->children[0];
    if (decimal_value(range->children[1]) != 0 || decimal_value(from) == 0 ||
        !utype_in(lint_type(l, from), SET_UNSIGNED))
        return;
    Diag *diag =
        diag_warning(l->diags, DIAG_LOOKALIKE, range->span, "a range only counts up, so this one does not count down");
    diag_help(diag, "turn it round with `reverse`");
    diag_fix(diag, range->span, range->prim == PRIM_RANGE ? "reverse(1..=%s)" : "reverse(0..=%s)", lint_text(l, from));
}

static bool ignores_element(const Linter *l, const Node *loop) {
    const Node *pattern = loop->children[0];
    return pattern->prim == PRIM_IS_BOUND ? !map_get(&l->used, pattern->as.binding) : pattern->count == 0;
}

/* `for i in 0..=count` and `for i in 1..count`, where only the number of turns matters */
static void lint_turns(const Linter *l, const Ancestry *at) {
    /* Such a table has an entry for the end too, or none for the first item. */
    if (has_word(holder_name(l, at), "offsets loca locations positions starts bounds boundaries edges pool constants "
                                     "deltas differences gaps others rest more further"))
        return;
    const Node *loop = at->node, *range = loop->children[1];
    bool is_more = range->prim == PRIM_RANGE_INCLUSIVE;
    if ((!is_more && range->prim != PRIM_RANGE) || decimal_value(range->children[0]) != !is_more ||
        range->children[1]->prim != PRIM_LOCAL || !ignores_element(l, loop))
        return;
    Name count = range->children[1]->as.binding->name;
    if (!has_word(count, "count num n") || has_word(count, "minus less plus"))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, range->span, "this reads one item %s than `%s`",
                              is_more ? "more" : "fewer", count);
    diag_help(diag, "`0..n` has `n` numbers; if this is meant, write `[item; %s %c 1]`", count, is_more ? '+' : '-');
    diag_fix(diag, range->span, "0..%s", count);
}

/* `[at(offset, item); n]` */
static void lint_same_place(const Linter *l, const Node *loop) {
    const Node *at = loop->prim == PRIM_FOR ? node_last(loop) : loop->children[0];
    if (at->prim != PRIM_AT || (loop->prim == PRIM_FOR && !ignores_element(l, loop)))
        return;
    Diag *diag =
        diag_warning(l->diags, DIAG_LOOKALIKE, at->span, "`at` does not advance, so each turn reads the same item");
    diag_help(diag, "put the loop inside the `at`");
    diag_fix(diag, span_before(loop->span), "at(%s, ", lint_text(l, at->children[0]));
    diag_fix(diag, span_join(at->span, span_after(loop->span)), "%s%s)", lint_text(l, node_last(at)),
             span_text(l->arena, span_join(span_after(at->span), span_after(loop->span))));
}

/* `True`, or `MAX` beside `const max`. */
static void lint_label(const Linter *l, const Node *label) {
    UType *type = lint_type(l, label);
    bool is_bool = type->parts.len <= 2;
    for (size_t i = 0; is_bool && i < type->parts.len; i++)
        is_bool = find_word("True False TRUE FALSE", type->parts.items[i].key.label) >= 0;
    if (!is_bool && (type->parts.len > 1 || label->sort != SORT_EXPR))
        return;
    Name name = name_of(l->loader->context.names, snake_case(l->arena, label->as.key.label));
    if (!is_bool && !map_get(&l->fields, name) && !map_get(&l->def->module->names[NAMESPACE_VALUE], name))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, label->span, "with a capital, `%s` is the label of a variant",
                              label->as.key.label);
    diag_suggest(diag, label->span,
                 label->sort == SORT_FORMAT ? arena_printf(l->diags->arena, "yield %s", name) : name);
}

/* `match tag { ping => a, pnog => b }`, beside `const pong`. */
static void lint_misspelt_constant(const Linter *l, const Node *pattern) {
    enum { MOST_COMPARED = 1000 };
    const Defs *defs = &l->def->module->defs;
    Suggestion suggestion = {.wanted = pattern->as.binding->name};
    for (size_t i = 0; i < defs->len && i < MOST_COMPARED && suggestion.wanted[0] != '_'; i++)
        if (defs->items[i]->kind == DEF_CONST)
            suggestion_offer(&suggestion, defs->items[i]->name);
    if (suggestion.best)
        diag_suggest(diag_warning(l->diags, DIAG_LOOKALIKE, pattern->span,
                                  "no `const` is named `%s`, so this matches anything, as `_` does", suggestion.wanted),
                     pattern->span, suggestion.best);
}

/* `match tag { 0 => a, wanted => b }`, where `wanted` is a field. */
static void lint_arm(const Linter *l, const Ancestry *at) {
    const Node *pattern = at->node->children[0], *subject = at->up->node->children[0];
    const Binding *binding = pattern->prim == PRIM_IS_BOUND ? pattern->as.binding : NULL;
    if (!binding || map_get(&l->used, binding) || at->node != node_last(at->up->node))
        return;
    const Node *field = map_get(&l->fields, binding->name);
    if (!field)
        lint_misspelt_constant(l, pattern);
    if (!field || (subject->prim == PRIM_LOCAL && subject->as.binding == field->as.binding))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, pattern->span,
                              "a name in a pattern matches anything, so this does not compare with the field `%s`",
                              binding->name);
    diag_help(diag, "write `x if x == %s` to compare, or `_` to match anything", binding->name);
}

void lint_lookalike(Linter *l, const Ancestry *at) {
    const Node *node = at->node;
    if (node->sort == SORT_EXPR)
        lint_floor_division(l, at);
    if (node->prim == PRIM_PADDED)
        lint_spaces(l, at);
    if (node->prim == PRIM_FOR || node->prim == PRIM_REPLICATE)
        lint_same_place(l, node);
    if (node->prim == PRIM_BIT_XOR)
        lint_power(l, node);
    else if (node->prim == PRIM_BIT_AND)
        lint_mask(l, node);
    else if (node->prim == PRIM_REMAINDER)
        lint_padding(l, node);
    else if (node->prim == PRIM_SHIFT_LEFT)
        lint_shift(l, node);
    else if (node->prim == PRIM_EQUAL || node->prim == PRIM_NOT_EQUAL)
        lint_alternatives(l, at);
    else if (node->prim == PRIM_MULTIPLY)
        lint_scale(l, node);
    else if (node->prim == PRIM_SKIP || node->prim == PRIM_BYTES)
        lint_alignment(l, at);
    else if (node->prim == PRIM_FOR && node->sort == SORT_FORMAT)
        lint_turns(l, at);
    else if (node->prim == PRIM_BYTES_UNTIL || node->prim == PRIM_PADDED)
        lint_terminator(l, node_last(node));
    else if (node->prim == PRIM_UTF16LE || node->prim == PRIM_UTF16BE)
        lint_wide_text(l, node);
    else if (node->prim == PRIM_MAGIC)
        lint_spelt_bytes(l, node);
    else if (node->prim == PRIM_CONVERT && node->sort == SORT_FORMAT)
        lint_float_cast(l, node);
    else if (node->prim == PRIM_CONVERT)
        lint_ratio(l, node);
    else if (node->prim == PRIM_VARIANT && node->count == 0)
        lint_label(l, node);
    else if (node->prim == PRIM_ARM)
        lint_arm(l, at);
    else if (node->prim == PRIM_LIST && node->sort == SORT_FORMAT)
        lint_list(l, at);
    else if (node->prim == PRIM_RANGE || node->prim == PRIM_RANGE_INCLUSIVE)
        lint_range(l, node);
    else if (node->prim == PRIM_UNTIL)
        lint_until(l, node);
    else if (node->prim == PRIM_FIELD)
        lint_size_as_format(l, node);
    else if (node->prim == PRIM_CALL && node->sort == SORT_FORMAT)
        lint_prefixed(l, node);
}
