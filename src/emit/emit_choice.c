/* The meanings of the formats that choose by what the input holds: with a guard, or by backtracking. */
#include "src/emit/emitter.h"

static Code select_branch(Emitter *e, const Guard *guard) {
    Code name = CODE(e, "%s_%s", e->name, spell_lower(e->arena, CODE(e, "%s_guard", field_name(e, "next"))));
    return CODE(e, "%s(%s)", guard_function(e->unit, guard, name), cursor_arguments(e));
}

Code is_not_ruled_out(Emitter *e, const Typed *format) {
    const Guard *guard = format->facts->guard;
    return guard && !e->cursor.bits ? CODE(e, "(%s != FORMIC_CONTRADICTED)", select_branch(e, guard)) : "true";
}

static bool looks_past_one_byte(const Guard *guard) {
    for (size_t i = 0; i < guard->count; i++)
        if (!guard->edges[i].next->settled)
            return true;
    return false;
}

static Code no_branch(Emitter *e, const Typed *choice, Code cut_short) {
    return CODE(e, "formic_no_branch(ctx, %s, %s, %s)", excerpt_of(e, choice), cursor_arguments(e), cut_short);
}

Code emit_choice(Emitter *e, const Typed *node, Code place) {
    bool has_default = !typed_last(node)->facts->guard;
    place = wanted_place(e, node, place);
    Code branch = body_declare(&e->body, "int", "branch", select_branch(e, node->facts->selector));
    if (has_default && looks_past_one_byte(node->facts->selector))
        reject_if(e, node->span, here(e),
                  CODE(e, "%s == FORMIC_INPUT_ENDS && %s != %s", branch, here(e), e->cursor.end),
                  no_branch(e, node, "true"));
    open_block(e, STATEMENT_BRACED, CODE(e, "switch (%s)", branch));
    for (size_t i = 0; i < node->count; i++) {
        open_block(e, STATEMENT_CASE, has_default && i + 1 == node->count ? "default:" : CODE(e, "case %zu:", i));
        emit_into(e, node->children[i], place);
        close_block(e);
    }
    if (!has_default) {
        open_block(e, STATEMENT_CASE, "default:");
        reject_if(e, node->span, here(e), "true", no_branch(e, node, CODE(e, "%s == FORMIC_INPUT_ENDS", branch)));
        close_block(e);
    }
    close_block(e);
    return place;
}

/* ---- Backtracking ---- */

static Code save_cursor(Emitter *e) {
    Code at = here(e), bits = e->cursor.bits;
    return body_declare(&e->body, bits ? "formic_bits" : "const uint8_t *", "start", bits ? bits : at);
}

static void restore_cursor(Emitter *e, Code saved) {
    here(e);
    store(e, e->cursor.bits ? e->cursor.bits : e->cursor.at, saved);
}

static Code emitted_so_far(Emitter *e) {
    return *e->output == '&' ? member(e, e->output + 1, "len") : CODE(e, "%s->len", e->output);
}

Checkpoint checkpoint(Emitter *e) {
    Checkpoint point = {.cursor = save_cursor(e)};
    point.mark = body_declare(&e->body, "formic_mark", "mark", "formic_mark_here(ctx)");
    if (e->output)
        point.emitted = body_declare(&e->body, "size_t", "emitted", emitted_so_far(e));
    return point;
}

static void restore(Emitter *e, const Checkpoint *point) {
    restore_cursor(e, point->cursor);
    if (point->emitted)
        store(e, emitted_so_far(e), point->emitted);
}

static void try_format(Emitter *e, const Typed *format, Code place, const Checkpoint *point, Code on_success,
                       bool is_silent) {
    Handler outer = e->handler;
    Code agrees = is_silent ? is_not_ruled_out(e, format) : "true", failed = body_label(&e->body, "failed");
    open_block(e, code_is(agrees, "true") ? STATEMENT_BRACED : STATEMENT_IF, code_is(agrees, "true") ? "" : agrees);
    e->handler = (Handler){failed, e->path, is_silent};
    emit_into(e, format, place);
    here(e);
    e->handler = outer;
    jump(e, "goto %s;", on_success);
    close_block(e);
    if (!body_reads(&e->body, failed))
        return;
    body_place_label(&e->body, failed);
    require_at(e, (Span){0}, "NULL", CODE(e, "formic_backtrack(ctx, %s)", point->mark));
    restore(e, point);
}

