/* fmt.h: the formatter. It changes only the blanks between tokens and comments, and the comma that ends a list. */
#ifndef FORMIC_FMT_FMT_H
#define FORMIC_FMT_FMT_H

#include "elab/syntax/parse.h"

typedef VEC(Edit) Edits;

/* The edits, in order, that put a file in the standard style. Lines end as its first does. Returns false, with the
 * errors in `diags`, if it does not parse. It allocates where they do. */
bool fmt_edits(Diags *diags, const Source *source, Edits *edits);

#endif
