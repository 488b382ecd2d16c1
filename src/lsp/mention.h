/* mention.h: what each token of a checked file stands for. The answers to an editor's questions start here. */
#ifndef FORMIC_LSP_MENTION_H
#define FORMIC_LSP_MENTION_H

#include "elab/infer/infer.h"
#include "src/driver/session.h"

typedef enum {
    MENTION_NONE, /* punctuation, a literal, or a name that is not known */
    MENTION_KEYWORD,
    MENTION_DEF,     /* `def` */
    MENTION_BINDING, /* `binding` */
    MENTION_MEMBER,  /* `member` of the enum `def` */
    MENTION_FIELD,   /* after a dot, or in a type */
    MENTION_LABEL,
    MENTION_PRIMITIVE, /* `prim` */
    MENTION_BUILT_IN_TYPE,
    MENTION_TYPE_VARIABLE,
} MentionKind;

typedef struct {
    Token token;
    MentionKind kind;
    bool declares; /* it brings the name into being; a label does wherever it is built */
    /* The place that every mention of the same thing leads to. Those of fields and labels are joined by their types. */
    Span origin;
    const Def *def;
    const Binding *binding;
    const EnumMember *member;
    Prim prim;
    const Node *node; /* that has its type, or NULL */
} Mention;

typedef VEC(Mention) Mentions;

/* One for each token, in order. In a definition with an error, a name is taken to be the file's or a built-in one. */
Mentions mentions_of(Session *session, const Module *module);
/* The index of the first that starts at or after an offset. */
size_t mention_index(const Mentions *mentions, uint32_t offset);
/* The one that an offset is in, or else the word that ends there; or NULL. */
const Mention *mention_at(const Mentions *mentions, uint32_t offset);

/* Whether it is one of the fields of a record, where it is bound or where it is used. */
bool mention_is_field(const Mention *mention);

#endif
