/* Names the definitions of a spec, and lowers it until that teaches nothing new. */
#include "elab/base/embedded.h"
#include "elab/ksy/lowering.h"

static Name name_for(const Lowering *l, const char *text) {
    return name_of(l->spec->context->names, text);
}

/* ---- Names, and what is known from the start ---- */

/* The name that the spec gives, or else one with that of its owner before it. */
static Name name_within(Lowering *l, const Class *owner, Name name) {
    bool is_taken = owner && map_get(&l->taken, name);
    return unique_name(l, is_taken ? arena_printf(l->arena, "%s_%s", owner->name, name) : name);
}

static void choose_names(Lowering *l) {
    static const char *const reserved[] = {"never", "count", "lazy", "Some", "None", "Absent"};
    Spec *spec = l->spec;
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        unique_name(l, reserved[i]);
    for (int base = 0; base < BASE_COUNT; base++)
        unique_name(l, base_name((BaseType)base));
    VEC_EACH (i, spec->classes) {
        Class *class = spec->classes.items[i];
        class->format = class->lowered = i ? name_within(l, class->outer, class->name) : unique_name(l, "main");
    }
    VEC_EACH (i, spec->enums)
        spec->enums.items[i]->lowered = name_within(l, spec->enums.items[i]->owner, spec->enums.items[i]->name);
    VEC_EACH (i, spec->classes)
        spec->classes.items[i]->frame =
            unique_name(l, arena_printf(l->arena, "%s_frame", spec->classes.items[i]->lowered));
    l->any[false].name = unique_name(l, "any");
    l->any[true].name = unique_name(l, "any_reference");
}

/* No record can hold itself, so a field that would may be null, and a parameter that would is a reference. */
static void settle_members(Spec *spec, Class *class) {
    class->self->is_reference = class->parent->is_reference = class->root->is_reference = true;
    VEC_EACH (i, class->params) {
        Class *given = class->params.items[i]->type->class;
        class->params.items[i]->is_reference = given && class_reaches(spec, given, class, false);
    }
    VEC_EACH (i, class->fields) {
        Member *field = class->fields.items[i];
        field->is_optional = field->condition || (field->has_gaps && !field->repeat) ||
                             (field->type->class && class_reaches(spec, field->type->class, class, true));
    }
    VEC_EACH (i, class->instances) {
        Member *instance = class->instances.items[i];
        instance->is_optional = instance->condition || (instance->has_gaps && !instance->repeat);
        instance->is_lazy = instance->kind == MEMBER_POSITIONED;
    }
}

/* ---- Definitions ---- */

static Decl *declare(Lowering *l, Decls *decls, DefKind kind, Name name, Span span) {
    Decl *decl = NEW(l->arena, Decl);
    *decl = (Decl){.kind = kind, .name = name, .span = span, .name_span = span};
    VEC_PUSH(l->arena, decls, decl);
    return decl;
}

static void add_param(Lowering *l, Decl *decl, const char *name, Span span, DataShape shape) {
    VEC_PUSH(l->arena, &decl->params, term_of(l, TERM_PARAM, span, name, shape_term(l, span, shape), NULL));
}

static Decl *declare_format(Lowering *l, Decls *decls, const Class *class, Name name, Term *body, Members params) {
    Decl *decl = declare(l, decls, DEF_FORMAT, name, class->span);
    decl->doc = class->doc;
    decl->type = term_name(l, class->span, class->lowered);
    decl->body = body;
    decl->may_recur_in_place = true;
    decl->is_internal = params.len > class->params.len;
    VEC_EACH (i, params) {
        add_param(l, decl, params.items[i]->name, params.items[i]->span, member_shape(params.items[i]));
        decl->params.items[i]->doc = params.items[i]->doc;
    }
    return decl;
}

static void declare_class(Lowering *l, Decls *decls, Class *class) {
    Term *block = lower_block(l, class);
    declare_format(l, decls, class, class->format, block, class_params(l->arena, class));
    declare(l, decls, DEF_TYPE, class->lowered, class->span)->type = record_term(l, class);
    if (class->has_frame)
        declare(l, decls, DEF_TYPE, class->frame, class->span)->type = frame_term(l, class);
}

