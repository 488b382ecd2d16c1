/* Lowers a call, by whichever convention the callee has. */
#include "src/emit/emitter.h"

/* `input` is the first byte, or the address of a formic_bits. */
static Code call_of(Emitter *e, const Function *function, Code input, const Code *arguments, Code dest) {
    const Instance *callee = function->instance;
    Codes list = {0};
    if (function->takes_ctx)
        VEC_PUSH(e->arena, &list, e->ctx);
    if (function->takes_at || function->takes_bits)
        VEC_PUSH(e->arena, &list, input);
    if (function->takes_end)
        VEC_PUSH(e->arena, &list, e->cursor.end);
    if (function->takes_order)
        VEC_PUSH(e->arena, &list, function->is_big);
    if (function->takes_output)
        VEC_PUSH(e->arena, &list, e->output);
    for (size_t i = 0; i < callee->param_count; i++) {
        const Type *type = callee->locals.items[i]->type;
        if (function->takes[i])
            VEC_PUSH(e->arena, &list,
                     type_is_large(e->unit, type) ? address_of(e, type, arguments[i]) : as_converted(arguments[i]));
    }
    if (function->takes_out)
        VEC_PUSH(e->arena, &list, ADDRESS(e, dest ? dest : variable(e, callee->type, "ignored")));
    e->inlined_size += function->inlined_size;
    return c_list(e->arena, C_CALL, function->name, list);
}

static bool may_warn(const Emitter *e, const Instance *callee) {
    return callee->body && has_trait(&e->unit->traits, callee->body, TRAIT_WARNS);
}

/* A buffer whose address a real call has seen cannot stay in registers, so that call gets a copy. */
static void call_in_bits(Emitter *e, const Function *function, const Code *arguments, Code dest) {
    Code bits = e->cursor.bits, lent = function->inlined_size ? bits : declare(e, NAME(e, "formic_bits"), "lent", bits);
    Code call = call_of(e, function, ADDRESS(e, lent), arguments, dest);
    require_at(e, (Span){0}, C_NULL, placing_warnings(e, may_warn(e, function->instance), NULL, call));
    if (lent != bits)
        store(e, bits, lent);
}

static void call_that_may_fail(Emitter *e, const Function *function, const Code *arguments, Code dest, Span span) {
    Code at = here(e), call = call_of(e, function, at, arguments, dest);
    bool is_format = function->convention == RETURNS_CURSOR;
    call = placing_warnings(e, may_warn(e, function->instance), is_format && !e->cursor.bits ? at : NULL, call);
    require_at(e, function->instance->body ? (Span){0} : span, is_format ? C_NULL : at, call);
}

static Code call_function(Emitter *e, const Function *function, const Code *arguments, Code dest, Span span) {
    if (e->open_loops)
        function = function_base_cases(e->unit, function);
    if (function->takes_bits) {
        call_in_bits(e, function, arguments, dest);
    } else if (convention_may_fail(function->convention)) {
        call_that_may_fail(e, function, arguments, dest, span);
    } else {
        Code at = function->takes_at || function->run_size ? take_reads(e, &function->run, function->run_size) : NULL;
        if (function->convention == RETURNS_VALUE && dest)
            store(e, dest, call_of(e, function, at, arguments, NULL));
        else if (!function->is_empty)
            perform(e, call_of(e, function, at, arguments, dest));
    }
    return dest;
}

Code call_instance(Emitter *e, const Instance *callee, const Code *arguments, Code dest, Span span) {
    return call_function(e, function_of(e->unit, callee), arguments, dest, span);
}

/* Whether a call is an expression whose value cannot change. A `set` may change what an argument points to. */
static bool is_pure(Emitter *e, const Typed *node, const Function *function) {
    for (size_t i = 0; e->unit->traits.sets && i < node->count; i++)
        if (node->children[i]->type->holds)
            return false;
    return is_wanted(node) && function->convention == RETURNS_VALUE && !function->takes_ctx && !function->takes_at &&
           !function->takes_end;
}

Code emit_call(Emitter *e, const Typed *node, Code dest) {
    const Instance *callee = node->as.instance;
    formic_value known = constants_get(e->unit->constants, callee);
    if (known.layout && is_integral(node->type))
        return static_integer(e->unit, node->type, formic_integer_of(known));
    if (known.layout)
        return is_wanted(node) ? static_constant(e->unit, callee, known) : NULL;
    Code *arguments = NEW_ARRAY(e->arena, Code, node->count);
    for (size_t i = 0; i < node->count; i++)
        arguments[i] = operand(e, node, i);
    if (e->cursor.bits && callee->effects & EFFECT_BITS)
        refill_if_wanted(e, node);
    const Function *function = function_of(e->unit, callee);
    if (e->is_big && e->unit->mirrors.varies[node->id])
        function = function_told(e->unit, function, e->is_big);
    if (is_pure(e, node, function))
        return call_of(e, function, NULL, arguments, NULL);
    return call_function(e, function, arguments, wanted_dest(e, node, dest), node->span);
}

Code apply(Emitter *e, const Typed *lambda, Code first, Code second, Code dest) {
    e->locals[lambda->as.locals.items[0]->slot] = first;
    if (lambda->as.locals.len > 1)
        e->locals[lambda->as.locals.items[1]->slot] = second;
    return emit(e, lambda->children[0], dest);
}
