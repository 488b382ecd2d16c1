/* The functions that read a stream, and the one that writes to a sink. */
#include "src/emit/emitter.h"

static const char *public_name(Unit *unit, const char *rest) {
    const char *entry = unit->program->start_name;
    return namespace_claim(&unit->names, c_identifier(unit->arena, TEXT(unit, "%s%s_%s", unit->prefix, entry, rest)));
}

static Code parameter(Unit *unit, Code type, const char *name) {
    return c_variable(unit->arena, type, name);
}

static Code untyped(Unit *unit, const char *name) {
    return parameter(unit, POINTER(unit, CONST(unit, C_VOID)), name);
}

static void finish_private(Emitter *e, Code result, Code parameters) {
    body_prune(&e->body);
    Signature signature = {"static ", result, e->name, .prefix = e->unit->prefix};
    for (size_t i = 0; i < parameters->count; i++) {
        VEC_PUSH(e->arena, &signature.parameters, parameters->operands[i]);
        if (!is_read(parameters->operands[i]))
            body_mark_unused(&e->body, parameters->operands[i]);
    }
    emitter_finish(e, &signature, &e->unit->entry_points);
}

Code streams_write_steps(Unit *unit, const Goal *goal) {
    const Instance *step = goal->lowered;
    Emitter emitter, *e = &emitter;
    emitter_begin(e, unit, namespace_claim_private(&unit->names, TEXT(unit, "%stake_step", unit->prefix)));
    e->returns_cursor = true;
    e->cursor =
        (InputCursor){.at = parameter(unit, C_BYTE_POINTER, "at"), .end = parameter(unit, C_BYTE_POINTER, "end")};
    Code steps = parameter(unit, POINTER(e, CONST(e, NAME(e, "formic_steps"))), "steps");
    Code state = untyped(unit, "state"), turn = parameter(unit, POINTER(e, C_VOID), "turn");
    Code argument = DEREFERENCE(e, CAST(e, ctype_pointer(unit, step->locals.items[0]->type), state));
    call_instance(e, step, &argument, DEREFERENCE(e, CAST(e, POINTER(e, ctype(unit, step->type)), turn)), step->span);
    jump(e, STATEMENT_RETURN, here(e));
    finish_private(e, C_BYTE_POINTER, BRACES(e, e->ctx, e->cursor.at, e->cursor.end, steps, state, turn));

    const char *name = namespace_claim_private(&unit->names, TEXT(unit, "%ssteps", unit->prefix));
    print_line(&unit->entry_points, 0, "static const formic_steps %s = %c;\n", name,
               BRACES(e, NAME(e, e->name), layout_of(unit, step->type), c_bool(goal->stream.keeps_input),
                      c_bool(goal->stream.keeps_values)));
    return ADDRESS(e, NAME(e, name));
}

static Code type_in_stream(Unit *unit, const Type *type, const char *stream, const char *role) {
    CType *c = ctype_of(unit, type);
    c->name = c->name ? c->name : namespace_claim(&unit->names, TEXT(unit, "%s_%s", stream, role));
    return ctype(unit, type);
}

const char *streams_declare_reader(Unit *unit, const Goal *goal) {
    const char *name = public_name(unit, "stream");
    const Type *turn = goal->lowered->type;
    Code head = goal->head ? type_in_stream(unit, goal->head, name, "head") : NULL;
    Code state = type_in_stream(unit, turn->parts[0].type, name, "state");
    type_in_stream(unit, turn->parts[1].type, name, "event");
    Code pair = type_in_stream(unit, turn, name, "turn");
    Text *out = &unit->public_types;
    print_comment(out, 0, "Reads elements from input that comes in pieces. It must not move once it is open.");
    text_add(out, "typedef struct {\n");
    if (head)
        print_line(out, INDENT, "%c; /* the fields before the sequence, once they have been read */",
                   DECLARATOR(unit, head, "head"));
    text_add(out, "    /* Private. */\n    formic_reader reader;\n");
    print_line(out, INDENT, "%c;", DECLARATOR(unit, state, "state"));
    print_line(out, INDENT, "%c;", DECLARATOR(unit, pair, "turn"));
    text_printf(out, "} %s;\n\n", name);
    return name;
}

