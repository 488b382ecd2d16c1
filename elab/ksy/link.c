/* Finds the types and enums that names stand for: from the class at hand outwards, and then among the files. */
#include <string.h>

#include "elab/base/components.h"
#include "elab/ksy/spec.h"

/* Follows the names of a path from `first` up to `length`, through the classes that are written in one another. */
static Class *descend(Class *class, const Formula *name, size_t first, size_t length) {
    for (size_t i = first; class && i < length; i++)
        class = map_get(&class->inner_by_name, name->path.items[i]);
    return class;
}

static Class *descend_from_file(Class *top, const Formula *name, size_t length) {
    return top->name == name->path.items[0] ? descend(top, name, 1, length) : NULL;
}

/* The class that the first `length` names of a path stand for, or NULL. */
static Class *find_class(const Spec *spec, Class *from, const Formula *name, size_t length) {
    Class *top = from->top, *found = NULL;
    for (Class *class = from; class && !found; class = class->outer)
        found = descend(class, name, 0, length);
    found = found ? found : descend_from_file(top, name, length);
    for (size_t i = 0; !found && i < spec->files.len; i++)
        found = descend_from_file(spec->files.items[i], name, length);
    return found;
}

static void offer_names(Suggestion *suggestion, const Class *class, bool enums) {
    for (size_t i = 0; i < (enums ? class->enums.len : class->inner.len); i++)
        suggestion_offer(suggestion, enums ? class->enums.items[i]->name : class->inner.items[i]->name);
}

/* For a name that may have been meant as a built-in type, such as `uint32`, `u3` or `string`. */
static const char *built_in_advice(const char *name) {
    if (string_starts_with(name, "str") || strcmp(name, "char") == 0 || strcmp(name, "text") == 0)
        return "text is `str` with a `size`, or `strz` if a zero ends it";
    if (string_starts_with(name, "byte"))
        return "one byte is `u1`; for an array of bytes, leave `type` out and give a `size`";
    size_t letters = strcspn(name, "0123456789");
    if ((name[letters] && strchr("usif", *name) && letters <= strlen("float")) || strcmp(name, "int") == 0 ||
        strcmp(name, "float") == 0)
        return "numbers are named by their bytes: `u1`, `u2`, `u4` and `u8`, the signed `s1` to `s8`, and `f4` and "
               "`f8`; `b24` reads 24 bits";
    return NULL;
}

static void report_unknown(Spec *spec, Class *from, const Formula *name, size_t length, bool is_enum) {
    if (spec->lacks_import)
        return;
    const char *path = formula_path(spec->arena, name, length);
    Span span = name->parts.len ? span_join(name->span, name->name_span) : name->span;
    if (!is_enum && from->allows_opaque) {
        diag_help(diag_error(spec->diags, DIAG_UNKNOWN_NAME, span, "nothing describes the opaque type `%s`", path),
                  "a type written by hand is not supported: put %s.ksy beside this file, or in an `-I` folder",
                  name->path.items[0]);
        return;
    }
    Diag *diag = diag_error(spec->diags, DIAG_UNKNOWN_NAME, span, "there is no %s `%s`, seen from `%s`",
                            is_enum ? "enum" : "type", path, from->name);
    Suggestion suggestion = {.wanted = name->path.items[length - 1]};
    const Class *scope = length > 1 ? find_class(spec, from, name, length - 1) : from;
    for (; scope; scope = length > 1 ? NULL : scope->outer)
        offer_names(&suggestion, scope, is_enum);
    for (size_t i = 0; !is_enum && length == 1 && i < spec->files.len; i++)
        suggestion_offer(&suggestion, spec->files.items[i]->name);
    const char *advice = is_enum || length > 1 || suggestion.best ? NULL : built_in_advice(suggestion.wanted);
    if (advice)
        diag_help(diag, "%s", advice);
    else if (length == name->path.len)
        diag_suggest(diag, name->name_span, suggestion.best);
    else if (suggestion.best)
        diag_help(diag, "did you mean `%s`?", suggestion.best);
}

