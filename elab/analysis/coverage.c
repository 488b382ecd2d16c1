/* Splits the values by the keys that the first column of patterns asks for, and goes on in each piece with the rows
 * that match there. A row that comes first in some piece is reached, and a piece with no row is a missing case. All
 * rows are judged in one search, so a long list of literals costs no more than sorting it. */
#include "elab/analysis/coverage.h"

#include <stdlib.h>

enum { STEPS_AT_LEAST = 1 << 22, STEPS_A_CASE = 256, MOST_RUNS_SHOWN = 4 };

/* Shapes that are still to be matched, or that show what is missing. Past its end, anything matches. */
typedef struct Column Column;
struct Column {
    const Shape *shape;
    const Column *next;
    size_t tests; /* how many shapes from here on are not SHAPE_ANY */
};

typedef struct {
    const Column *columns;
    MatchCase *owner;
    bool conditional;
} Row;

typedef VEC(Row) Matrix;

/* The keys from `low` up to the next piece's, and the indices of the rows that ask for them. */
typedef struct {
    uint64_t low;
    VEC(size_t) rows;
} Segment;

typedef struct {
    const Type *type;
    Matrix rows;
    VEC(size_t) any; /* the indices of the rows that take any key */
    VEC(Segment) pieces;
} Split;

typedef struct {
    Arena *arena;
    size_t steps;
} WitnessSearch;

typedef struct {
    bool found;
    const Column *columns;
} Missing;

static const Shape ANY = {.kind = SHAPE_ANY};

static Missing explore(WitnessSearch *search, Matrix rows);

static bool take_step(WitnessSearch *search) {
    search->steps -= search->steps != 0;
    return search->steps;
}

static const Column *push(WitnessSearch *search, const Shape *shape, const Column *next) {
    Column *column = NEW(search->arena, Column);
    *column = (Column){shape, next, (shape->kind != SHAPE_ANY) + (next ? next->tests : 0)};
    take_step(search);
    return column;
}

static Missing missing_with(WitnessSearch *search, Shape shape, Missing rest) {
    Shape *copy = NEW(search->arena, Shape);
    *copy = shape;
    return (Missing){true, push(search, copy, rest.columns)};
}

static void add_row(WitnessSearch *search, Split *split, Row row) {
    const Shape *shape = row.columns->shape;
    if (shape->kind == SHAPE_EITHER) {
        for (size_t i = 0; i < shape->count; i++)
            add_row(search, split,
                    (Row){push(search, &shape->parts[i], row.columns->next), row.owner, row.conditional});
        return;
    }
    row.conditional |= shape->kind == SHAPE_UNKNOWN;
    if (shape->kind == SHAPE_KEYS) {
        split->type = shape->type;
        VEC_PUSH(search->arena, &split->pieces, (Segment){.low = shape->low});
        VEC_PUSH(search->arena, &split->pieces, (Segment){.low = shape->high + 1});
    } else {
        VEC_PUSH(search->arena, &split->any, split->rows.len);
    }
    VEC_PUSH(search->arena, &split->rows, row);
    take_step(search);
}

static int compare_pieces(const void *a, const void *b) {
    uint64_t x = ((const Segment *)a)->low, y = ((const Segment *)b)->low;
    return (x > y) - (x < y);
}

static Split split_rows(WitnessSearch *search, Matrix rows) {
    Split split = {0};
    VEC_PUSH(search->arena, &split.pieces, (Segment){.low = 0});
    VEC_EACH (i, rows)
        add_row(search, &split, rows.items[i]);
    Segment *pieces = split.pieces.items;
    qsort(pieces, split.pieces.len, sizeof *pieces, compare_pieces);
    size_t count = 1;
    VEC_EACH (i, split.pieces)
        if (pieces[i].low != pieces[count - 1].low)
            pieces[count++] = pieces[i];
    split.pieces.len = count;
    VEC_EACH (i, split.rows) {
        const Shape *shape = split.rows.items[i].columns->shape;
        if (shape->kind != SHAPE_KEYS)
            continue;
        Segment *piece = bsearch(&(Segment){.low = shape->low}, pieces, count, sizeof *pieces, compare_pieces);
        for (; piece < pieces + count && piece->low <= shape->high && take_step(search); piece++)
            VEC_PUSH(search->arena, &piece->rows, i);
    }
    return split;
}

static Keys keys_of(const Split *split, size_t piece) {
    const Segment *pieces = split->pieces.items;
    return (Keys){pieces[piece].low, piece + 1 < split->pieces.len ? pieces[piece + 1].low - 1 : UINT64_MAX};
}

