/* Statements are text. The variables that one reads are found by looking for their names in it. */
#include "src/emit/body.h"

#include <string.h>

/* A name, and the variable that has it for now. */
typedef struct {
    const char *name;
    Variable *variable;
    size_t numbered; /* how many variables in scope have this name with a number after it */
} Slot;

struct Variable {
    Slot *slot, *base;
    size_t reads;
    Code type;
    Statement *declaration; /* until it is first assigned */
};

typedef struct {
    const char *start;
    size_t len;
} Word;

static bool slot_is(const void *item, const void *key) {
    const Slot *slot = item;
    const Word *word = key;
    return strncmp(slot->name, word->start, word->len) == 0 && !slot->name[word->len];
}

static Slot *slot_find(const Body *body, Word word) {
    return table_find(&body->variables, hash_bytes(word.start, word.len), slot_is, &word);
}

static Slot *slot_of(Body *body, const char *name) {
    Slot *slot = slot_find(body, (Word){name, strlen(name)});
    if (!slot) {
        slot = NEW(body->arena, Slot);
        slot->name = name;
        table_add(body->arena, &body->variables, hash_bytes(name, strlen(name)), slot);
    }
    return slot;
}

static Word word_at(const char *start) {
    Word word = {start, 0};
    while (is_identifier_char(start[word.len]))
        word.len++;
    return word;
}

static Variable *variable_find(const Body *body, Word word) {
    const Slot *slot = slot_find(body, word);
    return slot ? slot->variable : NULL;
}

/* ---- Variables ---- */

void body_begin(Body *body) {
    body->current = &body->root;
}

static Variable *variable_new(Body *body, const char *wanted) {
    wanted += strspn(wanted, "_");
    const char *name = spell_lower(body->arena, *wanted ? wanted : "value");
    if (*name < 'a' || string_starts_with(name, body->prefix) || string_starts_with(name, "formic_"))
        name = arena_printf(body->arena, "%s_%s", *body->prefix == 't' ? "my" : "the", name);
    Slot *base = slot_of(body, is_reserved(name) ? arena_printf(body->arena, "%s_", name) : name), *slot = base;
    for (size_t number = base->numbered + 2; slot->variable; number++)
        slot = slot_of(body, arena_printf(body->arena, "%s_%zu", name, number));
    base->numbered += slot != base;
    slot->variable = NEW(body->arena, Variable);
    *slot->variable = (Variable){.slot = slot, .base = base};
    return slot->variable;
}

Code body_name(Body *body, const char *wanted) {
    Variable *variable = variable_new(body, wanted);
    VEC_PUSH(body->arena, &body->scope, variable);
    return variable->slot->name;
}

/* A label is a variable that never leaves scope, and that `goto` reads. */
Code body_label(Body *body, const char *wanted) {
    return variable_new(body, wanted)->slot->name;
}

bool body_reads(const Body *body, Code name) {
    return variable_find(body, word_at(name))->reads > 0;
}

static void leave_scope(Body *body, size_t outer_variables) {
    while (body->scope.len > outer_variables) {
        const Variable *variable = body->scope.items[--body->scope.len];
        variable->slot->variable = NULL;
        variable->base->numbered -= variable->slot != variable->base;
    }
}

/* Finds the variables in `code`: its identifiers, but for members and what is in quotes. */
static void note_reads(Body *body, Statement *statement, Code code) {
    for (const char *c = code; *c; c++) {
        if (*c == '"' || *c == '\'') {
            for (char quote = *c++; *c != quote; c++)
                c += *c == '\\';
        } else if (is_identifier_char(*c)) {
            Word word = word_at(c);
            bool is_member = c > code && (c[-1] == '.' || (c[-1] == '>' && c - 1 > code && c[-2] == '-'));
            Variable *variable = is_member ? NULL : variable_find(body, word);
            if (variable) {
                variable->reads++;
                VEC_PUSH(body->arena, &statement->reads, variable);
            }
            c += word.len - 1;
        }
    }
}

/* ---- Statements ---- */

static Statement *append(Body *body, StatementKind kind, Code text) {
    Statement *statement = NEW(body->arena, Statement);
    *statement = (Statement){.kind = kind, .text = text, .home = body->current};
    VEC_PUSH(body->arena, body->current, statement);
    return statement;
}

void body_add(Body *body, StatementKind kind, Code text) {
    note_reads(body, append(body, kind, text), text);
}

