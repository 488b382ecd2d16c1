/* A spec is checked as it stands, and if that fails, again as a draft. */
#include "src/driver/verdict.h"

#include <stdlib.h>

#include "elab/syntax/draft.h"

const char *verdict_name(Verdict verdict) {
    switch (verdict) {
    case VERDICT_VALID: return "valid";
    case VERDICT_PARTIAL: return "partial";
    case VERDICT_TOO_DEEP: return "too-deep";
    case VERDICT_MALFORMED: return "malformed";
    }
    abort();
}

Verdict verdict_as_draft(Session *session, const Request *request, const Source *source) {
    Request asked = *request;
    asked.source = source;
    asked.draft = &(Draft){.kind = DRAFT_PREFIX};
    session_open(session, &asked);
    bool is_too_deep = session->draft->is_too_deep;
    VEC_EACH (i, session->diags.list) {
        DiagCode code = session->diags.list.items[i]->code;
        if (code != DIAG_HOLE && !(code == DIAG_LIMIT && is_too_deep))
            return VERDICT_MALFORMED;
    }
    return is_too_deep ? VERDICT_TOO_DEEP : VERDICT_PARTIAL;
}

Verdict verdict_find(Session *session, const Request *request, const Source *source) {
    Request asked = *request;
    asked.source = source;
    if (session_open(session, &asked) == STATUS_OK)
        return VERDICT_VALID;
    session_close(session);
    return verdict_as_draft(session, request, source);
}
