/* Renaming. The edit is tried out first, and refused if any spec would gain an error or any name come to name something
 * else. */
#include <string.h>

#include "elab/syntax/load.h"
#include "gen/parser.h"
#include "src/lsp/references.h"

/* The mention at the cursor, or NULL with the reason why it cannot be renamed. */
static const Mention *renamable(Call *call) {
    const Mention *mention = mention_at(call_mentions(call), call->start);
    if (!mention || !mention->token.name || mention->kind == MENTION_KEYWORD || mention->kind == MENTION_NONE ||
        mention->kind == MENTION_TYPE_VARIABLE) {
        call_fail(call, ERROR_REQUEST_FAILED, "there is nothing here that can be renamed");
        return NULL;
    }
    Mentions same = mentions_linked(call_check(call), call->arena, mention);
    bool is_fixed = !mention->origin.source || path_is_ksy(mention->origin.source->path);
    VEC_EACH (i, same)
        is_fixed |= source_is_bundled(same.items[i].token.span.source);
    if (is_fixed)
        call_fail(call, ERROR_REQUEST_FAILED, "`%s` is built in, or comes from a file that cannot be changed",
                  mention->token.name);
    return is_fixed ? NULL : mention;
}

json_t *handle_prepare_rename(Call *call) {
    const Mention *mention = renamable(call);
    if (!mention)
        return NULL;
    return json_pack("{soso}", "range", call_range(call, mention->token.span), "placeholder",
                     json_text(span_excerpt(call->arena, mention->token.span)));
}

/* The name that a text spells, if it is one token of the same kind as the old; else NULL. */
static Name read_name(Call *call, const char *text, const Token *old) {
    Names names = {.arena = call->arena};
    Diags diags = {.arena = call->arena};
    const Source *source = source_new(call->arena, "", text, strlen(text));
    Tokens tokens = parse_tokens(&(Context){call->arena, &names, &diags, .max_depth = DEFAULT_MAX_DEPTH}, source);
    if (tokens.len != 1 || tokens.items[0].span.end - tokens.items[0].span.start != strlen(text) || !strcmp(text, "_"))
        return NULL;
    int kind = tokens.items[0].kind;
    bool fits = old->kind == TOKEN_LABEL ? kind == TOKEN_LABEL
                                         : kind == TOKEN_NAME || kind == TOKEN_WRITES || token_starts_def(kind);
    return fits ? tokens.items[0].name : NULL;
}

/* An import that is found by its name keeps its file. */
static const char *replacement_for(Call *call, const Reference *reference, Name old, const char *spelling) {
    return reference->is_bare_import ? arena_printf(call->arena, "\"%s.fmc\" as %s", old, spelling) : spelling;
}

/* Puts the renamed files in the place of the real ones, and returns where the new names are. */
static Anchors begin_trial(Call *call, References references, Name old, const char *spelling) {
    Anchors anchors = {0};
    Text text = {.arena = call->arena};
    uint32_t copied = 0;
    VEC_EACH (i, references.list) {
        const Reference *reference = &references.list.items[i];
        const Source *source = reference->span.source;
        text_append(&text, source->text + copied, reference->span.start - copied);
        text_add(&text, replacement_for(call, reference, old, spelling));
        VEC_PUSH(call->arena, &anchors, (Anchor){reference->anchor.identity, (uint32_t)(text.len - strlen(spelling))});
        copied = reference->span.end;
        if (i + 1 < references.list.len && reference[1].span.source == source)
            continue;
        text_append(&text, source->text + copied, source->size - copied);
        VEC_PUSH(call->arena, &call->workspace->trials,
                 (Trial){reference->anchor.identity, source_new(call->arena, source->path, text.data, text.len)});
        text.len = copied = 0;
    }
    return anchors;
}

/* Returns what would go wrong, or NULL. */
static const char *try_out(Call *call, References references, Name old, Name name, const char *spelling) {
    Anchors anchors = begin_trial(call, references, old, spelling);
    const char *problem = NULL;
    for (size_t i = 0; !problem && i < references.referrers.len; i++) {
        const Referrer *referrer = &references.referrers.items[i];
        Check *check = check_open(call->workspace, referrer->path);
        const Diags *diags = check ? &check->session.diags : NULL;
        if (diags && diags->list.len > referrer->errors)
            problem = arena_printf(call->arena, "%s: %s", span_place(call->arena, diags->list.items[0]->span),
                                   diags->list.items[0]->message);
        else if (check && mentions_anchored(check, call->arena, name, anchors).len != referrer->mentions)
            problem = "it would hide another name, or be hidden by one";
        check_close(check);
    }
    memset(&call->workspace->trials, 0, sizeof call->workspace->trials);
    return problem;
}

json_t *handle_rename(Call *call) {
    const char *spelling = json_string_value(json_at(call->params, "newName"));
    if (!spelling)
        return call_fail(call, ERROR_INVALID_PARAMS, "it needs a `newName`");
    const Mention *mention = renamable(call);
    if (!mention)
        return NULL;
    Name old = mention->token.name, name = read_name(call, spelling, &mention->token);
    if (!name)
        return call_fail(call, ERROR_INVALID_PARAMS, "`%s` cannot be used: %s", spelling,
                         mention->token.kind == TOKEN_LABEL
                             ? "a label or a member is one word, and starts with a capital"
                             : "a name is one word that starts in lower case and is no keyword, or is in backquotes");
    References references = references_find(call, mention);
    const char *problem = try_out(call, references, old, name, spelling);
    if (problem)
        return call_fail(call, ERROR_REQUEST_FAILED, "`%s` cannot become `%s`: %s", old, name, problem);

    json_t *changes = json_object();
    VEC_EACH (i, references.list) {
        const Reference *reference = &references.list.items[i];
        const char *uri = call_uri(call, reference->span.source);
        if (!json_object_get(changes, uri))
            json_object_set_new(changes, uri, json_array());
        json_array_append_new(json_object_get(changes, uri),
                              call_edit(call, reference->span, replacement_for(call, reference, old, spelling)));
    }
    return json_pack("{so}", "changes", changes);
}
