/* page.h: a file as the formatter sees it: a row of tokens, the gap before each, and nested boxes of them.
 *
 * A box owns the gaps at which it may go on to a new line, and is broken at all of them or at none. It is broken if
 * its author broke it or it does not fit. One that holds a broken bracket may stay whole and let that hang, as in
 *
 *     body: slice(length, match kind {
 *       ...
 *     }),
 *
 * A break that the formatter made is one that the author made when the file is next read, so the layout is stable. */
#ifndef FORMIC_FMT_PAGE_H
#define FORMIC_FMT_PAGE_H

#include "src/fmt/fmt.h"

typedef enum {
    BOX_FILE,
    BOX_BRACES,  /* a list that is broken if anything in it is */
    BOX_PARENS,  /* a list in which a bracket may hang */
    BOX_CHAIN,   /* of operators, of `else` or of `let` */
    BOX_CLAUSES, /* a chain that is always indented: a field with its `where` and `writes`, or a union type */
    BOX_BODY,    /* what follows `=`, `=>`, `then`, `else`, `do` or a lambda's parameters */
} BoxKind;

/* The gaps, just inside an opening bracket, at which a term's first line may well end. Either may be 0. */
typedef struct {
    size_t brace, paren;
} Hang;

typedef struct {
    BoxKind kind;
    size_t first, last; /* tokens */
    Hang hang;
    bool may_hang;   /* when it is broken: it is a list, or the body that ends a last argument */
    bool is_broken;  /* by its author at first, and then by the printer */
    bool is_entered; /* the printer has decided it */
    size_t indent;   /* of the lines that it starts, but for that of a closing bracket */
} Box;

typedef struct {
    Span span;
    unsigned newlines; /* before it */
} Comment;

typedef enum { COMMA_NEVER, COMMA_IF_BROKEN, COMMA_ALWAYS } Comma;

typedef enum {
    BREAK_WITH_BOX,
    BREAK_IF_NEEDED,      /* in a broken box, only where the author broke it or the next item does not fit */
    BREAK_UNLESS_CLOSING, /* the same on a line that starts with a closing bracket, as in `} else {` */
} Break;

typedef struct {
    Token token;
    size_t width;

    /* The gap before it. */
    VEC(Comment) comments;
    unsigned newlines; /* after the comments */
    bool has_newline;  /* anywhere */
    bool has_space;    /* if it is not broken */
    bool is_hard;      /* it is always broken */
    bool is_pinned;    /* it is never broken */
    Box *owner;        /* or NULL */
    Break rule;
    Comma comma; /* before a closing bracket */
} Piece;

typedef struct {
    Arena *arena;
    const Source *source;
    VEC(Piece) pieces; /* the last is the end of the file */
    VEC(Box *) boxes;  /* in the order of their first tokens, the outer one first */
} Page;

static inline bool piece_closes(const Piece *piece) {
    return piece->token.kind == ')' || piece->token.kind == ']' || piece->token.kind == '}';
}

/* Fills `pieces`, with the spaces that the tokens alone decide. A comma before a closing bracket is left out. */
void page_scan(Page *page, Tokens tokens);
/* Adds the boxes, and the spaces that the grammar decides. */
void page_add_boxes(Page *page, Decls decls);
/* Breaks each box whose contents are already broken in a way that cannot hang. */
void page_spread_breaks(Page *page);
Edits page_print(Page *page);

size_t span_width(Span span);

#endif
