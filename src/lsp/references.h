/* references.h: the mentions of one thing in the whole workspace. Each spec that may import it is checked to find them.
 */
#ifndef FORMIC_LSP_REFERENCES_H
#define FORMIC_LSP_REFERENCES_H

#include "src/lsp/call.h"
#include "src/lsp/links.h"

typedef struct {
    Anchor anchor;
    Span span; /* in a Source that lasts as long as the call */
    bool declares;
    bool is_bare_import; /* it is the name of an `import` that has no path */
} Reference;

/* A spec in which some were found. */
typedef struct {
    const char *path;
    size_t mentions, errors;
} Referrer;

typedef struct {
    VEC(Reference) list; /* a file at a time, in order */
    VEC(Referrer) referrers;
} References;

References references_find(Call *call, const Mention *mention);

#endif
