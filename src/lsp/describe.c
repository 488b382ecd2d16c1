/* Long types and declarations are cut short, since they are shown in a small window. */
#include "src/lsp/describe.h"

#include <string.h>

enum { LONGEST_DECLARATION = 600 };

static const char *cut_short(Arena *arena, const char *text, size_t size, size_t limit) {
    if (size <= limit)
        return arena_copy(arena, text, size);
    while (utf8_continues(text[limit]))
        limit--;
    return arena_printf(arena, "%.*s...", (int)limit, text);
}

const char *brief_type(Session *session, UType *type, size_t limit) {
    const char *text = utype_text(session->infer, type);
    return cut_short(&session->arena, text, strlen(text), limit);
}

UType *def_result(const Def *def) {
    return def->type && def_is_term(def) ? def_result_type(def) : NULL;
}

const char *describe_def(Session *session, const Def *def) {
    static const char *const keywords[] = {[DEF_IMPORT] = "import", [DEF_FORMAT] = "format", [DEF_FN] = "fn",
                                           [DEF_CONST] = "const",   [DEF_TYPE] = "type",     [DEF_ENUM] = "enum"};
    Span span = def->decl->span;
    if (!def_is_term(def) && !def->decl->broken)
        return cut_short(&session->arena, span.source->text + span.start, span.end - span.start, LONGEST_DECLARATION);
    Text text = {.arena = &session->arena};
    text_printf(&text, "%s%s %s", def->decl->is_extern ? "extern " : "", keywords[def->kind], def->name);
    if (def_result(def))
        text_printf(&text, " : %s", infer_def_text(session->infer, def));
    /* A `where` definition has effects only as a part of the one that it is in. */
    if (def_result(def) && def->kind != DEF_CONST && !def->broken && !def->is_undecided && !def->owner)
        text_printf(&text, " ! {%s}", session_def_effects(session, def));
    return text_string(&text);
}

const char *describe_primitive(Arena *arena, Prim prim) {
    const PrimRow *row = prim_row(prim);
    Text text = {.arena = arena};
    if (string_starts_with(row->signature, "() -> "))
        text_printf(&text, "%s : %s", row->name, row->signature + strlen("() -> "));
    else
        text_printf(&text, "%s%s", row->name, row->signature);
    const char *separator = " ! {";
    for (Effects effect = 1; effect < EFFECT_FIRST_EXTERN; effect <<= 1)
        if (row->effects & effect) {
            text_printf(&text, "%s%s", separator, effect_name(effect));
            separator = ", ";
        }
    text_add(&text, row->effects ? "}" : "");
    return text_string(&text);
}
