/* Takes notes on each type that a program can yield, so that showing a value need not look into types again. */
#include "src/view/notes.h"

static Key key_of(Name name) {
    Key key = {0};
    for (const char *c = name; *c; c++)
        if (*c <= '"' || *c >= 0x7f || *c == '\\')
            return key;
    int len = snprintf(key.text, sizeof key.text, "\"%s\":", name);
    key.len = len < (int)sizeof key.text ? (uint8_t)len : 0;
    return key;
}

static bool take_notes(Arena *arena, View *view, const Type *type) {
    Notes *notes = &view->notes[type->id];
    if (notes->seen)
        return notes->needs_forcing;
    *notes = (Notes){true, type->infinite || type->kind == TYPE_LAZY, NEW_ARRAY(arena, Key, type->count)};
    for (size_t i = 0; i < type->shown; i++) {
        const TypePart *part = &type->parts[i];
        if (part->name)
            notes->keys[i] = key_of(part->name);
        if (part->type && take_notes(arena, view, part->type))
            notes->needs_forcing = true;
    }
    return notes->needs_forcing;
}

View *view_new(Arena *arena, const Program *program) {
    View *view = NEW(arena, View);
    view->notes = NEW_ARRAY(arena, Notes, program->types->all.len);
    take_notes(arena, view, program->start->type);
    return view;
}

Name view_member(const Type *type, Value value) {
    VEC_EACH (i, type->decl->members)
        if (type->decl->members.items[i].value == value.as.integer)
            return type->decl->members.items[i].name;
    return NULL;
}
