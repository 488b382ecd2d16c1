/* Writes a guard's decision diagram as a function. A test that several edges lead to is written once, under a label. */
#include "src/emit/body.h"
#include "src/emit/unit.h"

enum { FEWEST_CASES = 4, WIDEST_CASE = 4 };

typedef struct {
    size_t parents;
    Code label;
} Test;

typedef struct {
    Arena *arena;
    Body body;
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
        test->label = body_label(&d->body, "next_byte");
        VEC_PUSH(d->arena, &d->shared, guard);
    }
    body_add(&d->body, STATEMENT_JUMP, CODE(d, "goto %s;", test->label));
}

static Code byte_literal(Diagram *d, unsigned byte) {
    return CODE(d, is_identifier_char((char)byte) && byte > '9' ? "'%c'" : "0x%02x", byte);
}

static Code edge_condition(Diagram *d, GuardEdge edge) {
    if (edge.low == edge.high)
        return CODE(d, "*at == %s", byte_literal(d, edge.low));
    Code above = CODE(d, "*at >= %s", byte_literal(d, edge.low)),
         below = CODE(d, "*at <= %s", byte_literal(d, edge.high));
    return edge.low == 0 ? below : edge.high == UINT8_MAX ? above : CODE(d, "%s && %s", above, below);
}

static void advance_and_follow(Diagram *d, const Guard *next) {
    if (!next->settled)
        body_add(&d->body, STATEMENT_PLAIN, "at++;");
    follow(d, next);
}

static bool is_narrow(GuardEdge edge) {
    return edge.high - edge.low < WIDEST_CASE;
}

static void write_switch(Diagram *d, const Guard *guard) {
    body_open(&d->body, STATEMENT_BRACED, "switch (*at)");
    for (const GuardEdge *edge = guard->edges; edge < guard->edges + guard->count; edge++) {
        if (!is_narrow(*edge))
            continue;
        Text labels = {.arena = d->arena};
        for (unsigned byte = edge->low; byte <= edge->high; byte++)
            text_printf(&labels, "%scase %s:", labels.len ? "\n" : "", byte_literal(d, byte));
        body_open(&d->body, STATEMENT_CASE, text_string(&labels));
        advance_and_follow(d, edge->next);
        body_close(&d->body);
    }
    body_close(&d->body);
}

static void write_test(Diagram *d, const Guard *guard) {
    Code answer = guard->branch == GUARD_NO_BRANCH
                      ? (guard->settled ? "return FORMIC_CONTRADICTED;" : "return FORMIC_INPUT_ENDS;")
                      : CODE(d, "return %u;", guard->branch);
    if (!guard->settled)
        body_open(&d->body, STATEMENT_IF, "at == end");
    body_add(&d->body, STATEMENT_JUMP, answer);
    if (guard->settled)
        return;
    body_close(&d->body);
    if (guard->count == 1 && guard->edges->low == 0 && guard->edges->high == UINT8_MAX) {
        advance_and_follow(d, guard->edges->next);
        return;
    }
    if (guard->count == 1) {
        body_open(&d->body, STATEMENT_IF, CODE(d, "!(%s)", edge_condition(d, *guard->edges)));
        body_add(&d->body, STATEMENT_JUMP, "return FORMIC_CONTRADICTED;");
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
    body_add(&d->body, STATEMENT_JUMP, "return FORMIC_CONTRADICTED;");
}

Code guard_function(Unit *unit, const Guard *guard, Code wanted_name) {
    Code name = map_get(&unit->written, guard);
    if (name)
        return name;
    name = namespace_claim(&unit->names, wanted_name);
    map_put(unit->arena, &unit->written, guard, name);
    Diagram d = {unit->arena, .body = {.arena = unit->arena, .prefix = unit->prefix}};
    body_begin(&d.body);
    count_parents(&d, guard);
    if (guard->settled)
        body_add(&d.body, STATEMENT_PLAIN, "(void)at, (void)end;");
    write_test(&d, guard);
    VEC_EACH (i, d.shared) {
        body_place_label(&d.body, ((const Test *)map_get(&d.tests, d.shared.items[i]))->label);
        write_test(&d, d.shared.items[i]);
    }
    text_printf(&unit->definitions, "static inline FORMIC_UNUSED int %s(const uint8_t *at, const uint8_t *end) {\n",
                name);
    body_print(&d.body, &unit->definitions);
    text_add(&unit->definitions, "}\n\n");
    return name;
}
