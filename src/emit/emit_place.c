/* The meanings of the formats that say where their body is read: slices, streams, offsets and lazy values. */
#include "src/emit/emitter.h"

static Code pointer(Emitter *e, const char *name, Code value) {
    return body_declare(&e->body, "const uint8_t *", name, value);
}

/* Writes the last child with another cursor. */
static Code emit_body_on(Emitter *e, const Typed *node, Code place, Code at, Code end) {
    Cursor outer = swap_cursor(e, (Cursor){.at = at, .end = end});
    Code value = emit(e, typed_last(node), place);
    swap_cursor(e, outer);
    return value;
}

/* Writes the last child in the stream that `opening` makes. */
static Code emit_body_in(Emitter *e, const Typed *node, Code place, Code opening) {
    Code stream = body_declare(&e->body, "formic_stream", "stream", opening);
    Code outer = body_declare(&e->body, "const formic_stream *", "outer", "ctx->stream");
    statement(e, "formic_switch_stream(ctx, &%s);", stream);
    Code at = pointer(e, "inner", member(e, stream, "start")), end = pointer(e, "inner_end", member(e, stream, "end"));
    Code value = emit_body_on(e, node, place, at, end);
    store(e, "ctx->stream", outer);
    return value;
}

static Code need_size(Emitter *e, const Typed *node) {
    Code size = held(e, node->children[0]->type, "size", operand(e, node, 0));
    require(e, node, "formic_need(ctx, %s, %s)", cursor_arguments(e), size);
    return CODE(e, "(size_t)%s", size);
}

Code emit_slice(Emitter *e, const Typed *node, Code place) {
    Code size = need_size(e, node), at = here(e);
    Code end = pointer(e, CODE(e, "%s_end", field_name(e, "slice")), CODE(e, "%s + %s", at, size));
    Code value = emit_body_on(e, node, place, at, end);
    store(e, at, end);
    return value;
}

Code emit_stream(Emitter *e, const Typed *node, Code place) {
    Code size = need_size(e, node);
    Code value = emit_body_in(e, node, place, CODE(e, "formic_substream(ctx, %s, %s)", here(e), size));
    advance(e, size);
    return value;
}

Code emit_decode(Emitter *e, const Typed *node, Code place) {
    Code data = operand(e, node, 0);
    return emit_body_in(e, node, place, CODE(e, "formic_decoded_stream(ctx, %s, %s)", here(e), data));
}

Code emit_at(Emitter *e, const Typed *node, Code place) {
    Code offset = operand(e, node, 0);
    here(e);
    Code there = pointer(e, "there", CODE(e, "formic_seek(ctx, %s)", bare(e, offset)));
    require(e, node, "%s", there);
    return emit_body_on(e, node, place, there, pointer(e, "stream_end", "ctx->stream->end"));
}

Code emit_pos(Emitter *e, const Typed *node, Code place) {
    return keep(e, node, place, CODE(e, "formic_pos(ctx, %s)", here(e)));
}

Code emit_remaining(Emitter *e, const Typed *node, Code place) {
    return keep(e, node, place, CODE(e, "formic_left(%s)", cursor_arguments(e)));
}

Code emit_since(Emitter *e, const Typed *node, Code place) {
    Code start = operand(e, node, 0);
    place = place_for(e, node, place);
    require(e, node, "formic_since(ctx, %s, %s, %s)", here(e), bare(e, start), code_address(e->arena, place));
    return place;
}

/* ---- Lazy values ---- */

/* The C for one `lazy` or `pending`: a struct for the value and what it captures, and the function that reads it. */
typedef struct {
    Code type, resume;
    Code *captures;
} Deferral;

/* The node whose children are the values that it captures. */
static const Typed *captor(const Typed *node) {
    return node->prim == PRIM_LAZY ? node->children[0] : node;
}

static void write_deferred_type(Unit *unit, const Typed *node, Deferral *deferral) {
    const Typed *call = captor(node);
    Namespace members = {.arena = unit->arena};
    Text text = {.arena = unit->arena};
    ctype(unit, node->type);
    text_printf(&text, "typedef struct {\n    %s %s;\n", type_name(unit, node->type),
                namespace_claim(&members, "lazy"));
    for (size_t i = 0; i < call->count; i++) {
        const Typed *capture = call->children[i];
        Name name = capture->prim == PRIM_LOCAL ? capture->as.local->name : NULL;
        deferral->captures[i] = namespace_claim(&members, spell_identifier(unit->arena, name ? name : "value"));
        text_printf(&text, "    %s;\n",
                    code_declarator(unit->arena, ctype(unit, capture->type), deferral->captures[i]));
    }
    text_printf(&unit->private_types, "%s} %s;\n\n", text_string(&text), deferral->type);
}

