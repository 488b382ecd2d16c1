/* cut.h: parsing a draft. The cut is where its writing goes on. From there the grammar is handed made-up tokens until
 * the definition is whole, and then each term that reaches the cut is marked. */
#ifndef FORMIC_SYNTAX_CUT_H
#define FORMIC_SYNTAX_CUT_H

#include "elab/syntax/draft.h"
#include "elab/syntax/parser_state.h"

/* Scans the source in place of parser_scan, and sets `p->cut`. */
void cut_scan(Parser *p, Draft *draft);
/* If a parse with no cut first failed for want of something, rewinds to parse again with a cut there. */
bool cut_at_failure(Parser *p, Draft *draft);
/* Returns a made-up token, or NULL if the one at `p->next`, which it may move, comes next. */
const Token *cut_next_token(Parser *p);
/* Whether the cut lies inside a span that the grammar has made. */
bool cut_is_inside(const Parser *p, Span span);
/* Marks the definitions and terms that reach the cut, and reports what the scanner found before it. */
void cut_finish(Parser *p);

#endif
