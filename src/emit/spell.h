/* spell.h: names, text and numbers from a spec, as C. Nothing that a spec says can break out of them. */
#ifndef FORMIC_EMIT_SPELL_H
#define FORMIC_EMIT_SPELL_H

#include "elab/base/map.h"
#include "elab/base/text.h"
#include "elab/syntax/base_type.h"

/* A piece of C. An expression binds as tightly as a cast, or else has parentheses around it. */
typedef const char *Code;

/* The names that are taken in one C scope. Start one with `Namespace names = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    Table table;
} Namespace;

bool namespace_has(const Namespace *names, const char *name);
/* Takes `name`, with a `_` after it for as long as it is reserved or taken. After sixteen, it gets a number. */
Code namespace_claim(Namespace *names, const char *name);

/* Whether C, C++ or their usual headers have a use for this name. */
bool is_reserved(const char *name);
bool is_identifier_char(char c);

/* With `_` for whatever an identifier cannot hold. */
Code spell_identifier(Arena *arena, const char *name);
/* `IccProfile` as `icc_profile`. */
Code spell_lower(Arena *arena, const char *name);
Code spell_upper(Arena *arena, const char *name);

/* C promises no more than 4,095 characters in a literal. */
enum { LONGEST_STRING_LITERAL = 4000 };
Code spell_string(Arena *arena, const void *data, size_t size);
/* A value of an integer type, sign-extended. Its C type may be narrower. */
Code spell_integer(Arena *arena, BaseType base, uint64_t value);
Code spell_real(Arena *arena, BaseType base, double value);
/* Appends a comment and a line end, unless `doc` is NULL. */
void spell_comment(Text *out, const char *indent, const char *doc);
/* Appends an argument or a parameter, after a comma unless it is the first. */
void spell_item(Text *list, Code item);
/* Appends a line, broken at a comma or an operator wherever it would be too long. */
void spell_line(Text *out, size_t indent, Code line);

/* An expression without the parentheses around it. */
Code code_bare(Arena *arena, Code code);
Code code_not(Arena *arena, Code condition);
/* `a.b` or `p->b`, and `&a` or `p`, for the objects `a` and `*p`. */
Code code_member(Arena *arena, Code object, const char *member);
Code code_address(Arena *arena, Code object);
/* `type name`, or `type *name`. */
Code code_declarator(Arena *arena, Code type, const char *name);
/* Whether it names an object, or is a literal number: it costs nothing to repeat. */
bool code_is_simple(Code code);
bool code_is(Code code, const char *text);

#endif
