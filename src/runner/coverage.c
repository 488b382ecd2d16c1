/* Merges the branches that jobs report, by their place in a file. */
#include "src/runner/coverage.h"

#include <stdlib.h>
#include <string.h>

#include "src/driver/terminal.h"

static int compare_places(const Branch *a, const Branch *b) {
    int order = strcmp(a->path, b->path);
    if (order)
        return order;
    if (a->position.line != b->position.line)
        return a->position.line < b->position.line ? -1 : 1;
    if (a->position.column != b->position.column)
        return a->position.column < b->position.column ? -1 : 1;
    return strcmp(a->text, b->text);
}

static bool same_place(const void *item, const void *key) {
    return compare_places(item, key) == 0;
}

void coverage_add(Coverage *coverage, Branch branch) {
    uint64_t hash = hash_bytes(branch.path, strlen(branch.path));
    hash = hash_mix(hash_mix(hash, branch.position.line), branch.position.column);
    Branch *known = table_find(&coverage->by_place, hash, same_place, &branch);
    if (!known) {
        known = NEW(coverage->arena, Branch);
        *known = branch;
        table_add(coverage->arena, &coverage->by_place, hash, known);
        VEC_PUSH(coverage->arena, &coverage->branches, known);
    }
    known->reached |= branch.reached;
}

static int compare_items(const void *a, const void *b) {
    return compare_places(*(Branch *const *)a, *(Branch *const *)b);
}

void coverage_print(Coverage *coverage, FILE *out) {
    Branch **branches = coverage->branches.items;
    size_t count = coverage->branches.len, first = 0, reached = 0;
    if (count)
        qsort(branches, count, sizeof *branches, compare_items);
    for (size_t i = 0; i < count; i++) {
        const Branch *branch = branches[i];
        const char *path = terminal_line(coverage->arena, branch->path);
        reached += branch->reached;
        if (!branch->reached)
            fprintf(out, "%s:%u:%u: not reached: %s\n", path, branch->position.line, branch->position.column,
                    terminal_line(coverage->arena, branch->text));
        if (i + 1 == count || strcmp(branches[i + 1]->path, branch->path) != 0) {
            fprintf(out, "%s: %zu of %zu branches reached\n", path, reached, i + 1 - first);
            first = i + 1;
            reached = 0;
        }
    }
}
