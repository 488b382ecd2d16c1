/* The functions that a program calls. */
#include "src/emit/emitter.h"

struct EntryNames {
    const char *decode, *validate, *encode, *write_json;
};

static bool is_second_order(const Program *program, size_t i) {
    return i > 0 && program->entries.items[i - 1].name == program->entries.items[i].name;
}

static const char *claim(Unit *unit, const Entry *entry, const char *verb, bool has_order) {
    const char *order = !has_order || !entry->byte_order ? "" : entry->byte_order == ORDER_BIG ? "_be" : "_le";
    return namespace_claim(&unit->names,
                           c_identifier(unit->arena, TEXT(unit, "%s%s_%s%s", unit->prefix, entry->name, verb, order)));
}

const EntryNames *entries_name(Unit *unit) {
    const Program *program = unit->program;
    EntryNames *names = NEW_ARRAY(unit->arena, EntryNames, program->entries.len);
    VEC_EACH (i, program->entries) {
        const Entry *entry = &program->entries.items[i];
        names[i].decode = claim(unit, entry, "decode", true);
        names[i].validate = claim(unit, entry, "validate", true);
        names[i].encode = entry->encoder ? claim(unit, entry, "encode", true) : NULL;
        names[i].write_json = is_second_order(program, i) ? NULL : claim(unit, entry, "write_json", false);
    }
    return names;
}

/* Writes `_decode`, whose last parameter is a pointer to `result`, or else `_validate`. */
static Signature write_entry_with(Unit *unit, const Instance *instance, const char *name, Code result,
                                  const char *specifiers, const char *starter) {
    Emitter emitter, *e = &emitter;
    emitter_begin(e, unit, name);
    e->epilogue = RUNTIME(e, "formic_finish");
    Code data = c_variable(e->arena, POINTER(e, CONST(e, C_VOID)), "data"), size = c_variable(e->arena, C_SIZE, "size");
    Code out = result ? c_variable(e->arena, POINTER(e, result), "out") : NULL;
    Codes parameters = {0};
    VEC_PUSH(e->arena, &parameters, e->ctx);
    VEC_PUSH(e->arena, &parameters, data);
    VEC_PUSH(e->arena, &parameters, size);
    size_t first_argument = parameters.len;
    for (size_t i = 0; i < instance->param_count; i++) {
        const Local *local = instance->locals.items[i];
        VEC_PUSH(e->arena, &parameters,
                 c_variable(e->arena, ctype(unit, local->type), local->name ? local->name : "value"));
    }
    if (out)
        VEC_PUSH(e->arena, &parameters, out);

    Code begin = RUNTIME(e, starter, data, size);
    e->cursor.at = declare(e, C_BYTE_POINTER, "at", begin);
    e->cursor.end = declare(e, C_BYTE_POINTER, "end", BINARY(e, e->cursor.at, C_ADD, size));
    bool builds = out && !is_void(instance->type);
    Code dest =
        out ? DEREFERENCE(e, result == C_VOID ? CAST(e, POINTER(e, ctype(unit, instance->type)), out) : out) : NULL;
    instance = lowered_for(unit, instance, out ? GOAL_VALUE : GOAL_VERDICT);
    call_instance(e, instance, parameters.items + first_argument, builds ? dest : NULL, instance->span);
    if (out && !builds)
        store(e, dest, C_ZERO);
    jump(e, STATEMENT_RETURN, c_append(e->arena, e->epilogue, here(e)));
    body_prune(&e->body);
    if (!is_read(data))
        body_mark_unused(&e->body, begin);
    for (size_t i = first_argument; i < parameters.len; i++)
        if (!is_read(parameters.items[i]))
            body_mark_unused(&e->body, parameters.items[i]);
    Signature signature = {specifiers, C_BOOL, name, parameters, unit->prefix};
    emitter_finish(e, &signature, &unit->entry_points);
    return signature;
}

static Signature write_entry(Unit *unit, const Instance *instance, const char *name, Code result,
                             const char *specifiers) {
    return write_entry_with(unit, instance, name, result, specifiers,
                            unit->is_linear ? "formic_begin" : "formic_begin_counting");
}

Signature write_wrapper(Unit *unit, Signature signature, Code parameters, Code value) {
    Body body;
    body_begin(&body, unit->arena);
    body_add(&body, signature.result == C_VOID ? STATEMENT_EXPRESSION : STATEMENT_RETURN, value);
    for (size_t i = 0; i < parameters->count; i++)
        VEC_PUSH(unit->arena, &signature.parameters, parameters->operands[i]);
    signature.prefix = unit->prefix;
    print_function(&unit->entry_points, &signature, &body);
    return signature;
}

static Signature write_json_writer(Unit *unit, const Type *type, const char *name, Code type_name) {
    Code value = c_variable(unit->arena, POINTER(unit, CONST(unit, type_name)), "value");
    Code out = c_variable(unit->arena, POINTER(unit, NAME(unit, "FILE")), "out");
    Code call = CALL(unit, "formic_write_json", layout_of(unit, type), value, out);
    return write_wrapper(unit, (Signature){"", C_BOOL, .name = name}, BRACES(unit, value, out), call);
}

