/* Says in one statement what a lowering, which sees one node at a time, said in several. */

#include <string.h>

#include "src/emit/c/body.h"

/* In nodes. */
enum { LARGEST_CONDITION = 12 };
/* In statements. */
enum { FURTHEST_COPY = 4, FURTHEST_MOVE = 24 };

static Statement *only(Statements list) {
    return list.len == 1 ? list.items[0] : NULL;
}

static bool is_plain_if(const Statement *statement) {
    return statement && statement->kind == STATEMENT_IF && !statement->otherwise.len;
}

static bool is_assignment(const Statement *statement) {
    return statement && statement->kind == STATEMENT_EXPRESSION && statement->value->kind == C_ASSIGN;
}

static bool is_self_assignment(const Statement *statement) {
    return is_assignment(statement) && statement->value->operands[0]->kind == C_VARIABLE &&
           c_equal(statement->value->operands[0], statement->value->operands[1]);
}

/* ---- One statement ---- */

static Code either(Body *body, Code condition, Code a, Code b) {
    if ((a == C_TRUE && b == C_FALSE) || (a == C_FALSE && b == C_TRUE))
        return a == C_TRUE ? condition : NOT(body, condition);
    bool is_short =
        c_is_simple(a) && c_is_simple(b) && condition->size <= LARGEST_CONDITION && condition->kind != C_ASSIGN;
    return is_short ? CONDITIONAL(body, condition, a, b) : NULL;
}

/* `if (a) if (b) s` is `if (a && b) s`, and `if (a) x = b; else x = c;` is `x = a ? b : c`. */
static void simplify_if(Body *body, Statement *statement) {
    const Statement *then = only(statement->body), *otherwise = only(statement->otherwise);
    if (is_plain_if(statement) && is_plain_if(then)) {
        statement->value = BINARY(body, statement->value, C_AND, then->value);
        statement->body = then->body;
        return;
    }
    if (!is_assignment(then) || !is_assignment(otherwise) ||
        !c_equal(then->value->operands[0], otherwise->value->operands[0]))
        return;
    Code value = either(body, statement->value, then->value->operands[1], otherwise->value->operands[1]);
    if (value && then->target)
        then->target->writes--;
    if (value)
        *statement = (Statement){STATEMENT_EXPRESSION, BINARY(body, then->value->operands[0], C_ASSIGN, value),
                                 .target = then->target};
}

/* `for (;a;) { if (b) break; ... }` is `for (;a && !b;) { ... }`. */
static void simplify_for(Body *body, Statement *loop) {
    if (loop->body.len < 2)
        return;
    const Statement *first = loop->body.items[0];
    const Statement *then = is_plain_if(first) ? only(first->body) : NULL;
    if (!then || then->kind != STATEMENT_BREAK || !loop->value || first->value->size > LARGEST_CONDITION)
        return;
    loop->value = BINARY(body, loop->value, C_AND, NOT(body, first->value));
    loop->body = (Statements){loop->body.items + 1, loop->body.len - 1, loop->body.len - 1};
}

/* ---- Two in a row. Each returns whether it has folded the first into the second. ---- */

static bool mentions(Code code, const Variable *variable) {
    for (size_t i = 0; i < code->count; i++)
        if (mentions(code->operands[i], variable))
            return true;
    return code->kind == C_VARIABLE && c_itself(code->as.variable) == variable;
}

/* To drop such code might leave a variable unused, of which a compiler warns. */
static bool has_variable(Code code) {
    for (size_t i = 0; i < code->count; i++)
        if (has_variable(code->operands[i]))
            return true;
    return code->kind == C_VARIABLE;
}

/* `T x = 0; x = a;` is `T x = a;`. */
static bool is_set_at_once(const Statement *first, Statement *second) {
    if (first->kind != STATEMENT_DECLARATION || !c_is_simple(first->value) || has_variable(first->value) ||
        !is_assignment(second))
        return false;
    Code object = second->value->operands[0], value = second->value->operands[1];
    if (object->kind != C_VARIABLE || object->as.variable != first->target || mentions(value, first->target))
        return false;
    *second = (Statement){STATEMENT_DECLARATION, value, .target = first->target};
    first->target->writes--;
    return true;
}

