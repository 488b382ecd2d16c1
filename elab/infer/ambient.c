/* Which definitions may depend on the byte or bit order that is set around them, and so need an instance for each. It
 * may say so of one that does not; the exact effects of each instance are found on the typed tree. */
#include "elab/infer/infer.h"

Effects ambient_effects(const Node *node) {
    if (node->sort != SORT_FORMAT)
        return 0;
    if (node->prim == PRIM_DEF)
        return node->as.def->ambient;
    const PrimRow *row = prim_row(node->prim);
    Effects inner = 0;
    for (size_t i = 0; i < node->count; i++)
        inner |= ambient_effects(node->children[i]);
    return (row->effects | (inner & ~row->handles)) & (EFFECT_ENDIAN | EFFECT_BITS);
}
