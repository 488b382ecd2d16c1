/* walk_weigh.c: charges the work of writing a value before any of it is written. A value that shares its parts takes
 * little to build, and may still be vast. */
#include "src/runtime/walk.h"

bool formic_weigh(formic_ctx *ctx, formic_value value) {
    const formic_layout *layout = value.layout;
    if (!layout || !layout->holds_items)
        return true;
    size_t count = formic_shown(layout);
    switch (layout->kind) {
    case FORMIC_KIND_STR:
    case FORMIC_KIND_BYTES: return formic_spend_on_bytes(ctx, formic_items_of(value).len);
    case FORMIC_KIND_UNION: return formic_weigh(ctx, formic_part_of(value, formic_tag_of(value)));
    case FORMIC_KIND_OPTION: return !formic_is_present(value) || formic_weigh(ctx, formic_part_of(value, 0));
    case FORMIC_KIND_SEQ:
        if (!formic_spend(ctx, formic_items_of(value).len))
            return false;
        count = layout->parts[0].layout->holds_items ? formic_items_of(value).len : 0;
        break;
    default: break;
    }
    for (size_t i = 0; i < count; i++)
        if (!formic_weigh(ctx, layout->kind == FORMIC_KIND_SEQ ? formic_item_of(value, i) : formic_part_of(value, i)))
            return false;
    return true;
}
