/* Builds the statements of a function, and drops those whose results nothing reads. */
#include "src/emit/c/body.h"

#include <string.h>

static void count_reads(Code code, bool is_added) {
    if (code && code->kind == C_VARIABLE)
        c_itself(code->as.variable)->reads += is_added ? 1 : SIZE_MAX;
    for (size_t i = 0; code && i < code->count; i++)
        count_reads(code->operands[i], is_added);
}

/* To assign a variable is not to read it. */
static void count_reads_of(const Statement *statement, bool is_added) {
    bool assigns_target = statement->kind == STATEMENT_EXPRESSION && statement->target;
    if (assigns_target)
        statement->target->writes += is_added ? 1 : SIZE_MAX;
    count_reads(assigns_target ? statement->value->operands[1] : statement->value, is_added);
    count_reads(statement->step, is_added);
}

bool is_read(Code variable) {
    return variable->as.variable->reads > 0;
}

/* ---- Statements ---- */

void body_begin(Body *body, Arena *arena) {
    *body = (Body){.arena = arena, .current = &body->root};
}

static Statement *append(Body *body, StatementKind kind, Variable *target, Code value) {
    Statement *statement = NEW(body->arena, Statement);
    *statement = (Statement){.kind = kind, .value = value, .target = target, .parent = body->current};
    count_reads_of(statement, true);
    VEC_PUSH(body->arena, body->current, statement);
    return statement;
}

void body_add(Body *body, StatementKind kind, Code value) {
    append(body, kind, NULL, value);
}

Code body_declare(Body *body, Code type, const char *hint, Code value) {
    Code variable = c_variable(body->arena, type, hint);
    variable->as.variable->declaration = append(body, STATEMENT_DECLARATION, variable->as.variable, value);
    return variable;
}

/* The variable that an object is, or is a member of; else NULL. */
static Variable *root_of(Code object) {
    while (object->kind == C_MEMBER)
        object = object->operands[0];
    return object->kind == C_VARIABLE ? object->as.variable : NULL;
}

/* A variable that is assigned before anything has happened to it is declared there instead. */
void body_assign(Body *body, Code object, CKind kind, Code value) {
    Variable *target = root_of(object);
    Statement *statement = append(body, STATEMENT_EXPRESSION, target, BINARY(body, object, kind, value));
    if (!target)
        return;
    Statement *declaration = target->declaration;
    target->declaration = NULL;
    if (declaration && declaration->parent == body->current && !target->reads && object->kind == C_VARIABLE &&
        kind == C_ASSIGN) {
        declaration->target = NULL;
        target->writes--;
        statement->kind = STATEMENT_DECLARATION;
        statement->value = value;
    }
}

void body_place_label(Body *body, Code label) {
    if (is_read(label))
        append(body, STATEMENT_LABEL, label->as.variable, NULL);
}

void body_retract(Body *body) {
    count_reads_of(body->current->items[--body->current->len], false);
}

void body_hoist(Body *body, size_t from, size_t to) {
    for (Statement **items = body->current->items; from < body->current->len; from++, to++) {
        Statement *moved = items[from];
        memmove(items + to + 1, items + to, (from - to) * sizeof *items);
        items[to] = moved;
    }
}

void body_mark_unused(Body *body, Code value) {
    body_add(body, STATEMENT_EXPRESSION, CAST(body, C_VOID, value));
    body_hoist(body, body->current->len - 1, 0);
}

bool falls_through(Statements list) {
    StatementKind last = list.len ? list.items[list.len - 1]->kind : STATEMENT_BLOCK;
    return last != STATEMENT_RETURN && last != STATEMENT_GOTO && last != STATEMENT_BREAK;
}

/* ---- Blocks ---- */

Statement *body_open(Body *body, StatementKind kind, Code value) {
    Statement *statement = append(body, kind, NULL, value);
    VEC_PUSH(body->arena, &body->open, statement);
    body->current = &statement->body;
    return statement;
}

static Statement *innermost(const Body *body) {
    return body->open.items[body->open.len - 1];
}

void body_set_step(Body *body, Code counter, Code step) {
    innermost(body)->counter = counter;
    innermost(body)->step = step;
    count_reads(step, true);
}

void body_add_condition(Body *body, Code condition) {
    Statement *loop = innermost(body);
    if (!condition || condition == C_TRUE)
        return;
    count_reads(loop->value, false);
    loop->value = loop->value ? c_binary(body->arena, loop->value, C_AND, condition) : condition;
    count_reads(loop->value, true);
}

void body_else(Body *body) {
    body->current = &innermost(body)->otherwise;
}

void body_close(Body *body) {
    body->current = innermost(body)->parent;
    body->open.len--;
}

/* ---- Pruning ---- */

static bool is_dead(const Statement *statement) {
    if (statement->kind == STATEMENT_IF)
        return !statement->body.len && !statement->otherwise.len;
    return statement->target ? !statement->target->reads : statement->kind == STATEMENT_DECLARATION;
}

/* Goes backward, as dropping a statement may leave an earlier one unread. */
static size_t prune(Statements *list) {
    size_t first = list->len, count = 0;
    for (size_t i = list->len; i-- > 0;) {
        Statement *statement = list->items[i];
        count += prune(&statement->otherwise);
        count += prune(&statement->body);
        if (is_dead(statement))
            count_reads_of(statement, false);
        else
            list->items[--first] = statement;
    }
    if (first) {
        list->items += first;
        list->capacity = list->len -= first;
    }
    return count + list->len;
}

size_t body_prune(Body *body) {
    size_t count = prune(&body->root);
    for (size_t before = SIZE_MAX; count < before; count = prune(&body->root))
        before = count;
    return count;
}

/* A variable is declared before it is read. */
static void count_afresh(Statements list) {
    VEC_EACH (i, list) {
        const Statement *statement = list.items[i];
        if (statement->kind == STATEMENT_DECLARATION)
            statement->target->reads = 0;
        count_reads_of(statement, true);
        count_afresh(statement->body);
        count_afresh(statement->otherwise);
    }
}

static Statements excuse_unread(Body *body, Statements list) {
    Statements excused = {0};
    VEC_EACH (i, list) {
        Statement *statement = list.items[i];
        statement->body = excuse_unread(body, statement->body);
        statement->otherwise = excuse_unread(body, statement->otherwise);
        VEC_PUSH(body->arena, &excused, statement);
        if (statement->kind != STATEMENT_DECLARATION || statement->target->reads)
            continue;
        Statement *excuse = NEW(body->arena, Statement);
        *excuse = (Statement){STATEMENT_EXPRESSION, .value = CAST(body, C_VOID, c_use(body->arena, statement->target))};
        VEC_PUSH(body->arena, &excused, excuse);
    }
    return excused;
}

void body_excuse_unread(Body *body) {
    count_afresh(body->root);
    body->root = excuse_unread(body, body->root);
}
