/* formula_state.h: what the scanner and the grammar of Kaitai's expressions share. */
#ifndef FORMIC_KSY_FORMULA_STATE_H
#define FORMIC_KSY_FORMULA_STATE_H

#include "elab/ksy/formula.h"

typedef struct {
    const Context *context;
    const Yaml *scalar;
    const uint32_t *offsets; /* in the source, of each byte of its text */
    size_t start, end;       /* of the last token, in the text */
    int goal;                /* the token that tells the grammar what to parse, until it is handed over */
    bool failed;             /* an error was reported */
    Formula *result;
} FormulaParser;

/* Runs the grammar on the scalar. */
void formula_scan(FormulaParser *p);

Span formula_token_span(const FormulaParser *p);
/* Each makes a formula of the last token. One that is ill-formed is reported. */
Formula *formula_word(FormulaParser *p, FormulaKind kind);
Formula *formula_number(FormulaParser *p, FormulaKind kind);
/* `quotes` is how many bytes at each end are not part of the string. */
Formula *formula_string(FormulaParser *p, size_t quotes, bool has_escapes);

Formula *formula_add(FormulaParser *p, Formula *whole, Formula *part);
/* Reports that the last token does not belong where it is. */
void formula_report_unexpected(FormulaParser *p);
void formula_report_too_deep(FormulaParser *p);

#endif