static void write_json_writers(Unit *unit, const EntryNames *names, const char *const *types) {
    const Program *program = unit->program;
    text_add(&unit->prototypes, "#if FORMIC_HOSTED\n");
    text_add(&unit->entry_points, "#if FORMIC_HOSTED\n");
    VEC_EACH (i, program->entries) {
        if (!names[i].write_json)
            continue;
        Signature signature = write_json_writer(unit, program->entries.items[i].instance->type, names[i].write_json,
                                                NAME(unit, types[i]));
        print_prototype(&unit->prototypes, &signature);
    }
    text_add(&unit->prototypes, "#endif\n\n");
    unit->entry_points.len -= program->entries.len > 0;
    text_add(&unit->entry_points, "#endif\n\n");
}

static void write_error_text(Unit *unit) {
    Code error = c_variable(unit->arena, POINTER(unit, CONST(unit, NAME(unit, "formic_error"))), "error");
    Code text = c_variable(unit->arena, POINTER(unit, NAME(unit, "char")), "text"),
         size = c_variable(unit->arena, C_SIZE, "size");
    const char *name = namespace_claim(&unit->names, TEXT(unit, "%serror_text", unit->prefix));
    Signature signature = write_wrapper(unit, (Signature){"", C_SIZE, .name = name}, BRACES(unit, error, text, size),
                                        CALL(unit, "formic_error_text", error, NAME(unit, "FORMIC_SITES"), text, size));
    print_comment(&unit->prototypes, 0, "Puts an error or a warning of these decoders into words, as snprintf would.");
    print_prototype(&unit->prototypes, &signature);
}

void entries_write(Unit *unit, const EntryNames *names, const char *const *types) {
    const Program *program = unit->program;
    VEC_EACH (i, program->entries) {
        const Instance *instance = program->entries.items[i].instance;
        const Instance *encoder = program->entries.items[i].encoder;
        Signature signatures[3] = {0};
        signatures[0] = write_entry(unit, instance, names[i].decode, NAME(unit, types[i]), "");
        signatures[1] = write_entry(unit, instance, names[i].validate, NULL, "");
        if (encoder)
            signatures[2] = entries_write_encoder(unit, encoder, names[i].encode, NAME(unit, types[i]), "");
        print_comment(&unit->prototypes, 0, is_second_order(program, i) ? NULL : instance->doc);
        for (size_t j = 0; j < COUNT_OF(signatures) && signatures[j].name; j++)
            print_prototype(&unit->prototypes, &signatures[j]);
        text_add(&unit->prototypes, i + 1 < program->entries.len && is_second_order(program, i + 1) ? "" : "\n");
    }
    write_json_writers(unit, names, types);
    write_error_text(unit);
}

Signature entries_write_encoder(Unit *unit, const Instance *writer, const char *name, Code type,
                                const char *specifiers) {
    const char *inner = namespace_claim_private(&unit->names, TEXT(unit, "%s_value", name));
    use_layer(unit, LAYER_ENCODING);
    Signature entry =
        write_entry_with(unit, writer, inner, NAME(unit, "formic_bytes"), "static ", "formic_begin_encoding");
    Code ctx = entry.parameters.items[0], out = entry.parameters.items[entry.parameters.len - 1];
    Code value = c_variable(unit->arena, POINTER(unit, CONST(unit, type)), "value");
    Code typed = type == C_VOID ? CAST(unit, ctype_pointer(unit, writer->locals.items[0]->type), value) : value;
    return write_wrapper(unit, (Signature){specifiers, C_BOOL, .name = name}, BRACES(unit, ctx, value, out),
                         CALL(unit, inner, ctx, C_NULL, C_ZERO, DEREFERENCE(unit, typed), out));
}

void entries_write_main(Unit *unit, bool exports_program, Code extras) {
    const Instance *start = unit->program->start;
    const char *decode = namespace_claim_private(&unit->names, TEXT(unit, "%sprogram_decode", unit->prefix));
    const char *validate = namespace_claim_private(&unit->names, TEXT(unit, "%sprogram_validate", unit->prefix));
    write_entry(unit, start, decode, C_VOID, "static ");
    write_entry(unit, start, validate, NULL, "static ");
    Code fields =
        BRACES(unit, DESIGNATED(unit, "name", static_text(unit, unit->program->stem)),
               DESIGNATED(unit, "layout", layout_of(unit, start->type)), DESIGNATED(unit, "decode", NAME(unit, decode)),
               DESIGNATED(unit, "validate", NAME(unit, validate)),
               DESIGNATED(unit, "seeks", c_bool(start->effects & EFFECT_SEEK)));
    for (size_t i = 0; i < extras->count; i++)
        fields = c_append(unit->arena, fields, extras->operands[i]);
    if (exports_program) {
        print_line(&unit->entry_points, 0, "const formic_program formic_exported_program = %c;\n", fields);
        return;
    }
    const char *name = namespace_claim_private(&unit->names, TEXT(unit, "%sprogram", unit->prefix));
    print_line(&unit->entry_points, 0, "static const formic_program %s = %c;\n", name, fields);
    Code argc = c_variable(unit->arena, C_INT, "argc");
    Code argv = c_variable(unit->arena, POINTER(unit, POINTER(unit, NAME(unit, "char"))), "argv");
    write_wrapper(unit, (Signature){"", C_INT, .name = "main"}, BRACES(unit, argc, argv),
                  CALL(unit, "formic_main", ADDRESS(unit, NAME(unit, name)), argc, argv));
}
