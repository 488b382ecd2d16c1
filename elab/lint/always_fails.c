/* `always-fails`: a read, an index or a test that no input can satisfy. */
#include <inttypes.h>
#include <string.h>

#include "elab/lint/linter.h"

enum { MOST_LOOKED_AT = 200 }; /* formats, in the search for a guard */

/* How many bytes an item reads, if its row says so; or else 0. */
static uint64_t fixed_size(const Node *item) {
    item = item->prim == PRIM_FIELD ? item->children[0] : item;
    const PrimRow *row = prim_row(item->prim);
    if (item->sort != SORT_FORMAT || !(row->effects & EFFECT_READ))
        return 0;
    if (item->prim == PRIM_MAGIC)
        return item->as.literal->size;
    if (row->reads == READS_COUNT && decimal_value(item->children[0]) > 0)
        return (uint64_t)decimal_value(item->children[0]);
    return row->reads == READS_FIXED ? row->width : 0;
}

static bool reads_nothing(const Node *item) {
    item = item->prim == PRIM_FIELD || item->prim == PRIM_RESULT ? item->children[0] : item;
    return item->sort != SORT_FORMAT || item->prim == PRIM_WRITES || prim_row(item->prim)->reads == READS_NOTHING;
}

/* Whether a format may have a guard: it holds a literal, a range or `end`, or is too large to tell. */
static bool may_have_guard(const Node *node, size_t *budget) {
    if (node->sort != SORT_FORMAT)
        return false;
    if (*budget == 0 || node->prim == PRIM_MAGIC || node->prim == PRIM_BYTE_SET || node->prim == PRIM_END ||
        (node->prim == PRIM_LOCAL && !node->as.binding->def->module->is_prelude))
        return true;
    --*budget;
    if (node->prim == PRIM_DEF)
        return !node->as.def->body || may_have_guard(node->as.def->body, budget);
    for (size_t i = 0; i < node->count; i++)
        if (may_have_guard(node->children[i], budget))
            return true;
    return false;
}

/* The `rest`, or the `repeat` of an item with no guard, that an item is or decodes; or NULL. */
static const Node *reads_to_end(const Node *item) {
    item = item->prim == PRIM_FIELD ? item->children[0] : item;
    while (item->sort == SORT_FORMAT && prim_row(item->prim)->reads == READS_BODY)
        item = node_last(item);
    bool is_endless = item->prim == PRIM_REPEAT && !may_have_guard(item->children[0], &(size_t){MOST_LOOKED_AT});
    return item->prim == PRIM_REST || is_endless ? item : NULL;
}

/* The `rest` that a format always ends with, through blocks and definitions; or NULL. */
static const Node *final_rest(const Node *node) {
    for (size_t steps = 0; node && node->sort == SORT_FORMAT && steps < NEARBY; steps++) {
        Prim prim = node->prim;
        if (prim == PRIM_REST)
            return node;
        if (prim == PRIM_DEF)
            node = node->as.def->body;
        else if (node->count &&
                 (prim == PRIM_FIELD || prim == PRIM_SPREAD || prim == PRIM_RESULT || prim == PRIM_VARIANT))
            node = node->children[0];
        else
            node = node->count && (prim == PRIM_BLOCK || prim_row(prim)->reads == READS_BODY) ? node_last(node) : NULL;
    }
    return NULL;
}

static void report_rest(const Linter *l, const Node *item, const char *others) {
    Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, item->span,
                              "this reads to the end, and leaves nothing for %s", others);
    if (final_rest(item) != item)
        diag_note(diag, final_rest(item)->span, "this takes all that is left");
    diag_help(diag, "say where it ends, with `slice(size, item)` or `sized(u8, item)`, or read `bytes(size)`");
}

/* `repeat({ kind: u8, body: rest })` */
static void lint_repetition(const Linter *l, const Node *node) {
    int64_t count = node->prim == PRIM_REPLICATE ? decimal_value(node->children[1]) : -1;
    if (final_rest(node->children[0]) && count != 0 && count != 1)
        report_rest(l, node->children[0], "the next turn");
}

