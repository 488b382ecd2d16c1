/* Lowers a class to a block, and decides how each member is reached. An instance is declared just before its first
 * use, so that it can name the fields before it. What is used before it is in scope is reached through the frame. */
#include "elab/ksy/lowering.h"

static bool is_ours(const Member *member) {
    return member->name[0] == '_';
}

static bool is_instance(const Member *member) {
    return member->kind == MEMBER_VALUE || member->kind == MEMBER_POSITIONED;
}

/* A reference would make a view go round in circles, and a stream would repeat the input. */
static bool is_shown(const Member *member) {
    const DataType *type = member->type;
    while (type->item)
        type = type->item;
    return !is_ours(member) && !member->is_reference && type->kind != DATA_IO;
}

static const char *own_name(Lowering *l, const Member *member, const char *role) {
    return arena_printf(l->arena, "_%s_%s", member->name, role);
}

static const char *record_name(Lowering *l, const Member *member) {
    return is_shown(member) || is_ours(member) ? member->name : own_name(l, member, "kept");
}

static void add_all(Arena *arena, Members *to, Members from) {
    VEC_EACH (i, from)
        VEC_PUSH(arena, to, from.items[i]);
}

Members class_params(Arena *arena, const Class *class) {
    Member *const ours[] = {class->self, class->parent, class->root, class->io, class->is_little};
    Members params = {0};
    add_all(arena, &params, class->params);
    for (size_t i = 0; i < COUNT_OF(ours); i++)
        if (ours[i] && ours[i]->is_passed)
            VEC_PUSH(arena, &params, ours[i]);
    return params;
}

/* In the order of the record. */
static Members all_members(Arena *arena, const Class *class) {
    Members all = {0};
    if (class->is_little && class->is_little->kind == MEMBER_FIELD)
        VEC_PUSH(arena, &all, class->is_little);
    add_all(arena, &all, class->fields);
    add_all(arena, &all, class->instances);
    add_all(arena, &all, class_params(arena, class));
    return all;
}

/* ---- Types ---- */

static Term *field_type(Lowering *l, const char *name, const Member *member, bool is_lazy) {
    Term *type = shape_term(l, member->span, member_shape(member));
    if (is_lazy)
        type = term_of(l, TERM_CALL, member->span, NULL, term_name(l, member->span, "lazy"), type);
    return term_of(l, TERM_FIELD, member->span, name, type, NULL);
}

static bool is_lazy_in_frame(const Member *member) {
    return member->is_lazy || member->kind == MEMBER_FIELD;
}

Term *record_term(Lowering *l, const Class *class) {
    Term *record = term_new(l->arena, TERM_BLOCK, class->span);
    Members all = all_members(l->arena, class);
    for (int shown = 1; shown >= 0; shown--)
        VEC_EACH (i, all) {
            const Member *member = all.items[i];
            if (shown ? is_shown(member) : member->is_stored && !is_shown(member))
                term_add(l->arena, record, field_type(l, record_name(l, member), member, member->is_lazy));
        }
    /* A record has at least one field, and an object with none is still not null. */
    return record->children.len ? record : QUOTE(l, class->span, "{ _empty: () }");
}

Term *frame_term(Lowering *l, const Class *class) {
    Term *frame = term_new(l->arena, TERM_BLOCK, class->span);
    Members all = all_members(l->arena, class);
    VEC_EACH (i, all)
        if (all.items[i]->is_shared)
            term_add(l->arena, frame, field_type(l, all.items[i]->name, all.items[i], is_lazy_in_frame(all.items[i])));
    return frame;
}

/* ---- Reaching members ---- */

static void need(Lowering *l, Member *member) {
    if (member->kind == MEMBER_PARAM && is_ours(member))
        learn(l, &member->is_passed);
}

static Lowered forced(Lowering *l, Term *term, const Member *member, bool is_lazy) {
    return (Lowered){is_lazy ? QUOTE(l, term->span, "force(_1)", term) : term, member_shape(member)};
}

static Term *cell_of(Lowering *l, Span span, Term *reference, Member *member) {
    learn(l, &member->is_shared);
    need(l, member->owner->self);
    return term_of(l, TERM_PROJECT, span, member->name, QUOTE(l, span, "force(_1)", reference), NULL);
}

