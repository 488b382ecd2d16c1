/* reader.h: what the files that read a spec's keys share. Each function here reports a node of the wrong form, and
 * takes NULL for a key that is absent. */
#ifndef FORMIC_KSY_READER_H
#define FORMIC_KSY_READER_H

#include "elab/ksy/spec.h"

/* ---- read_value.c ---- */

/* Whether the node is there, and is a map or a list. */
bool read_is(Spec *spec, const Yaml *node, YamlKind kind);
/* Reports each key that is not among the words of `allowed`, and does not start with `-`. One that is among the words
 * of `elsewhere` is known, but does not go with the other keys. */
void read_keys(Spec *spec, const Yaml *map, const char *what, const char *allowed, const char *elsewhere);
/* The value of a key that must be there. */
const Yaml *read_required(Spec *spec, const Yaml *map, const char *key, const char *what);
Name read_string(Spec *spec, const Yaml *node);
Name read_id(Spec *spec, const Yaml *node);
/* The index of the node's word among the words of `choices`, or -1. */
int read_word(Spec *spec, const Yaml *node, const char *choices);
bool read_bool(Spec *spec, const Yaml *node, bool otherwise);
/* From 0 to 255, or else -1. */
int read_byte(Spec *spec, const Yaml *node);
Formula *read_formula(Spec *spec, const Yaml *node, FormulaGoal goal);
/* `doc` and `doc-ref` together, or NULL. */
const char *read_doc(Spec *spec, const Yaml *map);

/* ---- read_class.c ---- */

/* Adds the classes of a file, and lists what it imports. */
void read_file(Spec *spec, const Source *source);

/* ---- read_member.c ---- */

/* A member that is not yet in any list. */
Member *member_new(Spec *spec, Class *class, MemberKind kind, const char *name, Span span);
/* `params`, `seq` and `instances`. */
void read_members(Spec *spec, Class *class, const Yaml *map);
/* `switch-on` and `cases`, with `read_value` for the value of each. */
void read_switch(Spec *spec, Member *member, const Yaml *map, ItemCase read_value(Spec *, Member *, const Yaml *));

#endif
