/* resolver.h: what the files of the resolver share. */
#ifndef FORMIC_SYNTAX_RESOLVER_H
#define FORMIC_SYNTAX_RESOLVER_H

#include "elab/syntax/draft.h"
#include "elab/syntax/resolve.h"

/* An argument, with its type in a row's signature or its parameter in a definition. */
typedef struct {
    const Term *term;
    const Written *type;
    const Binding *param;
} Argument;

typedef struct {
    const Context *context;
    Arena *arena;
    Arena *scratch; /* for what is not needed once all is resolved */
    Diags *diags;
    Loader *loader; /* NULL while a signature is resolved */
    Module *module;
    Def *def;
    Map innermost[NAMESPACE_COUNT]; /* from a name to its Scoped */
    VEC(Scoped *) scope;
    VEC(const Term *) blocks; /* those around the term at hand */
    const Term *item;         /* the innermost field */
    const Term *list;         /* the innermost */
    bool lacks_fields;        /* a spread in one of those blocks has failed, and might have brought any name */
    Argument argument;        /* the latest */
    Map unmarked;             /* the parameters that were taken for formats, and where that was first reported */
    Map spreads;              /* from a format to what is known of its fields */
    Map members;              /* from an EnumDecl to a Map of its members by name */
    Draft *draft;             /* if the module is one */
    bool is_guessing;         /* the sort of the term at hand */
    bool has_unknown_fields;  /* a spread has brought some into scope */
} Resolver;

/* What a name stands for. At most one member is set. */
typedef struct {
    Binding *binding;
    Def *def;
    const Rule *rule;
    Prim prim;   /* with `rule` */
    bool broken; /* it is in an import that failed */
} Resolution;

/* ---- scope.c ---- */

void scope_add(Resolver *r, Scoped scoped);
Binding *scope_bind(Resolver *r, BindingKind kind, Sort sort, Name name, Span span);
/* The innermost name, from which the others can be reached; or NULL. */
const Scoped *scope_now(const Resolver *r);
/* Drops the names that were added since `r->scope.len` was `mark`. */
void scope_leave(Resolver *r, size_t mark);
/* Looks up `module::name` without reporting. With `call`, fields are skipped, and its arguments choose among rows. */
Resolution scope_find(Resolver *r, Namespace space, Name module, Name name, const Term *call);
/* Looks up a format as the body of `within` sees it, whatever is in scope now. */
Resolution scope_find_format(Resolver *r, const Term *name, const Term *call, const Def *within);
bool is_resolved(Resolution resolved);
/* Records that the current definition names `def`. */
void scope_use(Resolver *r, Def *def);

/* ---- forwarding.c ---- */

/* Sets `takes_args` in the parameters of these definitions, once all that they can name is declared. */
void mark_open_params(Resolver *r, Defs defs);

/* ---- name_error.c ---- */

void report_unknown(Resolver *r, Namespace space, const Term *term, const Term *call);
void report_arity(Resolver *r, const Term *term, const char *usage, size_t wanted, size_t given);
void report_duplicate(Resolver *r, const char *what, Name name, Span span, Span first);

/* ---- sort_error.c ---- */

/* Whether the term is the name or a call of a format, and of no value. */
bool names_format(Resolver *r, const Term *term);
/* A term that can only be a value stands where a format belongs, or the reverse. */
void report_not_format(Resolver *r, const Term *term);
void report_not_value(Resolver *r, const Term *term);
/* Reports, and returns true, if a label is given a value as the format of that name would be: `Body(size)`. */
bool report_label_for_format(Resolver *r, const Term *label, const Term *call);
/* A field with `:` stands in a record. */
void report_read_in_value(Resolver *r, const Term *field);
/* Reports, and returns true, if the terms in the places of a format and a value each belong in the other's. */
bool report_swapped(Resolver *r, const Term *format, const Term *value, const char *usage);

/* ---- resolve_term.c ---- */

Node *resolve_term(Resolver *r, const Term *term, Sort sort);
/* Likewise, where a format with parameters belongs. */
Format *resolve_open_format(Resolver *r, const Term *term);
Node *resolve_lambda(Resolver *r, const Term *term, Sort sort);
Node *error_node(Resolver *r, Sort sort, Span span);
/* A node with the term's children, each of `sort`. */
Node *resolve_children(Resolver *r, Prim prim, const Term *term, Sort sort);
/* Likewise, with a child for each term of the chain `a | b | c`. */
Node *resolve_alternatives(Resolver *r, Prim prim, const Term *term, Sort sort);

/* ---- resolve_call.c: `call` is NULL for a name or a label that stands alone ---- */

Node *resolve_name(Resolver *r, const Term *name, const Term *call, Sort sort, bool may_be_open);
Node *resolve_label(Resolver *r, const Term *label, const Term *call, Sort sort);
Node *resolve_call(Resolver *r, const Term *call, Sort sort);
/* Applies a row to the arguments of a call. */
Node *resolve_rule(Resolver *r, Resolution resolved, const Term *name, const Term *call, Sort sort);

/* ---- resolve_block.c, resolve_pattern.c, resolve_type.c ---- */

Node *resolve_block(Resolver *r, const Term *term, Sort sort);
/* Resolves patterns that stand side by side, and brings their names into scope. */
void resolve_patterns(Resolver *r, Term *const *terms, size_t count, Pattern **patterns);
/* One inside another, whose names are bound together. */
Pattern *resolve_subpattern(Resolver *r, const Term *term);
/* Stands for a call in a pattern whose error is reported, and still binds the names in its arguments. */
Pattern *resolve_stray_patterns(Resolver *r, const Term *call);
const Written *resolve_type(Resolver *r, const Term *term);
const Written *resolve_signature_type(const Context *context, const Term *term);

/* ---- resolve_gap.c: drafts ---- */

/* Whether a term reaches the cut or was made up. Such a term goes to one of the next two. */
bool term_is_unfinished(const Term *term);
Node *resolve_unfinished(Resolver *r, const Term *term, Sort sort);
Format *resolve_unfinished_open_format(Resolver *r, const Term *term);
/* Whether text that is still to come will say what a name with this qualifier means; or the member of an enum. */
bool definition_may_come(const Resolver *r, Resolution resolved, Name module);
bool member_may_come(Resolver *r, const Term *label);
Node *resolve_unknown(Resolver *r, const Term *name, const Term *call, Sort sort);
/* What stands for a SPREAD whose fields are not known yet. */
Format *resolve_unknown_spread(Resolver *r, const Format *spread);
/* An argument whose sort, or whose number of parameters, is not known yet. */
Format *resolve_unsorted(Resolver *r, const Term *term);
/* Records the place if the cursor is at the name of an import, at the type of an enum, or in a bound. */
void gap_note_head(Resolver *r, const Def *def);
/* Likewise, if it is at a name inside this type. */
void gap_note_type(Resolver *r, const Term *type);

#endif
