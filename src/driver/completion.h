/* completion.h: the names that can come next at one place of a spec, for `formic complete` and the language server. */
#ifndef FORMIC_DRIVER_COMPLETION_H
#define FORMIC_DRIVER_COMPLETION_H

#include "elab/infer/offer.h"
#include "src/driver/session.h"

/* Opens a session, which the caller closes, on `source` as a draft with a cursor. Returns the names that start with the
 * part of a word before the cursor, the best first. The keywords come last. */
Offers completion_find(Session *session, const Request *request, const Source *source, uint32_t cursor);

#endif
