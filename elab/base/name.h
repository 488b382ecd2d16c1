/* name.h: interned names. Two Names from one table are equal exactly when their pointers are. */
#ifndef FORMIC_BASE_NAME_H
#define FORMIC_BASE_NAME_H

#include "elab/base/map.h"

typedef const char *Name;

typedef struct {
    Arena *arena;
    Table table;
} Names;

Name name_intern(Names *names, const char *text, size_t size);
Name name_of(Names *names, const char *text);

/* Picks the candidate that a misspelt name most likely means. Set `wanted`, offer each one, and read `best`. */
typedef struct {
    const char *wanted;
    const char *best; /* NULL while nothing is close enough */
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);

#endif