/* If the top of the spec needs more than its own parameters, `main` is a format that provides that. */
static void declare_entry(Lowering *l, Decls *decls) {
    Class *top = l->spec->files.items[0];
    if (!top->mode && class_params(l->arena, top).len == top->params.len)
        return;
    if (top->format == top->lowered) {
        top->format = unique_name(l, top->name);
        l->has_learnt = true;
    }
    declare_format(l, decls, top, top->lowered, lower_entry(l, top), top->params);
}

static void declare_enum(Lowering *l, Decls *decls, const Enum *of_enum) {
    Decl *decl = declare(l, decls, DEF_ENUM, of_enum->lowered, of_enum->span);
    decl->type = term_name(l, of_enum->span, base_name(of_enum->base));
    VEC_EACH (i, of_enum->labels) {
        const EnumLabel *label = &of_enum->labels.items[i];
        Term *member = term_of(l, TERM_FIELD, label->span, label->name,
                               term_integer(l, label->span, label->value, of_enum->base), NULL);
        member->doc = label->doc;
        VEC_PUSH(l->arena, &decl->items, member);
    }
}

static void declare_process(Lowering *l, Decls *decls, const Formula *process) {
    Decl *decl = declare(l, decls, DEF_FN, process_name(l, process), process->span);
    DataShape bytes = {.type = data_plain(DATA_BYTES)};
    decl->is_extern = true;
    decl->type = shape_term(l, process->span, bytes);
    add_param(l, decl, "data", process->span, bytes);
    VEC_EACH (i, process->parts)
        add_param(l, decl, arena_printf(l->arena, "argument%zu", i + 1), process->span,
                  (DataShape){.type = process_parameter(process->parts.items[i])});
}

static Decls lower_all(Lowering *l, Classes order) {
    Spec *spec = l->spec;
    Span span = spec->files.items[0]->span;
    Decls decls = {0};
    declare_entry(l, &decls);
    VEC_EACH (i, order)
        declare_class(l, &decls, order.items[i]);
    VEC_EACH (i, spec->enums)
        declare_enum(l, &decls, spec->enums.items[i]);
    VEC_EACH (i, l->processes)
        declare_process(l, &decls, l->processes.items[i]);
    for (size_t i = 0; i < COUNT_OF(l->any); i++)
        declare(l, &decls, DEF_TYPE, l->any[i].name, span)->type =
            term_add(l->arena, union_term(l, span, l->any[i].options, i), QUOTE(l, span, "Absent"));
    return decls;
}

static void declare_imports(Lowering *l, Decls *decls) {
    Loader *loader = l->spec->loader;
    const EmbeddedFile *file = embedded_find("elab/ksy/prelude.fmc");
    const char *path = "<bundled>/prelude-ksy.fmc";
    Span span = l->spec->files.items[0]->span;
    Module *prelude = NULL;
    VEC_EACH (i, loader->modules)
        if (loader->modules.items[i]->is_prelude && loader->modules.items[i] != loader->prelude)
            prelude = loader->modules.items[i];
    prelude = prelude ? prelude : load_module(loader, source_new(l->arena, path, file->text, file->size));
    prelude->is_prelude = true;
    declare(l, decls, DEF_IMPORT, l->prelude, span)->imported = prelude;
    if (l->uses_zlib) {
        /* As if from a bundled file, so that no zlib.fmc beside the spec is taken for it. */
        Decl *zlib = declare(l, decls, DEF_IMPORT, name_for(l, "zlib"), span);
        zlib->imported = load_import(loader, prelude, zlib);
    }
}

static void reverse(Classes classes) {
    for (size_t i = 0; i < classes.len / 2; i++) {
        Class *swapped = classes.items[i];
        classes.items[i] = classes.items[classes.len - 1 - i];
        classes.items[classes.len - 1 - i] = swapped;
    }
}

Decls spec_lower(Spec *spec) {
    Lowering l = {.spec = spec, .arena = spec->arena, .prelude = name_of(spec->context->names, "_kaitai")};
    choose_names(&l);
    VEC_EACH (i, spec->classes)
        settle_members(spec, spec->classes.items[i]);

    /* Facts flow both from a class to its users and back, so the rounds go each way in turn. */
    Classes order = classes_in_order(spec);
    do {
        Arena scratch = {0};
        l.arena = &scratch;
        l.has_learnt = false;
        lower_all(&l, order);
        reverse(order);
        l.arena = spec->arena;
        arena_free(&scratch);
    } while (l.has_learnt);
    Decls decls = lower_all(&l, spec->classes);
    declare_imports(&l, &decls);
    return decls;
}