static Class *link_class(Spec *spec, Class *from, const Formula *name) {
    Class *class = find_class(spec, from, name, name->path.len);
    if (!class)
        report_unknown(spec, from, name, name->path.len, false);
    return class;
}

Enum *link_enum(Spec *spec, Class *from, const Formula *name, size_t length) {
    if (name->kind == FORMULA_ERROR)
        return NULL;
    Name last = name->path.items[length - 1];
    Enum *found = NULL;
    if (length > 1) {
        const Class *owner = find_class(spec, from, name, length - 1);
        found = owner ? map_get(&owner->enums_by_name, last) : NULL;
    } else {
        found = map_get(&from->enums_by_name, last);
        for (const Class *class = from->outer; class && !found; class = class->outer)
            found = map_get(&class->enums_by_name, last);
    }
    if (!found)
        report_unknown(spec, from, name, length, true);
    return found;
}

static const DataType *built_in_type(const char *name) {
    static const DataKind kinds[] = {DATA_BOOL, DATA_STR, DATA_BYTES, DATA_IO, DATA_STRUCT, DATA_ANY};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strcmp(name, data_name(NULL, data_plain(kinds[i]))) == 0)
            return data_plain(kinds[i]);
    ItemCase reading = {0};
    if (!case_from_name(&reading, name) || reading.kind == CASE_TEXT || reading.bits > 64 || reading.order)
        return NULL;
    return reading.bits == 1 ? data_plain(DATA_BOOL) : data_number(reading.base);
}

bool link_knows_type(const Spec *spec, Class *from, const Formula *name) {
    return built_in_type(name->path.items[0]) || find_class(spec, from, name, name->path.len);
}

const DataType *link_type(Spec *spec, Class *from, const Formula *name) {
    if (name->kind == FORMULA_ERROR)
        return data_plain(DATA_ERROR);
    if (name->parts.len)
        diag_error(spec->diags, DIAG_SYNTAX, name->span, "the type of a parameter takes no arguments");
    const DataType *type = name->path.len == 1 ? built_in_type(name->path.items[0]) : NULL;
    Class *class = type ? NULL : link_class(spec, from, name);
    if (!type)
        type = class ? &class->type : data_plain(DATA_ERROR);
    return name->is_array ? data_array(spec->arena, type, false) : type;
}

const DataType *link_enum_of(Spec *spec, const Member *member, const DataType *number) {
    const Formula *name = member->enum_name;
    if (!name)
        return number;
    Enum *of_enum = link_enum(spec, member->owner, name, name->path.len);
    if (number->kind == DATA_ARRAY && member->kind == MEMBER_PARAM)
        return data_array(spec->arena, link_enum_of(spec, member, number->item), false);
    number = number->kind == DATA_BOOL && member->kind == MEMBER_PARAM ? data_number(BASE_U8) : data_used(number);
    if (!of_enum || number->kind == DATA_ERROR)
        return data_plain(DATA_ERROR);
    if (number->kind != DATA_INTEGER) {
        diag_error(spec->diags, DIAG_MISMATCH, name->span, "only an integer can have an `enum`, and `%s` is %s",
                   member->name, data_describe(spec->arena, number));
        return data_plain(DATA_ERROR);
    }
    /* A label above the greatest `s8` keeps the enum unsigned. */
    BaseType base = data_base_holding(of_enum->base, number->base);
    bool all_fit = true;
    VEC_EACH (i, of_enum->labels) {
        Integer value = of_enum->labels.items[i].value;
        all_fit &= base_in(base, base_holding(value.magnitude, value.negative));
    }
    of_enum->base = all_fit ? base : of_enum->base;
    return data_enum(spec->arena, of_enum);
}

static const DataType *link_case(Spec *spec, Member *member, ItemCase *reading) {
    switch (reading->kind) {
    case CASE_ERROR: break;
    case CASE_BYTES: return data_plain(DATA_BYTES);
    case CASE_TEXT: return data_plain(DATA_STR);
    case CASE_NUMBER:
    case CASE_BITS:
        return reading->bits == 1 && !member->enum_name ? data_plain(DATA_BOOL) : data_number(reading->base);
    case CASE_OBJECT:
        if (!(reading->class = link_class(spec, member->owner, reading->call)))
            break;
        VEC_PUSH(spec->arena, &member->owner->contained, (Containment){member, reading->class});
        VEC_PUSH(spec->arena, &reading->class->users, member);
        return &reading->class->type;
    }
    return data_plain(DATA_ERROR);
}

