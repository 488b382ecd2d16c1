/* What the names in an expression stand for: members, methods, the labels of enums, and sizes. */
#include <string.h>

#include "elab/ksy/checker.h"
#include "elab/ksy/ksy.h"
#include "elab/ksy/method.h"

static bool is_named(const Formula *formula, const char *name) {
    return strcmp(formula->text, name) == 0;
}

/* ---- The types of values and parents ---- */

static TypeEnv place_of(const Member *member) {
    return (TypeEnv){member->owner, .has_index = member->repeat != REPEAT_NONE,
                     .is_query = strcmp(member->name, KSY_QUERY) == 0};
}

/* Joins the parents that the users of a class give it. Like Kaitai, it leaves out uses from other files. */
static const DataType *join_parents(Checker *c, const Class *class, bool only_reached) {
    const DataType *common = NULL;
    VEC_EACH (i, class->users) {
        Member *user = class->users.items[i];
        Formula *given = user->parent;
        if (user->owner->top != class->top || (only_reached && !user->owner->is_reached) ||
            (given && given->kind == FORMULA_BOOL))
            continue;
        /* A class that hands its own parent on to itself learns nothing by it. */
        if (given && given->kind == FORMULA_NAME && is_named(given, "_parent") &&
            user->owner->parent->typing == PROGRESS_STARTED)
            continue;
        const DataType *type = given ? check_formula(c, place_of(user), given) : &user->owner->type;
        common = type->kind == DATA_OBJECT && (!common || data_equal(common, type)) ? type : data_plain(DATA_STRUCT);
    }
    return common;
}

static const DataType *derive_parent(Checker *c, const Class *class) {
    const DataType *type = class->outer ? join_parents(c, class, class->is_reached) : NULL;
    return type ? type : data_plain(DATA_STRUCT);
}

const DataType *check_member_type(Checker *c, Member *member) {
    if (member->typing == PROGRESS_STARTED && !member->value)
        return data_plain(DATA_STRUCT);
    if (member->typing == PROGRESS_STARTED) {
        diag_help(diag_error(c->spec->diags, DIAG_INFINITE_TYPE, member->span, "the type of `%s` depends on itself",
                             member->name),
                  "state it with a cast, as in `(...).as<u4>`");
        return data_plain(DATA_ERROR);
    }
    if (member->typing == PROGRESS_NONE) {
        member->typing = PROGRESS_STARTED;
        member->item = member->type =
            member->value ? link_enum_of(c->spec, member, check_formula(c, place_of(member), member->value))
                          : derive_parent(c, member->owner);
        member->typing = PROGRESS_DONE;
    }
    return member->type;
}

/* ---- Sizes ---- */

static const DataType *become_size(Checker *c, Formula *formula, bool is_fixed, uint64_t bits, uint64_t unit,
                                   const char *of) {
    if (!is_fixed) {
        diag_error(c->spec->diags, DIAG_MISMATCH, formula->span, "`%s` has no fixed size", of);
        return data_plain(DATA_ERROR);
    }
    formula->kind = FORMULA_INTEGER;
    formula->integer = (Integer){.magnitude = bits / unit + (bits % unit != 0)};
    formula->parts.len = 0;
    return data_number(BASE_U64);
}

static const DataType *size_of_class(Checker *c, Formula *formula, Class *class, uint64_t unit) {
    uint64_t bits;
    bool is_fixed = class_size(class, &bits);
    return become_size(c, formula, is_fixed, bits, unit, class->name);
}

const DataType *check_sizeof(Checker *c, TypeEnv env, Formula *formula) {
    const Formula *name = formula->parts.items[0];
    const DataType *type = link_type(c->spec, env.class, name);
    uint64_t unit = formula->integer.magnitude;
    if (type->kind == DATA_OBJECT || type->kind == DATA_ERROR)
        return type->class ? size_of_class(c, formula, type->class, unit) : type;
    ItemCase reading = {0};
    bool is_fixed = !name->is_array && case_from_name(&reading, name->path.items[0]) && reading.kind != CASE_TEXT;
    return become_size(c, formula, is_fixed, reading.bits, unit, span_excerpt(c->arena, name->span));
}

static const DataType *size_of_value(Checker *c, Formula *formula) {
    const Formula *value = formula->parts.items[0];
    if (value->type->kind == DATA_OBJECT && !(value->member && value->member->cases.len))
        return size_of_class(c, formula, value->type->class, 8);
    uint64_t bits = 0;
    const Member *array = value->kind == FORMULA_INDEX ? value->parts.items[0]->member : NULL;
    bool is_fixed =
        array ? array->repeat && member_item_size(array, &bits) : value->member && member_size(value->member, &bits);
    return become_size(c, formula, is_fixed, bits, 8, span_excerpt(c->arena, value->span));
}