/* The rows that match in a piece, in order, each with its first column replaced by `arity` parts. */
static Matrix rows_in(WitnessSearch *search, const Split *split, const Segment *piece, size_t arity) {
    Matrix rows = {0};
    for (size_t own = 0, any = 0; (own < piece->rows.len || any < split->any.len) && take_step(search);) {
        bool is_own =
            any == split->any.len || (own < piece->rows.len && piece->rows.items[own] < split->any.items[any]);
        Row row = split->rows.items[is_own ? piece->rows.items[own++] : split->any.items[any++]];
        const Shape *shape = row.columns->shape;
        row.columns = row.columns->next;
        for (size_t i = arity; i-- > 0;)
            row.columns = push(search, is_own ? &shape->parts[i] : &ANY, row.columns);
        VEC_PUSH(search->arena, &rows, row);
    }
    return rows;
}

static Missing explore_piece(WitnessSearch *search, const Split *split, size_t index) {
    const Segment *piece = &split->pieces.items[index];
    Shape shape = *split->rows.items[piece->rows.items[0]].columns->shape;
    Missing missing = explore(search, rows_in(search, split, piece, shape.count));
    if (!missing.found)
        return missing;
    Keys keys = keys_of(split, index);
    shape.low = keys.low;
    shape.high = keys.high;
    shape.parts = NEW_ARRAY(search->arena, Shape, shape.count);
    for (size_t i = 0; i < shape.count && missing.columns; i++, missing.columns = missing.columns->next)
        shape.parts[i] = *missing.columns->shape;
    return missing_with(search, shape, missing);
}

/* The first few runs of keys that no row asks for, as a SHAPE_EITHER. */
static Shape keys_left_out(WitnessSearch *search, const Split *split) {
    Shape left = {.kind = SHAPE_EITHER, .parts = NEW_ARRAY(search->arena, Shape, MOST_RUNS_SHOWN)};
    VEC_EACH (i, split->pieces) {
        Keys rest = keys_of(split, i), run = rest;
        bool more = !split->pieces.items[i].rows.len;
        while (more && left.count < MOST_RUNS_SHOWN && shape_first_run(split->type, &run)) {
            left.parts[left.count++] = shape_with_keys(search->arena, split->type, run);
            more = run.high < rest.high;
            run = (Keys){run.high + 1, rest.high};
        }
    }
    return left;
}

/* Marks the opening rows that ask for nothing more. Returns true if one of them takes every value that is left. */
static bool settle(Matrix *rows) {
    for (; rows->len && !(rows->items->columns && rows->items->columns->tests); rows->items++, rows->len--) {
        MatchCase *first = rows->items->owner;
        first->reached = true;
        if (rows->items->conditional)
            continue;
        for (size_t i = 1; i < rows->len; i++) {
            MatchCase *later = rows->items[i].owner;
            later->hidden_by_several |= later->hidden_by && later->hidden_by != first;
            later->hidden_by = later->hidden_by ? later->hidden_by : first;
        }
        return true;
    }
    return false;
}

static Missing explore(WitnessSearch *search, Matrix rows) {
    if (!search->steps || settle(&rows))
        return (Missing){.found = false};
    if (!rows.len)
        return (Missing){.found = true};
    Split split = split_rows(search, rows);
    bool open = !split.type || shape_is_open(split.type);
    Shape left_out = open ? ANY : keys_left_out(search, &split);
    Missing missing = {.found = false};
    if (open || left_out.count)
        missing = explore(search, rows_in(search, &split, &(Segment){0}, 0));
    if (missing.found && split.type && split.type->kind == TYPE_ENUM)
        left_out = keys_left_out(search, &split);
    if (missing.found)
        missing = missing_with(search, left_out.count ? left_out : ANY, missing);
    VEC_EACH (i, split.pieces) {
        Missing inside = split.pieces.items[i].rows.len ? explore_piece(search, &split, i) : missing;
        missing = missing.found ? missing : inside;
    }
    return missing;
}

Exhaustiveness coverage_find(Arena *arena, MatchCase *cases, size_t count) {
    WitnessSearch search = {.arena = arena, .steps = STEPS_AT_LEAST + STEPS_A_CASE * count};
    Matrix rows = {0};
    for (size_t i = 0; i < count; i++) {
        Row row = {push(&search, &cases[i].shape, NULL), &cases[i], cases[i].conditional};
        VEC_PUSH(arena, &rows, row);
    }
    Missing missing = explore(&search, rows);
    const Shape *shape = missing.columns ? missing.columns->shape : &ANY;
    return (Exhaustiveness){.missing = missing.found ? shape : NULL, .gave_up = !search.steps};
}