/* `bool x = a; if (x) x = b;` is `bool x = a && b;`. */
static bool is_short_circuit(Body *body, const Statement *first, Statement *second) {
    const Statement *then = is_plain_if(second) ? only(second->body) : NULL;
    if (first->kind != STATEMENT_DECLARATION || first->target->type != C_BOOL || !is_assignment(then) ||
        then->target != first->target || first->target->reads == 1)
        return false;
    Code variable = then->value->operands[0], rest = then->value->operands[1];
    bool is_and = second->value == variable;
    if ((!is_and && !c_equal(second->value, NOT(body, variable))) || mentions(rest, first->target))
        return false;
    first->target->reads--;
    first->target->writes--;
    *second = (Statement){STATEMENT_DECLARATION, BINARY(body, first->value, is_and ? C_AND : C_OR, rest),
                          .target = first->target};
    return true;
}

/* `x += a; x = b;` is `x = b;`. */
static bool is_overwritten(const Statement *first, const Statement *second) {
    return first->kind == STATEMENT_EXPRESSION && first->target && is_assignment(second) &&
           first->value->operands[0] == second->value->operands[0] &&
           !mentions(second->value->operands[1], first->target) &&
           (first->value->operands[1]->kind == C_INTEGER || c_equal(first->value, second->value));
}

/* `T x = {0}; x.present = false;` is only the first. */
static bool is_zero_already(const Statement *first, const Statement *second) {
    return first->kind == STATEMENT_DECLARATION && first->value == C_ALL_ZEROS && is_assignment(second) &&
           second->target == first->target && second->value->operands[1] == C_FALSE &&
           second->value->operands[0]->operands[0]->kind == C_VARIABLE;
}

/* `use`, with `value` in place of the variable, if it only casts, negates, compares or divides that; else NULL. */
static Code substitute(Body *body, Code use, const Variable *variable, Code value) {
    if (use->kind == C_VARIABLE)
        return use->as.variable == variable ? value : NULL;
    bool needs_no_width = use->kind == C_DIVIDE || (use->kind >= C_LESS && use->kind <= C_UNEQUAL);
    for (size_t side = 0; needs_no_width && value->kind == C_CALL && c_equal(variable->type, C_UINT64) && side < 2;
         side++) {
        Code operand = use->operands[side], other = use->operands[!side];
        if (operand->kind == C_VARIABLE && operand->as.variable == variable && c_is_simple(other))
            return BINARY(body, side ? other : value, use->kind, side ? value : other);
    }
    bool converts_exactly = variable->type != C_BOOL && (value->kind == C_CALL || value->kind == C_INDEX);
    Code inner = use->kind == C_NOT || (use->kind == C_CAST && converts_exactly)
                     ? substitute(body, use->operands[use->count - 1], variable, value)
                     : NULL;
    return !inner ? NULL : use->kind == C_NOT ? NOT(body, inner) : CAST(body, use->operands[0], inner);
}

/* A variable that only the next statement reads, and only to pass it on. */
static bool is_passed_on(Body *body, const Statement *first, Statement *second) {
    const Variable *variable = first->target;
    if (first->kind != STATEMENT_DECLARATION || variable->reads != 1 || variable->writes ||
        first->value->kind == C_BRACES || !second->value || second->kind == STATEMENT_FOR ||
        second->kind == STATEMENT_SWITCH)
        return false;
    bool assigns = is_assignment(second);
    Code use = substitute(body, assigns ? second->value->operands[1] : second->value, variable, first->value);
    if (use)
        second->value = assigns ? BINARY(body, second->value->operands[0], C_ASSIGN, use) : use;
    return use != NULL;
}

static bool folds_into(Body *body, const Statement *first, Statement *second) {
    return is_short_circuit(body, first, second) || is_overwritten(first, second) || is_set_at_once(first, second) ||
           is_passed_on(body, first, second);
}

/* ---- Several in a row ---- */