static void write_public(Unit *unit, const char *type, const char *verb, Code result, Code parameters, Code call,
                         const char *doc) {
    const char *name = namespace_claim(&unit->names, TEXT(unit, "%s_%s", type, verb));
    Signature signature = write_wrapper(unit, (Signature){"", result, .name = name}, parameters, call);
    print_comment(&unit->prototypes, 0, doc);
    print_prototype(&unit->prototypes, &signature);
}

void streams_write_reader(Unit *unit, const Goal *goal, const char *type, Code steps) {
    Code stream = parameter(unit, POINTER(unit, NAME(unit, type)), "stream");
    Code ctx = parameter(unit, POINTER(unit, NAME(unit, "formic_ctx")), "ctx");
    Code data = untyped(unit, "data"), size = parameter(unit, C_SIZE, "size");
    Code item = parameter(unit, POINTER(unit, ctype(unit, goal->element)), "item");
    Code reader = ADDRESS(unit, ARROW(unit, stream, "reader"));
    write_public(unit, type, "open", C_VOID, BRACES(unit, stream, ctx),
                 CALL(unit, "formic_reader_open", reader, ctx, steps, ADDRESS(unit, ARROW(unit, stream, "state")),
                      ADDRESS(unit, ARROW(unit, stream, "turn")),
                      goal->head ? ADDRESS(unit, ARROW(unit, stream, "head")) : C_NULL),
                 "Starts a stream, which has the context and its memory to itself.");
    write_public(unit, type, "next", NAME(unit, "formic_event"), BRACES(unit, stream, item),
                 CALL(unit, "formic_reader_next", reader, item),
                 "Never blocks. An item, and the context's warnings, last until the next call.");
    write_public(unit, type, "feed", C_VOID, BRACES(unit, stream, data, size),
                 CALL(unit, "formic_reader_feed", reader, data, size),
                 "The bytes must stay as they are until FORMIC_MORE. A size of 0 is the end of the input.");
    write_public(unit, type, "skip", C_VOID, BRACES(unit, stream, size), CALL(unit, "formic_reader_skip", reader, size),
                 "After FORMIC_FAILED: drops bytes from the start of the element, to try again from there.");
    text_add(&unit->prototypes, "\n");
}

Code streams_write_extract(Unit *unit, const Goal *goal, bool is_public) {
    const Instance *entry = goal->lowered;
    Emitter emitter, *e = &emitter;
    emitter_begin(e, unit, public_name(unit, "extract"));
    e->epilogue = RUNTIME(e, "formic_finish");
    Code data = untyped(unit, "data"), size = parameter(unit, C_SIZE, "size");
    Code sink = parameter(unit, NAME(e, "formic_sink"), "sink");
    store(e, ARROW(e, e->ctx, "sink"), sink);
    e->cursor.at = declare(e, C_BYTE_POINTER, "at", RUNTIME(e, "formic_begin", data, size));
    e->cursor.end = declare(e, C_BYTE_POINTER, "end", BINARY(e, e->cursor.at, C_ADD, size));
    call_instance(e, entry, NULL, NULL, entry->span);
    jump(e, STATEMENT_RETURN, c_append(e->arena, e->epilogue, here(e)));
    Signature signature = {
        is_public ? "" : "static ", C_BOOL, e->name, {(Code[]){e->ctx, data, size, sink}, 4, 4}, unit->prefix};
    emitter_finish(e, &signature, &unit->entry_points);
    if (is_public) {
        text_add(&unit->prototypes, "#if !FORMIC_HOSTED\n#error \"a sink needs a hosted build\"\n#endif\n");
        print_comment(&unit->prototypes, 0, "Checks the input, and passes the chosen bytes on as they are made.");
        print_prototype(&unit->prototypes, &signature);
        text_add(&unit->prototypes, "\n");
    }
    return NAME(e, e->name);
}