/* `extra: optional(u16le)`, before items that need as many bytes */
static void lint_optional(const Linter *l, const Node *item, uint64_t after) {
    const Node *call = item->prim == PRIM_FIELD ? item->children[0] : item;
    const Def *def = call->prim == PRIM_CALL && call->children[0]->prim == PRIM_DEF ? call->children[0]->as.def : NULL;
    if (!def || !def->module->is_prelude || strcmp(def->name, "optional") != 0)
        return;
    const Node *body = call->children[1];
    if (!reads_number(body) || fixed_size(body) > after)
        return;
    Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, call->span,
                              "this is never absent, since it takes the bytes of the items after it");
    diag_help(diag, "say when the field is there, with `if condition then %s`", lint_excerpt(l, body));
}

static void lint_block(const Linter *l, const Node *block) {
    uint64_t after = 0;
    bool is_exact = true;    /* whether `after` is all that the later items read */
    bool keeps_rest = false; /* whether the next item is a field that ends with `rest` */
    for (size_t i = block->count; i-- > 0;) {
        const Node *all = reads_to_end(block->children[i]);
        if (all && after > 0) {
            Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, all->span,
                                      "this reads to the end, and leaves nothing for the items after it");
            diag_help(diag, "leave the bytes that they need; or, to stop at a terminator, use `until`");
            if (is_exact && all->prim == PRIM_REST)
                diag_fix(diag, all->span, "bytes(remaining - %" PRIu64 ")", after);
            else if (is_exact)
                diag_fix(diag, all->span, "slice(remaining - %" PRIu64 ", %s)", after, lint_text(l, all));
        } else if (final_rest(block->children[i]) && (after > 0 || keeps_rest)) {
            report_rest(l, block->children[i], "the items after it");
        }
        lint_optional(l, block->children[i], after);
        keeps_rest = block->children[i]->prim == PRIM_FIELD && binding_is_kept(block->children[i]->as.binding) &&
                     final_rest(block->children[i]);
        after += fixed_size(block->children[i]);
        is_exact = is_exact && (fixed_size(block->children[i]) || reads_nothing(block->children[i]));
    }
}

/* Whether a number is `len(sequence)`, or the field that counted it. */
static bool is_length_of(const Linter *l, const Node *node, const Node *sequence) {
    if (sequence->prim != PRIM_LOCAL)
        return false;
    if (node->prim == PRIM_LEN)
        return node->children[0]->prim == PRIM_LOCAL && node->children[0]->as.binding == sequence->as.binding;
    const Node *format = field_value(l, sequence);
    const Node *count =
        format && (format->prim == PRIM_REPLICATE || format->prim == PRIM_BYTES) ? node_last(format) : NULL;
    return count && count->prim == node->prim &&
           (node->prim == PRIM_LOCAL ? node->as.binding == count->as.binding
                                     : decimal_value(node) >= 0 && decimal_value(node) == decimal_value(count));
}

/* The range `a..=b` that a nearby `for` takes an index through, or NULL. */
static const Node *inclusive_range_of(const Ancestry *at, const Node *index) {
    for (size_t steps = 0; at && index->prim == PRIM_LOCAL && steps < NEARBY; at = at->up, steps++)
        if (at->node->prim == PRIM_IF || at->node->prim == PRIM_MATCH)
            return NULL;
        else if (at->node->prim == PRIM_FOR && at->node->children[0]->prim == PRIM_IS_BOUND &&
                 at->node->children[0]->as.binding == index->as.binding)
            return at->node->children[1]->prim == PRIM_RANGE_INCLUSIVE ? at->node->children[1] : NULL;
    return NULL;
}

