/* Evaluates the primitives that make and read prefix codes. */
#include "src/eval/machine.h"
#include "src/runtime/prefix.h"

static Value table_or_blame(Machine *m, const Op *op, const formic_code_table *table) {
    return table ? (Value){.as.table = table} : blame(m, op);
}

Value run_huffman(Machine *m, const Op *op) {
    TRY(lengths, child(m, op, 0));
    size_t count = (size_t)lengths.len, width = op->children[0]->item->size;
    if (op->count == 1)
        return table_or_blame(m, op, formic_huffman(m->ctx, lengths.as.data, count, width));
    TRY(bases, child(m, op, 1));
    TRY(extras, child(m, op, 2));
    return table_or_blame(m, op,
                          formic_huffman_with(m->ctx, lengths.as.data, count, width, (const void *)bases.as.data,
                                              (size_t)bases.len, value_bytes(extras)));
}

static FORMIC_INLINE bool read_symbol(Machine *m, const Op *op, const formic_code_table *table, bool msb,
                                      uint16_t *symbol) {
    return op->prim == PRIM_SYMBOL ? formic_symbol(m->ctx, &m->cursor, table, msb, true, symbol)
                                   : formic_emit_symbols(m->ctx, &m->cursor, m->output, table, msb, symbol);
}

Value run_symbol(Machine *m, const Op *op) {
    TRY(table, child(m, op, 0));
    uint16_t symbol = 0;
    bool ok = op->big ? read_symbol(m, op, table.as.table, true, &symbol)
                      : read_symbol(m, op, table.as.table, false, &symbol);
    return ok ? value_integer(symbol) : blame(m, op);
}
