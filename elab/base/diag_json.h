/* diag_json.h: errors as JSON, for tools. docs/errors.md lists the keys. */
#ifndef FORMIC_BASE_DIAG_JSON_H
#define FORMIC_BASE_DIAG_JSON_H

#include "elab/base/diag.h"

/* Appends one object, on one line. */
void diag_write_json(Text *out, const Diag *diag);

#endif
