/* The meaning of a call, by whichever convention the callee has. */
#include "src/emit/emitter.h"

/* `input` is the first byte, or the address of a formic_bits. */
static Code call_text(Emitter *e, const Function *function, Code input, const Code *arguments, Code place) {
    const Instance *callee = function->instance;
    Text list = {.arena = e->arena};
    if (function->takes_ctx)
        spell_item(&list, "ctx");
    if (function->takes_at || function->takes_bits)
        spell_item(&list, input);
    if (function->takes_end)
        spell_item(&list, e->cursor.end);
    if (function->takes_output)
        spell_item(&list, e->output);
    for (size_t i = 0; i < callee->param_count; i++) {
        const Type *type = callee->locals.items[i]->type;
        if (function->takes[i])
            spell_item(&list, type_is_large(e->unit, type) ? address_of(e, type, arguments[i]) : bare(e, arguments[i]));
    }
    if (function->takes_out)
        spell_item(&list, code_address(e->arena, place ? place : variable(e, callee->type, "ignored")));
    e->allocations += function->allocates;
    e->inlined_size += function->inlined_size;
    return CODE(e, "%s(%s)", function->name, text_string(&list));
}

static bool may_warn(const Emitter *e, const Instance *callee) {
    return callee->body && has_trait(&e->unit->survey, callee->body, TRAIT_WARNS);
}

/* A buffer whose address a real call has seen cannot stay in registers, so that call gets a copy. */
static void call_in_bits(Emitter *e, const Function *function, const Code *arguments, Code place) {
    Code bits = e->cursor.bits,
         lent = function->inlined_size ? bits : body_declare(&e->body, "formic_bits", "lent", bits);
    Code call = call_text(e, function, CODE(e, "&%s", lent), arguments, place);
    require_at(e, (Span){0}, "NULL", placing_warnings(e, may_warn(e, function->instance), NULL, call));
    if (lent != bits)
        store(e, bits, lent);
}

static void call_that_may_fail(Emitter *e, const Function *function, const Code *arguments, Code place, Span span) {
    Code at = here(e), call = call_text(e, function, at, arguments, place);
    bool is_format = function->convention == RETURNS_CURSOR;
    call = placing_warnings(e, may_warn(e, function->instance), is_format && !e->cursor.bits ? at : NULL, call);
    require_at(e, function->instance->body ? (Span){0} : span, is_format ? "NULL" : at, call);
}

Code call_instance(Emitter *e, const Instance *callee, const Code *arguments, Code place, Span span) {
    const Function *function = function_of(e->unit, callee, place != NULL);
    if (e->open_loops)
        function = function_leaves(e->unit, function);
    if (function->takes_bits) {
        call_in_bits(e, function, arguments, place);
    } else if (convention_may_fail(function->convention)) {
        call_that_may_fail(e, function, arguments, place, span);
    } else {
        Code at = function->takes_at || function->run_size ? take_pieces(e, &function->run, function->run_size) : NULL;
        if (function->convention == RETURNS_VALUE)
            store(e, place, call_text(e, function, at, arguments, NULL));
        else if (!function->is_empty)
            statement(e, "%s;", call_text(e, function, at, arguments, place));
    }
    return place;
}

/* Whether a call is an expression whose value cannot change. */
static bool is_pure(Emitter *e, const Typed *node) {
    if (!is_wanted(e, node) || e->unit->survey.sets)
        return false;
    const Function *function = function_of(e->unit, node->as.instance, true);
    return function->convention == RETURNS_VALUE && !function->takes_ctx && !function->takes_at && !function->takes_end;
}

Code emit_call(Emitter *e, const Typed *node, Code place) {
    const Instance *callee = node->as.instance;
    const Value *known = callee->kind == INSTANCE_CONST ? constants_get(e->unit->constants, callee) : NULL;
    if (known && is_integral(node->type))
        return static_integer(e->unit, node->type, known->as.integer);
    if (known)
        return is_wanted(e, node) ? static_constant(e->unit, callee, *known) : NULL;
    Code *arguments = NEW_ARRAY(e->arena, Code, node->count);
    for (size_t i = 0; i < node->count; i++)
        arguments[i] = operand(e, node, i);
    if (e->cursor.bits && callee->effects & EFFECT_BITS)
        refill_if_wanted(e, node);
    if (is_pure(e, node))
        return call_text(e, function_of(e->unit, callee, true), NULL, arguments, NULL);
    return call_instance(e, callee, arguments, wanted_place(e, node, place), node->span);
}
