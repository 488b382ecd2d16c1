/* offer.h: the names that are well typed at one place of a spec that has been inferred: the cursor, or a `??`. */
#ifndef FORMIC_INFER_OFFER_H
#define FORMIC_INFER_OFFER_H

#include "elab/infer/infer.h"
#include "elab/syntax/draft.h"

typedef enum {
    OFFER_FIELD,
    OFFER_VARIABLE,
    OFFER_FORMAT,
    OFFER_FUNCTION,
    OFFER_CONSTANT,
    OFFER_LABEL,
    OFFER_MEMBER,
    OFFER_TYPE,
    OFFER_ENUM,
    OFFER_MODULE,
    OFFER_EFFECT,
    OFFER_KEYWORD,
} OfferKind;

/* How a name suits its place, from best to worst. */
typedef enum {
    FIT_EXACT,     /* it has the type, or gives it when it is called */
    FIT_GENERIC,   /* it can have any type */
    FIT_START,     /* it starts a term of the type, as `header` starts `header.width` */
    FIT_CONVERTED, /* it is no integer, and becomes a count only through `as` */
    FIT_NONE,
} Fit;

typedef struct {
    const char *name;
    OfferKind kind;
    Fit fit;
    const char *doc; /* this and the rest may be NULL */
    UType *type;
    const Def *def;
    const Rule *rule;
} Offer;

typedef VEC(Offer) Offers;
typedef VEC(const Node *) Nodes;

/* The best fit first, and among equals the nearest: the innermost names, the file's, and then the built-in ones. */
Offers offers_at(Infer *in, const CompletionContext *place);
/* The variants, or the cases of an option, that no arm of a `match` takes whole. Each has its payload as its type. */
Offers cases_lacking(Infer *in, const Node *match);
/* The nodes from the body of the definition down to the place. */
Nodes place_path(Infer *in, const CompletionContext *place);

#endif
