/* `always-fails`: a branch of `first` that is never reached, since an earlier one succeeds wherever it would. */
#include <string.h>

#include "elab/lint/linter.h"

enum { LONGEST_OPENING = 32, MOST_LOOKED_AT = 200, MOST_BRANCHES = 32 };

/* What the input must start with for a format to succeed. */
typedef struct {
    struct {
        uint8_t low, high;
    } bytes[LONGEST_OPENING];
    size_t size, looked_at;
    bool is_at_end; /* after a `rest` */
    bool is_enough; /* the format succeeds on any input that starts so */
} Opening;

static bool add_bytes(Opening *o, uint64_t count, uint8_t low, uint8_t high) {
    for (; count > 0 && o->size < LONGEST_OPENING && !o->is_at_end; count--, o->size++) {
        o->bytes[o->size].low = low;
        o->bytes[o->size].high = high;
    }
    return count == 0;
}

/* Returns whether it has described all of the format, so that what follows can be added. */
static bool add_format(Opening *o, const Node *node) {
    bool is_whole = true;
    if (++o->looked_at > MOST_LOOKED_AT || node->sort != SORT_FORMAT)
        return false;
    switch (node->prim) {
    case PRIM_BYTE_SET: return add_bytes(o, 1, node->as.range.low, node->as.range.high);
    case PRIM_MAGIC:
        for (size_t i = 0; is_whole && i < node->as.literal->size; i++)
            is_whole = add_bytes(o, 1, (uint8_t)node->as.literal->data[i], (uint8_t)node->as.literal->data[i]);
        return is_whole;
    case PRIM_BYTES:
    case PRIM_SKIP:
        return is_integer(node->children[0]) && add_bytes(o, node->children[0]->as.literal->magnitude, 0, UINT8_MAX);
    case PRIM_REST: o->is_at_end = true; return true;
    case PRIM_DEF: return node->as.def->body && add_format(o, node->as.def->body);
    case PRIM_FIELD: o->is_enough &= node->count == 1; return add_format(o, node->children[0]);
    case PRIM_BLOCK:
    case PRIM_TUPLE:
    case PRIM_VARIANT:
    case PRIM_SPREAD:
    case PRIM_RESULT:
    case PRIM_BIG_ENDIAN:
    case PRIM_LITTLE_ENDIAN:
        for (size_t i = 0; is_whole && i < node->count; i++)
            is_whole = add_format(o, node->children[i]);
        return is_whole;
    default: return reads_number(node) && add_bytes(o, prim_row(node->prim)->width, 0, UINT8_MAX);
    }
}

static Opening opening_of(const Node *format) {
    Opening opening = {.is_enough = true};
    bool is_whole = add_format(&opening, format);
    opening.is_enough &= is_whole;
    return opening;
}

static bool hides(const Opening *earlier, const Opening *later) {
    bool covers = earlier->is_enough && earlier->size <= later->size;
    for (size_t i = 0; covers && i < earlier->size; i++)
        covers = earlier->bytes[i].low <= later->bytes[i].low && later->bytes[i].high <= earlier->bytes[i].high;
    return covers;
}

void lint_hidden_branch(Linter *l, const Ancestry *at) {
    const Node *node = at->node;
    if (node->prim != PRIM_FIRST)
        return;
    Opening openings[MOST_BRANCHES];
    for (size_t i = 0; i < node->count && i < MOST_BRANCHES; i++) {
        openings[i] = opening_of(node->children[i]);
        for (size_t j = 0; j < i; j++) {
            if (!hides(&openings[j], &openings[i]))
                continue;
            /* A generator picks among all the branches of an example, which any definition of the spec may be. */
            if (strstr(node->span.source->text, "made_as("))
                return;
            const Node *later = node->children[i], *earlier = node->children[j];
            Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, later->span, "this branch is never taken");
            diag_note(diag, earlier->span, "this comes first, and succeeds wherever it would");
            if (hides(&openings[i], &openings[j])) {
                diag_help(diag, "tell them apart with a literal or a `where`, or choose with `match`");
                return;
            }
            diag_help(diag, "`first` tries its branches in order: put the one that asks for more first");
            diag_fix(diag, span_before(earlier->span), "%s, ", lint_text(l, later));
            diag_fix(diag, span_join(span_after(node->children[i - 1]->span), later->span), "%s", "");
            return;
        }
    }
}
