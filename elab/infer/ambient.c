/* Which definitions may depend on the byte or bit order that is set around them, and so need an instance for each. It
 * may say so of one that does not; the exact effects of each instance are found on the typed tree. */
#include "elab/infer/infer.h"

Effects ambient_effects(const Node *node) {
    if (node->prim == PRIM_DEF)
        return node->sort == SORT_FORMAT ? node->as.def->ambient : 0;
    const PrimRow *row = prim_row(node->prim);
    Effects inner = 0;
    for (size_t i = 0; i < node->count; i++)
        inner |= ambient_effects(node->children[i]);
    return (row->effects | (inner & ~row->handles)) & (EFFECT_ENDIAN | EFFECT_BITS);
}
