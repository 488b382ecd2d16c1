/* The grammar and the scanner know nothing of drafts: this file only asks them. The grammar says which tokens it would
 * take next, and the scanner what an unfinished token would be with one ending or another. */
#include "elab/syntax/cut.h"

#include <string.h>

#include "gen/parser.h"

enum {
    END = TOKEN_YYEOF,
    COMMENT = -1,
    NOT_A_TOKEN = -2,
    LONGEST_TAIL = 2, /* the tokens that an unfinished one may look like, as `1.5e-` does */
    LARGEST_SCRATCH = 1 << 20,
};

struct Cut {
    Draft *draft;
    Diags scanned;  /* held back, since an unfinished token is no error */
    size_t first;   /* the token at the cursor, or the earliest that may be unfinished */
    size_t stop;    /* the token that ends the definition with the cut */
    size_t comma;   /* the token before which one was last made up */
    bool owes_term; /* the token last made up needs one after it, which the text was not written to be */
    enum { CUT_AHEAD, CUT_CLOSING, CUT_PASSED } phase;
    uint32_t offset;  /* the end of the last token before the cut */
    uint32_t dropped; /* where the unfinished token starts */
};

static const struct {
    int kind;
    const char *word;
} KEYWORDS[] = {
    {TOKEN_AS, "as"},         {TOKEN_CONST, "const"},   {TOKEN_DO, "do"},         {TOKEN_ELSE, "else"},
    {TOKEN_ENUM, "enum"},     {TOKEN_EXTERN, "extern"}, {TOKEN_FALSE, "false"},   {TOKEN_FN, "fn"},
    {TOKEN_FOR, "for"},       {TOKEN_FORALL, "forall"}, {TOKEN_FORMAT, "format"}, {TOKEN_IF, "if"},
    {TOKEN_IMPORT, "import"}, {TOKEN_IN, "in"},         {TOKEN_LET, "let"},       {TOKEN_MATCH, "match"},
    {TOKEN_THEN, "then"},     {TOKEN_TRUE, "true"},     {TOKEN_TYPE, "type"},     {TOKEN_WHERE, "where"},
    {TOKEN_WRITES, "writes"}, {TOKEN_YIELD, "yield"},
};

/* Between them these finish any token but a keyword: a word, a number or its suffix, an operator, a comment, and
 * something in quotes that may stop inside an escape. */
static const char *const ENDINGS[] = {
    "0",  "8",  "6",  "2",    "4",   "=",    ">",   "<",    ":",     ".", ".=", "?",   "|",  "&",   "+",    "/",
    "*/", "a`", "\"", "\"\"", "0\"", "00\"", "}\"", "0}\"", "{0}\"", "'", "0'", "00'", "}'", "0}'", "{0}'", "'a'",
};

bool word_is_reserved(const char *word) {
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        if (strcmp(KEYWORDS[i].word, word) == 0)
            return !token_starts_def(KEYWORDS[i].kind) && KEYWORDS[i].kind != TOKEN_WRITES;
    return false;
}

const Source *draft_source(Arena *arena, const Source *source) {
    static const char replacement[] = "\xef\xbf\xbd", *const tails[] = {"\x80\x80\x80", "\xbf\xbf\xbf"};
    uint32_t start = source->size, code;
    while (start > 0 && source->size - start < 3 && utf8_continues(source->text[start - 1]))
        start--;
    if (start == 0 || (source->text[--start] & 0xc0) != 0xc0)
        return source;
    if (start == 0 && source->size < 3 && memcmp(source->text, "\xef\xbb", source->size) == 0)
        return source_new(arena, source->path, "", 0);
    for (size_t i = 0; i < COUNT_OF(tails); i++) {
        const char *whole = arena_printf(arena, "%s%s", source->text + start, tails[i]);
        if (utf8_decode(whole, strlen(whole), &code) <= source->size - start)
            continue;
        Text text = {.arena = arena};
        text_append(&text, source->text, start);
        text_add(&text, replacement);
        return source_new(arena, source->path, text.data, text.len);
    }
    return source;
}

