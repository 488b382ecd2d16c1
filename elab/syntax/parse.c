/* Drives the scanner and the grammar. After an error it hands the grammar a RESUME token, and goes on from the next
 * definition that starts a line: one definition gives at most one syntax error. */
#include <string.h>

#include "elab/syntax/cut.h"
#include "gen/parser.h"

/* Later stages recurse along a chain, so the stack bounds its length. */
enum { LONGEST_CHAIN = 250000 };

static void report_too_deep(const Parser *p, Span span) {
    if (p->context->draft)
        p->context->draft->is_too_deep = true;
    Diag *diag = diag_error(p->context->diags, DIAG_LIMIT, span, "this is nested more than %u levels deep",
                            p->context->max_depth);
    diag_help(diag, "move the inner part into a definition of its own");
}

static bool starts_line(const Token *token) {
    return token->span.start == 0 || token->span.source->text[token->span.start - 1] == '\n';
}

bool token_starts_def(int kind) {
    return kind == TOKEN_IMPORT || kind == TOKEN_FORMAT || kind == TOKEN_FN || kind == TOKEN_CONST ||
           kind == TOKEN_TYPE || kind == TOKEN_ENUM || kind == TOKEN_EXTERN;
}

Token *parser_add_token(Parser *p, int kind) {
    Token token = {.kind = kind, .span = p->span, .doc = p->doc.len ? text_string(&p->doc) : NULL};
    p->doc = (Text){.arena = p->context->arena};
    if (token_starts_def(kind) && starts_line(&token))
        p->open_brackets = 0;
    if (kind == '(' || kind == '[' || kind == '{') {
        if (p->open_brackets++ == p->context->max_depth) {
            report_too_deep(p, p->span);
            token.kind = TOKEN_INVALID;
        }
    } else if ((kind == ')' || kind == ']' || kind == '}') && p->open_brackets > 0) {
        p->open_brackets--;
    }
    VEC_RESERVE(p->arena, &p->tokens, 1);
    VEC_PUSH(p->arena, &p->tokens, token);
    return &p->tokens.items[p->tokens.len - 1];
}

void parser_add_literal(Parser *p, const Literal *literal) {
    int kind = !literal                           ? TOKEN_INVALID
               : literal->kind == LITERAL_INTEGER ? TOKEN_INTEGER
               : literal->kind == LITERAL_STRING  ? TOKEN_STRING
                                                  : TOKEN_LITERAL;
    parser_add_token(p, kind)->literal = literal;
}

void parser_add_doc(Parser *p, const char *line, size_t size) {
    size_t indent = size > 0 && line[0] == ' ';
    while (size > indent && (line[size - 1] == '\r' || line[size - 1] == ' '))
        size--;
    if (p->doc.len)
        text_add(&p->doc, "\n");
    text_append(&p->doc, line + indent, size - indent);
}

bool expected_has(const Expected *expected, int kind) {
    for (size_t i = 0; i < expected->count; i++)
        if (expected->kinds[i] == kind)
            return true;
    return false;
}

const Token *parser_next_token(Parser *p) {
    int made_up = p->skipping ? TOKEN_RESUME : p->goal;
    const Token *closing = p->cut && !made_up ? cut_next_token(p) : NULL;
    if (closing)
        return closing;
    const Token *token = &p->tokens.items[p->next < p->tokens.len ? p->next : p->tokens.len - 1];
    if (!made_up) {
        p->next++;
        return token;
    }
    p->goal = 0;
    p->skipping = false;
    Token *marker = NEW(p->arena, Token);
    *marker = (Token){.kind = made_up, .span = token->span};
    return marker;
}

static bool within_limits(const Parser *p, const Term *term) {
    if (term && term->nesting > p->context->max_depth)
        report_too_deep(p, term->span);
    else if (term && term->height > LONGEST_CHAIN)
        diag_help(diag_error(p->context->diags, DIAG_LIMIT, term->span, "this chain is too long"),
                  "one may have %d operators, or half as many `else if` or `let`: split it", LONGEST_CHAIN);
    else
        return true;
    return false;
}

static bool decl_within_limits(const Parser *p, const Decl *decl) {
    bool fits = within_limits(p, decl->body) && within_limits(p, decl->type);
    VEC_EACH (i, decl->params)
        fits = fits && within_limits(p, decl->params.items[i]);
    VEC_EACH (i, decl->locals)
        fits = fits && decl_within_limits(p, decl->locals.items[i]);
    return fits;
}

static Decl broken_decl(DefKind kind, Name name, Span span) {
    return (Decl){.kind = kind, .broken = true, .name = name, .span = span, .name_span = span};
}

void parser_add_decl(Parser *p, Decl *decl) {
    while (p->def_start + 1 < p->tokens.len && p->tokens.items[p->def_start].span.start < decl->span.end)
        p->def_start++;
    if (!decl_within_limits(p, decl))
        *decl = broken_decl(decl->kind, decl->name, decl->name_span);
    VEC_PUSH(p->arena, &p->decls, decl);
}

