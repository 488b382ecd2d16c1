/* Writes a guard's decision diagram as a function. A test that several edges lead to is written once, under a label. */

#include "src/emit/unit.h"

enum { FEWEST_CASES = 4, WIDEST_CASE = 4, SHORTEST_MAGIC = 3 };

typedef struct {
    size_t parents;
    Code label;
} Test;

typedef struct {
    Arena *arena;
    Body body;
    Code at, end;
    Map tests;
    VEC(const Guard *) shared;
} Diagram;

static void count_parents(Diagram *d, const Guard *guard) {
    Test *test = map_get(&d->tests, guard);
    if (!test)
        map_put(d->arena, &d->tests, guard, test = NEW(d->arena, Test));
    if (test->parents++ == 0)
        for (size_t i = 0; i < guard->count; i++)
            count_parents(d, guard->edges[i].next);
}

static void write_test(Diagram *d, const Guard *guard);

static void follow(Diagram *d, const Guard *guard) {
    Test *test = map_get(&d->tests, guard);
    if (guard->settled || test->parents == 1) {
        write_test(d, guard);
        return;
    }
    if (!test->label) {
        test->label = c_variable(d->arena, NULL, "next_byte");
        VEC_PUSH(d->arena, &d->shared, guard);
    }
    body_add(&d->body, STATEMENT_GOTO, test->label);
}

static Code byte_literal(Diagram *d, unsigned byte) {
    return c_integer(d->arena, byte, is_identifier_char((char)byte) && byte > '9' ? NOTATION_CHAR : NOTATION_HEX);
}

static Code edge_condition(Diagram *d, GuardEdge edge) {
    Code byte = DEREFERENCE(d, d->at), low = byte_literal(d, edge.low), high = byte_literal(d, edge.high);
    if (edge.low == edge.high)
        return BINARY(d, byte, C_EQUAL, low);
    return BINARY(d, edge.low == 0 ? C_TRUE : BINARY(d, byte, C_AT_LEAST, low), C_AND,
                  edge.high == UINT8_MAX ? C_TRUE : BINARY(d, byte, C_AT_MOST, high));
}

static void advance_and_follow(Diagram *d, const Guard *next) {
    if (!next->settled)
        body_add(&d->body, STATEMENT_EXPRESSION, UNARY(d, C_INCREMENT, d->at));
    follow(d, next);
}

static bool is_narrow(GuardEdge edge) {
    return edge.high - edge.low < WIDEST_CASE;
}

static void write_switch(Diagram *d, const Guard *guard) {
    body_open(&d->body, STATEMENT_SWITCH, DEREFERENCE(d, d->at));
    for (const GuardEdge *edge = guard->edges; edge < guard->edges + guard->count; edge++) {
        if (!is_narrow(*edge))
            continue;
        Code bytes = BRACES(d, NULL);
        for (unsigned byte = edge->low; byte <= edge->high; byte++)
            bytes = c_append(d->arena, bytes, byte_literal(d, byte));
        body_open(&d->body, STATEMENT_CASE, bytes);
        advance_and_follow(d, edge->next);
        body_close(&d->body);
    }
    body_close(&d->body);
}

/* Tests several bytes at once, if each has only one value that it may have, and nothing else leads among them. */
static bool write_magic(Diagram *d, const Guard *guard) {
    uint8_t *bytes = arena_alloc(d->arena, GUARD_REACH);
    size_t most = guard_opening(guard, bytes), len = 0;
    const Guard *after = guard;
    for (; len < most && (len == 0 || ((const Test *)map_get(&d->tests, after))->parents == 1); len++)
        after = after->edges->next;
    if (len < SHORTEST_MAGIC)
        return false;
    Code magic = c_string(d->arena, bytes, len), size = INTEGER(d, len);
    body_open(&d->body, STATEMENT_IF, NOT(d, CALL(d, "formic_starts_with", d->at, d->end, magic, size)));
    body_add(&d->body, STATEMENT_RETURN, CALL(d, "formic_no_magic", d->at, d->end, magic, size));
    body_close(&d->body);
    if (!after->settled)
        body_assign(&d->body, d->at, C_ADD_ASSIGN, size);
    follow(d, after);
    return true;
}

static void write_test(Diagram *d, const Guard *guard) {
    if (write_magic(d, guard))
        return;
    Code contradicted = NAME(d, "FORMIC_CONTRADICTED"),
         none = guard->settled ? contradicted : NAME(d, "FORMIC_INPUT_ENDS");
    if (!guard->settled)
        body_open(&d->body, STATEMENT_IF, BINARY(d, d->at, C_EQUAL, d->end));
    body_add(&d->body, STATEMENT_RETURN, guard->branch == GUARD_NO_BRANCH ? none : INTEGER(d, guard->branch));
    if (guard->settled)
        return;
    body_close(&d->body);
    if (guard->count == 1 && guard->edges->low == 0 && guard->edges->high == UINT8_MAX) {
        advance_and_follow(d, guard->edges->next);
        return;
    }
    if (guard->count == 1) {
        body_open(&d->body, STATEMENT_IF, NOT(d, edge_condition(d, *guard->edges)));
        body_add(&d->body, STATEMENT_RETURN, contradicted);
        body_close(&d->body);
        advance_and_follow(d, guard->edges->next);
        return;
    }
    size_t narrow = 0;
    for (size_t i = 0; i < guard->count; i++)
        narrow += is_narrow(guard->edges[i]);
    if (narrow >= FEWEST_CASES)
        write_switch(d, guard);
    for (size_t i = 0; i < guard->count; i++) {
        if (narrow >= FEWEST_CASES && is_narrow(guard->edges[i]))
            continue;
        body_open(&d->body, STATEMENT_IF, edge_condition(d, guard->edges[i]));
        advance_and_follow(d, guard->edges[i].next);
        body_close(&d->body);
    }
    body_add(&d->body, STATEMENT_RETURN, contradicted);
}

const char *guard_function(Unit *unit, const Guard *guard, const char *wanted_name) {
    const char *name = map_get(&unit->written, guard);
    if (name)
        return name;
    name = namespace_claim_private(&unit->names, wanted_name);
    map_put(unit->arena, &unit->written, guard, name);
    Diagram d = {unit->arena, .at = c_variable(unit->arena, C_BYTE_POINTER, "at"),
                 .end = c_variable(unit->arena, C_BYTE_POINTER, "end")};
    body_begin(&d.body, unit->arena);
    count_parents(&d, guard);
    if (guard->settled) {
        body_mark_unused(&d.body, d.end);
        body_mark_unused(&d.body, d.at);
    }
    write_test(&d, guard);
    VEC_EACH (i, d.shared) {
        body_place_label(&d.body, ((const Test *)map_get(&d.tests, d.shared.items[i]))->label);
        write_test(&d, d.shared.items[i]);
    }
    Signature signature = {"static inline FORMIC_UNUSED ", C_INT, name, {(Code[]){d.at, d.end}, 2, 2}, unit->prefix};
    print_function(&unit->definitions, &signature, &d.body);
    return name;
}
