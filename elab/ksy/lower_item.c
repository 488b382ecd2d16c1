/* Lowers the reading of one item: a number, bits, bytes, text, or an object with all that its class needs. */
#include <stdlib.h>

#include "elab/ksy/lowering.h"

Term *in_mode(Lowering *l, Term *format, Order needed, Order around) {
    if (needed == around)
        return format;
    if (needed)
        format = QUOTE(l, format->span, needed == ORDER_BIG ? "msb_first(_1)" : "lsb_first(_1)", format);
    return around ? QUOTE(l, format->span, "aligned(_1)", format) : format;
}

Term *env_stream(LowerEnv env, Span span) {
    return env.stream ? env.stream : own_member(env, span, env.object->class->io).term;
}

Term *tracked(LowerEnv env, Term *format, Order mode) {
    if (!env.l->tracks_position)
        return format;
    return QUOTE(env.l, format->span, mode ? "tracked_bits(_1, _2)" : "tracked(_1, _2)", env_stream(env, format->span),
                 format);
}

/* ---- Objects ---- */

/* A call of a class's format, and the block around it that makes the references which it is given. */
typedef struct {
    Lowering *l;
    Class *class;
    Term *call, *block;
} ClassCall;

static ClassCall call_open(Lowering *l, Class *class, Span span) {
    return (ClassCall){l, class, term_of(l, TERM_CALL, span, NULL, term_name(l, span, class->format), NULL),
                       term_new(l->arena, TERM_BLOCK, span)};
}

static Term *new_reference(ClassCall *call, const char *name, const char *why) {
    Lowering *l = call->l;
    Span span = call->call->span;
    Term *reference = QUOTE(l, span, "pending(_1)", term_message(l, span, "this `%s` %s", call->class->name, why));
    term_add(l->arena, call->block, term_of(l, TERM_FIELD, span, name, reference, NULL));
    return term_name(l, span, name);
}

/* What a class gets for one of our parameters when the one who reads it has nothing to give. */
static Term *default_argument(ClassCall *call, const Member *param) {
    Lowering *l = call->l;
    Class *class = call->class;
    Span span = call->call->span;
    if (param == class->self)
        return new_reference(call, "_new", "has not been started");
    if (param == class->parent)
        return param->type->kind == DATA_OBJECT ? new_reference(call, "_no_parent", "has no `_parent`")
                                                : QUOTE(l, span, "Absent");
    if (param == class->root && class == class->top) {
        learn(l, &class->self->is_passed);
        return term_name(l, span, "_new");
    }
    if (param == class->root)
        return new_reference(call, "_no_root", "has no `_root`, since another file reads it");
    return QUOTE(l, span, "fail(_1)",
                 term_message(l, span, "`%s` is read outside the type that computes its byte order", class->name));
}

static Term *call_close(ClassCall *call) {
    Term *format = call->call->children.len > 1 ? call->call : call->call->children.items[0];
    if (!call->block->children.len)
        return format;
    return term_add(call->l->arena, call->block, term_of(call->l, TERM_THEN, format->span, NULL, format, NULL));
}

static Term *parent_argument(LowerEnv env, const Class *class, Span span) {
    const Formula *given = env.member->parent;
    const DataType *wanted = class->parent->type, *type = given ? given->type : &env.object->class->type;
    if (type->kind == DATA_BOOL || (wanted->kind == DATA_OBJECT && !data_equal(type, wanted)))
        return NULL;
    Lowered parent = given ? lower_formula(env, given) : own_member(env, span, env.object->class->self);
    return coerce(env.l, parent, member_shape(class->parent));
}

/* The argument for one of our parameters, or NULL if there is none to give. */
static Term *passed_on(LowerEnv env, const Member *param, Span span) {
    const Class *class = param->owner, *own = env.object->class;
    if (param == class->io)
        return env_stream(env, span);
    if (param == class->is_little)
        return own->is_little ? own_member(env, span, own->is_little).term : NULL;
    if (param == class->self || class->top != own->top)
        return NULL;
    return param == class->root ? own_member(env, span, own->root).term : parent_argument(env, class, span);
}

static Term *given_argument(LowerEnv env, Member *param, const Formula *formula) {
    Lowered value = lower_formula(env, formula);
    if (value.shape.is_optional)
        learn(env.l, &param->is_optional);
    if (value.shape.is_reference && data_may_hold_object(param->type))
        learn(env.l, &param->is_reference);
    return coerce(env.l, value, member_shape(param));
}

