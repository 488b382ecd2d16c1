/* Chooses where aggregates are built, so that few of them are ever copied. */
#include "elab/analysis/traits.h"
#include "src/eval/code.h"

/* A row with a signature may `keep` a value at the destination of any of its children. */
bool needs_no_destination(const Typed *node, const Typed *parent) {
    if (node->sort == SORT_PATTERN)
        return !parent || parent->prim != PRIM_IS_LIST;
    return (node->prim == PRIM_LOCAL || node->prim == PRIM_PROJECT) && parent && !prim_row(parent->prim)->signature;
}

static Destination destination_of_part(const Op *whole, size_t index) {
    const formic_part *part = &whole->layout->parts[index];
    return part->boxed ? (Destination){0}
                       : (Destination){whole->destination.slot, whole->destination.offset + part->offset};
}

static Destination destination_of_item(const Op *block, const Typed *item) {
    if (item->prim == PRIM_RESULT)
        return block->destination;
    if (item->prim != PRIM_FIELD || !item->as.field.kept || block_result(block->node))
        return (Destination){0};
    size_t index = type_find(block->node->type, item->as.field.local->name);
    return index < block->node->type->count ? destination_of_part(block, index) : (Destination){0};
}

Destination destination_of_child(const Op *parent, size_t index) {
    const Typed *node = parent->node, *child = node->children[index];
    bool is_last = index + 1 == node->count, yields_it;
    switch (node->prim) {
    case PRIM_COLLECT: return (Destination){ITERATION_SLOT(parent->loop->index, item), 0};
    case PRIM_LIST: return (Destination){parent->index, index * parent->item->size};
    case PRIM_ITERATE:
        if (index == LOOP_START)
            return (Destination){ITERATION_SLOT(parent->index, state), 0};
        return (Destination){index == LOOP_STEP ? ITERATION_SLOT(parent->index, next_state) : 0, 0};
    case PRIM_TUPLE: return destination_of_part(parent, index);
    case PRIM_SOME: return destination_of_part(parent, 0);
    case PRIM_VARIANT: return destination_of_part(parent, node->as.index);
    case PRIM_BLOCK: return destination_of_item(parent, child);
    case PRIM_FIELD: yields_it = index == 0; break;
    case PRIM_RESULT:
    case PRIM_ARM:
    case PRIM_LET: yields_it = is_last; break;
    case PRIM_CONVERT: yields_it = child->type == node->type; break;
    default:
        yields_it = index >= first_alternative(node) || (is_last && child->type == node->type &&
                                                         node->sort == SORT_FORMAT && prim_row(node->prim)->signature);
    }
    return yields_it ? parent->destination : (Destination){0};
}
