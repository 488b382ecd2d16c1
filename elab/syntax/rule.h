/* rule.h: the rows of the table of primitives as typing rules. A signature is parsed when it is first needed. */
#ifndef FORMIC_SYNTAX_RULE_H
#define FORMIC_SYNTAX_RULE_H

#include "elab/syntax/node.h"
#include "elab/syntax/parse.h"

typedef struct {
    Name name;
    Sort sort;
    const Written *type;
} RuleParam;

/* `variable in set` */
typedef struct {
    Name variable;
    BaseSet set;
    BaseSet preferred;
} RulePremise;

typedef struct {
    const PrimRow *row;
    VEC(RuleParam) params;
    const Written *result;
    VEC(RulePremise) premises;
} Rule;

/* Start one with `Rules rules = {.context = context}`. */
typedef struct Rules {
    const Context *context;
    const Rule *parsed[PRIM_COUNT];
} Rules;

/* Returns NULL for a form, which has no signature. Aborts if the signature is ill-formed. */
const Rule *rule_of(Rules *rules, Prim prim);
/* The parameter that child `index` fills. */
const RuleParam *rule_param(const Rule *rule, size_t index);
/* The sort of that child, in a node of `sort`. */
Sort rule_child_sort(const Rule *rule, size_t index, Sort sort);
/* Whether that child has the type of the result, as the operands of arithmetic do. */
bool rule_is_operand(const Rule *rule, size_t index);
bool rule_takes(const Rule *rule, size_t count);

/* The row of that name and one of those sorts which takes `count` arguments; or else any such row; or PRIM_COUNT. */
Prim rule_find(Rules *rules, const char *name, unsigned sorts, size_t count);
/* How it is called, such as "slice(size, body)". */
const char *rule_usage(Arena *arena, const Rule *rule);

#endif
