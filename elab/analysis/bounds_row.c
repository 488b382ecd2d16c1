/* The bounds of the rows that run each child once, in order. */
#include "elab/analysis/bounder.h"

enum { LONGEST_VARINT = 10, LONGEST_CODE = 32, CODE_TABLE_WORDS = 1200, BYTES_A_STEP = 16 };

static Ceiling value_of(Bounder *b, const Typed *node, const Ceiling *operands, uint64_t bytes_read) {
    Ceiling first = node->count ? operands[0] : ANY_VALUE, last = node->count ? operands[node->count - 1] : ANY_VALUE;
    Ceiling input = {bytes_read, !b->is_decoded, first.field, NULL};
    Ceiling *parts = NULL;
    switch (node->prim) {
    case PRIM_LITERAL: return type_is_string(node->type) ? (Ceiling){.most = node->as.literal.size} : ANY_VALUE;
    case PRIM_LOCAL: return b->locals[node->as.local->slot];
    case PRIM_PROJECT: return ceiling_part(first, node->as.index);
    case PRIM_INDEX: return ceiling_part(first, 0);
    case PRIM_TUPLE: return (Ceiling){NO_BOUND, .parts = operands};
    case PRIM_CONVERT:
        return type_in(node->children[0]->type, SET_INTEGER) && type_in(node->type, SET_INTEGER) ? first : ANY_VALUE;
    case PRIM_COLLECT: return *b->items = last;
    case PRIM_LIST:
        parts = node->count ? NEW(b->arena, Ceiling) : NULL;
        for (size_t i = 0; i < node->count; i++)
            *parts = i ? ceiling_either(b->arena, type_item(node->type), *parts, operands[i], &b->steps) : first;
        return (Ceiling){node->count, .parts = parts};
    case PRIM_FILL: return (Ceiling){last.most, last.is_within_input, last.field, operands};
    case PRIM_APPEND: return ceiling_of_operator(PRIM_ADD, first, last);
    case PRIM_PUSH: return (Ceiling){plus(first.most, 1), .field = first.field};
    case PRIM_CONCAT: return ceiling_of_operator(PRIM_MULTIPLY, first, ceiling_part(first, 0));
    case PRIM_SUBSEQUENCE: return ceiling_of_operator(PRIM_MIN, first, last);
    case PRIM_UTF8_LOSSY:
    case PRIM_LATIN1:
    case PRIM_UTF16BE:
    case PRIM_UTF16LE:
    case PRIM_FROM_CHARS: return (Ceiling){times(first.most, 4), .field = first.field};
    case PRIM_DIVIDE:
        first.most =
            first.most == NO_BOUND ? NO_BOUND : first.most / most_of(range_of(&b->ranges, node->children[1]).low, 1);
        return type_in(node->type, SET_UNSIGNED) ? first : ANY_VALUE;
    case PRIM_MD5: return (Ceiling){.most = 16};
    case PRIM_MAGIC:
    case PRIM_BYTES:
    case PRIM_REST:
    case PRIM_BYTES_UNTIL:
    case PRIM_PADDED: return input;
    case PRIM_REMAINING: return (Ceiling){b->room, !b->is_decoded, NULL, NULL};
    case PRIM_POS:
    case PRIM_SINCE: return (Ceiling){b->stream, !b->is_decoded, NULL, NULL};
    case PRIM_NUMBERS:
    case PRIM_UNBUILT:
    case PRIM_LEN:
    case PRIM_SET:
    case PRIM_ASCII:
    case PRIM_UTF8:
    case PRIM_FROM_UTF8:
    case PRIM_TO_BYTES:
    case PRIM_REVERSE_BYTES:
    case PRIM_LINEAR_PREDICTION: return (Ceiling){first.most, first.is_within_input, first.field, NULL};
    case PRIM_SPREAD:
    case PRIM_RESULT:
    case PRIM_YIELD:
    case PRIM_INDEXED:
    case PRIM_ADVANCING:
    case PRIM_CONFINED:
    case PRIM_BACKDATED:
    case PRIM_LIMITED:
    case PRIM_PEEK:
    case PRIM_BIG_ENDIAN:
    case PRIM_LITTLE_ENDIAN:
    case PRIM_MSB_FIRST:
    case PRIM_LSB_FIRST:
    case PRIM_ALIGNED: return last;
    default: break;
    }
    return node->count == 2 && type_in(node->type, SET_UNSIGNED) && node->sort == SORT_EXPR
               ? ceiling_of_operator(node->prim, first, last)
               : ANY_VALUE;
}

