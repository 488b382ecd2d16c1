/* enum_decl.h: an `enum` definition, as every stage sees it. An enum type is identified by this pointer. */
#ifndef FORMIC_SYNTAX_ENUM_DECL_H
#define FORMIC_SYNTAX_ENUM_DECL_H

#include "elab/base/name.h"
#include "elab/base/source.h"
#include "elab/syntax/base_type.h"

typedef struct {
    Name name;
    Span span;
    const char *doc; /* or NULL */
    uint64_t value;  /* sign-extended; where two members share one, it prints as the first */
} EnumMember;

typedef struct {
    Name name;
    Name module; /* the stem of its file, or NULL in the spec itself */
    Span span;
    const char *doc;
    BaseType base;
    VEC(EnumMember) members;
} EnumDecl;

#endif
