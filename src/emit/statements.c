/* Statements and C blocks, as lowerings write them. What follows a jump could never run, and is left out. */
#include "src/emit/emitter.h"

Code declare(Emitter *e, Code type, const char *hint, Code value) {
    return body_declare(&e->body, type, hint, value);
}

Code label(Emitter *e, const char *hint) {
    return c_variable(e->arena, NULL, hint);
}

void store(Emitter *e, Code dest, Code value) {
    if (falls_through(*e->body.current))
        body_assign(&e->body, dest, C_ASSIGN, value);
}

void perform(Emitter *e, Code expression) {
    if (falls_through(*e->body.current))
        body_add(&e->body, STATEMENT_EXPRESSION, expression);
}

void jump(Emitter *e, StatementKind kind, Code operand) {
    if (falls_through(*e->body.current))
        body_add(&e->body, kind, operand);
}

/* ---- Blocks ---- */

void open_block(Emitter *e, StatementKind kind, Code value) {
    here(e);
    body_open(&e->body, kind, value);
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

void open_loop(Emitter *e) {
    e->loops = true;
    e->open_loops++;
    open_block(e, STATEMENT_FOR, NULL);
    e->cursor.wants_refill = true;
}

void close_loop(Emitter *e) {
    close_block(e);
    e->open_loops--;
    e->cursor.wants_refill = false;
}
