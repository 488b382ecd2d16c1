/* The statements that emit bytes, and look at those that have been emitted. */
#include "elab/write/writer.h"

Typed *emitted(Writer *w) {
    return bind_value(w, build_leaf(&w->b, PRIM_EMITTED, base_type(w, BASE_U64)));
}

Typed *offset_here(Writer *w) {
    if (w->mode.rewrites)
        return bind_value(w, operate(w, PRIM_WRAPPING_ADD, old_here(w), state_of(w, STATE_DRIFT)));
    return bind_value(w, operate(w, PRIM_WRAPPING_SUB, emitted(w), state_of(w, STATE_ORIGIN)));
}

void put_number(Writer *w, Typed *word, Typed *size, NumberForm form) {
    DO(w, PRIM_EMIT_NUMBER, word, size, number(w, form));
}

void put_zeros(Writer *w, Typed *count) {
    put_number(w, number(w, 0), count, FORM_FILL);
}

void recode_from(Writer *w, Typed *from, Recoding recoding) {
    DO(w, PRIM_EMIT_RECODE, from, number(w, recoding));
}

Typed *take_emitted(Writer *w, Typed *mark) {
    Typed *end = emitted(w);
    Typed *bytes = bind_value(w, NODE(w, PRIM_EMITTED_BYTES, bytes_type(w), mark, end));
    DO(w, PRIM_EMIT_SPLICE, mark, end, end);
    return bytes;
}

Typed *move_to(Writer *w, Typed *offset) {
    Typed *origin = state_of(w, STATE_ORIGIN);
    set_state(w, STATE_ORIGIN, operate(w, PRIM_WRAPPING_SUB, emitted(w), offset));
    return origin;
}