/* ---- Members ---- */

static void offer_members(Suggestion *suggestion, Members members) {
    VEC_EACH (i, members)
        suggestion_offer(suggestion, members.items[i]->name);
}

static const DataType *check_member(Checker *c, Class *class, Formula *formula) {
    Member *const built_in[] = {class->parent, class->root, class->io};
    formula->member = map_get(&class->members_by_name, formula->text);
    for (size_t i = 0; i < COUNT_OF(built_in); i++)
        formula->member = formula->text == built_in[i]->name ? built_in[i] : formula->member;
    if (formula->member)
        return check_member_type(c, formula->member);

    Diag *diag = diag_error(c->spec->diags, formula->kind == FORMULA_NAME ? DIAG_UNKNOWN_NAME : DIAG_NO_FIELD,
                            formula->name_span, "`%s` has no attribute `%s`", class->name, formula->text);
    Suggestion suggestion = {.wanted = formula->text};
    offer_members(&suggestion, class->params);
    offer_members(&suggestion, class->fields);
    offer_members(&suggestion, class->instances);
    for (size_t i = 0; i < COUNT_OF(built_in); i++)
        suggestion_offer(&suggestion, built_in[i]->name);
    if (!diag_suggest(diag, formula->name_span, suggestion.best) && formula->text[0] >= 'A' && formula->text[0] <= 'Z')
        diag_help(diag, "a string needs quotes that YAML leaves in env: '\"%s\"'", formula->text);
    return data_plain(DATA_ERROR);
}

const DataType *check_name(Checker *c, TypeEnv env, Formula *formula) {
    bool is_current = is_named(formula, "_");
    if (formula->is_yaml_bool && !map_get(&env.class->members_by_name, formula->text)) {
        formula->kind = FORMULA_BOOL;
        return data_plain(DATA_BOOL);
    }
    if (is_named(formula, "_sizeof"))
        return size_of_class(c, formula, env.class, 8);
    if (!is_current && !is_named(formula, "_index"))
        return check_member(c, env.class, formula);
    if (is_current ? env.current != NULL : env.has_index)
        return is_current ? env.current : data_number(BASE_U64);
    diag_error(c->spec->diags, DIAG_UNKNOWN_NAME, formula->span, "`%s` is known only %s", formula->text,
               is_current ? "in `repeat-until` and `valid`" : "for each item of a `repeat`");
    return data_plain(DATA_ERROR);
}

const DataType *check_label(Checker *c, TypeEnv env, Formula *formula) {
    Enum *of_enum = link_enum(c->spec, env.class, formula, formula->path.len - 1);
    formula->text = formula->path.items[formula->path.len - 1];
    const EnumLabel *label = of_enum ? map_get(&of_enum->by_name, formula->text) : NULL;
    if (label) {
        formula->integer = label->value;
    } else if (of_enum) {
        Suggestion suggestion = {.wanted = formula->text};
        VEC_EACH (i, of_enum->labels)
            suggestion_offer(&suggestion, of_enum->labels.items[i].name);
        Diag *diag = diag_error(c->spec->diags, DIAG_UNKNOWN_NAME, formula->name_span,
                                "the enum `%s` has no member `%s`", of_enum->name, formula->text);
        if (!diag_suggest(diag, formula->name_span, suggestion.best))
            diag_note(diag, of_enum->span, "its members are listed here");
    }
    return data_enum(c->arena, of_enum);
}

/* ---- Methods ---- */

static bool has_method(const DataType *type, const Method *method) {
    return method->receiver == type->kind || (method->receiver == DATA_ARRAY && type->kind == DATA_BYTES);
}

