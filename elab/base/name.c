/* Interns names, and measures how far a misspelt one is from another. */
#include "elab/base/name.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    const char *text;
    size_t size;
} Spelling;

static bool spells(const void *item, const void *key) {
    const Spelling *spelling = key;
    return strncmp(item, spelling->text, spelling->size) == 0 && strlen(item) == spelling->size;
}

Name name_intern(Names *names, const char *text, size_t size) {
    uint64_t hash = hash_bytes(text, size);
    char *name = table_find(&names->table, hash, spells, &(Spelling){text, size});
    if (!name) {
        name = arena_copy(names->arena, text, size);
        table_add(names->arena, &names->table, hash, name);
    }
    return name;
}

Name name_of(Names *names, const char *text) {
    return name_intern(names, text, strlen(text));
}

enum { LONGEST_COMPARED = 48 };

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool alike(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Edit distance, where swapping two neighbours is one edit and case is free. */
static size_t distance(const char *a, size_t m, const char *b, size_t n) {
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] =
                smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[m][n];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    size_t m = strlen(suggestion->wanted), n = strlen(candidate), allowed = (m + 1) / 3;
    if (m > LONGEST_COMPARED || n > LONGEST_COMPARED || m > n + allowed + 1 || n > m + allowed + 1 ||
        strcmp(suggestion->wanted, candidate) == 0)
        return;
    size_t edits = distance(suggestion->wanted, m, candidate, n);
    bool but_for_underscore = candidate[0] == '_' && strcmp(candidate + 1, suggestion->wanted) == 0;
    if ((edits <= allowed || but_for_underscore) && (!suggestion->best || edits < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = edits;
    }
}
