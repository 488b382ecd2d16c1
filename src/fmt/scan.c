/* Reads the comments and line ends between tokens. */
#include <string.h>

#include "gen/parser.h"
#include "src/fmt/page.h"

size_t span_width(Span span) {
    size_t width = 0;
    for (uint32_t at = span.start; at < span.end; at++)
        width += !utf8_continues(span.source->text[at]);
    return width;
}

static uint32_t comment_end(const Source *source, uint32_t at) {
    const char *text = source->text;
    if (text[at + 1] == '*') {
        for (at += 2; text[at] != '*' || text[at + 1] != '/';)
            at++;
        return at + 2;
    }
    while (at < source->size && text[at] != '\n' && text[at] != '\r')
        at++;
    return at;
}

static void read_gap(Page *page, Piece *piece, uint32_t at) {
    const char *text = page->source->text;
    while (at < piece->token.span.start) {
        if (text[at] == '/') {
            Span span = {page->source, at, comment_end(page->source, at)};
            VEC_PUSH(page->arena, &piece->comments, (Comment){span, piece->newlines});
            piece->newlines = 0;
            at = span.end;
        } else if (text[at++] == '\n') {
            piece->newlines++;
            piece->has_newline = true;
        }
    }
    piece->is_hard = piece->comments.len && piece->has_newline;
}

static bool is_one_of(int kind, const char *characters) {
    return kind > 0 && kind < 0x80 && strchr(characters, kind);
}

static bool ends_term(const Token *token) {
    return token->literal || is_one_of(token->kind, ")]}") || token->kind == TOKEN_NAME || token->kind == TOKEN_LABEL ||
           token->kind == TOKEN_HOLE || token->kind == TOKEN_WRITES || token_starts_def(token->kind);
}

static bool has_space_between(const Piece *before, const Token *token) {
    int left = before->token.kind, right = token->kind;
    if (right == '.') /* `1 .0` is not `1.0` */
        return left == TOKEN_INTEGER && before[-1].token.kind != '.';
    if (right == '?')
        return left == '?';
    if (right == '(' || right == '[')
        return !ends_term(&before->token) && !is_one_of(left, "([");
    return !is_one_of(left, "([.") && !is_one_of(right, ")],;:") && left != TOKEN_SCOPE && right != TOKEN_SCOPE &&
           !(left == '{' && right == '}');
}

static bool has_error_directive(const Piece *piece) {
    for (size_t i = 0; i < piece->comments.len && !piece->comments.items[i].newlines; i++) {
        Span span = piece->comments.items[i].span;
        const char *text = span.source->text + span.start;
        if (string_starts_with(text, "//!"))
            return string_starts_with(text + 3 + strspn(text + 3, " \t"), "error");
    }
    return false;
}

/* `//! error` speaks of its own line, so that stays in one piece. */
static void pin_last_line(Page *page) {
    for (size_t i = page->pieces.len; i-- > 0 && !page->pieces.items[i].has_newline;)
        page->pieces.items[i].is_pinned = true;
}

void page_scan(Page *page, Tokens tokens) {
    const Source *source = page->source;
    VEC_PUSH(page->arena, &tokens, (Token){TOKEN_YYEOF, .span = {source, source->size, source->size}});
    uint32_t end = 0;
    VEC_EACH (i, tokens) {
        const Token *token = &tokens.items[i];
        if (token->kind == ',' && is_one_of(token[1].kind, ")]}"))
            continue;
        Piece piece = {*token, .width = span_width(token->span)};
        piece.has_space = page->pieces.len && has_space_between(&page->pieces.items[page->pieces.len - 1], token);
        read_gap(page, &piece, end);
        if (has_error_directive(&piece))
            pin_last_line(page);
        VEC_PUSH(page->arena, &page->pieces, piece);
        end = token->span.end;
    }
}
