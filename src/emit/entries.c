/* The functions that a program calls. */
#include "src/emit/emitter.h"

struct EntryNames {
    Code decode, validate, write_json;
};

static bool is_second_order(const Program *program, size_t i) {
    return i > 0 && program->entries.items[i - 1].name == program->entries.items[i].name;
}

static Code claim(Unit *unit, const Entry *entry, const char *verb, bool has_order) {
    const char *order = !has_order || !entry->byte_order ? "" : entry->byte_order == ORDER_BIG ? "_be" : "_le";
    return namespace_claim(
        &unit->names, spell_identifier(unit->arena, CODE(unit, "%s%s_%s%s", unit->prefix, entry->name, verb, order)));
}

const EntryNames *entries_name(Unit *unit) {
    const Program *program = unit->program;
    EntryNames *names = NEW_ARRAY(unit->arena, EntryNames, program->entries.len);
    VEC_EACH (i, program->entries) {
        const Entry *entry = &program->entries.items[i];
        names[i].decode = claim(unit, entry, "decode", true);
        names[i].validate = claim(unit, entry, "validate", true);
        names[i].write_json = is_second_order(program, i) ? NULL : claim(unit, entry, "write_json", false);
    }
    return names;
}

/* Writes `_decode`, whose last parameter is a pointer to `result`, or else `_validate`. Returns its signature. */
static Code write_entry(Unit *unit, const Instance *instance, Code name, Code result, const char *storage) {
    Emitter emitter, *e = &emitter;
    emitter_begin(e, unit, name, false);
    e->failure_opening = "return formic_finish(ctx, ";
    e->failure_closing = ");";
    Text head = {.arena = e->arena};
    Code data = body_name(&e->body, "data"), size = body_name(&e->body, "size"), out = body_name(&e->body, "out");
    text_printf(&head, "bool %s(formic_ctx *ctx, const void *%s, size_t %s", name, data, size);
    Code *arguments = NEW_ARRAY(e->arena, Code, instance->param_count);
    Namespace parameters = {.arena = e->arena};
    const Code fixed[] = {"ctx", data, size, out};
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        namespace_claim(&parameters, fixed[i]);
    for (size_t i = 0; i < instance->param_count; i++) {
        const Local *local = instance->locals.items[i];
        arguments[i] = body_name(&e->body, namespace_claim(&parameters, local->name ? local->name : "value"));
        text_printf(&head, ", %s", code_declarator(e->arena, ctype(unit, local->type), arguments[i]));
    }
    text_add(&head, result ? CODE(e, ", %s *%s)", result, out) : ")");

    e->cursor.at = body_declare(&e->body, "const uint8_t *", "at", "formic_begin(ctx, data, size)");
    e->cursor.end = body_declare(&e->body, "const uint8_t *", "end", CODE(e, "%s + size", e->cursor.at));
    bool builds = result && !is_void(instance->type);
    call_instance(e, instance, arguments, builds ? "*out" : NULL, instance->span);
    if (result && !builds)
        store(e, "*out", "0");
    jump(e, "return formic_finish(ctx, %s);", here(e));
    body_prune(&e->body);
    if (!body_reads(&e->body, data))
        body_mark_unused(&e->body, "formic_begin(ctx, data, size)");
    if (result && !body_reads(&e->body, out))
        body_mark_unused(&e->body, out);
    for (size_t i = 0; i < instance->param_count; i++)
        if (!body_reads(&e->body, arguments[i]))
            body_mark_unused(&e->body, arguments[i]);
    emitter_finish(e, CODE(e, "%s%s", storage, text_string(&head)), &unit->entry_points);
    return text_string(&head);
}

static Code write_json_writer(Unit *unit, const Type *type, Code name, Code type_name) {
    Code head = CODE(unit, "bool %s(const %s *value, FILE *out)", name, type_name), layout = layout_of(unit, type);
    spell_line(&unit->entry_points, 0, CODE(unit, "%s {", head));
    spell_line(&unit->entry_points, 4, CODE(unit, "return formic_write_json(%s, value, out);", layout));
    text_add(&unit->entry_points, "}\n\n");
    return head;
}

void entries_write(Unit *unit, const EntryNames *names, const Code *types) {
    const Program *program = unit->program;
    VEC_EACH (i, program->entries) {
        const Instance *instance = program->entries.items[i].instance;
        Code heads[3] = {0};
        heads[0] = write_entry(unit, instance, names[i].decode, types[i], "");
        heads[1] = write_entry(unit, instance, names[i].validate, NULL, "");
        if (names[i].write_json)
            heads[2] = write_json_writer(unit, instance->type, names[i].write_json, types[i]);
        spell_comment(&unit->prototypes, "", is_second_order(program, i) ? NULL : instance->doc);
        for (size_t j = 0; j < COUNT_OF(heads) && heads[j]; j++)
            spell_line(&unit->prototypes, 0, CODE(unit, "%s;", heads[j]));
        text_add(&unit->prototypes, i + 1 < program->entries.len && is_second_order(program, i + 1) ? "" : "\n");
    }
}

void entries_write_main(Unit *unit) {
    const Instance *start = unit->program->start;
    Code decode = namespace_claim(&unit->names, CODE(unit, "%sprogram_decode", unit->prefix));
    Code validate = namespace_claim(&unit->names, CODE(unit, "%sprogram_validate", unit->prefix));
    write_entry(unit, start, decode, ctype(unit, start->type), "static ");
    write_entry(unit, start, validate, NULL, "static ");
    Code any = namespace_claim(&unit->names, CODE(unit, "%s_any", decode)),
         name = static_text(unit, unit->program->stem);
    Code layout = layout_of(unit, start->type);
    text_printf(&unit->entry_points,
                "static bool %s(formic_ctx *ctx, const void *data, size_t size, void *out) {\n"
                "    return %s(ctx, data, size, out);\n"
                "}\n\n"
                "int main(int argc, char **argv) {\n"
                "    static const formic_program program = {\n"
                "        .name = %s,\n"
                "        .layout = %s,\n"
                "        .decode = %s,\n"
                "        .validate = %s,\n"
                "        .seeks = %s,\n"
                "    };\n"
                "    return formic_main(&program, argc, argv);\n"
                "}\n\n",
                any, decode, name, layout, any, validate, start->effects & EFFECT_SEEK ? "true" : "false");
}