/* Whether an expression in a class may run while the items of an array are being read. */
static bool may_see_it_grow(Spec *spec, const Member *array, const Class *class) {
    VEC_EACH (i, array->cases)
        if (array->cases.items[i].class && class_reaches(spec, array->cases.items[i].class, class, false))
            return true;
    return class == array->owner;
}

Lowered member_of(LowerEnv env, Span span, Lowered object, Member *member) {
    Lowering *l = env.l;
    need(l, member);
    if (!object.shape.is_reference) {
        if (!is_shown(member))
            learn(l, &member->is_stored);
        return forced(l, term_of(l, TERM_PROJECT, span, record_name(l, member), object.term, NULL), member,
                      member->is_lazy);
    }
    if (member->repeat && !member->is_watched && may_see_it_grow(l->spec, member, env.object->class))
        learn(l, &member->is_watched);
    return forced(l, cell_of(l, span, object.term, member), member, is_lazy_in_frame(member));
}

Term *own_cell(LowerEnv env, Member *member) {
    return cell_of(env.l, member->span, own_member(env, member->span, member->owner->self).term, member);
}

Name bound_name(const Object *object, const Member *member) {
    return object->deferred && map_get(&object->in_run, member) ? NULL : map_get(&object->bound, member);
}

static Term *add_field(Lowering *l, Term *block, TermKind kind, const char *name, const Member *member, Term *value) {
    Term *field = term_of(l, kind, member->span, name, value, NULL);
    field->doc = member->doc;
    term_add(l->arena, block, field);
    return field;
}

static Term *lower_value(LowerEnv env) {
    Lowering *l = env.l;
    Member *member = env.member;
    Term *condition = member->condition ? lower_as(env, member->condition, data_plain(DATA_BOOL)) : NULL;
    Lowered value = lower_formula(env, member->value);
    if (value.shape.is_optional)
        learn(l, &member->is_optional);
    if (value.shape.is_reference)
        learn(l, &member->is_reference);
    bool is_small = member->type->kind != DATA_OBJECT && member->type->kind != DATA_ARRAY;
    if (!is_small || !formula_is_plain(env.object, member->value) ||
        (condition && !formula_is_plain(env.object, member->condition)))
        learn(l, &member->is_lazy);
    Term *term = coerce(l, value, member_shape(member));
    return condition ? QUOTE(l, term->span, "if _1 then _2 else None", condition, term) : term;
}

static void declare_instance(Lowering *l, Object *object, Member *member, const char *name) {
    LowerEnv env = {.l = l, .object = object, .member = member};
    map_put(l->arena, &object->started, member, member);
    object->deferred++;
    Term *term = member->value ? lower_value(env) : lower_positioned(env);
    object->deferred--;
    if (member->is_lazy)
        term = QUOTE(l, member->span,
                     member->value         ? "lazy(yield _1)"
                     : object->class->mode ? "peek(aligned(lazy(_1)))"
                                           : "lazy(_1)",
                     term);
    Term *field = add_field(l, object->block, member->is_lazy ? TERM_FIELD : TERM_COMPUTED, name, member, term);
    map_put(l->arena, &object->bound, member, field->name);
}

/* Declares an instance ahead of its place in the record, unless that has begun. */
static void declare_early(Lowering *l, Object *object, Member *member) {
    if (is_instance(member) && !map_get(&object->started, member))
        declare_instance(l, object, member, own_name(l, member, "value"));
}

Lowered own_member(LowerEnv env, Span span, Member *member) {
    Lowering *l = env.l;
    need(l, member);
    declare_early(l, env.object, member);
    Name name = member->kind == MEMBER_PARAM ? member->name : bound_name(env.object, member);
    if (name)
        return forced(l, term_name(l, span, name), member, member->is_lazy);
    return member_of(env, span, own_member(env, span, member->owner->self), member);
}

/* ---- The block ---- */

static Term *held_name(Lowering *l, const Object *object, const Member *member) {
    return term_name(l, member->span, member->kind == MEMBER_PARAM ? member->name : bound_name(object, member));
}

