/* Puts the known bounds of each entry in the header. */
#include "src/emit/unit.h"

void bounds_find(Unit *unit) {
    Bounder *bounder = bounder_new(unit->arena, unit->lowered);
    unit->bounds = NEW_ARRAY(unit->arena, Bounds, unit->goals.len);
    unit->is_linear = true;
    VEC_EACH (i, unit->goals) {
        unit->bounds[i] = bounds_of(bounder, unit->goals.items[i].lowered, NULL);
        unit->is_linear &= unit->bounds[i].is_linear;
    }
}

static void define(Unit *unit, Name entry, const char *what, const char *doc, Code value) {
    const char *name = c_upper(unit->arena, TEXT(unit, "%s%s_max_%s", unit->prefix, entry, what));
    print_comment(&unit->bounds_text, 0, TEXT(unit, doc, entry));
    text_printf(&unit->bounds_text, value->kind == C_INTEGER ? "#define %s %s\n" : "#define %s (%s)\n",
                namespace_claim(&unit->names, name), code_text(unit->arena, value));
}

/* Over both its byte orders, and both `_decode` and `_validate`. */
static Bounds bounds_of_entry(const Unit *unit, const Entry *first, const Entry *end) {
    Bounds all = {0};
    VEC_EACH (i, unit->goals) {
        const Instance *checked = unit->goals.items[i].checked;
        if (checked == first->instance || checked == end[-1].instance)
            all = bounds_either(all, unit->bounds[i]);
    }
    return all;
}

void bounds_write(Unit *unit) {
    const Entry *entries = unit->program->entries.items, *last = entries + unit->program->entries.len;
    for (const Entry *entry = entries, *next; entry < last; entry = next) {
        next = entry + 1 + (entry + 1 < last && entry[1].name == entry->name);
        Bounds bounds = bounds_of_entry(unit, entry, next);
        Code memory = INTEGER(unit, bounds.memory);
        if (bounds.warnings)
            memory = BINARY(
                unit, memory, C_ADD,
                CALL(unit, "FORMIC_WARNINGS_MEMORY", INTEGER(unit, bounds.warnings), INTEGER(unit, bounds.calls)));
        if (is_bounded(bounds.input))
            define(unit, entry->name, "input", "`%s` reads no more bytes than this.", INTEGER(unit, bounds.input));
        if (is_bounded(bounds.memory))
            define(unit, entry->name, "memory", "A `memory_size` that is enough for one decode of `%s`.", memory);
    }
}
