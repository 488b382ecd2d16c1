/* Goes through the tokens once, and decides each box where it starts. No decision looks more than a line ahead. */
#include <string.h>

#include "gen/parser.h"
#include "src/fmt/page.h"

enum { LINE_WIDTH = 120, INDENT = 2 };

typedef struct {
    Page *page;
    Edits edits;
    const char *line_end;
    Text blanks;  /* that go before the next token or comment */
    uint32_t end; /* of the last one */
    size_t column, line_indent;
    size_t owned_indent; /* of the last line that a box started */
    bool is_line_empty, line_closes;
} Printer;

/* ---- Measuring ---- */

static bool is_broken_by_author(const Piece *piece) {
    return piece->is_hard || (piece->owner && piece->owner->is_broken && !piece->is_pinned &&
                              (piece->rule == BREAK_WITH_BOX || piece->has_newline));
}

static bool may_break(const Piece *piece) {
    return piece->owner && !piece->is_pinned && (piece->owner->is_broken || !piece->owner->is_entered);
}

static size_t gap_width(const Piece *piece) {
    size_t width = (size_t)piece->has_space + (piece->comma == COMMA_ALWAYS);
    VEC_EACH (i, piece->comments)
        width += span_width(piece->comments.items[i].span) + 1;
    return width;
}

/* Whether the tokens from `first` fit from `column` on, up to the gap `stop`, a break that is certain, or one that is
 * possible. The breaks that are possible are those of `box` itself, and any after it. */
static bool fits(const Page *page, size_t column, size_t first, const Box *box, size_t stop) {
    for (size_t i = first; (column += page->pieces.items[i].width) <= LINE_WIDTH && ++i < page->pieces.len;) {
        const Piece *piece = &page->pieces.items[i];
        bool is_own = box->is_entered && piece->owner == box;
        if (i == stop || is_broken_by_author(piece) || ((i > box->last || is_own) && may_break(piece)))
            return column + (piece->comma != COMMA_NEVER) <= LINE_WIDTH;
        column += gap_width(piece);
    }
    return column <= LINE_WIDTH;
}

/* A body goes on a line of its own if it fits there whole, rather than have its arguments spread over several. */
static bool stays_whole(const Printer *p, const Box *box) {
    if (fits(p->page, p->column, box->first, box, box->hang.brace))
        return true;
    return box->hang.paren && !fits(p->page, box->indent, box->first + 1, box, 0) &&
           fits(p->page, p->column, box->first, box, box->hang.paren);
}

static void enter(const Printer *p, Box *box) {
    bool is_flush = box->kind == BOX_FILE || (box->kind == BOX_CHAIN && p->is_line_empty);
    box->indent = p->line_indent + (is_flush ? 0 : INDENT);
    box->is_broken = box->is_broken || !stays_whole(p, box);
    box->is_entered = true;
}

static bool breaks(const Printer *p, size_t index) {
    const Piece *piece = &p->page->pieces.items[index];
    if (piece->is_hard || !piece->owner || !piece->owner->is_broken || piece->is_pinned)
        return piece->is_hard;
    if (piece->has_newline || piece->rule == BREAK_WITH_BOX || (piece->rule == BREAK_UNLESS_CLOSING && !p->line_closes))
        return true;
    return !fits(p->page, p->column + gap_width(piece), index, piece->owner, 0);
}

/* ---- Writing ---- */

/* Keeps a token or a comment, and puts the blanks that are due before it. */
static void keep(Printer *p, Span span) {
    Span old = {span.source, p->end, span.start};
    const char *blanks = text_string(&p->blanks);
    if (p->blanks.len != old.end - old.start || memcmp(blanks, span.source->text + old.start, p->blanks.len) != 0)
        VEC_PUSH(p->page->arena, &p->edits, (Edit){old, arena_copy(p->page->arena, blanks, p->blanks.len)});
    p->blanks.len = 0;
    p->end = span.end;
    p->column += span_width(span);
    p->is_line_empty = false;
}

static void put(Printer *p, const char *text) {
    text_add(&p->blanks, text);
    p->column += strlen(text);
}

static void new_line(Printer *p, size_t indent, bool skips_one) {
    if (p->end > 0)
        text_printf(&p->blanks, "%s%s%*s", p->line_end, skips_one ? p->line_end : "", (int)indent, "");
    p->column = p->line_indent = indent;
    p->is_line_empty = true;
    p->line_closes = false;
}

static bool follows_opener(const Printer *p, size_t index) {
    const Box *owner = p->page->pieces.items[index].owner;
    return owner && owner->kind != BOX_FILE && index == owner->first + 1;
}

static void print_broken_gap(Printer *p, size_t index) {
    const Piece *piece = &p->page->pieces.items[index];
    bool closes = piece_closes(piece), is_end = piece->token.kind == TOKEN_YYEOF;
    bool may_skip = piece->owner && !follows_opener(p, index);
    size_t indent = piece->owner ? piece->owner->indent : p->owned_indent + INDENT;
    put(p, piece->comma != COMMA_NEVER ? "," : "");
    VEC_EACH (i, piece->comments) {
        const Comment *comment = &piece->comments.items[i];
        if (comment->newlines || (i == 0 && !piece->is_hard && !closes && !is_end))
            new_line(p, indent, may_skip && comment->newlines > 1);
        else if (p->end > 0)
            put(p, " ");
        may_skip |= comment->newlines > 0;
        keep(p, comment->span);
    }
    if (piece->comments.len && !piece->newlines && !closes && !is_end) {
        put(p, " ");
        p->is_line_empty = true;
    } else {
        new_line(p, indent - (closes ? INDENT : 0), may_skip && piece->newlines > 1 && !closes && !is_end);
        p->line_closes = closes;
    }
    p->owned_indent = piece->owner ? p->line_indent : p->owned_indent;
}

static void print_flat_gap(Printer *p, const Piece *piece) {
    put(p, piece->comma == COMMA_ALWAYS ? "," : "");
    bool follows_bracket = piece[-1].token.kind == '(' || piece[-1].token.kind == '[';
    VEC_EACH (i, piece->comments) {
        put(p, i > 0 || !follows_bracket ? " " : "");
        keep(p, piece->comments.items[i].span);
    }
    bool is_padded = piece[-1].token.kind == '{' || (follows_bracket && !piece_closes(piece));
    put(p, piece->has_space || (piece->comments.len && is_padded) ? " " : "");
}

Edits page_print(Page *page) {
    const char *text = page->source->text, *newline = memchr(text, '\n', page->source->size);
    bool is_crlf = newline && newline > text && newline[-1] == '\r';
    Printer p = {page, .line_end = is_crlf ? "\r\n" : "\n", .blanks = {.arena = page->arena}};
    size_t next = 0;
    VEC_EACH (i, page->pieces) {
        const Piece *piece = &page->pieces.items[i];
        if (i == 0 || i + 1 == page->pieces.len || breaks(&p, i))
            print_broken_gap(&p, i);
        else
            print_flat_gap(&p, piece);
        while (next < page->boxes.len && page->boxes.items[next]->first == i)
            enter(&p, page->boxes.items[next++]);
        keep(&p, piece->token.span);
    }
    return p.edits;
}
