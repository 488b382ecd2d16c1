/* Formatting: the edits of `formic fmt`, which are small, so that the cursor and marks stay where they are. */
#include "src/fmt/fmt.h"
#include "src/lsp/call.h"

/* Text that does not parse gets none. The editor already shows why. */
json_t *handle_formatting(Call *call) {
    const Document *document = call->document;
    const Source *source = source_new(call->arena, document->path, document->text, document->size);
    Edits edits;
    if (!fmt_edits(&(Diags){.arena = call->arena}, source, &edits))
        return NULL;
    json_t *all = json_array();
    VEC_EACH (i, edits)
        json_array_append_new(all, call_edit(call, edits.items[i].span, edits.items[i].replacement));
    return all;
}
