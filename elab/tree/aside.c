/* Takes what a spec says about writing out of the way of decoding: no analysis, pass or back end walks Typed.writes. */
#include "elab/tree/elaborator.h"

static void attach_annotations(Typed *block) {
    size_t kept = 0;
    for (size_t i = 0; i < block->count; i++) {
        Typed *item = block->children[i];
        if (item->prim != PRIM_WRITES)
            block->children[kept++] = item;
        for (size_t j = 0; item->prim == PRIM_WRITES && j < kept; j++)
            if (block->children[j]->prim == PRIM_FIELD && block->children[j]->as.field.local == item->as.local)
                block->children[j]->writes = item->children[0];
    }
    block->count = kept;
}

Typed *set_writing_aside(Elaborator *el, Typed *typed) {
    if (typed->prim == PRIM_BLOCK) {
        attach_annotations(typed);
    } else if (typed->prim == PRIM_PLACED) {
        typed->prim = PRIM_AT;
        typed->as.is_placed = true;
    } else if (typed->prim == PRIM_TWIN || typed->prim == PRIM_WRITTEN_AS || typed->prim == PRIM_MADE_AS ||
               typed->prim == PRIM_PINNED) {
        typed->as.is_example = typed->prim == PRIM_MADE_AS;
        typed->prim = PRIM_BLOCK;
        typed->writes = typed->children[--typed->count];
        if (typed->count > 0)
            typed->children[0] = typed_wrap(el, PRIM_RESULT, typed->type, typed->children[0]);
    }
    return typed;
}