static Term *lower_call(LowerEnv env, const ItemCase *reading) {
    ClassCall call = call_open(env.l, reading->class, reading->span);
    Members params = class_params(env.l->arena, reading->class);
    VEC_EACH (i, params) {
        Term *argument = i < reading->call->parts.len
                             ? given_argument(env, params.items[i], reading->call->parts.items[i])
                             : passed_on(env, params.items[i], reading->span);
        term_add(env.l->arena, call.call, argument ? argument : default_argument(&call, params.items[i]));
    }
    return call_close(&call);
}

/* Reads a class from the whole of the stream at hand, which it knows as `_stream`. */
static Term *on_own_stream(Lowering *l, const Class *class, Term *format) {
    format = in_mode(l, format, class->mode, ORDER_NONE);
    return class->io->is_passed ? QUOTE(l, format->span, "{ _stream: open_io, then _1 }", format) : format;
}

Term *lower_entry(Lowering *l, Class *top) {
    ClassCall call = call_open(l, top, top->span);
    Members params = class_params(l->arena, top);
    VEC_EACH (i, params) {
        const Member *param = params.items[i];
        const char *name = i < top->params.len ? param->name : param == top->io ? "_stream" : NULL;
        term_add(l->arena, call.call, name ? term_name(l, top->span, name) : default_argument(&call, param));
    }
    return on_own_stream(l, top, call_close(&call));
}

static Term *lower_confined(LowerEnv env, const ItemCase *reading) {
    Lowering *l = env.l;
    const Delimiting *extent = &env.member->extent;
    Span span = reading->span;
    LowerEnv inside = env;
    inside.stream = term_name(l, span, "_stream");
    inside.is_there = false;
    Term *body = on_own_stream(l, reading->class, lower_call(inside, reading));
    if (extent->terminator.len || extent->padding >= 0 || extent->process)
        return QUOTE(l, span, "{ _: _1, then decode(_, _2) }", lower_bytes(env, reading), body);
    if (l->tracks_position)
        body = QUOTE(l, span, "{ pass_over(_1, remaining), then _2 }", env_stream(env, span), body);
    bool needs_stream = reading->class->counts_offsets || reading->class->io->is_passed;
    Term *size = lower_size(env, span);
    return QUOTE(l, size->span, needs_stream ? "stream(_1, _2)" : "slice(_1, _2)", size, body);
}

static Term *read_object(LowerEnv env, const ItemCase *reading) {
    if (case_is_confined(env.member, reading))
        return lower_confined(env, reading);
    if (reading->class->counts_offsets)
        learn(env.l, &env.object->class->counts_offsets);
    return lower_call(env, reading);
}

/* ---- Numbers ---- */

static Term *number_format(Lowering *l, const ItemCase *reading, Order order) {
    const char *suffix = reading->bits == 8 ? "" : order == ORDER_BIG ? "be" : "le";
    return term_built_in(l, reading->span, arena_printf(l->arena, "%s%s", base_name(reading->base), suffix));
}

static Term *read_number(LowerEnv env, const ItemCase *reading) {
    Lowering *l = env.l;
    if (reading->order || reading->bits == 8)
        return number_format(l, reading, reading->order);
    return QUOTE(l, reading->span, "if _1 then _2 else _3",
                 own_member(env, reading->span, env.object->class->is_little).term,
                 number_format(l, reading, ORDER_LITTLE), number_format(l, reading, ORDER_BIG));
}

static Term *read_bits(Lowering *l, const ItemCase *reading) {
    Term *count = term_literal(l, reading->span, (Literal){LITERAL_INTEGER, .magnitude = reading->bits});
    return QUOTE(l, reading->span, reading->type->kind == DATA_BOOL ? "flag" : "bits(_1)", count);
}

static Term *read_by_kind(LowerEnv env, const ItemCase *reading) {
    switch (reading->kind) {
    case CASE_NUMBER: return tracked(env, read_number(env, reading), ORDER_NONE);
    case CASE_BITS: return tracked(env, read_bits(env.l, reading), reading->order);
    case CASE_BYTES: return lower_bytes(env, reading);
    case CASE_TEXT: return lower_text(env.l, lower_bytes(env, reading), env.member->encoding, SORT_FORMAT);
    case CASE_OBJECT: return read_object(env, reading);
    case CASE_ERROR: break;
    }
    abort();
}

Term *lower_case(LowerEnv env, const ItemCase *reading) {
    Order around = env.mode;
    env.mode = case_mode(env.member, reading);
    Term *format = read_by_kind(env, reading);
    if (env.l->moves_streams && !env.mode)
        format = QUOTE(env.l, format->span, "{ catch_up(_1), then _2 }", env_stream(env, format->span), format);
    return in_mode(env.l, format, env.mode, around);
}