static void write_resume(Unit *unit, const Typed *node, const Deferral *deferral) {
    const Typed *call = captor(node);
    Emitter emitter, *e = &emitter;
    emitter_begin(e, unit, deferral->resume, false);
    body_name(&e->body, "lazy");
    body_declare(&e->body, CODE(e, "%s *", deferral->type), "self", CODE(e, "(%s *)lazy", deferral->type));
    body_declare(&e->body, "const formic_stream *", "outer", "formic_switch_stream(ctx, &lazy->stream)");
    e->cursor.at = pointer(e, "at", "lazy->at");
    e->cursor.end = pointer(e, "end", "lazy->end");
    e->failure_opening = "return formic_resumed(lazy, outer, ";
    e->failure_closing = ");";
    Code *arguments = NEW_ARRAY(e->arena, Code, call->count);
    for (size_t i = 0; i < call->count; i++)
        arguments[i] = CODE(e, "self->%s", deferral->captures[i]);
    if (node->prim == PRIM_PENDING) {
        reject_if(e, node->span, here(e), "true", CODE(e, "formic_refuse(ctx, %s)", arguments[0]));
    } else {
        require_at(e, call->as.instance->span, here(e), "formic_enter(ctx)");
        /* The body may `supply` this very value while it runs, so it builds its own elsewhere. */
        Code value = is_void(call->type) ? NULL : place_for(e, call, NULL);
        call_instance(e, call->as.instance, arguments, value, call->span);
        here(e);
        if (value)
            store(e, "self->lazy.value", value);
        if (call->facts->shares)
            share_value(e, call->type, "self->lazy.value");
        jump(e, "return formic_resumed(lazy, outer, at);");
    }
    emitter_finish(e, CODE(e, "static bool %s(formic_ctx *ctx, formic_lazy *lazy)", deferral->resume),
                   &unit->definitions);
}

static const Deferral *deferral_of(Emitter *e, const Typed *node) {
    Unit *unit = e->unit;
    Deferral *deferral = map_get(&unit->written, node);
    if (deferral)
        return deferral;
    map_put(e->arena, &unit->written, node, deferral = NEW(e->arena, Deferral));
    Code name = node->prim == PRIM_LAZY ? instance_name(unit, captor(node)->as.instance, true)
                                        : CODE(e, "%s_%s", e->name, spell_lower(e->arena, field_name(e, "pending")));
    deferral->type = namespace_claim(&unit->names, CODE(e, "%s_deferred", name));
    deferral->resume = namespace_claim(&unit->names, CODE(e, "%s_resume", name));
    deferral->captures = NEW_ARRAY(e->arena, Code, captor(node)->count);
    write_deferred_type(unit, node, deferral);
    write_resume(unit, node, deferral);
    return deferral;
}

Code emit_lazy(Emitter *e, const Typed *node, Code place) {
    if (!is_wanted(e, node))
        return NULL;
    const Deferral *deferral = deferral_of(e, node);
    Code call = CODE(e, "formic_defer(ctx, sizeof(%s), %s, %s)", deferral->type, deferral->resume, cursor_arguments(e));
    Code deferred = body_declare(&e->body, CODE(e, "%s *", deferral->type), "deferred", call);
    require(e, node, "%s", deferred);
    for (size_t i = 0; i < captor(node)->count; i++)
        store(e, CODE(e, "%s->%s", deferred, deferral->captures[i]), operand(e, captor(node), i));
    return keep(e, node, place, CODE(e, "&%s->lazy", deferred));
}

Code emit_pending(Emitter *e, const Typed *node, Code place) {
    if (!is_wanted(e, node))
        operand(e, node, 0);
    return emit_lazy(e, node, place);
}

Code emit_supply(Emitter *e, const Typed *node, Code place) {
    Code lazy = CODE(e, "*%s", hold(e, node, 0)), value = operand(e, node, 1);
    store(e, member(e, lazy, "value"), value);
    store(e, member(e, lazy, "head.read"), "NULL");
    return place;
}

/* The value is copied, as `supply` may replace it. */
Code emit_force(Emitter *e, const Typed *node, Code place) {
    Code lazy = CODE(e, "*%s", hold(e, node, 0)), call = CODE(e, "formic_force(&%s)", member(e, lazy, "head"));
    require(e, node, "%s", placing_warnings(e, e->unit->survey.warns, NULL, call));
    return keep(e, node, place, member(e, lazy, "value"));
}
