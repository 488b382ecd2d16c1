/* Lowers the formats that choose by what the input holds: with a guard, or by backtracking. */
#include "src/emit/emitter.h"

Code select_branch(Emitter *e, const Guard *guard) {
    const char *name = TEXT(e, "%s_%s", e->name, c_lower(e->arena, TEXT(e, "%s_guard", field_name(e, "next"))));
    return CALL(e, guard_function(e->unit, guard, name), CURSOR(e));
}

Code is_not_ruled_out(Emitter *e, const Typed *format) {
    const Guard *guard = format->facts->guard;
    return guard && !e->cursor.bits ? BINARY(e, select_branch(e, guard), C_UNEQUAL, NAME(e, "FORMIC_CONTRADICTED"))
                                    : C_TRUE;
}

static bool looks_past_one_byte(const Guard *guard) {
    for (size_t i = 0; i < guard->count; i++)
        if (!guard->edges[i].next->settled)
            return true;
    return false;
}

static Code no_branch(Emitter *e, const Typed *choice, Code cut_short) {
    return RUNTIME(e, "formic_no_branch", excerpt_of(e, choice), CURSOR(e), cut_short);
}

Code emit_choice(Emitter *e, const Typed *node, Code dest) {
    bool has_default = !typed_last(node)->facts->guard;
    dest = wanted_dest(e, node, dest);
    Code branch = declare(e, C_INT, "branch", select_branch(e, node->facts->selector));
    if (has_default && looks_past_one_byte(node->facts->selector))
        reject_if(e, node->span, here(e),
                  BINARY(e, BINARY(e, branch, C_EQUAL, NAME(e, "FORMIC_INPUT_ENDS")), C_AND,
                         BINARY(e, here(e), C_UNEQUAL, e->cursor.end)),
                  no_branch(e, node, C_TRUE));
    open_block(e, STATEMENT_SWITCH, branch);
    for (size_t i = 0; i < node->count; i++) {
        open_block(e, STATEMENT_CASE, has_default && i + 1 == node->count ? NULL : BRACES(e, INTEGER(e, i)));
        emit_into(e, node->children[i], dest);
        close_block(e);
    }
    if (!has_default) {
        open_block(e, STATEMENT_CASE, NULL);
        reject_if(e, node->span, here(e), C_TRUE,
                  no_branch(e, node, BINARY(e, branch, C_EQUAL, NAME(e, "FORMIC_INPUT_ENDS"))));
        close_block(e);
    }
    close_block(e);
    return dest;
}

/* ---- Backtracking ---- */

/* What to go back to after a failure. */
typedef struct {
    Code cursor, mark, emitted;
} CheckpointCode;

static Code save_cursor(Emitter *e) {
    Code at = here(e), bits = e->cursor.bits;
    return declare(e, bits ? NAME(e, "formic_bits") : C_BYTE_POINTER, "start", bits ? bits : at);
}

static void restore_cursor(Emitter *e, Code saved) {
    here(e);
    store(e, e->cursor.bits ? e->cursor.bits : e->cursor.at, saved);
}

/* The context needs no mark if nothing in the node changes it. */
static CheckpointCode checkpoint(Emitter *e, const Typed *node) {
    CheckpointCode point = {.cursor = save_cursor(e)};
    if (has_trait(&e->unit->traits, node, TRAIT_WARNS | TRAIT_DESCENDS | TRAIT_SWITCHES))
        point.mark = declare(e, NAME(e, "formic_mark"), "mark", RUNTIME(e, "formic_mark_here"));
    if (e->output)
        point.emitted = declare(e, C_SIZE, "emitted", ARROW(e, e->output, "len"));
    return point;
}

static void restore(Emitter *e, const CheckpointCode *point) {
    restore_cursor(e, point->cursor);
    if (point->emitted)
        store(e, ARROW(e, e->output, "len"), point->emitted);
}

static void try_format(Emitter *e, const Typed *format, Code dest, const CheckpointCode *point, Code on_success,
                       bool is_silent) {
    Handler outer = e->handler;
    Code agrees = is_silent ? is_not_ruled_out(e, format) : C_TRUE, failed = label(e, "failed");
    open_block(e, agrees == C_TRUE ? STATEMENT_BLOCK : STATEMENT_IF, agrees == C_TRUE ? NULL : agrees);
    e->handler = (Handler){failed, e->path, is_silent, format->facts->may_meet_open_end};
    emit_into(e, format, dest);
    here(e);
    e->handler = outer;
    jump(e, STATEMENT_GOTO, on_success);
    close_block(e);
    if (!is_read(failed))
        return;
    body_place_label(&e->body, failed);
    require_at(e, (Span){0}, C_NULL,
               point->mark ? RUNTIME(e, "formic_backtrack", point->mark) : RUNTIME(e, "formic_catch"));
    restore(e, point);
}