/* The kind of the one token that is the text of `span` followed by `ending`. */
static int kind_of(Arena *scratch, Span span, const char *ending) {
    if (scratch->size > LARGEST_SCRATCH)
        arena_free(scratch);
    Text text = {.arena = scratch};
    text_append(&text, span.source->text + span.start, span.end - span.start);
    text_add(&text, ending);
    Names names = {.arena = scratch};
    Diags diags = {.arena = scratch};
    Context context = {scratch, &names, &diags, .max_depth = DEFAULT_MAX_DEPTH};
    Tokens tokens = parse_tokens(&context, source_new(scratch, "", text.data, text.len));
    if (tokens.len == 1 && tokens.items[0].span.end == text.len && tokens.items[0].kind != TOKEN_INVALID)
        return tokens.items[0].kind;
    return tokens.len == 0 ? COMMENT : NOT_A_TOKEN;
}

/* Whether the text from this token on is the start of a comment, or of a longer token that the grammar would take. */
static bool is_unfinished(const Parser *p, const Token *token) {
    Expected expected = parser_expected(p);
    size_t size = p->source->size - token->span.start;
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        if (size < strlen(KEYWORDS[i].word) && expected_has(&expected, KEYWORDS[i].kind) &&
            memcmp(KEYWORDS[i].word, p->source->text + token->span.start, size) == 0)
            return true;
    Arena scratch = {0};
    bool is_so = false;
    for (size_t i = 0; !is_so && i < COUNT_OF(ENDINGS); i++) {
        int kind = kind_of(&scratch, (Span){p->source, token->span.start, p->source->size}, ENDINGS[i]);
        is_so = kind == COMMENT || expected_has(&expected, kind);
    }
    arena_free(&scratch);
    return is_so;
}

static bool is_word(const Parser *p, const Token *token) {
    return token->name && p->source->text[token->span.start] != '`';
}

/* Finds the word at the cursor. Inside a comment or any other token there is no cut. */
static void find_cursor(Parser *p) {
    Cut *cut = p->cut;
    uint32_t cursor = cut->draft->cursor;
    const Token *token = p->tokens.items, *last = token + p->tokens.len - 1;
    while (token < last && (token->span.end < cursor || (token->span.end == cursor && !is_word(p, token))))
        token++;
    cut->first = (size_t)(token - p->tokens.items);
    bool is_on_token = token < last && token->span.start <= cursor;
    cut->draft->word = is_on_token && is_word(p, token) ? token->span : (Span){p->source, cursor, cursor};
    uint32_t gap = cut->first ? token[-1].span.end : 0, start = cut->draft->word.start;
    bool is_in_other = (is_on_token && token->span.start < start) ||
                       (gap == cursor && gap && (token[-1].literal || token[-1].kind == TOKEN_INVALID));
    Arena scratch = {0};
    if (is_in_other || kind_of(&scratch, (Span){p->source, gap, start}, "x") != TOKEN_NAME)
        cut->phase = CUT_PASSED;
    arena_free(&scratch);
}

static Cut *cut_new(Parser *p, Draft *draft) {
    p->cut = NEW(p->arena, Cut);
    *p->cut = (Cut){draft, {.arena = p->arena}, .comma = SIZE_MAX, .offset = UINT32_MAX, .dropped = UINT32_MAX};
    draft->has_cut = true;
    return p->cut;
}

bool cut_at_failure(Parser *p, Draft *draft) {
    const Token *token = p->first_failure;
    int kind = token ? token->kind : TOKEN_INVALID;
    if (kind != END && kind != ')' && kind != ']' && kind != '}' && kind != ',' && !p->failed_between_defs)
        return false;
    cut_new(p, draft)->first = (size_t)(token - p->tokens.items);
    p->next = p->def_start = 0;
    p->skipping = false;
    p->decls = (Decls){0};
    return true;
}

void cut_scan(Parser *p, Draft *draft) {
    Cut *cut = cut_new(p, draft);
    const Context *context = p->context;
    Context holding_back = *context;
    holding_back.diags = &cut->scanned;
    p->context = &holding_back;
    parser_scan(p);
    p->context = context;
    cut->first = p->tokens.len - 1;
    for (uint32_t end = p->source->size; cut->first > 0 && p->tokens.len - cut->first <= LONGEST_TAIL; cut->first--) {
        if (p->tokens.items[cut->first - 1].span.end != end)
            break;
        end = p->tokens.items[cut->first - 1].span.start;
    }
    if (draft->kind == DRAFT_CURSOR)
        find_cursor(p);
}

