/* Finds the formats whose repetition is a run of the input, which both back ends then point to and do not copy. */
#include "elab/tree/facts.h"

enum { MOST_CALLS_FOLLOWED = 2 };

static bool is_verbatim(const TypedFormat *node, unsigned calls_left) {
    if (node->prim == PRIM_CALL)
        return calls_left && node->as.instance->body && is_verbatim(node->as.instance->body, calls_left - 1);
    for (size_t i = 0; node->prim == PRIM_CHOICE && i < node->count; i++)
        if (!is_verbatim(node->children[i], calls_left))
            return false;
    return node->prim == PRIM_U8 || node->prim == PRIM_BYTE_SET || node->prim == PRIM_CHOICE;
}

bool format_is_verbatim(const TypedFormat *format) {
    return is_verbatim(format, MOST_CALLS_FOLLOWED);
}
