/* Completion: what `formic complete` offers at the cursor, and the keywords that the grammar allows there. */
#include <string.h>

#include "src/driver/completion.h"
#include "src/lsp/call.h"
#include "src/lsp/describe.h"

enum { LONGEST_DETAIL = 100 };

/* The protocol's CompletionItemKind. Every editor knows Value. */
static int kind_of(const Client *client, OfferKind kind) {
    enum { COMPLETION_VALUE = 12 };
    static const int kinds[] = {
        [OFFER_FIELD] = 5,     [OFFER_VARIABLE] = 6, [OFFER_FORMAT] = 22, [OFFER_FUNCTION] = 3,
        [OFFER_CONSTANT] = 21, [OFFER_LABEL] = 4,    [OFFER_MEMBER] = 20, [OFFER_TYPE] = 7,
        [OFFER_ENUM] = 13,     [OFFER_MODULE] = 9,   [OFFER_EFFECT] = 23, [OFFER_KEYWORD] = 14,
    };
    return client->completion_kinds >> kinds[kind] & 1 ? kinds[kind] : COMPLETION_VALUE;
}

static const char *detail_of(Session *session, const Offer *offer) {
    if (offer->rule)
        return describe_primitive(&session->arena, (Prim)(offer->rule->row - prim_row(0)));
    return offer->type ? brief_type(session, offer->type, LONGEST_DETAIL) : NULL;
}

static json_t *item_of(Call *call, Session *session, const Offer *offer, size_t rank) {
    Span typed = {session->source, session->draft->word.start, call->start};
    const char *word = session->source->text + typed.start, *member = strrchr(offer->name, ':');
    /* The editor filters by what is typed, which may be a member without its enum, or a name without its quotes. */
    const char *filter = offer->name + (offer->name[0] == '`');
    if (strncmp(filter, word, typed.end - typed.start) != 0 && member)
        filter = member + 1;
    return json_pack("{sosisssososo*so*}", "label", json_text(offer->name), "kind", kind_of(call->client, offer->kind),
                     "sortText", arena_printf(call->arena, "%06zu", rank), "filterText", json_text(filter), "textEdit",
                     call_edit(call, typed, offer->name), "detail", json_text(detail_of(session, offer)),
                     "documentation", json_documentation(call->client->markdown_in_completions, offer->doc));
}

json_t *handle_completion(Call *call) {
    const Document *document = call->document;
    Request request = workspace_request(call->workspace);
    Session session;
    Offers offers = completion_find(
        &session, &request, source_new(call->arena, document->path, document->text, document->size), call->start);
    json_t *items = json_array();
    VEC_EACH (i, offers)
        json_array_append_new(items, item_of(call, &session, &offers.items[i], i));
    session_close(&session);
    /* The names depend on the letters typed so far, so the editor must ask again after each. */
    return json_pack("{sbso}", "isIncomplete", true, "items", items);
}
