/* html.h: a decoded value as one page that needs no network: the tree of values beside a hex dump. */
#ifndef FORMIC_VIEW_HTML_H
#define FORMIC_VIEW_HTML_H

#include "src/view/outline.h"

/* `ctx` is that of the decode, concluded: the page shows its error and warnings. `file` names the input. */
void view_html(const Outline *outline, const Program *program, const formic_ctx *ctx, const char *file, FILE *out);

#endif