/* In bits, besides what its children read. */
static uint64_t bits_read(const Bounder *b, const Typed *node, const Ceiling *operands) {
    const PrimRow *row = prim_row(node->prim);
    uint64_t unit = row->effects & EFFECT_BITS ? 1 : 8;
    switch (node->prim) {
    case PRIM_MAGIC: return times(node->as.literal.size, 8);
    case PRIM_NUMBERS: return times(operands[0].most, base_bits(type_item(node->type)->base));
    case PRIM_ULEB128:
    case PRIM_SLEB128:
    case PRIM_VLQ: return 8 * LONGEST_VARINT;
    case PRIM_ALIGN: return times(operands[0].most - (operands[0].most > 0), 8);
    case PRIM_SYMBOL: return LONGEST_CODE;
    case PRIM_MSB_FIRST:
    case PRIM_LSB_FIRST:
    case PRIM_ALIGNED:
        return width_is_fixed(node->facts->width) ? node->facts->width.least - node->children[0]->facts->width.least
                                                  : 7;
    default: break;
    }
    if (row->reads == READS_FIXED || row->reads == READS_COUNT)
        return times(unit, row->reads == READS_FIXED ? row->width : operands[0].most);
    return row->reads == READS_SOME && row->effects & (EFFECT_READ | EFFECT_BITS) ? times(b->room, 8) : 0;
}

/* Whether it only passes values on, or puts them together, whatever their sizes. */
static bool is_structural(const Typed *node) {
    const PrimRow *row = prim_row(node->prim);
    switch (node->prim) {
    case PRIM_LITERAL:
    case PRIM_LOCAL:
    case PRIM_BLANK:
    case PRIM_PROJECT:
    case PRIM_TUPLE:
    case PRIM_VARIANT:
    case PRIM_CONVERT:
    case PRIM_SPREAD:
    case PRIM_RESULT:
    case PRIM_COLLECT:
    case PRIM_INDEXED:
    case PRIM_ADVANCING:
    case PRIM_CONFINED:
    case PRIM_BACKDATED:
    case PRIM_LIMITED:
    case PRIM_UNBUILT:
    case PRIM_LEN:
    case PRIM_INDEX:
    case PRIM_SUBSEQUENCE:
    case PRIM_TO_BYTES:
    case PRIM_MAGIC:
    case PRIM_BYTES:
    case PRIM_REST:
    case PRIM_SINCE:
    case PRIM_SHARE:
    case PRIM_FAIL: return true;
    default: return row->flags & RULE_FLOWS && !(row->flags & RULE_SYNTAX && node->sort == SORT_EXPR);
    }
}

/* A row that is not listed, and makes a sequence or text, is taken to need any amount. */
static uint64_t memory_taken(Bounder *b, const Typed *node, const Ceiling *operands, Ceiling value) {
    uint64_t items =
        node->type->kind == TYPE_SEQ ? times(value.most, footprint(&b->sizes, type_item(node->type))) : value.most;
    switch (node->prim) {
    case PRIM_TUPLE:
    case PRIM_VARIANT:
    case PRIM_SOME:
    case PRIM_CONVERT: return footprint_of_boxes(&b->sizes, node->type);
    case PRIM_NUMBERS: return type_is_bytes(node->type) ? 0 : items;
    case PRIM_APPEND:
    case PRIM_PUSH:
    case PRIM_SET: return node->prim == PRIM_PUSH || node->facts->is_in_place ? footprint_of_buffer(items) : items;
    case PRIM_LAZY:
    case PRIM_PENDING: return footprint_of_lazy(&b->sizes, node);
    case PRIM_LIST:
    case PRIM_FILL:
    case PRIM_CONCAT:
    case PRIM_MD5:
    case PRIM_REVERSE_BYTES:
    case PRIM_LINEAR_PREDICTION:
    case PRIM_UTF8_LOSSY:
    case PRIM_LATIN1:
    case PRIM_UTF16BE:
    case PRIM_UTF16LE:
    case PRIM_FROM_CHARS: return items;
    case PRIM_HUFFMAN:
    case PRIM_HUFFMAN_WITH: return times(plus(CODE_TABLE_WORDS, times(2, operands[0].most)), 4);
    case PRIM_BYTES_UNTIL:
    case PRIM_PADDED:
    case PRIM_ASCII:
    case PRIM_UTF8:
    case PRIM_FROM_UTF8:
    case PRIM_FORCE: return 0;
    default: return node->type->holds & HOLDS_ITEMS && !is_structural(node) ? NO_BOUND : 0;
    }
}

