/* Holds each row of the table of primitives to what the other stages assume of it, and to having a case. */
#include <criterion/criterion.h>
#include <string.h>

#include "elab/base/embedded.h"
#include "elab/syntax/rule.h"
#include "elab/tree/facts.h"
#include "src/eval/interpreter.h"
#include "src/runner/plan.h"

#define CASES "tests/corpus/primitives"
/* Some cases run until they meet the limit. */
enum { MOST_WORK = 100000 };

/* ---- The rows ---- */

static void check_parameter(const PrimRow *row, const RuleParam *param) {
    bool is_function = param->type->kind == WRITTEN_FUNCTION;
    if (row->sorts == SORT_PATTERN)
        cr_expect(param->sort != SORT_FORMAT && !is_function, "`%s` can take only values and patterns", row->name);
    else
        cr_expect(param->sort != SORT_PATTERN, "`%s` takes a pattern, and is none", row->name);
    size_t parts = param->type->parts.len;
    cr_expect(!is_function || parts == 2 || parts == 3, "`%s` needs a function of one or two parameters", row->name);
}

/* Whether a row could make a value of this type with none from its children. */
static bool can_be_made_up(const Written *type) {
    bool can = type->kind != WRITTEN_VARIABLE;
    for (size_t i = 0; (type->kind == WRITTEN_TUPLE || type->kind == WRITTEN_RECORD) && i < type->parts.len; i++)
        can &= can_be_made_up(type->parts.items[i].type);
    return can;
}

/* `handles` takes `fail` from the effects of every child, but the last with RULE_KEEPS_LAST. That is unsound if one of
 * those is an Expr, which nothing backtracks over, or if the row has nothing to yield once they have all failed. */
static bool hides_a_failure(const Rule *rule, const PrimRow *row) {
    if (!(row->handles & EFFECT_FAIL) || row->effects & EFFECT_FAIL || row->flags & RULE_DEFERS)
        return false;
    bool keeps_last = row->flags & RULE_KEEPS_LAST;
    VEC_EACH (i, rule->params)
        if (rule->params.items[i].sort != SORT_FORMAT && !(keeps_last && i + 1 == rule->params.len))
            return true;
    return !keeps_last && !can_be_made_up(rule->result);
}

static void check_rule(const Rule *rule) {
    const PrimRow *row = rule->row;
    size_t count = rule->params.len;
    VEC_EACH (i, rule->params) {
        check_parameter(row, &rule->params.items[i]);
        if (row->flags & RULE_JOINS)
            cr_expect(rule->params.items[i].type->kind == WRITTEN_VARIABLE &&
                          rule->params.items[i].type->name == rule->params.items[0].type->name,
                      "`%s` has RULE_JOINS, so its parameters must share one variable", row->name);
    }
    cr_expect(!hides_a_failure(rule, row),
              "`%s` handles EFFECT_FAIL, and can still fail: give it RULE_KEEPS_LAST, or EFFECT_FAIL of its own",
              row->name);
    if (row->reads == READS_COUNT)
        cr_expect(count && rule->params.items[0].type->kind == WRITTEN_COUNT, "`%s` has no count to read", row->name);
    if (row->reads == READS_BODY)
        cr_expect(count && rule->params.items[count - 1].sort == SORT_FORMAT, "`%s` has no body to read", row->name);
}

Test(primitives, each_signature_fits_its_columns) {
    Arena arena = {0};
    Names names = {.arena = &arena};
    Diags diags = {.arena = &arena};
    Rules rules = {.context = &(Context){&arena, &names, &diags, .max_depth = DEFAULT_MAX_DEPTH}};
    for (Prim prim = 0; prim < PRIM_COUNT; prim++) {
        const PrimRow *row = prim_row(prim);
        const Rule *rule = rule_of(&rules, prim);
        cr_expect(row->doc && (rule || row->flags & RULE_SYNTAX), "`%s` needs a doc and a signature", row->name);
        if (rule)
            check_rule(rule);
        if (rule && !(row->flags & RULE_SYNTAX))
            cr_expect(rule_find(&rules, row->name, row->sorts, rule->params.len) == prim,
                      "an earlier row hides %s; give it another name", prim_id(prim));
    }
    arena_free(&arena);
}