static void settle(Member *member, const DataType *type) {
    member->item = member->type = type;
    member->typing = PROGRESS_DONE;
}

static void link_attribute(Spec *spec, Member *member) {
    DataTypes types = {0};
    VEC_EACH (i, member->cases) {
        ItemCase *reading = &member->cases.items[i];
        reading->type = link_case(spec, member, reading);
        VEC_PUSH(spec->arena, &types, reading->type);
    }
    settle(member, link_enum_of(spec, member, data_choice(spec->arena, types)));
    if (member->repeat)
        member->type = data_array(spec->arena, member->item, member->has_gaps);
}

static void link_members(Spec *spec, Class *class) {
    settle(class->self, &class->type);
    settle(class->root, &class->top->type);
    settle(class->io, data_plain(DATA_IO));
    if (class->is_little)
        settle(class->is_little, data_plain(DATA_BOOL));
    VEC_EACH (i, class->params) {
        Member *param = class->params.items[i];
        const DataType *type = param->declared ? link_type(spec, class, param->declared) : data_plain(DATA_BYTES);
        settle(param, link_enum_of(spec, param, type));
    }
    VEC_EACH (i, class->fields)
        link_attribute(spec, class->fields.items[i]);
    VEC_EACH (i, class->instances)
        if (class->instances.items[i]->kind == MEMBER_POSITIONED)
            link_attribute(spec, class->instances.items[i]);
}

static bool is_certain(const Member *member) {
    return member->kind == MEMBER_FIELD && !member_may_be_skipped(member) && member->type->kind == DATA_OBJECT;
}

/* Gives `from`, and all that it reaches, a new mark. */
static void mark_reached(Spec *spec, Class *from, bool surely) {
    Arena scratch = {0};
    Classes found = {0};
    from->mark = ++spec->mark;
    VEC_PUSH(&scratch, &found, from);
    VEC_EACH (i, found)
        VEC_EACH (j, found.items[i]->contained) {
            Containment edge = found.items[i]->contained.items[j];
            if (edge.class->mark != spec->mark && (!surely || is_certain(edge.member))) {
                edge.class->mark = spec->mark;
                VEC_PUSH(&scratch, &found, edge.class);
            }
        }
    arena_free(&scratch);
}

bool class_reaches(Spec *spec, Class *from, const Class *to, bool surely) {
    mark_reached(spec, from, surely);
    return to->mark == spec->mark;
}

typedef struct {
    Arena *arena;
    Classes classes;
} ClassOrdering;

static bool next_use(void *context, void *from, size_t index, void **to) {
    (void)context;
    const Class *class = from;
    *to = index < class->contained.len ? class->contained.items[index].class : NULL;
    return *to != NULL;
}

static void add_classes(void *context, void *const *classes, size_t count, bool is_cyclic) {
    (void)is_cyclic;
    ClassOrdering *ordering = context;
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(ordering->arena, &ordering->classes, classes[i]);
}

Classes classes_in_order(Spec *spec) {
    ClassOrdering ordering = {.arena = spec->arena};
    Components graph = {.arena = spec->arena, .context = &ordering, .edge = next_use, .found = add_classes};
    VEC_EACH (i, spec->classes)
        components_from(&graph, spec->classes.items[i]);
    return ordering.classes;
}

void spec_link(Spec *spec) {
    VEC_EACH (i, spec->classes)
        link_members(spec, spec->classes.items[i]);
    VEC_EACH (i, spec->classes) {
        Class *class = spec->classes.items[i]; /* The classes of a file follow its top. */
        if (class == class->top)
            mark_reached(spec, class, false);
        class->is_reached = class->mark == spec->mark;
    }
}