void emit_attempt(Emitter *e, const Typed *format, Code place, const Checkpoint *point, Code on_success) {
    try_format(e, format, place, point, on_success, true);
}

/* Writes the format that is read when all else has failed, and the label for when something has not. */
static void last_resort(Emitter *e, const Typed *format, Code place, Code done) {
    open_block(e, STATEMENT_BRACED, "");
    emit_into(e, format, place);
    close_block(e);
    body_place_label(&e->body, done);
}

Code emit_first(Emitter *e, const Typed *node, Code place) {
    place = wanted_place(e, node, place);
    Checkpoint point = checkpoint(e);
    Code chosen = body_label(&e->body, "chosen");
    for (size_t i = 0; i + 1 < node->count; i++)
        emit_attempt(e, node->children[i], place, &point, chosen);
    last_resort(e, typed_last(node), place, chosen);
    return place;
}

Code emit_recover(Emitter *e, const Typed *node, Code place) {
    place = wanted_place(e, node, place);
    Checkpoint point = checkpoint(e);
    Code done = body_label(&e->body, "done");
    try_format(e, node->children[0], place, &point, done, false);
    demote(e, node);
    last_resort(e, node->children[1], place, done);
    return place;
}

Code emit_peek(Emitter *e, const Typed *node, Code place) {
    Code start = save_cursor(e);
    Code value = emit(e, node->children[0], place);
    restore_cursor(e, start);
    return value;
}

Code emit_not(Emitter *e, const Typed *node, Code place) {
    Checkpoint point = checkpoint(e);
    Code found = body_label(&e->body, "found"), absent = body_label(&e->body, "absent");
    emit_attempt(e, node->children[0], NULL, &point, found);
    jump(e, "goto %s;", absent);
    body_place_label(&e->body, found);
    statement(e, "formic_rewind(ctx, %s);", point.mark);
    restore(e, &point);
    reject_if(e, node->span, here(e), "true", CODE(e, "formic_unwanted(ctx, %s)", excerpt_of(e, node)));
    body_place_label(&e->body, absent);
    return place;
}

/* Passes over the places where the body's guard shows that it cannot start. */
static void skip_ahead(Emitter *e, const Typed *node, Code start, Code last) {
    uint8_t opening[GUARD_REACH];
    size_t size = guard_opening(typed_last(node)->facts->guard, opening);
    Code at = here(e),
         bytes = CODE(e, "(formic_bytes){(const uint8_t *)%s, %zu}", static_string(e->unit, opening, size), size);
    if (size)
        require_at(e, node->span, start,
                   CODE(e, "(%s = formic_skip_to(ctx, %s, %s, %s, %s))", at, at, last, e->cursor.end, bytes));
}

/* Tries the body at each place from here to `last`, and blames a failure on `start`. */
static Code search_to(Emitter *e, const Typed *node, Code place, Code start, Code last) {
    bool is_forward = node->prim == PRIM_SEARCH;
    place = wanted_place(e, node, place);
    Code at = here(e), found = body_label(&e->body, "found");
    e->loops = true;
    open_block(e, STATEMENT_BRACED, CODE(e, "for (;; %s%s)", at, is_forward ? "++" : "--"));
    skip_ahead(e, node, start, last);
    require_at(e, node->span, start, "formic_spend(ctx, 1)");
    Checkpoint point = checkpoint(e);
    emit_attempt(e, typed_last(node), place, &point, found);
    reject_if(e, node->span, start, CODE(e, "%s == %s", at, last),
              CODE(e, "formic_not_found(ctx, %s)", excerpt_of(e, node)));
    close_block(e);
    body_place_label(&e->body, found);
    return place;
}

Code emit_search(Emitter *e, const Typed *node, Code place) {
    return search_to(e, node, place, save_cursor(e), e->cursor.end);
}

Code emit_search_back(Emitter *e, const Typed *node, Code place) {
    Code window = operand(e, node, 0), start = save_cursor(e);
    Code last = body_declare(&e->body, "const uint8_t *", "last",
                             CODE(e, "formic_window(%s, %s)", cursor_arguments(e), bare(e, window)));
    store(e, here(e), e->cursor.end);
    place = search_to(e, node, place, start, last);
    restore_cursor(e, start);
    return place;
}