static bool uses(const Statement *statement, const Variable *variable) {
    bool does = (statement->value && mentions(statement->value, variable)) ||
                (statement->step && mentions(statement->step, variable));
    VEC_EACH (i, statement->body)
        does = does || uses(statement->body.items[i], variable);
    VEC_EACH (i, statement->otherwise)
        does = does || uses(statement->otherwise.items[i], variable);
    return does;
}

/* `T x = a; ...; T y = x;` may go on in `x`, if that has no further use. */
static bool is_move(Statements list, size_t index) {
    const Statement *copy = list.items[index];
    if (copy->kind != STATEMENT_DECLARATION || copy->value->kind != C_VARIABLE || list.len - index > FURTHEST_MOVE)
        return false;
    const Variable *from = copy->value->as.variable;
    bool is_local = false;
    for (size_t i = index; !is_local && i-- > 0 && index - i <= FURTHEST_MOVE;)
        is_local = list.items[i]->kind == STATEMENT_DECLARATION && list.items[i]->target == from;
    for (size_t i = index + 1; is_local && i < list.len; i++)
        is_local = !uses(list.items[i], from);
    return is_local && c_equal(from->type, copy->target->type);
}

static void drop_moves(Statements *list) {
    for (size_t i = list->len; i-- > 0;) {
        if (!is_move(*list, i))
            continue;
        Variable *from = list->items[i]->value->as.variable, *to = list->items[i]->target;
        to->stands_for = from;
        from->reads += to->reads;
        from->writes += to->writes;
        memmove(list->items + i, list->items + i + 1, (--list->len - i) * sizeof(Statement *));
    }
}

/* Whether it mentions a variable, or may go on anywhere but at its end. */
static bool disturbs(const Statement *statement, const Variable *variable) {
    bool does = statement->kind == STATEMENT_GOTO || statement->kind == STATEMENT_BREAK ||
                statement->kind == STATEMENT_LABEL || (statement->value && mentions(statement->value, variable));
    VEC_EACH (i, statement->body)
        does = does || disturbs(statement->body.items[i], variable);
    VEC_EACH (i, statement->otherwise)
        does = does || disturbs(statement->otherwise.items[i], variable);
    return does;
}

/* A block that ends with `T y = a; ...; x = y;` may work in `x` from the start. */
static void drop_last_copy(Body *body, Statements *list) {
    const Statement *copy = list->len ? list->items[list->len - 1] : NULL;
    if (!copy || !is_assignment(copy) || copy->value->operands[0]->kind != C_VARIABLE ||
        copy->value->operands[1]->kind != C_VARIABLE)
        return;
    Code to = copy->value->operands[0];
    Variable *from = copy->value->operands[1]->as.variable;
    for (size_t i = list->len - 1;
         i-- > 0 && i + FURTHEST_COPY >= list->len && !disturbs(list->items[i], to->as.variable);) {
        Statement *first = list->items[i];
        if (first->kind != STATEMENT_DECLARATION || first->target != from || first->value->kind == C_BRACES ||
            !c_equal(from->type, to->as.variable->type))
            continue;
        *first = (Statement){STATEMENT_EXPRESSION, BINARY(body, to, C_ASSIGN, first->value), .target = to->as.variable};
        from->stands_for = to->as.variable;
        list->len--;
        if (is_self_assignment(first))
            memmove(list->items + i, list->items + i + 1, (--list->len - i) * sizeof(Statement *));
        return;
    }
}

static bool is_copy(const Statement *statement, const Variable *to, const Variable *from) {
    return is_assignment(statement) && statement->value->operands[0]->kind == C_VARIABLE &&
           statement->value->operands[1]->kind == C_VARIABLE && statement->value->operands[0]->as.variable == to &&
           statement->value->operands[1]->as.variable == from;
}

/* A block that ends with `T y = 0; if (a) ... else y = x; x = y;` may work in `x`, if the branch does not read that. */
static void drop_unchanged_copy(Statements *list) {
    if (list->len < 3)
        return;
    Statement **last = list->items + list->len - 3, *declaration = last[0], *choice = last[1];
    Variable *from = declaration->target, *to = last[2]->target;
    if (declaration->kind != STATEMENT_DECLARATION || has_variable(declaration->value) || !is_copy(last[2], to, from) ||
        choice->kind != STATEMENT_IF || !is_copy(only(choice->otherwise), from, to) || mentions(choice->value, from))
        return;
    VEC_EACH (i, choice->body)
        if (disturbs(choice->body.items[i], to))
            return;
    from->stands_for = to;
    choice->otherwise = (Statements){0};
    last[0] = choice;
    list->len -= 2;
}

