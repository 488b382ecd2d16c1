/* Holds each expression of a spec to what its key needs. */
#include <string.h>

#include "elab/ksy/checker.h"

static bool check_arity(Checker *c, const Formula *call, size_t wanted) {
    if (call->parts.len != wanted)
        diag_error(c->spec->diags, DIAG_ARITY, call->span, "`%s` takes %zu argument%s, but is given %zu",
                   formula_path(c->arena, call, call->path.len), wanted, wanted == 1 ? "" : "s", call->parts.len);
    return call->parts.len == wanted;
}

static void check_arguments(Checker *c, TypeEnv env, const Formula *call, const Class *class) {
    bool are_paired = class && check_arity(c, call, class->params.len);
    VEC_EACH (i, call->parts) {
        const DataType *type = check_formula(c, env, call->parts.items[i]);
        const Member *param = are_paired ? class->params.items[i] : NULL;
        if (param && !data_fits(type, param->type))
            diag_note(diag_error(c->spec->diags, DIAG_MISMATCH, call->parts.items[i]->span,
                                 "the parameter `%s` needs %s, and this is %s", param->name,
                                 data_describe(c->arena, param->type), data_describe(c->arena, type)),
                      param->span, "it is declared here");
    }
}

static void check_process(Checker *c, TypeEnv env, const Formula *process) {
    check_arguments(c, env, process, NULL);
    const char *name = formula_path(c->arena, process, process->path.len);
    if (*name < 'a' || *name > 'z' || strpbrk(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")) {
        diag_error(c->spec->diags, DIAG_SYNTAX, process->span, "the name of a `process` is made of lower-case ids");
    } else if (strcmp(name, "zlib") == 0) {
        check_arity(c, process, 0);
    } else if (strcmp(name, "rol") == 0 || strcmp(name, "ror") == 0) {
        if (check_arity(c, process, 1))
            check_kind(c, env, process->parts.items[0], DATA_INTEGER, "a rotation");
    } else if (strcmp(name, "xor") == 0 && check_arity(c, process, 1)) {
        const Formula *key = process->parts.items[0];
        if (!data_fits(key->type, data_number(BASE_U8)) && !data_fits(key->type, data_plain(DATA_BYTES)))
            diag_error(c->spec->diags, DIAG_MISMATCH, key->span,
                       "`xor` needs an integer or a byte array, and this is %s", data_describe(c->arena, key->type));
    }
}

static void check_against(Checker *c, TypeEnv env, const DataType *type, Formula *other, bool for_order) {
    if (other)
        check_comparable(c, other->span, type, check_formula(c, env, other), for_order);
}

static void check_cases(Checker *c, TypeEnv env, const Member *member) {
    const DataType *subject = member->subject ? check_formula(c, env, member->subject) : NULL;
    VEC_EACH (i, member->cases) {
        const ItemCase *reading = &member->cases.items[i];
        if (subject)
            check_against(c, env, subject, reading->key, false);
        if (reading->call)
            check_arguments(c, env, reading->call, reading->class);
    }
}

static void check_parent(Checker *c, TypeEnv env, Formula *parent) {
    const DataType *type = check_formula(c, env, parent);
    bool is_false = parent->kind == FORMULA_BOOL && !parent->integer.magnitude;
    if (!is_false && !data_is_object(type) && type->kind != DATA_ERROR)
        diag_error(c->spec->diags, DIAG_MISMATCH, parent->span, "`parent` needs an object or `false`, and this is %s",
                   data_describe(c->arena, type));
}

static void check_member(Checker *c, Member *member) {
    TypeEnv env = {.class = member->owner};
    check_member_type(c, member);
    check_kind(c, env, member->condition, DATA_BOOL, "`if`");
    check_kind(c, env, member->io, DATA_IO, "`io`");
    check_kind(c, env, member->pos, DATA_INTEGER, "`pos`");
    if (member->repeat == REPEAT_COUNT)
        check_kind(c, env, member->repeat_by, DATA_INTEGER, "`repeat-expr`");

    env.has_index = member->repeat != REPEAT_NONE;
    check_kind(c, env, member->extent.size, DATA_INTEGER, "`size`");
    check_cases(c, env, member);
    if (member->extent.process && member->extent.process->kind != FORMULA_ERROR)
        check_process(c, env, member->extent.process);
    if (member->parent)
        check_parent(c, env, member->parent);

    env.current = member->item;
    if (member->repeat == REPEAT_UNTIL)
        check_kind(c, env, member->repeat_by, DATA_BOOL, "`repeat-until`");
    const Validity *valid = &member->valid;
    check_kind(c, env, valid->holds, DATA_BOOL, "`expr`");
    bool needs_order = member->item->kind != DATA_ENUM; /* Here alone, an enum has that of its numbers. */
    check_against(c, env, member->item, valid->least, needs_order);
    check_against(c, env, member->item, valid->most, needs_order);
    VEC_EACH (i, valid->any_of)
        check_against(c, env, member->item, valid->any_of.items[i], false);
}

void spec_check(Spec *spec) {
    Checker c = {.spec = spec, .arena = spec->arena};
    VEC_EACH (i, spec->classes) {
        Class *class = spec->classes.items[i];
        check_member_type(&c, class->parent);
        if (class->is_little)
            check_member(&c, class->is_little);
        VEC_EACH (j, class->fields)
            check_member(&c, class->fields.items[j]);
        VEC_EACH (j, class->instances)
            check_member(&c, class->instances.items[j]);
        check_kind(&c, (TypeEnv){.class = class}, class->to_string, DATA_STR, "`to-string`");
    }
    check_casts(&c);
}
