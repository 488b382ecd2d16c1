/* Semantic tokens. They cover comments, keywords and literals too, so an editor needs no grammar of its own. */
#include <string.h>

#include "gen/parser.h"
#include "src/lsp/call.h"

typedef enum {
    COLOUR_NAMESPACE,
    COLOUR_TYPE,
    COLOUR_ENUM,
    COLOUR_STRUCT,
    COLOUR_TYPE_PARAMETER,
    COLOUR_PARAMETER,
    COLOUR_VARIABLE,
    COLOUR_PROPERTY,
    COLOUR_ENUM_MEMBER,
    COLOUR_FUNCTION,
    COLOUR_KEYWORD,
    COLOUR_COMMENT,
    COLOUR_STRING,
    COLOUR_NUMBER,
    COLOUR_OPERATOR,
    COLOUR_NONE,
} Colour;

enum { IS_DECLARATION = 1, IS_READ_ONLY = 2, IS_BUILT_IN = 4, IS_DOCUMENTATION = 8 };

json_t *semantic_tokens_legend(void) {
    return json_pack("{s[sssssssssssssss]s[ssss]}", "tokenTypes", "namespace", "type", "enum", "struct",
                     "typeParameter", "parameter", "variable", "property", "enumMember", "function", "keyword",
                     "comment", "string", "number", "operator", "tokenModifiers", "declaration", "readonly",
                     "defaultLibrary", "documentation");
}

static Colour colour_of_token(const Token *token) {
    if (token->literal)
        return strchr("0123456789", token->span.source->text[token->span.start]) ? COLOUR_NUMBER : COLOUR_STRING;
    if (token->name)
        return token->kind == TOKEN_LABEL ? COLOUR_ENUM_MEMBER : COLOUR_VARIABLE;
    bool is_punctuation = token->kind == TOKEN_SCOPE || (token->kind < 0x80 && strchr("()[]{},;:.", token->kind));
    return is_punctuation || token->kind == TOKEN_INVALID ? COLOUR_NONE : COLOUR_OPERATOR;
}

static Colour colour_of(const Mention *mention) {
    static const Colour of_def[] = {
        [DEF_IMPORT] = COLOUR_NAMESPACE, [DEF_FORMAT] = COLOUR_STRUCT, [DEF_FN] = COLOUR_FUNCTION,
        [DEF_CONST] = COLOUR_VARIABLE,   [DEF_TYPE] = COLOUR_TYPE,     [DEF_ENUM] = COLOUR_ENUM};
    static const Colour of_binding[] = {
        [BINDING_PARAM] = COLOUR_PARAMETER, [BINDING_FIELD] = COLOUR_PROPERTY, [BINDING_PATTERN] = COLOUR_VARIABLE};
    switch (mention->kind) {
    case MENTION_KEYWORD: return COLOUR_KEYWORD;
    case MENTION_DEF: return of_def[mention->def->kind];
    case MENTION_BINDING: return of_binding[mention->binding->kind];
    case MENTION_FIELD: return COLOUR_PROPERTY;
    case MENTION_MEMBER:
    case MENTION_LABEL: return COLOUR_ENUM_MEMBER;
    case MENTION_PRIMITIVE:
        return mention->token.kind == TOKEN_LABEL            ? COLOUR_ENUM_MEMBER
               : prim_row(mention->prim)->sorts == SORT_EXPR ? COLOUR_FUNCTION
                                                             : COLOUR_STRUCT;
    case MENTION_BUILT_IN_TYPE: return COLOUR_TYPE;
    case MENTION_TYPE_VARIABLE: return COLOUR_TYPE_PARAMETER;
    case MENTION_NONE: break;
    }
    return colour_of_token(&mention->token);
}

static unsigned modifiers_of(const Mention *mention) {
    const Def *def = mention->kind == MENTION_DEF ? mention->def : NULL;
    bool is_built_in = mention->kind == MENTION_PRIMITIVE || mention->kind == MENTION_BUILT_IN_TYPE ||
                       (def && def->module->is_prelude);
    return (mention->declares && mention->kind != MENTION_LABEL ? IS_DECLARATION : 0u) |
           (def && def->kind == DEF_CONST ? IS_READ_ONLY : 0u) | (is_built_in ? IS_BUILT_IN : 0u);
}

typedef struct {
    Call *call;
    const Source *source;
    json_t *data;
    Point last;
} Painter;

/* A token may not run over the end of a line, so one that does is given a line at a time. */
static void paint(Painter *painter, uint32_t start, uint32_t end, Colour colour, unsigned modifiers) {
    const char *text = painter->source->text;
    for (uint32_t stop; colour != COLOUR_NONE && start < end; start = stop + 1) {
        for (stop = start; stop < end && text[stop] != '\n' && text[stop] != '\r';)
            stop++;
        if (stop == start || stop <= painter->call->start || start >= painter->call->end)
            continue;
        Point from = call_point(painter->call, painter->source, start), last = painter->last;
        uint32_t numbers[] = {from.line - last.line, from.character - (from.line == last.line ? last.character : 0),
                              call_point(painter->call, painter->source, stop).character - from.character, colour,
                              modifiers};
        for (size_t i = 0; i < COUNT_OF(numbers); i++)
            json_array_append_new(painter->data, json_integer(numbers[i]));
        painter->last = from;
    }
}

/* Between two tokens, whatever is not blank is a comment. */
static void paint_comments(Painter *painter, uint32_t start, uint32_t end) {
    const char *text = painter->source->text;
    for (uint32_t stop; start < end; start = stop + 1) {
        start += (uint32_t)strspn(text + start, " \t\r\n\f");
        for (stop = start; stop < end && text[stop] != '\n';)
            stop++;
        paint(painter, start, stop, COLOUR_COMMENT, strncmp(text + start, "///", 3) == 0 ? IS_DOCUMENTATION : 0);
    }
}

json_t *handle_semantic_tokens(Call *call) {
    const Mentions *mentions = call_mentions(call);
    Painter painter = {call, call_check(call)->session.source, .data = json_array()};
    uint32_t end = 0;
    VEC_EACH (i, *mentions) {
        const Mention *mention = &mentions->items[i];
        paint_comments(&painter, end, mention->token.span.start);
        end = mention->token.span.end;
        paint(&painter, mention->token.span.start, end, colour_of(mention), modifiers_of(mention));
    }
    paint_comments(&painter, end, painter.source->size);
    return json_pack("{so}", "data", painter.data);
}
