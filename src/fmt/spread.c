/* Works out, from the inside, which boxes the author's breaks and comments break. */
#include "src/fmt/page.h"

typedef enum {
    HEIGHT_FLAT,
    HEIGHT_HANGS, /* its first line ends in an opening bracket, or before a last argument's body */
    HEIGHT_TALL,
} Height;

typedef struct {
    Box *box;
    Height height; /* of the first of its parts that is not flat */
} OpenBox;

static void add_part(OpenBox *open, Height part) {
    if (open->height == HEIGHT_FLAT)
        open->height = part;
}

static Height close_box(OpenBox open) {
    Box *box = open.box;
    box->is_broken |= open.height == HEIGHT_TALL || (open.height == HEIGHT_HANGS && box->kind == BOX_BRACES);
    return !box->is_broken ? open.height : box->may_hang ? HEIGHT_HANGS : HEIGHT_TALL;
}

void page_spread_breaks(Page *page) {
    OpenBox *stack = NEW_ARRAY(page->arena, OpenBox, page->boxes.len);
    size_t depth = 0, next = 0;
    VEC_EACH (i, page->pieces) {
        const Piece *piece = &page->pieces.items[i];
        if (depth && piece->is_hard && !piece->owner) /* The brace is that of a block with only comments. */
            add_part(&stack[depth - 1], piece->token.kind == '}' ? HEIGHT_HANGS : HEIGHT_TALL);
        while (next < page->boxes.len && page->boxes.items[next]->first == i)
            stack[depth++] = (OpenBox){.box = page->boxes.items[next++]};
        for (; depth > 1 && stack[depth - 1].box->last == i; depth--)
            add_part(&stack[depth - 2], close_box(stack[depth - 1]));
    }
}
