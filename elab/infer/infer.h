/* infer.h: type inference.
 *
 * One fixed traversal gives every node a UVar: its own first, then its children's in order. The walk then checks a term
 * where a type is expected and synthesises one where not, and solves each constraint as it arises. The result is a
 * Typing for each UVar, a scheme for each Def and a type for each Binding. */
#ifndef FORMIC_INFER_INFER_H
#define FORMIC_INFER_INFER_H

#include "elab/infer/utype.h"
#include "elab/syntax/rule.h"

typedef struct Infer Infer;

/* What inference found out about one node. */
typedef struct {
    const Node *node;
    uint32_t extent; /* the number of UVars in its subtree, so the next sibling's is this many further */
    bool is_inferred : 1;
    bool has_error : 1;      /* one was reported while it, or a part of it, was inferred */
    bool is_wide : 1;        /* arithmetic that is worked out in 64 bits, or a comparison of such */
    bool is_polymorphic : 1; /* generalised by a `let`, or checked against a `forall`: it has an instance at each use */
    bool is_loose : 1;       /* in a draft: its place may yet ask for a written type, which would flow to it */
    UType *type;
    UType *wanted; /* the type to convert it to, if that may differ */
} Typing;

/* All that inference makes is in `arena`. With `traces`, it keeps each constraint for explain_def. */
Infer *infer_new(Arena *arena, Rules *rules, bool traces);
/* Infers a module after those that it imports. A definition with an error is marked as broken. */
void infer_module(Infer *in, Module *module);

/* Whether the types grew past a limit, so that they are incomplete. */
bool infer_gave_up(const Infer *in);
const Typing *infer_typing(const Infer *in, UVar var);
size_t infer_node_count(const Infer *in);
/* A definition's scheme in the language's syntax, cut short if it is very large. */
const char *infer_def_text(Infer *in, const Def *def);
/* A type as a message shows it: `_` for what is unknown. */
const char *utype_text(Infer *in, UType *type);
/* Appends the numbered nodes of a definition, its constraints and its solutions. */
void explain_def(Infer *in, const Def *def, Text *out);

/* Of `endian` and `bits`, those that a format may depend on, apart from what its format parameters do. */
Effects ambient_effects(const Node *node);

#endif