static void lint_index(const Linter *l, const Ancestry *at) {
    const Node *node = at->node, *sequence = node->children[0];
    for (size_t i = 1; i < node->count; i++) {
        const Node *index = node->children[i], *range = inclusive_range_of(at, index);
        if (index->prim == PRIM_LITERAL && index->as.literal->negative) {
            Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, index->span, "an index cannot be negative");
            diag_help(diag, "to count from the end, subtract from the length");
            diag_fix(diag, index->span, "len(%s) - %" PRIu64, lint_text(l, sequence), index->as.literal->magnitude);
        } else if (node->prim == PRIM_INDEX && is_length_of(l, index, sequence)) {
            Diag *diag =
                diag_warning(l->diags, DIAG_ALWAYS_FAILS, index->span, "this index is one past the last element");
            diag_help(diag, "indices count from 0");
            diag_fix(diag, span_after(index->span), " - 1");
        } else if (node->prim == PRIM_INDEX && range && is_length_of(l, range->children[1], sequence)) {
            Diag *diag =
                diag_warning(l->diags, DIAG_ALWAYS_FAILS, range->span, "this range goes one past the last element");
            diag_help(diag, "`..` leaves its end out");
            diag_fix(diag, span_between(range->children[0]->span, range->children[1]->span), "..");
        }
    }
}

/* `uint(32)` and `bytes(-1)` */
static void lint_size(const Linter *l, const Node *node) {
    const Node *size = node->children[0];
    int64_t n = decimal_value(size);
    if (node->prim == PRIM_BYTES && size->prim == PRIM_LITERAL && size->as.literal->negative) {
        Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, size->span, "a size cannot be negative");
        diag_help(diag, "`rest` reads all the bytes that are left");
        diag_fix(diag, node->span, "rest");
    } else if (node->prim != PRIM_BYTES && n > 8) {
        Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, size->span, "`%s` counts bytes, and reads at most 8",
                                  prim_row(node->prim)->name);
        diag_help(diag, "a number of so many bits is named by them, as in `u32`");
        if (n == 16 || n == 24 || n == 32 || n == 64)
            diag_fix(diag, node->span, "%c%" PRId64, node->prim == PRIM_UINT ? 'u' : 'i', n);
    }
}

/* `x < 0` */
static void lint_sign_test(const Linter *l, const Node *node) {
    const Node *value = node->children[0];
    if (value->prim != PRIM_LOCAL || decimal_value(node->children[1]) != 0 ||
        !utype_in(lint_type(l, value), SET_UNSIGNED))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, node->span, "`%s` is unsigned, so it is never below 0",
                              lint_text(l, value));
    diag_help(diag, "a signed number is read with a format such as `i8` or `i32le`");
    const Node *format = field_value(l, value);
    if (format && format->count == 0 && fixed_size(format) && prim_row(format->prim)->name[0] == 'u')
        diag_fix(diag, format->span, "i%s", prim_row(format->prim)->name + 1);
}

/* Such a number has a warning of its own, which names the cause. */
static bool looks_octal(const Linter *l, const Node *number) {
    const char *text = lint_text(l, number);
    return text[0] == '0' && decimal_value(number) > 7 && !strpbrk(text, "89");
}

/* `flags & 4 == 1` */
static void lint_mask_test(const Linter *l, const Node *node) {
    const Node *masked = node->children[0], *value = node->children[1];
    if (masked->prim != PRIM_BIT_AND || masked->children[1]->prim != PRIM_LITERAL || value->prim != PRIM_LITERAL ||
        !(literal_bits(value->as.literal) & ~literal_bits(masked->children[1]->as.literal)))
        return;
    if (looks_octal(l, masked->children[1]) || looks_octal(l, value))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, node->span, "`%s` can never be %s", lint_excerpt(l, masked),
                              lint_text(l, value));
    diag_help(diag, "`&` leaves each bit where it is: compare with zero, or shift the bits down first");
    if (decimal_value(value) == 1)
        diag_fix(diag, span_join(span_after(masked->span), value->span), " != 0");
}

