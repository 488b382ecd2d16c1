/* The place in the input. A read of a fixed size does not move `at`, and has no check of its own: it joins a run. The
 * run ends as soon as anything else needs the cursor or could fail, so failures come in the interpreter's order. */
#include <inttypes.h>

#include "src/emit/emitter.h"

enum { LONGEST_RUN = 256 };

static Code piece_path(Emitter *e, const Piece *piece) {
    return CODE(e, "%s%s", path_text(e, piece->path, e->block_path), piece->inner_path);
}

/* The table from which the runtime tells which field was cut short. */
static Code write_fields(Emitter *e, const Run *run) {
    const Path *first = run->pieces.items->path;
    while (first && !first->field)
        first = first->outer;
    Text rows = {.arena = e->arena};
    VEC_EACH (i, run->pieces) {
        const Piece *piece = &run->pieces.items[i];
        Code path = static_text(e->unit, piece_path(e, piece)), place = place_of(e, piece->span);
        text_printf(&rows, "    {%" PRIu64 ", %" PRIu64 ", %s, %s, %s},\n", piece->offset, piece->size,
                    piece->is_bits ? "true" : "false", path, place);
    }
    Code name = CODE(e, "%s_from_%s", e->name, first ? spell_lower(e->arena, first->field) : "start");
    return static_table(e->unit, "formic_field", name, text_string(&rows));
}

static void write_check(Emitter *e, const Run *run) {
    const Piece *last = &run->pieces.items[run->pieces.len - 1];
    uint64_t size = (last->offset + last->size + 7) / 8;
    Code at = e->cursor.at, end = e->cursor.end, wrong = CODE(e, "formic_lacks(%s, %s, %" PRIu64 ")", at, end, size);
    const Path *path = e->path;
    e->path = e->block_path;
    if (e->handler.is_silent) {
        reject_if(e, (Span){0}, NULL, wrong, NULL);
    } else if (run->pieces.len > 1 || last->is_bits || *last->inner_path) {
        reject_if(e, (Span){0}, "NULL", wrong,
                  CODE(e, "formic_cut_short(ctx, %s, %s, %s)", at, end, write_fields(e, run)));
    } else {
        e->path = last->path;
        require_at(e, last->span, at, CODE(e, "formic_need(ctx, %s, %s, %" PRIu64 ")", at, end, size));
    }
    e->path = path;
}

static void end_run(Emitter *e) {
    Run run = e->run;
    uint64_t position = e->cursor.position;
    e->run = (Run){0};
    e->cursor.position = 0;
    if (run.pieces.len && !e->cursor.is_proven) {
        size_t first = e->body.current->len;
        write_check(e, &run);
        body_hoist(&e->body, first, run.first_statement);
    }
    if (position >= 8)
        body_assign(&e->body, e->cursor.at, "+=", CODE(e, "%" PRIu64, position / 8));
    e->cursor.position = position % 8;
}

Code here(Emitter *e) {
    e->moves = true;
    if (e->run.pieces.len || e->cursor.position >= 8)
        end_run(e);
    return e->cursor.bits ? CODE(e, "formic_bits_byte(&%s)", e->cursor.bits) : e->cursor.at ? e->cursor.at : "NULL";
}

Code cursor_arguments(Emitter *e) {
    return CODE(e, "%s, %s", here(e), e->cursor.end);
}

static Code next_byte(Emitter *e) {
    uint64_t offset = e->cursor.position / 8;
    if (e->cursor.bits || !e->cursor.at)
        return here(e);
    return offset ? CODE(e, "%s + %" PRIu64, e->cursor.at, offset) : e->cursor.at;
}

static Code join_run(Emitter *e, const Piece *pieces, size_t count, uint64_t bits) {
    if (e->run.pieces.len + count > LONGEST_RUN || e->cursor.position + bits > UINT32_MAX)
        here(e);
    if (!e->run.pieces.len)
        e->run.first_statement = e->body.current->len;
    for (size_t i = 0; i < count; i++) {
        Piece piece = pieces[i];
        piece.offset += e->cursor.position;
        piece.inner_path = CODE(e, "%s%s", path_text(e, piece.path, NULL), piece.inner_path);
        piece.path = e->path;
        VEC_PUSH(e->arena, &e->run.pieces, piece);
    }
    Code address = next_byte(e);
    e->cursor.position += bits;
    return address;
}

Code take(Emitter *e, const Typed *node, uint64_t bits, bool is_bits) {
    return join_run(e, &(Piece){.size = bits, .is_bits = is_bits, .inner_path = "", .span = node->span}, bits > 0,
                    bits);
}

Code take_pieces(Emitter *e, const Run *callee, uint64_t bits) {
    return join_run(e, callee->pieces.items, callee->pieces.len, bits);
}

void advance(Emitter *e, Code size) {
    body_assign(&e->body, here(e), "+=", size);
}

Cursor swap_cursor(Emitter *e, Cursor cursor) {
    here(e);
    Cursor old = e->cursor;
    e->cursor = cursor;
    return old;
}

static bool starts_a_known_way_back(const Emitter *e, const Typed *format) {
    Width width = format->facts->width;
    return width_is_fixed(width) && width.least < UINT32_MAX && (!e->cursor.bits || !width.least) &&
           format->prim != PRIM_ALIGNED;
}

Code start_mark(Emitter *e, const Typed *format) {
    return starts_a_known_way_back(e, format) ? NULL : body_declare(&e->body, "const uint8_t *", "start", next_byte(e));
}

Code start_of(Emitter *e, const Typed *format, Code mark) {
    Code at = here(e);
    uint64_t back = (format->facts->width.least + 7 - e->cursor.position) / 8;
    return mark ? mark : back ? CODE(e, "%s - %" PRIu64, at, back) : at;
}