/* Keeps the name of the definition that failed, so that its uses are not errors too. */
static void add_broken_decl(Parser *p) {
    static const int keywords[] = {[DEF_IMPORT] = TOKEN_IMPORT, [DEF_FORMAT] = TOKEN_FORMAT, [DEF_FN] = TOKEN_FN,
                                   [DEF_CONST] = TOKEN_CONST,   [DEF_TYPE] = TOKEN_TYPE,     [DEF_ENUM] = TOKEN_ENUM};
    const Token *head = &p->tokens.items[p->def_start];
    head += head->kind == TOKEN_EXTERN;
    if (!head->name)
        return;
    bool is_path = head->kind == TOKEN_IMPORT && head[1].kind == TOKEN_STRING && head[1].literal;
    Name name = is_path ? name_intern(p->context->names, head[1].literal->data, strcspn(head[1].literal->data, "."))
                        : head[1].name;
    if (!name)
        return;
    Decl *decl = NEW(p->arena, Decl);
    *decl = broken_decl(DEF_FORMAT, name, head[1].span);
    for (size_t kind = 0; kind < COUNT_OF(keywords); kind++)
        if (head->kind == keywords[kind])
            decl->kind = (DefKind)kind;
    VEC_PUSH(p->arena, &p->decls, decl);
}

bool parser_resumes(const Parser *p, const Token *token) {
    if (!token_starts_def(token->kind) || !(token[1].name || token[1].kind == TOKEN_STRING))
        return false;
    const char *text = p->source->text;
    uint32_t at = token->span.start, first = p->tokens.items[p->def_start].span.start;
    for (; at > 0 && first > 0 && strchr(" \t", text[at - 1]) && text[first - 1] != '\n'; first--)
        at--;
    return at == 0 || text[at - 1] == '\n';
}

void parser_fail(Parser *p, const Expected *expected) {
    size_t last = p->tokens.len - 1, at = p->next - 1 < last ? p->next - 1 : last, resume = p->def_start;
    do
        resume++;
    while (resume < last && (resume + 1 < at || !parser_resumes(p, &p->tokens.items[resume])));
    resume = resume < last ? resume : last;

    /* Where the keyword of the next definition was taken for a name, the fault lies before it. */
    if (p->tokens.items[at].kind != TOKEN_INVALID && !p->is_attempt)
        report_unexpected(p, resume < at ? resume : at, resume, resume < at ? &(Expected){.count = 0} : expected);
    if (!p->first_failure) {
        p->failed_between_defs = resume <= at;
        p->first_failure = &p->tokens.items[resume < at ? resume : at];
    }
    add_broken_decl(p);
    p->next = p->def_start = resume;
    p->skipping = true;
}

bool parse_check_encoding(const Context *context, const Source *source) {
    const unsigned char *bytes = (const unsigned char *)source->text;
    bool is_utf16 = source->size >= 2 && (!bytes[0] != !bytes[1] || (bytes[0] >= 0xfe && bytes[1] >= 0xfe));
    uint32_t at = 0, code;
    for (size_t length; !is_utf16 && at < source->size; at += (uint32_t)length)
        if (!(length = utf8_decode(source->text + at, source->size - at, &code)))
            break;
    if (at == source->size)
        return true;
    Diag *diag = diag_error(context->diags, DIAG_SYNTAX, (Span){source, at, at + 1}, "this file is %s",
                            is_utf16 ? "in UTF-16, and a spec must be UTF-8"
                                     : "not UTF-8, as a spec must be: it may be in Latin-1, or not be text");
    diag_help(diag, "save it as UTF-8, or convert it with `iconv -f %s -t UTF-8`", is_utf16 ? "UTF-16" : "LATIN1");
    return false;
}

static Parser parser_for(const Context *context, const Source *source) {
    return (Parser){context, context_scratch(context), source, .span = {source, 0, 0},
                    .doc = {.arena = context->arena}};
}

Tokens parse_tokens(const Context *context, const Source *source) {
    Parser p = parser_for(context, source);
    p.is_attempt = true;
    scan_tokens(&p);
    return p.tokens;
}

void parser_scan(Parser *p) {
    scan_tokens(p);
    uint32_t end = p->tokens.len ? p->tokens.items[p->tokens.len - 1].span.end : 0;
    p->span = (Span){p->source, end, end};
    parser_add_token(p, TOKEN_YYEOF);
}

static bool run(Parser *p, const Context *context, const Source *source, int goal) {
    *p = parser_for(context, source);
    p->goal = goal;
    if (!parse_check_encoding(context, source))
        return false;
    Draft *draft = context->draft && context->draft->source == source ? context->draft : NULL;
    if (draft && draft->kind != DRAFT_EDITED)
        cut_scan(p, draft);
    else
        parser_scan(p);
    bool parsed = parser_run(p);
    if (draft && !p->cut && cut_at_failure(p, draft)) {
        p->goal = goal;
        parsed = parser_run(p);
    }
    if (p->cut)
        cut_finish(p);
    return parsed;
}

void parse_attempt(Parser *p, const Context *context, const Source *source) {
    *p = parser_for(context, source);
    p->goal = TOKEN_GOAL_FILE;
    p->is_attempt = true;
    parser_scan(p);
    parser_run(p);
}

Decls parse_file(const Context *context, const Source *source) {
    Parser p;
    run(&p, context, source, TOKEN_GOAL_FILE);
    arena_release(p.arena, p.tokens.items, p.tokens.capacity * sizeof(Token));
    return p.decls;
}

Term *parse_term(const Context *context, const Source *source) {
    Parser p;
    return run(&p, context, source, TOKEN_GOAL_TERM) && within_limits(&p, p.term) ? p.term : NULL;
}

Decl *parse_signature(const Context *context, const Source *source) {
    Parser p;
    return run(&p, context, source, TOKEN_GOAL_SIGNATURE) ? p.decls.items[0] : NULL;
}