/* The bits that may be set in a number. */
static uint64_t possible_bits(const Linter *l, const Node *node, size_t depth) {
    if (is_integer(node))
        return node->as.literal->magnitude;
    if (depth > 0 && node->prim == PRIM_BIT_AND)
        return possible_bits(l, node->children[0], depth - 1) & possible_bits(l, node->children[1], depth - 1);
    UType *type = lint_type(l, node);
    if (type->kind != UTYPE_BASE || !utype_in(type, SET_UNSIGNED))
        return UINT64_MAX;
    if (depth > 0 && node->prim == PRIM_SHIFT_RIGHT && decimal_value(node->children[1]) >= 0 &&
        decimal_value(node->children[1]) < 64)
        return possible_bits(l, node->children[0], depth - 1) >> decimal_value(node->children[1]);
    return base_max(type->base);
}

/* `(flags >> 4) & 0xf0` and `(flags & 0x0f) >> 4` */
static void lint_lost_bits(const Linter *l, const Node *node) {
    enum { DEEPEST = 3 };
    if (possible_bits(l, node, DEEPEST) != 0 || possible_bits(l, node->children[0], DEEPEST) == 0 ||
        node->children[0]->prim == PRIM_LITERAL)
        return;
    Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, node->span, "no bit is left, so this is always 0");
    diag_help(
        diag,
        "a mask names bits where they stand: the high half of a byte is `(x & 0xf0) >> 4`, and its lowest bit `x & 1`");
}

/* `tag == "fmt"`, or that pattern, where `tag` has four bytes. */
static void lint_length(const Linter *l, const Node *value, const Node *text) {
    const Node *format = value->prim == PRIM_LOCAL ? field_value(l, value) : NULL;
    if (format && (format->prim == PRIM_ASCII || format->prim == PRIM_UTF8))
        format = format->children[0];
    int64_t size = format && format->prim == PRIM_BYTES ? decimal_value(format->children[0]) : -1;
    const Literal *literal = text->prim == PRIM_LITERAL ? text->as.literal : NULL;
    if (size < 0 || !literal || (literal->kind != LITERAL_STRING && literal->kind != LITERAL_BYTES) ||
        literal->size == (uint64_t)size)
        return;
    Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, text->span,
                              "`%s` has %" PRId64 " byte%s, so it never equals this, which has %zu",
                              lint_text(l, value), size, size == 1 ? "" : "s", literal->size);
    diag_help(diag, "write all of its bytes, with any padding; or compare its start, with `starts_with`");
    if (size == 4 && literal->size == 3 && literal->kind == LITERAL_STRING) /* a four-character code */
        diag_fix(diag, (Span){text->span.source, text->span.end - 1, text->span.end - 1}, " ");
}

static void lint_pattern_length(const Linter *l, const Ancestry *at) {
    const Ancestry *up = at->up;
    while (up->node->prim == PRIM_IS_EITHER)
        up = up->up;
    if (up->node->prim == PRIM_ARM)
        lint_length(l, up->up->node->children[0], at->node->children[0]);
}

void lint_always_fails(Linter *l, const Ancestry *at) {
    const Node *node = at->node;
    if (node->prim == PRIM_EQUAL || node->prim == PRIM_NOT_EQUAL)
        lint_length(l, node->children[0], node->children[1]);
    if (node->prim == PRIM_IS_EQUAL)
        lint_pattern_length(l, at);
    else if (node->prim == PRIM_BLOCK)
        lint_block(l, node);
    else if (node->prim == PRIM_INDEX || node->prim == PRIM_SUBSEQUENCE)
        lint_index(l, at);
    else if (node->prim == PRIM_BYTES || node->prim == PRIM_UINT || node->prim == PRIM_INT)
        lint_size(l, node);
    else if (node->prim == PRIM_EQUAL)
        lint_mask_test(l, node);
    else if (node->prim == PRIM_BIT_AND || node->prim == PRIM_SHIFT_RIGHT)
        lint_lost_bits(l, node);
    else if (node->prim == PRIM_REPEAT || node->prim == PRIM_REPEAT1 || node->prim == PRIM_REPLICATE)
        lint_repetition(l, node);
    else if (node->prim == PRIM_LESS)
        lint_sign_test(l, node);
}
