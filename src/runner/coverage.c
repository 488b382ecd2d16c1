/* Merges the branches that jobs report, by their position in a file. */
#include "src/runner/coverage.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "src/driver/terminal.h"

static int compare_branches(const Branch *a, const Branch *b) {
    int order = strcmp(a->path, b->path);
    if (order)
        return order;
    if (a->position.line != b->position.line)
        return a->position.line < b->position.line ? -1 : 1;
    if (a->position.column != b->position.column)
        return a->position.column < b->position.column ? -1 : 1;
    return strcmp(a->text, b->text);
}

static bool same_branch(const void *item, const void *key) {
    return compare_branches(item, key) == 0;
}

void coverage_add(Coverage *coverage, Branch branch) {
    uint64_t hash = hash_bytes(branch.path, strlen(branch.path));
    hash = hash_mix(hash_mix(hash, branch.position.line), branch.position.column);
    Branch *known = table_find(&coverage->by_position, hash, same_branch, &branch);
    if (!known) {
        known = NEW(coverage->arena, Branch);
        *known = branch;
        known->reached = false;
        table_add(coverage->arena, &coverage->by_position, hash, known);
        VEC_PUSH(coverage->arena, &coverage->branches, known);
    }
    coverage->reached += branch.reached && !known->reached;
    known->reached |= branch.reached;
}

static int compare_items(const void *a, const void *b) {
    return compare_branches(*(Branch *const *)a, *(Branch *const *)b);
}

/* Sorts the branches, and returns their end. */
static Branch **sort(Coverage *coverage) {
    if (!coverage->branches.len)
        return coverage->branches.items;
    qsort(coverage->branches.items, coverage->branches.len, sizeof(Branch *), compare_items);
    return coverage->branches.items + coverage->branches.len;
}

/* Neighbours in the sorted list. */
typedef struct {
    Branch **start, **end;
    size_t count, reached;
} BranchGroup;

/* Those from `start` on that are in one file, or with `by_line` on one line. */
static BranchGroup group_at(Branch **start, Branch **end, bool by_line) {
    BranchGroup group = {.start = start, .end = start};
    for (; group.end != end && strcmp((*start)->path, (*group.end)->path) == 0 &&
           (!by_line || (*start)->position.line == (*group.end)->position.line);
         group.end++, group.count++)
        group.reached += (*group.end)->reached;
    return group;
}

double coverage_percent(const Coverage *coverage) {
    return coverage->branches.len ? 100.0 * (double)coverage->reached / (double)coverage->branches.len : 100;
}

void coverage_print(Coverage *coverage, FILE *out) {
    Branch **end = sort(coverage);
    for (BranchGroup file = group_at(coverage->branches.items, end, false); file.count;
         file = group_at(file.end, end, false)) {
        const char *path = terminal_line(coverage->arena, (*file.start)->path);
        for (Branch **branch = file.start; branch < file.end; branch++)
            if (!(*branch)->reached)
                fprintf(out, "%s:%u:%u: not reached: %s\n", path, (*branch)->position.line, (*branch)->position.column,
                        terminal_line(coverage->arena, (*branch)->text));
        fprintf(out, "%s: %zu of %zu branches reached\n", path, file.reached, file.count);
    }
    /* Rounded down, so that 100% means all, and the figure can serve as a threshold. */
    fprintf(out, "total: %zu of %zu branches reached (%.1f%%)\n", coverage->reached, coverage->branches.len,
            floor(coverage_percent(coverage) * 10) / 10);
}

static void add_lcov_file(Text *text, BranchGroup file) {
    size_t lines = 0, lines_hit = 0;
    text_printf(text, "TN:\nSF:%s\n", terminal_line(text->arena, (*file.start)->path));
    for (BranchGroup line = group_at(file.start, file.end, true); line.count;
         line = group_at(line.end, file.end, true)) {
        uint32_t number = (*line.start)->position.line;
        for (size_t i = 0; i < line.count; i++)
            text_printf(text, "BRDA:%u,0,%zu,%d\n", number, i, line.start[i]->reached);
        text_printf(text, "DA:%u,%d\n", number, line.reached > 0);
        lines++;
        lines_hit += line.reached > 0;
    }
    text_printf(text, "BRF:%zu\nBRH:%zu\nLF:%zu\nLH:%zu\nend_of_record\n", file.count, file.reached, lines, lines_hit);
}

Text coverage_lcov(Coverage *coverage) {
    Text text = {.arena = coverage->arena};
    Branch **end = sort(coverage);
    for (BranchGroup file = group_at(coverage->branches.items, end, false); file.count;
         file = group_at(file.end, end, false))
        add_lcov_file(&text, file);
    return text;
}
