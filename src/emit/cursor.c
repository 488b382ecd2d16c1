/* The place in the input. A read of a fixed size does not move `at`, and has no check of its own: it joins a run. The
 * run ends as soon as anything else needs the cursor or could fail, so failures come in the interpreter's order. */

#include <inttypes.h>

#include "src/emit/emitter.h"

/* In reads, and in bits up to the start of the last, which the runtime keeps in 16 bits. */
enum { LONGEST_RUN = 256, WIDEST_RUN = 60000 };

/* The call that tells which read was cut short, from a site for each and a table of their offsets. */
static Code blame_run(Emitter *e, const FixedRun *run) {
    Codes sites = {0}, table = {0};
    VEC_PUSH(e->arena, &table, NULL);
    VEC_EACH (i, run->reads) {
        const FixedRead *read = &run->reads.items[i];
        Code path = static_text(e->unit, TEXT(e, "%s%s", path_text(e, read->path, e->path), read->inner_path)),
             location = location_of(e, read->span);
        Code size = INTEGER(e, read->is_bits ? read->size : read->size / 8);
        VEC_PUSH(e->arena, &sites, CALL(e, read->is_bits ? "FORMIC_BITS" : "FORMIC_BYTES", location, path, size));
        VEC_PUSH(e->arena, &table, INTEGER(e, read->offset));
    }
    VEC_PUSH(e->arena, &table, C_ZERO);
    table.items[0] = sites_add(e->unit, c_list(e->arena, C_BRACES, NULL, sites));
    const char *name = TEXT(e, "%srun_%" PRIu64, e->unit->prefix, table.items[0]->as.integer.value);
    return RUNTIME(e, "FORMIC_BLAME_RUN", e->cursor.at, e->cursor.end,
                   static_table(e->unit, NAME(e, "formic_site_number"), name, table));
}

static void write_check(Emitter *e, const FixedRun *run) {
    const FixedRead *last = &run->reads.items[run->reads.len - 1];
    Code size = INTEGER(e, (last->offset + last->size + 7) / 8);
    Code at = e->cursor.at, end = e->cursor.end, wrong = CALL(e, "formic_lacks", at, end, size);
    const BlamePath *path = e->path;
    e->path = path_up_to_index(e, e->block_path);
    if (e->handler.is_silent) {
        reject_if(e, (Span){0}, NULL, wrong, RUNTIME(e, "formic_too_few_bytes", at, end, size));
    } else if (run->reads.len > 1 || last->is_bits || *last->inner_path) {
        reject_if(e, (Span){0}, C_NULL, wrong, blame_run(e, run));
    } else {
        e->path = last->path;
        require_at(e, last->span, at, RUNTIME(e, "formic_need", at, end, size));
    }
    e->path = path;
}

static void end_run(Emitter *e) {
    FixedRun run = e->run;
    uint64_t position = e->cursor.position;
    e->run = (FixedRun){0};
    e->cursor.position = 0;
    if (run.reads.len && !e->cursor.is_proven) {
        size_t first = e->body.current->len;
        write_check(e, &run);
        body_hoist(&e->body, first, run.first_statement);
    }
    if (position >= 8)
        body_assign(&e->body, e->cursor.at, C_ADD_ASSIGN, INTEGER(e, position / 8));
    e->cursor.position = position % 8;
}

Code here(Emitter *e) {
    e->moves = true;
    if (e->run.reads.len || e->cursor.position >= 8)
        end_run(e);
    return e->cursor.bits ? CALL(e, "formic_bits_byte", ADDRESS(e, e->cursor.bits))
           : e->cursor.at ? e->cursor.at
                          : C_NULL;
}

static Code next_byte(Emitter *e) {
    uint64_t offset = e->cursor.position / 8;
    if (e->cursor.bits || !e->cursor.at)
        return here(e);
    return offset ? BINARY(e, e->cursor.at, C_ADD, INTEGER(e, offset)) : e->cursor.at;
}

static Code join_run(Emitter *e, const FixedRead *reads, size_t count, uint64_t bits) {
    if (e->run.reads.len + count > LONGEST_RUN || e->cursor.position + bits > WIDEST_RUN)
        here(e);
    if (!e->run.reads.len)
        e->run.first_statement = e->body.current->len;
    for (size_t i = 0; i < count; i++) {
        FixedRead read = reads[i];
        read.offset += e->cursor.position;
        read.inner_path = TEXT(e, "%s%s", path_text(e, read.path, NULL), read.inner_path);
        read.path = e->path;
        VEC_PUSH(e->arena, &e->run.reads, read);
    }
    Code address = next_byte(e);
    e->cursor.position += bits;
    return address;
}

Code take(Emitter *e, const Typed *node, uint64_t bits, bool is_bits) {
    return join_run(e, &(FixedRead){.size = bits, .is_bits = is_bits, .inner_path = "", .span = node->span}, bits > 0,
                    bits);
}

Code take_reads(Emitter *e, const FixedRun *callee, uint64_t bits) {
    return join_run(e, callee->reads.items, callee->reads.len, bits);
}

void advance(Emitter *e, Code size) {
    body_assign(&e->body, here(e), C_ADD_ASSIGN, size);
}

InputCursor swap_cursor(Emitter *e, InputCursor cursor) {
    here(e);
    InputCursor old = e->cursor;
    e->cursor = cursor;
    return old;
}

static bool starts_a_known_way_back(const Emitter *e, const Typed *format) {
    Width width = format->facts->width;
    return width_is_fixed(width) && width.least < UINT32_MAX && (!e->cursor.bits || !width.least) &&
           format->prim != PRIM_ALIGNED;
}

Code start_mark(Emitter *e, const Typed *format) {
    return starts_a_known_way_back(e, format) ? NULL : declare(e, C_BYTE_POINTER, "start", next_byte(e));
}

Code start_of(Emitter *e, const Typed *format, Code mark) {
    Code at = here(e);
    uint64_t back = (format->facts->width.least + 7 - e->cursor.position) / 8;
    return mark ? mark : back ? BINARY(e, at, C_SUBTRACT, INTEGER(e, back)) : at;
}