static void report_no_method(Checker *c, const Formula *formula, const DataType *type) {
    Suggestion suggestion = {.wanted = formula->text};
    Text names = {.arena = c->arena};
    for (const Method *method = KSY_METHODS; method->name; method++) {
        if (!has_method(type, method))
            continue;
        if (is_named(formula, method->name)) {
            diag_error(c->spec->diags, DIAG_ARITY, formula->span, "`%s` of %s takes %u argument%s, but is given %zu",
                       method->name, data_describe(c->arena, type), method->arity, method->arity == 1 ? "" : "s",
                       formula->parts.len - 1);
            return;
        }
        suggestion_offer(&suggestion, method->name);
        if (!strstr(text_string(&names), method->name))
            text_printf(&names, "%s`%s`", names.len ? ", " : "", method->name);
    }
    Diag *diag = diag_error(c->spec->diags, DIAG_NO_FIELD, formula->name_span, "%s has no `%s`",
                            data_describe(c->arena, type), formula->text);
    if (data_is_mixed(type))
        diag_help(diag, "say which type it is here, as in `%s.as<my_type>`",
                  span_excerpt(c->arena, formula->parts.items[0]->span));
    else if (is_named(formula, "_io") && type->kind == DATA_BYTES)
        diag_help(diag, "only an object has a stream: give these bytes a `type`, even an empty one");
    else if (!diag_suggest(diag, formula->name_span, suggestion.best) && names.len)
        diag_help(diag, "it has %s", text_string(&names));
}

static void check_method_use(Checker *c, TypeEnv env, const Formula *formula, const DataType *type) {
    const Method *method = formula->method;
    const char *what = arena_printf(c->arena, "`%s`", method->name);
    for (size_t i = 1; i < formula->parts.len; i++) {
        Formula *argument = formula->parts.items[i];
        check_kind(c, env, argument, method->flags & METHOD_DECODES ? DATA_STR : DATA_INTEGER, what);
        if (argument->type->kind == DATA_STR && argument->kind != FORMULA_STRING)
            diag_error(c->spec->diags, DIAG_MISMATCH, argument->span, "the encoding must be a string literal");
    }
    if (formula->is_called && !method->arity && !(method->flags & METHOD_CALLED))
        diag_error(c->spec->diags, DIAG_ARITY, formula->span, "%s is written without `()`", what);
    if (method->flags & METHOD_ORDERS)
        check_comparable(c, formula->span, data_item(type), data_item(type), true);
}

static const DataType *check_method(Checker *c, TypeEnv env, Formula *formula, const DataType *type) {
    const Method *method = KSY_METHODS;
    while (method->name &&
           !(has_method(type, method) && is_named(formula, method->name) && method->arity + 1 == formula->parts.len))
        method++;
    if (!method->name) {
        report_no_method(c, formula, type);
        return data_plain(DATA_ERROR);
    }
    formula->method = method;
    check_method_use(c, env, formula, type);
    switch (method->gives) {
    case GIVES_COUNT: break;
    case GIVES_SIGNED: return data_number(BASE_I64);
    case GIVES_BOOL: return data_plain(DATA_BOOL);
    case GIVES_STR: return data_plain(DATA_STR);
    case GIVES_ITEM: return data_item(type);
    /* The enum may yet be found to hold more, and only a label can make it need all of a `u8`. */
    case GIVES_NUMBER: return data_number(type->of_enum->base == BASE_U64 ? BASE_U64 : BASE_I64);
    }
    return data_number(BASE_U64);
}

/* Casts an object of no one type to the only class that it may be of and that has the member, if there is one. */
static void imply_cast(Checker *c, Formula *dot) {
    Formula *object = dot->parts.items[0];
    const DataType *found = NULL;
    VEC_EACH (i, c->spec->classes) {
        const Class *class = c->spec->classes.items[i];
        if (!map_get(&class->members_by_name, dot->text) || !data_fits(object->type, &class->type))
            continue;
        if (found)
            return;
        found = &class->type;
    }
    if (!found)
        return;
    Formula *cast = formula_new(c->arena, FORMULA_CAST, object->span);
    VEC_PUSH(c->arena, &cast->parts, object);
    cast->type = found;
    dot->parts.items[0] = cast;
}

const DataType *check_dot(Checker *c, TypeEnv env, Formula *formula) {
    if (data_is_mixed(check_formula(c, env, formula->parts.items[0])) && env.is_query)
        imply_cast(c, formula);
    const DataType *type = data_used(formula->parts.items[0]->type);
    if (type->kind == DATA_ERROR)
        return type;
    if (!formula->is_called) {
        if (is_named(formula, "_sizeof"))
            return size_of_value(c, formula);
        if (type->kind == DATA_OBJECT)
            return check_member(c, type->class, formula);
        if (data_is_object(type) &&
            (is_named(formula, "_parent") || is_named(formula, "_root") || is_named(formula, "_io")))
            return data_plain(is_named(formula, "_io") ? DATA_IO : DATA_STRUCT);
    }
    return check_method(c, env, formula, type);
}