static void emit_attempt(Emitter *e, const Typed *format, Code dest, const CheckpointCode *point, Code on_success) {
    try_format(e, format, dest, point, on_success, true);
}

/* Writes the format that is read when all else has failed, and the label for when something has not. */
static void last_resort(Emitter *e, const Typed *format, Code dest, Code done) {
    open_block(e, STATEMENT_BLOCK, NULL);
    emit_into(e, format, dest);
    close_block(e);
    body_place_label(&e->body, done);
}

Code emit_first(Emitter *e, const Typed *node, Code dest) {
    dest = wanted_dest(e, node, dest);
    CheckpointCode point = checkpoint(e, node);
    Code chosen = label(e, "chosen");
    for (size_t i = 0; i + 1 < node->count; i++)
        emit_attempt(e, node->children[i], dest, &point, chosen);
    last_resort(e, typed_last(node), dest, chosen);
    return dest;
}

Code emit_recover(Emitter *e, const Typed *node, Code dest) {
    dest = wanted_dest(e, node, dest);
    CheckpointCode point = checkpoint(e, node);
    Code done = label(e, "done");
    try_format(e, node->children[0], dest, &point, done, false);
    demote(e, node);
    last_resort(e, node->children[1], dest, done);
    return dest;
}

Code emit_peek(Emitter *e, const Typed *node, Code dest) {
    Code start = save_cursor(e);
    Code value = emit(e, node->children[0], dest);
    restore_cursor(e, start);
    return value;
}

Code emit_not(Emitter *e, const Typed *node, Code dest) {
    CheckpointCode point = checkpoint(e, node);
    Code found = label(e, "found"), absent = label(e, "absent");
    emit_attempt(e, node->children[0], NULL, &point, found);
    jump(e, STATEMENT_GOTO, absent);
    body_place_label(&e->body, found);
    if (point.mark)
        perform(e, RUNTIME(e, "formic_rewind", point.mark));
    restore(e, &point);
    reject_if(e, node->span, here(e), C_TRUE, RUNTIME(e, "formic_unwanted", excerpt_of(e, node)));
    body_place_label(&e->body, absent);
    return dest;
}

/* Passes over the places where the body's guard shows that it cannot start. */
static void skip_ahead(Emitter *e, const Typed *node, Code start, Code last) {
    uint8_t opening[GUARD_REACH];
    size_t size = guard_opening(typed_last(node)->facts->guard, opening);
    Code at = here(e),
         data = CAST(e, C_BYTE_POINTER, static_string(e->unit, arena_copy(e->arena, opening, size), size));
    Code bytes = BINARY(e, NAME(e, "formic_bytes"), C_COMPOUND, BRACES(e, data, INTEGER(e, size)));
    if (size)
        require_at(e, node->span, start,
                   BINARY(e, at, C_ASSIGN, RUNTIME(e, "formic_skip_to", at, last, e->cursor.end, bytes)));
}

/* Tries the body at each place from here to `last`, and blames a failure on `start`. */
static Code search_to(Emitter *e, const Typed *node, Code dest, Code start, Code last) {
    use_layer(e->unit, LAYER_SEARCH);
    bool is_forward = node->prim == PRIM_SEARCH;
    dest = wanted_dest(e, node, dest);
    Code at = here(e), found = label(e, "found");
    e->loops = true;
    open_block(e, STATEMENT_FOR, NULL);
    body_set_step(&e->body, NULL, UNARY(e, is_forward ? C_INCREMENT : C_DECREMENT, at));
    skip_ahead(e, node, start, last);
    require_at(e, node->span, start, RUNTIME(e, "formic_spend", INTEGER(e, 1)));
    CheckpointCode point = checkpoint(e, node);
    emit_attempt(e, typed_last(node), dest, &point, found);
    reject_if(e, node->span, start, BINARY(e, at, C_EQUAL, last), RUNTIME(e, "formic_not_found", e->cursor.end));
    close_block(e);
    body_place_label(&e->body, found);
    return dest;
}

Code emit_search(Emitter *e, const Typed *node, Code dest) {
    return search_to(e, node, dest, save_cursor(e), e->cursor.end);
}

Code emit_search_back(Emitter *e, const Typed *node, Code dest) {
    Code window = operand(e, node, 0), start = save_cursor(e);
    Code last = declare(e, C_BYTE_POINTER, "last", CALL(e, "formic_window", CURSOR(e), window));
    store(e, here(e), e->cursor.end);
    dest = search_to(e, node, dest, start, last);
    restore_cursor(e, start);
    return dest;
}