/* Before `a:`, `if (c) goto a; goto b;` is `if (!c) goto b;`. */
static void fall_into(Body *body, Statements *list, Variable *label) {
    if (!list->len)
        return;
    Statement *last = list->items[list->len - 1];
    if (last->kind == STATEMENT_BLOCK)
        fall_into(body, &last->body, label);
    if (list->len < 2 || last->kind != STATEMENT_GOTO)
        return;
    Statement *test = list->items[list->len - 2];
    const Statement *then = is_plain_if(test) ? only(test->body) : NULL;
    if (!then || then->kind != STATEMENT_GOTO || then->value->as.variable != label)
        return;
    test->value = NOT(body, test->value);
    test->body.items[0] = last;
    label->reads--;
    list->len--;
}

static const Variable *holder_of(Code object) {
    return object->kind == C_MEMBER || object->kind == C_DEREFERENCE ? holder_of(object->operands[0])
           : object->kind == C_VARIABLE                              ? object->as.variable
                                                                     : NULL;
}

/* `T y = a; ...; out->x = y;` may store at once, if `y` has no other use. */
static bool is_stored_at_once(Body *body, Statements list, const Statement *copy) {
    if (!is_assignment(copy) || copy->value->operands[1]->kind != C_VARIABLE)
        return false;
    Code to = copy->value->operands[0];
    const Variable *from = copy->value->operands[1]->as.variable, *holder = holder_of(to);
    if (!holder || to->kind == C_VARIABLE || from->reads != 1 || from->writes)
        return false;
    for (size_t i = list.len; i-- > 0 && i + FURTHEST_COPY >= list.len;) {
        Statement *first = list.items[i];
        if (first->kind == STATEMENT_DECLARATION && first->target == from && first->value->kind == C_COMPOUND) {
            *first =
                (Statement){STATEMENT_EXPRESSION, BINARY(body, to, C_ASSIGN, first->value), .target = copy->target};
            return true;
        }
        if (disturbs(first, holder) || first->target == holder)
            break;
    }
    return false;
}

static bool is_needless_block(const Statement *statement) {
    bool declares = false;
    VEC_EACH (i, statement->body)
        declares |= statement->body.items[i]->kind == STATEMENT_DECLARATION;
    return statement->kind == STATEMENT_BLOCK && !declares;
}

static void add(Body *body, Statements *list, Statement *statement) {
    if (statement->kind == STATEMENT_LABEL) {
        fall_into(body, list, statement->target);
        if (!statement->target->reads)
            return;
    }
    while (list->len > 0 && folds_into(body, list->items[list->len - 1], statement))
        list->len--;
    bool is_said = list->len && (is_zero_already(list->items[list->len - 1], statement) ||
                                 is_stored_at_once(body, *list, statement));
    if (!is_said && !is_self_assignment(statement))
        VEC_PUSH(body->arena, list, statement);
}

static Statements simplify(Body *body, Statements list) {
    Statements simpler = {0};
    VEC_EACH (i, list) {
        Statement *statement = list.items[i];
        statement->body = simplify(body, statement->body);
        statement->otherwise = simplify(body, statement->otherwise);
        if (statement->kind == STATEMENT_IF)
            simplify_if(body, statement);
        if (statement->kind == STATEMENT_FOR)
            simplify_for(body, statement);
        if (!is_needless_block(statement))
            add(body, &simpler, statement);
        else
            VEC_EACH (j, statement->body)
                add(body, &simpler, statement->body.items[j]);
    }
    drop_unchanged_copy(&simpler);
    drop_last_copy(body, &simpler);
    drop_moves(&simpler);
    return simpler;
}

void body_simplify(Body *body) {
    body->root = simplify(body, body->root);
}