static void open_frame(Lowering *l, Object *object) {
    const Class *class = object->class;
    Term *frame = term_new(l->arena, TERM_BLOCK, class->span);
    Members all = all_members(l->arena, class);
    VEC_EACH (i, all) {
        Member *member = all.items[i];
        if (!member->is_shared)
            continue;
        declare_early(l, object, member);
        const char *cell = member->kind == MEMBER_FIELD ? own_name(l, member, "cell") : NULL;
        Term *why = term_message(l, member->span, "`%s` is used before it has been read", member->name);
        if (cell)
            add_field(l, object->block, TERM_FIELD, cell, member, QUOTE(l, member->span, "pending(_1)", why));
        add_field(l, frame, TERM_COMPUTED, member->name, member,
                  cell ? term_name(l, member->span, cell) : held_name(l, object, member));
    }
    learn(l, &object->class->has_frame);
    term_add(l->arena, object->block,
             QUOTE(l, class->span, "supply(_self, (_1 : _2))", frame, term_name(l, class->span, class->frame)));
}

static void read_field(Lowering *l, Object *object, Term *block, Member *field, Order mode) {
    LowerEnv env = {.l = l, .object = object, .member = field, .is_there = true, .mode = mode};
    add_field(l, block, TERM_FIELD, field->name, field,
              field == object->class->is_little ? lower_byte_order(env) : lower_attribute(env));
    map_put(l->arena, &object->bound, field, field->name);
    if (block != object->block)
        map_put(l->arena, &object->in_run, field, field);
    if (field->is_shared)
        term_add(l->arena, block,
                 QUOTE(l, field->span, "supply(_1, _2)", term_name(l, field->span, own_name(l, field, "cell")),
                       term_name(l, field->span, field->name)));
}

/* Reads the fields from `first` on that may share bytes, in a bit mode of their own. Returns where they end. */
static size_t read_run(Lowering *l, Object *object, size_t first) {
    Members fields = object->class->fields;
    Order mode = member_mode(fields.items[first]);
    size_t end = first + 1;
    for (size_t i = end; i < fields.len; i++) {
        if (member_mode(fields.items[i]) == mode)
            end = i + 1;
        else if (member_mode(fields.items[i]) || !member_may_be_skipped(fields.items[i]))
            break;
    }
    Term *run = term_new(l->arena, TERM_BLOCK, fields.items[first]->span);
    bool keeps_any = false;
    for (size_t i = first; i < end; i++) {
        read_field(l, object, run, fields.items[i], mode);
        keeps_any |= !is_ours(fields.items[i]);
    }
    object->in_run = (Map){0};
    run = in_mode(l, run, mode, object->class->mode);
    term_add(l->arena, object->block, keeps_any ? term_of(l, TERM_SPREAD, run->span, NULL, run, NULL) : run);
    return end;
}

static void close_record(Lowering *l, Object *object) {
    Members all = all_members(l->arena, object->class);
    bool is_empty = true;
    for (int shown = 1; shown >= 0; shown--)
        VEC_EACH (i, all) {
            Member *member = all.items[i];
            if (shown ? !is_shown(member) : !member->is_stored || is_shown(member))
                continue;
            is_empty = false;
            if (is_instance(member) && !bound_name(object, member))
                declare_instance(l, object, member, record_name(l, member));
            else if (member->kind != MEMBER_FIELD)
                add_field(l, object->block, TERM_COMPUTED, record_name(l, member), member,
                          held_name(l, object, member));
        }
    Span span = object->class->span;
    if (is_empty)
        term_add(l->arena, object->block, term_of(l, TERM_COMPUTED, span, "_empty", QUOTE(l, span, "()"), NULL));
}

Term *lower_block(Lowering *l, Class *class) {
    Object object = {.class = class, .block = term_new(l->arena, TERM_BLOCK, class->span)};
    if (class->self->is_passed)
        open_frame(l, &object);
    if (class->is_little && class->is_little->kind == MEMBER_FIELD)
        read_field(l, &object, object.block, class->is_little, class->mode);
    for (size_t i = 0; i < class->fields.len;) {
        Order mode = member_mode(class->fields.items[i]);
        if (mode && mode != class->mode)
            i = read_run(l, &object, i);
        else
            read_field(l, &object, object.block, class->fields.items[i++], class->mode);
    }
    close_record(l, &object);
    return object.block;
}