static const Token *make_up(Parser *p, int kind, Name name) {
    static const Literal zero = {.kind = LITERAL_INTEGER};
    /* It ends past all that is written, which shows what the grammar has built from it. */
    uint32_t at =
        p->next > p->cut->first && p->cut->draft->kind != DRAFT_PREFIX ? p->tokens.items[p->next - 1].span.end : 0;
    at = at > p->cut->offset ? at : p->cut->offset;
    Token *token = NEW(p->arena, Token);
    *token = (Token){kind, {p->source, at, at + 1}, name, .literal = kind == TOKEN_INTEGER ? &zero : NULL};
    p->cut->draft->stops_early = true;
    return token;
}

/* The token that leads to the end of the definition soonest. */
static int closing_kind(const Expected *expected) {
    static const int order[] = {
        ')', ']', '}', '>',         TOKEN_IN,      TOKEN_DO,    TOKEN_THEN, TOKEN_FAT_ARROW, '=',      TOKEN_NAME, '{',
        '|', '.', ':', TOKEN_LABEL, TOKEN_INTEGER, TOKEN_ARROW, '(',        TOKEN_FN,        TOKEN_AS, TOKEN_SCOPE};
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        bool is_operator = order[i] == '>' && expected_has(expected, '+');
        bool is_annotation = order[i] == ':' && expected_has(expected, '(');
        if (expected_has(expected, order[i]) && !is_operator && !is_annotation)
            return order[i];
    }
    return END;
}

/* The text after a cursor is used as far as it fits. Closing tokens, or a comma, are made up before it. */
static const Token *close_definition(Parser *p) {
    Cut *cut = p->cut;
    Expected expected = parser_expected(p);
    int next = p->next < cut->stop ? p->tokens.items[p->next].kind : END;
    if (next != END && expected_has(&expected, next) && !cut->owes_term)
        return NULL;
    int kind = expected_has(&expected, END) ? END : closing_kind(&expected);
    if (kind == END) {
        cut->phase = CUT_PASSED;
        p->next = cut->stop;
        return NULL;
    }
    if (next != END && next != ')' && next != ']' && next != '}' && cut->comma != p->next &&
        expected_has(&expected, ',') && expected_has(&expected, '}')) {
        cut->comma = p->next;
        kind = ',';
    }
    cut->owes_term = kind == TOKEN_FAT_ARROW || kind == TOKEN_THEN || kind == TOKEN_IN || kind == TOKEN_DO ||
                     kind == '=' || kind == '|';
    return make_up(p, kind, name_of(p->context->names, ""));
}

static const Token *name_at_cursor(Parser *p) {
    Draft *draft = p->cut->draft;
    Expected expected = parser_expected(p);
    bool takes_name = expected_has(&expected, TOKEN_NAME);
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        if (expected_has(&expected, KEYWORDS[i].kind) && !(takes_name && !word_is_reserved(KEYWORDS[i].word)))
            VEC_PUSH(p->arena, &draft->keywords, KEYWORDS[i].word);
    p->next += draft->word.end > draft->word.start;
    for (p->cut->stop = p->next; p->cut->stop + 1 < p->tokens.len; p->cut->stop++)
        if (parser_resumes(p, &p->tokens.items[p->cut->stop]))
            break;
    bool can_do_without = expected_has(&expected, ')') || expected_has(&expected, ']') || expected_has(&expected, '}');
    if ((!takes_name && !expected_has(&expected, TOKEN_LABEL)) || (draft->kind == DRAFT_EDITED && can_do_without))
        return close_definition(p);
    draft->at_cursor = arena_copy(p->arena, "", 0);
    return make_up(p, takes_name ? TOKEN_NAME : TOKEN_LABEL, draft->at_cursor);
}

/* An unfinished word or literal leaves a missing name behind, where one may stand. */
static const Token *drop_last_token(Parser *p) {
    const Token *token = &p->tokens.items[p->next];
    Expected expected = parser_expected(p);
    bool leaves_name = token->name || token->literal || token->kind == TOKEN_INVALID;
    if (token->kind != END)
        p->cut->dropped = token->span.start;
    p->next = p->cut->stop = p->tokens.len - 1;
    if (leaves_name && p->source->text[token->span.start] != '/' && expected_has(&expected, TOKEN_NAME))
        return make_up(p, TOKEN_NAME, name_of(p->context->names, ""));
    return close_definition(p);
}

