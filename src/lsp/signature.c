/* Signature help. It goes by the tokens, since a call that is being typed does not parse. */
#include <string.h>

#include "src/lsp/call.h"
#include "src/lsp/describe.h"

enum { LONGEST_PARAM_TYPE = 60 };

/* A bracket that is open at the cursor. */
typedef struct {
    const Mention *callee; /* or NULL */
    size_t commas;
    bool in_lambda_head; /* whose commas part no arguments */
} Bracket;

static bool is_callable(const Mention *mention) {
    return (mention->kind == MENTION_PRIMITIVE || (mention->kind == MENTION_DEF && def_is_term(mention->def))) &&
           !mention->declares;
}

static Bracket innermost_call(Call *call) {
    const Mentions *mentions = call_mentions(call);
    VEC(Bracket) open = {0};
    for (size_t i = 0; i < mentions->len && mentions->items[i].token.span.end <= call->start; i++) {
        const Mention *mention = &mentions->items[i];
        int kind = mention->token.kind, before = i > 0 ? mention[-1].token.kind : 0;
        Bracket *top = open.len ? &open.items[open.len - 1] : NULL;
        if (mention->kind == MENTION_DEF && mention->declares && !mention->def->owner)
            open.len = 0;
        else if (kind == '(' || kind == '[' || kind == '{')
            VEC_PUSH(call->arena, &open,
                     (Bracket){.callee = kind == '(' && i > 0 && is_callable(mention - 1) ? mention - 1 : NULL});
        else if (top && (kind == ')' || kind == ']' || kind == '}'))
            open.len--;
        else if (top && kind == '|')
            top->in_lambda_head = !top->in_lambda_head && (before == '(' || before == ',' || before == '|');
        else if (top && kind == ',')
            top->commas += !top->in_lambda_head;
    }
    while (open.len > 0 && !open.items[open.len - 1].callee)
        open.len--;
    return open.len ? open.items[open.len - 1] : (Bracket){0};
}

static void add_param(json_t *params, const char *label) {
    json_array_append_new(params, json_pack("{so}", "label", json_text(label)));
}

static json_t *signature(Call *call, const char *label, json_t *params, const char *doc) {
    return json_pack("{sososo*}", "label", json_text(label), "parameters", params, "documentation",
                     json_documentation(call->client->markdown_in_signatures, doc));
}

static json_t *signature_of_def(Call *call, const Def *def) {
    Session *session = &call_check(call)->session;
    Text label = {.arena = call->arena};
    json_t *params = json_array();
    text_printf(&label, "%s(", def->name);
    VEC_EACH (i, def->params) {
        const Binding *param = def->params.items[i];
        const char *type = param->type ? brief_type(session, param->type, LONGEST_PARAM_TYPE) : "_";
        const char *text =
            arena_printf(call->arena, "%s%s: %s", param->sort == SORT_FORMAT ? "format " : "", param->name, type);
        text_printf(&label, "%s%s", i ? ", " : "", text);
        add_param(params, text);
    }
    text_printf(&label, ") -> %s", def_result(def) ? brief_type(session, def_result(def), LONGEST_PARAM_TYPE) : "_");
    return signature(call, text_string(&label), params, def->decl->doc);
}

static json_t *signature_of_primitive(Call *call, Prim prim) {
    json_t *params = json_array();
    const char *start = prim_row(prim)->signature + 1;
    int depth = 1;
    for (const char *at = start; depth > 0; at++) {
        depth += (*at == '(') - (*at == ')');
        if (at > start && (depth == 0 || (depth == 1 && *at == ','))) {
            add_param(params, arena_copy(call->arena, start, (size_t)(at - start)));
            start = at + 2;
        }
    }
    return signature(call, describe_primitive(call->arena, prim), params, prim_row(prim)->doc);
}

json_t *handle_signature_help(Call *call) {
    Bracket bracket = innermost_call(call);
    const Mention *callee = bracket.callee;
    if (!callee)
        return NULL;
    json_t *all = json_array();
    if (callee->kind == MENTION_DEF)
        json_array_append_new(all, signature_of_def(call, callee->def));
    for (Prim prim = 0; callee->kind == MENTION_PRIMITIVE && prim < PRIM_COUNT; prim++)
        if (prim_row(prim)->sorts == prim_row(callee->prim)->sorts && !strcmp(prim_row(prim)->name, callee->token.name))
            json_array_append_new(all, signature_of_primitive(call, prim));

    /* Of the rows that share a name, the first that has room for this argument. */
    size_t active = 0, count;
    while ((count = json_array_size(json_at(json_array_get(all, active), "parameters"))) <= bracket.commas &&
           active + 1 < json_array_size(all))
        active++;
    bool repeats = callee->kind == MENTION_PRIMITIVE && (prim_row(callee->prim)->flags & RULE_VARIADIC);
    return json_pack("{sosIsI}", "signatures", all, "activeSignature", (json_int_t)active, "activeParameter",
                     (json_int_t)(repeats && bracket.commas >= count ? count - 1 : bracket.commas));
}