Test(primitives, a_row_that_hides_a_failure_is_caught) {
    Arena arena = {0};
    Names names = {.arena = &arena};
    Diags diags = {.arena = &arena};
    Rules rules = {.context = &(Context){&arena, &names, &diags, .max_depth = DEFAULT_MAX_DEPTH}};
    const PrimRow catches = {.handles = EFFECT_FAIL}, keeps_last = {.handles = EFFECT_FAIL, .flags = RULE_KEEPS_LAST};
    cr_expect(hides_a_failure(rule_of(&rules, PRIM_FIRST), &catches));
    cr_expect(hides_a_failure(rule_of(&rules, PRIM_RECOVER), &catches));
    cr_expect(hides_a_failure(rule_of(&rules, PRIM_SLICE), &keeps_last), "its count may fail");
    cr_expect_not(hides_a_failure(rule_of(&rules, PRIM_FIRST), &keeps_last));
    cr_expect_not(hides_a_failure(rule_of(&rules, PRIM_NOT), &catches), "it can always yield `()`");
    arena_free(&arena);
}

Test(primitives, the_prelude_hides_no_row) {
    Arena arena = {0};
    const char *prelude = embedded_find("formats/prelude.fmc")->text;
    for (Prim prim = 0; prim < PRIM_COUNT; prim++) {
        const PrimRow *row = prim_row(prim);
        for (const char *after = "( :"; *after && !(row->flags & RULE_SYNTAX); after++) {
            bool as_format = strstr(prelude, arena_printf(&arena, "\nformat %s%c", row->name, *after));
            bool as_fn = strstr(prelude, arena_printf(&arena, "\nfn %s%c", row->name, *after));
            cr_expect(!(as_format && row->sorts & SORT_FORMAT) && !(as_fn && row->sorts & SORT_EXPR),
                      "the prelude defines `%s`, which hides the row of that name", row->name);
        }
    }
    arena_free(&arena);
}

/* ---- Their cases ---- */

static bool is_part(Prim prim) {
    static const bool parts[PRIM_COUNT] = {
#define PRIM(...)
#define PATTERN(...)
#define PART(id, ...) [PRIM_##id] = true,
#include "elab/syntax/prims.def"
    };
    return parts[prim];
}

/* A part may be run by its parent, and then only its last child is seen to run. What the generator would fold to a
 * number does not count. */
static void note_rows(const Typed *node, const bool *reached, bool *covered) {
    if (node->facts->known)
        return;
    covered[node->prim] |= reached[node->id] || (is_part(node->prim) && node->count && reached[typed_last(node)->id]);
    for (size_t i = 0; i < node->count; i++)
        note_rows(node->children[i], reached, covered);
}

static void run_suite(const Suite *suite, bool *covered) {
    Session session;
    cr_assert_eq(session_open(&session, &(Request){.spec = suite->path, .entry = "main"}), STATUS_OK, "%s",
                 suite->path);
    const Program *program = session.program;
    bool *reached = NEW_ARRAY(&session.arena, bool, program->node_count);
    Interpreter *interpreter = interpreter_new(program, session.constants, (InterpreterOptions){.reached = reached});
    VEC_EACH (i, suite->cases) {
        const Case *c = &suite->cases.items[i];
        formic_ctx ctx = {.limits.work = MOST_WORK};
        Decoded decoded;
        if (c->kind == CASE_DECODE || c->kind == CASE_REJECT)
            interpreter_run(interpreter, &ctx, c->data, c->size, &decoded);
        cr_expect(ctx.error.kind == FORMIC_OK || ctx.error.kind == FORMIC_LIMIT ||
                      program->start->effects & EFFECT_FAIL,
                  "%s fails, though its effects say that it cannot", suite->path);
        formic_free(&ctx);
    }
    VEC_EACH (i, program->instances)
        if (program->instances.items[i]->body)
            note_rows(program->instances.items[i]->body, reached, covered);
    interpreter_free(interpreter);
    session_close(&session);
}

/* `make test` runs each case of the corpus in both back ends. This shows that those cases run every row. */
Test(primitives, each_row_is_run_by_a_case) {
    Arena arena = {0};
    Plan plan = {.arena = &arena, .shard = 1, .shards = 1};
    cr_assert_null(plan_make(&plan, (Strings){(const char *[]){CASES}, 1}));
    /* No back end meets these. A spec with a hole does not run, and the elaborator removes the others. */
    bool covered[PRIM_COUNT] = {[PRIM_HOLE] = true,   [PRIM_DEF] = true,     [PRIM_ANNOTATE] = true,
                                [PRIM_WRITES] = true, [PRIM_TWIN] = true,    [PRIM_WRITTEN_AS] = true,
                                [PRIM_PLACED] = true, [PRIM_MADE_AS] = true, [PRIM_PINNED] = true};
    VEC_EACH (i, plan.suites)
        run_suite(&plan.suites.items[i], covered);
    for (Prim prim = 0; prim < PRIM_COUNT; prim++)
        cr_expect(covered[prim] || prim_row(prim)->flags & RULE_LOWERED, "no case under " CASES " runs %s, `%s`",
                  prim_id(prim), prim_row(prim)->name);
    arena_free(&arena);
}