/* Of going through a sequence, which the node may have just read. */
static Work work_on(Ceiling sequence, bool was_read) {
    if (sequence.most <= UINT8_MAX || !sequence.is_within_input)
        return (Work){sequence.most == NO_BOUND ? NO_BOUND : sequence.most / BYTES_A_STEP, 0, 0};
    return (Work){0, was_read, !was_read};
}

static Work work_of(const Typed *node, const Ceiling *operands, Ceiling value, uint64_t bits) {
    const PrimRow *row = prim_row(node->prim);
    const Type *first = node->count ? node->children[0]->type : NULL;
    bool walks =
        row->flags & RULE_COMPARES && !is_integral(first) && !type_in(first, SET_FLOAT) && !type_is_string(first);
    if (walks || row->flags & RULE_DEFERS || node->prim == PRIM_FORCE || node->prim == PRIM_PENDING ||
        node->prim == PRIM_EMIT_SEQUENCES)
        return (Work){NO_BOUND, 0, 0};
    Needs needs = {.work.per_byte_read = node->prim == PRIM_ONLY_ZEROS ||
                                         (!is_structural(node) && row->reads != READS_COUNT && bits > UINT8_MAX) ||
                                         node->prim == PRIM_PADDED};
    for (size_t i = 0; i < node->count && !is_structural(node); i++) {
        const Typed *child = node->children[i];
        if (child->type->kind == TYPE_SEQ || type_is_string(child->type))
            needs = needs_then(needs, (Needs){.work = work_on(operands[i], child->facts->width.greatest > 0)});
    }
    if (node->prim == PRIM_FILL || node->prim == PRIM_CONCAT || node->prim == PRIM_EMIT_COPY)
        needs = needs_then(needs, (Needs){.work = work_on(node->prim == PRIM_EMIT_COPY ? operands[1] : value, false)});
    return needs.work;
}

static uint64_t bytes_emitted(const Typed *node, const Ceiling *operands, uint64_t bits) {
    switch (node->prim) {
    case PRIM_EMIT: return 1;
    case PRIM_EMIT_SYMBOLS: return bits;
    case PRIM_EMIT_BYTES:
    case PRIM_EMIT_COPY: return operands[node->count - 1].most;
    default: return prim_row(node->prim)->effects & EFFECT_EMIT ? NO_BOUND : 0;
    }
}

Estimate bound_row(Bounder *b, const Typed *node) {
    const PrimRow *row = prim_row(node->prim);
    Estimate result = {.value = ANY_VALUE};
    Ceiling *operands = NEW_ARRAY(b->arena, Ceiling, node->count + 1);
    for (size_t i = 0; i < node->count; i++)
        operands[i] = bound_next(b, &result, node->children[i]).value;
    if (node->prim == PRIM_SEARCH || node->prim == PRIM_SEARCH_BACK)
        result.needs = needs_repeated(needs_in_place(result.needs), (Ceiling){.most = plus(b->room, 1)}, 0);
    if (row->reads == READS_NOTHING)
        result.needs = needs_in_place(result.needs);
    bool sees_the_end =
        node->prim == PRIM_REMAINING || node->prim == PRIM_BITS_REMAINING || node->prim == PRIM_SEARCH_BACK;
    uint64_t bits = sees_the_end ? NO_BOUND : bits_read(b, node, operands);
    Needs own = bound_read(b, node, bits, operands[0].field);
    result.value = value_of(b, node, operands, own.advance == NO_BOUND ? NO_BOUND : own.advance / 8);
    own.work = work_of(node, operands, result.value, own.advance);
    own.emitted = bytes_emitted(node, operands, own.advance);
    own.warnings = (row->flags & RULE_WARNS) != 0;
    result.needs = needs_then(result.needs, sees_the_end ? needs_in_place(own) : own);
    if (node->prim == PRIM_OUTPUT) {
        result.value = (Ceiling){.most = result.needs.emitted};
        result.needs.emitted = 0;
    }
    bound_allocation(b, &result, node,
                     node->prim == PRIM_OUTPUT ? footprint_grown(result.value.most, 1)
                                               : memory_taken(b, node, operands, result.value),
                     result.value.field);
    return result;
}
