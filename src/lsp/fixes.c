/* Quick fixes: the edit that an error or a warning suggests, and the arms that a `match` lacks. */
#include <string.h>

#include "elab/infer/offer.h"
#include "src/lsp/call.h"

static json_t *action(Call *call, const Diag *diag, const char *title, Edit fix) {
    return json_pack("{sosss[o]sbs{s{s[o]}}}", "title", json_text(title), "kind", "quickfix", "diagnostics",
                     diagnostic_of(call, diag), "isPreferred", true, "edit", "changes", call->document->uri,
                     call_edit(call, fix.span, fix.replacement));
}

static json_t *suggested_edit(Call *call, const Diag *diag) {
    Edit fix = edits_join(call->arena, diag->fix.items, diag->fix.len);
    const char *old = span_excerpt(call->arena, fix.span), *new = fix.replacement;
    const char *title = strchr(new, '\n') ? diag->help
                        : !*old           ? arena_printf(call->arena, "Insert `%s`", new)
                        : !*new           ? arena_printf(call->arena, "Remove `%s`", old)
                                          : arena_printf(call->arena, "Change `%s` to `%s`", old, new);
    return action(call, diag, title, fix);
}

static const Node *match_at(const Infer *in, Span head) {
    for (UVar var = 0; var < infer_node_count(in); var++) {
        const Node *node = infer_typing(in, var)->node;
        if (node->prim == PRIM_MATCH && node->span.source == head.source && node->span.start == head.start)
            return node;
    }
    return NULL;
}

/* What goes before a new arm: a new line and the indent of the last, if that starts its line. */
static const char *separator_after(Arena *arena, Span arm) {
    const char *text = arm.source->text;
    uint32_t start = arm.start;
    while (start > 0 && (text[start - 1] == ' ' || text[start - 1] == '\t'))
        start--;
    if (start == 0 || text[start - 1] != '\n')
        return ", ";
    bool is_crlf = start >= 2 && text[start - 2] == '\r';
    return arena_printf(arena, ",%s%.*s", is_crlf ? "\r\n" : "\n", (int)(arm.start - start), text + start);
}

/* Each new arm fails, which fits any type, in a format or in an expression. */
static json_t *missing_arms(Call *call, const Diag *diag, const Node *match) {
    Offers cases = cases_lacking(call_check(call)->session.infer, match);
    Span last = node_last(match)->span;
    const char *separator = separator_after(call->arena, last);
    Text arms = {.arena = call->arena};
    VEC_EACH (i, cases)
        text_printf(&arms, "%s%s%s => fail(\"unexpected %s\")", separator, cases.items[i].name,
                    cases.items[i].type ? "(_)" : "", cases.items[i].name);
    if (cases.len == 0)
        text_printf(&arms, "%s_ => fail(\"unexpected value\")", separator);
    const char *title = cases.len == 0   ? "Add the missing arm, `_`"
                        : cases.len == 1 ? arena_printf(call->arena, "Add the missing arm, `%s`", cases.items[0].name)
                                         : arena_printf(call->arena, "Add the %zu missing arms", cases.len);
    return action(call, diag, title, (Edit){span_after(last), text_string(&arms)});
}

static bool wants_fixes(json_t *kinds) {
    bool wants = !json_is_array(kinds);
    for (size_t i = 0; i < json_array_size(kinds); i++) {
        const char *kind = json_string_value(json_array_get(kinds, i));
        wants |= kind && (!*kind || strcmp(kind, "quickfix") == 0);
    }
    return wants;
}

json_t *handle_code_action(Call *call) {
    const Session *session = &call_check(call)->session;
    DiagList diags = diags_all(&session->diags);
    json_t *actions = json_array();
    for (size_t i = 0; wants_fixes(json_at(call->params, "context.only")) && i < diags.len; i++) {
        const Diag *diag = diags.items[i];
        if (diag->span.source != session->source || diag->span.end < call->start || diag->span.start > call->end)
            continue;
        const Node *match = diag->code == DIAG_NON_EXHAUSTIVE ? match_at(session->infer, diag->span) : NULL;
        if (match)
            json_array_append_new(actions, missing_arms(call, diag, match));
        else if (diag->fix.len && diag->fix.items[0].span.source == session->source)
            json_array_append_new(actions, suggested_edit(call, diag));
    }
    return actions;
}
