/* Writes the checks of a finished function with the macros of src/runtime/sites.h, each of which takes one line. Until
 * then a check is an `if`, so that the tree shows every way out. */
#include <string.h>

#include "src/emit/emitter.h"

/* `if (wrong) { record; blame; way out; }`. There may be no record, and the blame may be part of a `return`. */
typedef struct {
    Code wrong, record, blame, label;
} CheckParts;

static bool is_call_of(Code code, const char *function) {
    return code && code->kind == C_CALL && strcmp(code->as.name, function) == 0;
}

/* A comma between braces would end an argument of a macro, unless it is inside a call. */
static bool has_bare_braces(Code code) {
    for (size_t i = 0; code->kind != C_CALL && i < code->count; i++)
        if (has_bare_braces(code->operands[i]))
            return true;
    return code->kind == C_BRACES;
}

static Code take_call(Statements *list) {
    const Statement *last = list->len ? list->items[list->len - 1] : NULL;
    bool is_call = last && last->kind == STATEMENT_EXPRESSION && last->value->kind == C_CALL;
    list->len -= is_call;
    return is_call ? last->value : NULL;
}

static bool is_check(const Statement *statement, CheckParts *check) {
    Statements body = statement->body;
    if (statement->kind != STATEMENT_IF || statement->otherwise.len || falls_through(body))
        return false;
    const Statement *way_out = body.items[--body.len];
    check->wrong = statement->value;
    check->label = way_out->kind == STATEMENT_GOTO ? way_out->value : NULL;
    check->blame = check->label ? take_call(&body) : way_out->value;
    check->record = take_call(&body);
    return body.len == 0 && !has_bare_braces(check->wrong);
}

/* NULL if no macro fits. */
static Code macro_for(Emitter *e, CheckParts check) {
    bool only_returns = !check.label && (check.blame == C_NULL || check.blame == C_FALSE);
    if (only_returns && is_call_of(check.wrong, "formic_lacks") && is_call_of(check.record, "FORMIC_BLAME_RUN"))
        return CALL(e, "FORMIC_NEED", check.wrong->operands[0], check.wrong->operands[1], check.wrong->operands[2],
                    check.record->operands[3]);
    if (check.label ? !is_call_of(check.blame, "FORMIC_BLAME")
                    : !is_call_of(check.blame, "FORMIC_STOP") && !is_call_of(check.blame, "FORMIC_FAIL"))
        return NULL;
    const char *name = TEXT(e, "FORMIC_%s%s", check.record ? "EXPECT" : "TRY", check.label ? "_OR" : "");
    Code holds = NOT(e, check.wrong);
    Code macro = check.label ? CALL(e, name, check.label, holds, check.record) : CALL(e, name, holds, check.record);
    for (size_t i = 1; i < check.blame->count; i++)
        macro = c_append(e->arena, macro, check.blame->operands[i]);
    return macro;
}

void abbreviate_checks(Emitter *e, Statements list) {
    VEC_EACH (i, list) {
        Statement *statement = list.items[i];
        CheckParts check;
        Code macro = is_check(statement, &check) ? macro_for(e, check) : NULL;
        if (macro)
            *statement = (Statement){STATEMENT_EXPRESSION, .value = macro};
        abbreviate_checks(e, statement->body);
        abbreviate_checks(e, statement->otherwise);
    }
}