static Code declaration_text(Body *body, const Variable *variable, Code value) {
    return arena_printf(body->arena, "%s = %s;", code_declarator(body->arena, variable->type, variable->slot->name),
                        code_bare(body->arena, value));
}

Code body_declare(Body *body, Code type, const char *wanted, Code value) {
    Statement *statement = append(body, STATEMENT_DECLARATION, NULL);
    note_reads(body, statement, value);
    Code name = body_name(body, wanted);
    Variable *variable = statement->target = body->scope.items[body->scope.len - 1];
    variable->type = type;
    variable->declaration = statement;
    statement->text = declaration_text(body, variable, value);
    return name;
}

static void forget_reads(Statement *statement) {
    VEC_EACH (i, statement->reads)
        statement->reads.items[i]->reads--;
    statement->reads.len = 0;
}

void body_undeclare(Body *body) {
    forget_reads(body->current->items[--body->current->len]);
    leave_scope(body, body->scope.len - 1);
}

/* A variable that is assigned before anything has happened to it is declared there instead. */
void body_assign(Body *body, Code place, const char *sign, Code value) {
    Word root = word_at(place);
    Variable *target = root.len && !strpbrk(place, ">[") ? variable_find(body, root) : NULL;
    Statement *statement = append(body, STATEMENT_PLAIN, NULL), *declaration = target ? target->declaration : NULL;
    note_reads(body, statement, value);
    if (declaration && declaration->home == body->current && !target->reads && !place[root.len] && code_is(sign, "=")) {
        forget_reads(declaration);
        declaration->text = NULL;
        statement->kind = STATEMENT_DECLARATION;
        statement->text = declaration_text(body, target, value);
    } else {
        statement->text = arena_printf(body->arena, "%s %s %s;", place, sign, code_bare(body->arena, value));
    }
    statement->target = target;
    if (target)
        target->declaration = NULL;
    else
        note_reads(body, statement, place);
}

void body_place_label(Body *body, Code label) {
    if (body_reads(body, label))
        append(body, STATEMENT_LABEL, label)->target = variable_find(body, word_at(label));
}

void body_hoist(Body *body, size_t from, size_t to) {
    for (Statement **items = body->current->items; from < body->current->len; from++, to++) {
        Statement *moved = items[from];
        memmove(items + to + 1, items + to, (from - to) * sizeof *items);
        items[to] = moved;
    }
}

void body_mark_unused(Body *body, Code code) {
    body_add(body, STATEMENT_PLAIN, arena_printf(body->arena, "(void)%s;", code));
    body_hoist(body, body->current->len - 1, 0);
}

bool body_falls_through(const Body *body) {
    return !body->current->len || body->current->items[body->current->len - 1]->kind != STATEMENT_JUMP;
}

/* ---- Blocks ---- */

Statement *body_open(Body *body, StatementKind kind, Code text) {
    Statement *statement = append(body, kind, code_bare(body->arena, text));
    note_reads(body, statement, text);
    statement->outer_variables = body->scope.len;
    VEC_PUSH(body->arena, &body->open, statement);
    body->current = &statement->body;
    return statement;
}

static Statement *innermost(const Body *body) {
    return body->open.items[body->open.len - 1];
}

void body_retitle(Body *body, Code text) {
    innermost(body)->text = text;
    note_reads(body, innermost(body), text);
}

void body_else(Body *body) {
    leave_scope(body, innermost(body)->outer_variables);
    body->current = &innermost(body)->otherwise;
}

void body_close(Body *body) {
    leave_scope(body, innermost(body)->outer_variables);
    body->current = innermost(body)->home;
    body->open.len--;
}

void body_cancel(Body *body) {
    forget_reads(innermost(body));
    body_close(body);
    body->current->len--;
}

/* ---- Pruning ---- */

static bool is_dead(const Statement *statement) {
    if (statement->kind == STATEMENT_IF)
        return !statement->body.len && !statement->otherwise.len;
    return !statement->text || (statement->target && !statement->target->reads);
}

/* Goes backward, as dropping a statement may leave an earlier one unread. */
static size_t prune(Statements *list) {
    size_t first = list->len, count = 0;
    for (size_t i = list->len; i-- > 0;) {
        Statement *statement = list->items[i];
        count += prune(&statement->otherwise);
        count += prune(&statement->body);
        if (is_dead(statement))
            forget_reads(statement);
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
