/* Statements and C blocks, as meanings write them. What follows a jump could never run, and is left out. */
#include "src/emit/emitter.h"

void store(Emitter *e, Code place, Code value) {
    if (body_falls_through(&e->body))
        body_assign(&e->body, place, "=", value);
}

void statement(Emitter *e, const char *format, ...) {
    va_list args;
    va_start(args, format);
    if (body_falls_through(&e->body))
        body_add(&e->body, STATEMENT_PLAIN, arena_vprintf(e->arena, format, args));
    va_end(args);
}

void jump(Emitter *e, const char *format, ...) {
    va_list args;
    va_start(args, format);
    if (body_falls_through(&e->body))
        body_add(&e->body, STATEMENT_JUMP, arena_vprintf(e->arena, format, args));
    va_end(args);
}

/* ---- Blocks ---- */

void open_block(Emitter *e, StatementKind kind, Code text) {
    here(e);
    body_open(&e->body, kind, text);
    VEC_PUSH(e->arena, &e->block_paths, e->block_path);
    e->block_path = e->path;
    e->cursor.is_proven = false;
}

void open_else(Emitter *e) {
    here(e);
    body_else(&e->body);
}

void close_block(Emitter *e) {
    here(e);
    body_close(&e->body);
    e->block_path = e->block_paths.items[--e->block_paths.len];
    e->cursor.is_proven = false;
}
