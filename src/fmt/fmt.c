/* Takes a file through the formatter's steps. */
#include "src/fmt/page.h"

bool fmt_edits(Diags *diags, const Source *source, Edits *edits) {
    Names names = {.arena = diags->arena};
    const Context *context = &(Context){diags->arena, &names, diags, .max_depth = DEFAULT_MAX_DEPTH};
    Decls decls = parse_file(context, source);
    if (diags->reports > 0)
        return false;
    Page page = {context->arena, .source = source};
    page_scan(&page, parse_tokens(context, source));
    page_add_boxes(&page, decls);
    page_spread_breaks(&page);
    *edits = page_print(&page);
    return true;
}
