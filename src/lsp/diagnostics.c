/* The errors and warnings of a document, as the editor shows them. */
#include "src/lsp/call.h"

enum { SEVERITY_ERROR = 1, SEVERITY_WARNING = 2, MOST_DIAGNOSTICS = 1000 };

static bool leads_to(const Module *module, const Source *source, Arena *arena, Map *seen) {
    if (!module || map_get(seen, module))
        return false;
    map_put(arena, seen, module, module);
    bool leads = module->source == source;
    for (size_t i = 0; !leads && i < module->defs.len; i++)
        leads = leads_to(module->defs.items[i]->imported, source, arena, seen);
    return leads;
}

/* An error in another file is shown at the import that brings that file in. */
static Span place_in_document(Call *call, Span span) {
    const Module *module = call_check(call)->session.module;
    Map seen = {0};
    if (span.source == module->source)
        return span;
    VEC_EACH (i, module->defs) {
        const Def *def = module->defs.items[i];
        if (def->span.source == module->source && leads_to(def->imported, span.source, call->arena, &seen))
            return def->span;
    }
    return (Span){module->source, 0, 0};
}

static void relate(Call *call, json_t *related, Text *message, Span span, const char *text) {
    json_t *location = call->client->shows_related_places ? call_location(call, span) : NULL;
    if (location)
        json_array_append_new(related, json_pack("{soso}", "location", location, "message", json_text(text)));
    else if (message && span.source)
        text_printf(message, "\nnote: %s: %s", span_place(call->arena, span), text);
    else if (message)
        text_printf(message, "\nnote: %s", text);
}

json_t *diagnostic_of(Call *call, const Diag *diag) {
    Span span = place_in_document(call, diag->span);
    Text message = {.arena = call->arena};
    json_t *related = call->client->shows_related_places ? json_array() : NULL;
    if (diag->span.source && diag->span.source != span.source) {
        text_printf(&message, "%s: ", span_place(call->arena, diag->span));
        relate(call, related, NULL, diag->span, diag->message);
    }
    text_add(&message, diag->message);
    VEC_EACH (i, diag->notes)
        relate(call, related, &message, diag->notes.items[i].span, diag->notes.items[i].message);
    if (diag->help)
        text_printf(&message, "\nhelp: %s", diag->help);
    return json_pack("{sosisssssoso*}", "range", call_range(call, span), "severity",
                     diag->code == DIAG_HOLE || diag_is_warning(diag->code) ? SEVERITY_WARNING : SEVERITY_ERROR, "code",
                     diag_code_name(diag->code), "source", "formic", "message", json_text(text_string(&message)),
                     "relatedInformation", related);
}

json_t *diagnostics_of(Call *call) {
    DiagList diags = diags_all(&call_check(call)->session.diags);
    json_t *all = json_array();
    for (size_t i = 0; i < diags.len && i < MOST_DIAGNOSTICS; i++)
        json_array_append_new(all, diagnostic_of(call, diags.items[i]));
    return all;
}