static bool is_at_cut(const Parser *p) {
    const Token *token = &p->tokens.items[p->next];
    if (p->cut->draft->kind != DRAFT_PREFIX)
        return p->next == p->cut->first;
    /* An open backquote is an invalid token, and what follows it looks like any number of others. */
    const char *text = p->source->text + token->span.start;
    bool may_be_tail =
        p->next >= p->cut->first || (token->kind == TOKEN_INVALID && *text == '`' && !strchr(text, '\n'));
    return token->kind == END || (may_be_tail && is_unfinished(p, token));
}

const Token *cut_next_token(Parser *p) {
    Cut *cut = p->cut;
    if (cut->phase == CUT_AHEAD && p->next < p->tokens.len && is_at_cut(p)) {
        cut->phase = CUT_CLOSING;
        cut->offset = p->next ? p->tokens.items[p->next - 1].span.end : 0;
        if (cut->draft->kind != DRAFT_PREFIX)
            return name_at_cursor(p);
        return drop_last_token(p);
    }
    return cut->phase == CUT_CLOSING ? close_definition(p) : NULL;
}

bool cut_is_inside(const Parser *p, Span span) {
    return p->cut && span.start < p->cut->offset && p->cut->offset < span.end;
}

static void clip(Span *span) {
    if (span->source && span->end > span->source->size)
        span->end = span->source->size;
}

static Edge edge_of(const Parser *p, Span span) {
    uint32_t cut = p->cut->offset;
    return span.start > cut || span.end < cut ? EDGE_NONE : span.end == cut ? EDGE_TOUCHES : EDGE_OPEN;
}

static void mark_terms(const Parser *p, Terms terms);

static void mark_term(const Parser *p, Term *term) {
    if (!term || term->span.end < p->cut->offset)
        return;
    if (!term->edge)
        term->edge = edge_of(p, term->span);
    clip(&term->span);
    clip(&term->name_span);
    mark_terms(p, term->children);
    mark_term(p, term->writes);
}

static void mark_terms(const Parser *p, Terms terms) {
    VEC_EACH (i, terms)
        mark_term(p, terms.items[i]);
}

/* Whether what is written so far does not say how a definition is used. */
static bool is_sketch(const Decl *decl) {
    if (decl->kind == DEF_ENUM)
        return decl->type->edge != EDGE_NONE;
    if (decl->kind == DEF_IMPORT)
        return name_is_missing(decl->name);
    return !decl->body || (decl->body->kind == TERM_NAME && name_is_missing(decl->body->name));
}

static void mark_decl(const Parser *p, Decl *decl) {
    if (decl->broken || decl->span.end < p->cut->offset)
        return;
    decl->edge = edge_of(p, decl->span);
    clip(&decl->span);
    clip(&decl->name_span);
    mark_terms(p, decl->params);
    mark_term(p, decl->type);
    mark_term(p, decl->bound);
    mark_term(p, decl->body);
    mark_terms(p, decl->items);
    VEC_EACH (i, decl->locals)
        mark_decl(p, decl->locals.items[i]);
    decl->is_sketch = decl->edge && is_sketch(decl);
    /* A minus before a made-up number is no part of it. */
    Term *member = decl->kind == DEF_ENUM ? decl->items.items[decl->items.len - 1] : NULL;
    if (member && member->edge && term_last(member)->kind == TERM_OPERATOR)
        member->children.items[0] = term_last(term_last(member));
    /* The last parameter may yet be given its type. */
    const Term *last = decl->params.len ? decl->params.items[decl->params.len - 1] : NULL;
    if (decl->is_sketch && decl->is_extern && last && last->edge && last->children.len == 0)
        decl->params.len--;
}

void cut_finish(Parser *p) {
    VEC_EACH (i, p->decls)
        mark_decl(p, p->decls.items[i]);
    Diags *diags = p->context->diags;
    VEC_EACH (i, diags->list)
        clip(&diags->list.items[i]->span);
    VEC_EACH (i, p->cut->scanned.list) {
        const Diag *held = p->cut->scanned.list.items[i];
        if (held->span.start < p->cut->dropped)
            *diag_error(diags, held->code, held->span, "%s", held->message) = *held;
    }
}
