/* Interprets the tree on upper bounds. A first round finds the most input, and a second the memory for that much. */
#include "elab/analysis/bounds.h"

#include <string.h>

#include "elab/analysis/bounder.h"

/* Each call is followed anew, so a spec could take exponentially many steps. */
enum { MOST_STEPS = 100000, DEEPEST_CALL = 100 };
/* The default limit on work (src/runtime/failure.h), with room to spare for what is not counted here. */
enum { MOST_FIXED_WORK = 1 << 23, MOST_WORK_A_BYTE = 64 };
enum { MOST_WARNINGS = 10000 };

static const Needs ANYTHING = {NO_BOUND, NO_BOUND, NO_BOUND, NO_BOUND, NO_BOUND, NO_BOUND, 0, {NO_BOUND, 0, 0}};

static Estimate estimate(Bounder *b, const Typed *node);

/* ---- What has no bound ---- */

static uint64_t memory_of(Needs needs) {
    return needs.warnings > MOST_WARNINGS ? NO_BOUND : needs.memory;
}

/* A field of the prelude, such as the size in `sized(u32be, body)`, stands where its format is called. */
static void advise(Diag *diag, const Typed *field) {
    Name name = field->as.field.local->name;
    Span format = field->children[0]->span, last = typed_last(field)->span;
    const char *text = field->span.source->text + field->span.start;
    if (word_size(text) == strlen(name) && string_starts_with(text, name) && format.start > field->span.start) {
        diag_note(diag, field->span, "it depends on `%s`", name);
        diag_help(diag, "say how large `%s` may be", name);
        bool is_or = field->count > 1 && field->children[1]->prim == PRIM_OR;
        if (is_or)
            diag_fix(diag, (Span){last.source, last.start, last.start}, "(");
        diag_fix(diag, (Span){last.source, field->span.end, field->span.end}, "%s %s %s <= 1024", is_or ? ")" : "",
                 field->count > 1 ? "&&" : "where", name);
        return;
    }
    diag_note(diag, format, "it depends on this number");
    diag_help(diag, "say with a `where` how large the number may be");
    if (format.start != field->span.start)
        diag_fix(diag, format, "{ _n: %.*s where _n <= 1024, yield _n }", (int)(format.end - format.start),
                 format.source->text + format.start);
}

static void explain(Bounder *b, Round round, const Typed *node, const Typed *field) {
    if (!b->diags || round != b->round || (round == FOR_INPUT && b->is_confined))
        return;
    const char *what = round == FOR_INPUT ? "the input that this reads" : "the memory that this takes";
    Diag *diag = diag_error(b->diags, DIAG_UNBOUNDED, node->span, "%s has no bound", what);
    bool has_room = round == FOR_MEMORY && is_bounded(b->room);
    field = field || has_room ? field : b->room_field;
    if (field && field->span.source)
        advise(diag, field);
    else if (has_room)
        diag_help(diag, "say how long its sequences may be, with `check(len(xs) <= 1024)` before it");
    else
        diag_help(diag, "read it inside `slice(size, ...)`, take its length from a field with a `where`, or count its "
                        "items with `repeat_between(0, 64, item)`");
}

Needs bound_read(Bounder *b, const Typed *node, uint64_t bits, const Typed *field) {
    bits = least_of(bits, times(b->room, 8));
    if (!is_bounded(bits / 8))
        explain(b, FOR_INPUT, node, field);
    return (Needs){.advance = bits, .reach = bits};
}

void bound_allocation(Bounder *b, Estimate *result, const Typed *node, uint64_t bytes, const Typed *field) {
    if (!is_bounded(bytes))
        explain(b, FOR_MEMORY, node, field);
    result->needs.memory = plus(result->needs.memory, plus(bytes, -bytes % 8));
}

/* ---- Names ---- */

Estimate bound_next(Bounder *b, Estimate *so_far, const Typed *node) {
    Estimate next = estimate(b, node);
    so_far->needs = needs_then(so_far->needs, next.needs);
    return next;
}

static void bind_names(Bounder *b, Estimate *so_far, const Typed *pattern, Ceiling subject) {
    if (pattern->sort != SORT_PATTERN) {
        bound_next(b, so_far, pattern);
        return;
    }
    if (pattern->prim == PRIM_IS_BOUND)
        b->locals[pattern->as.local->slot] = subject;
    for (size_t i = 0; i < pattern->count; i++)
        bind_names(b, so_far, pattern->children[i],
                   pattern->prim == PRIM_IS_TUPLE ? ceiling_part(subject, i) : ANY_VALUE);
}

static Ceiling *ceiling_named(Bounder *b, const Typed *node) {
    bool widens = node->prim == PRIM_CONVERT && type_in(node->children[0]->type, SET_INTEGER);
    if (widens || node->prim == PRIM_LEN)
        return ceiling_named(b, node->children[0]);
    return node->prim == PRIM_LOCAL ? &b->locals[node->as.local->slot] : NULL;
}

static void lower_ceiling(Bounder *b, Ceiling *ceiling, uint64_t most) {
    VEC_PUSH(b->arena, &b->assumptions, (Assumption){ceiling, ceiling->most});
    ceiling->most = least_of(ceiling->most, most);
}

static void forget(Bounder *b, size_t assumptions) {
    for (; b->assumptions.len > assumptions; b->assumptions.len--)
        b->assumptions.items[b->assumptions.len - 1].ceiling->most =
            b->assumptions.items[b->assumptions.len - 1].before;
}

static void assume(Bounder *b, const Typed *condition);

/* A name keeps the higher of the ceilings that the two sides give it. */
static void assume_either(Bounder *b, const Typed *left, const Typed *right) {
    size_t start = b->assumptions.len;
    assume(b, left);
    size_t count = b->assumptions.len - start;
    Ceiling **names = NEW_ARRAY(b->arena, Ceiling *, count);
    uint64_t *most = NEW_ARRAY(b->arena, uint64_t, count);
    for (size_t i = 0; i < count; i++) {
        names[i] = b->assumptions.items[start + i].ceiling;
        most[i] = names[i]->most;
    }
    forget(b, start);
    assume(b, right);
    for (size_t i = 0; i < count; i++)
        most[i] = most_of(most[i], names[i]->most);
    forget(b, start);
    for (size_t i = 0; i < count; i++)
        lower_ceiling(b, names[i], most[i]);
}

/* Lowers the ceiling of each name that a condition, which is known to hold, keeps below something. */
static void assume(Bounder *b, const Typed *condition) {
    Prim prim = condition->prim;
    if (prim == PRIM_OR)
        assume_either(b, condition->children[0], condition->children[1]);
    for (size_t side = 0; side < 2 && condition->count == 2; side++) {
        const Typed *lesser = condition->children[side];
        bool is_strict = prim == (side ? PRIM_GREATER : PRIM_LESS);
        bool is_below = is_strict || prim == PRIM_EQUAL || prim == (side ? PRIM_AT_LEAST : PRIM_AT_MOST);
        Ceiling *named = is_below && type_in(lesser->type, SET_INTEGER) ? ceiling_named(b, lesser) : NULL;
        uint64_t limit = named ? estimate(b, condition->children[!side]).value.most : 0;
        if (prim == PRIM_AND)
            assume(b, lesser);
        if (named)
            lower_ceiling(b, named, limit - (is_strict && limit));
    }
}

/* ---- The forms ---- */

static Ceiling field_value(Bounder *b, Estimate *block, const Typed *field) {
    Ceiling *value = &b->locals[field->as.field.local->slot];
    *value = bound_next(b, block, field->children[0]).value;
    if (!value->field && type_in(field->as.field.local->type, SET_INTEGER) && field->children[0]->sort == SORT_FORMAT)
        value->field = field;
    if (field->count > 1) {
        bound_next(b, block, field->children[1]);
        assume(b, field->children[1]);
    }
    return *value;
}

static Estimate of_block(Bounder *b, const Typed *block) {
    Estimate result = {.value = ANY_VALUE};
    VEC(const Local *) kept = {0};
    for (size_t i = 0; i < block->count; i++) {
        const Typed *item = block->children[i];
        Ceiling value = item->prim == PRIM_FIELD ? field_value(b, &result, item) : bound_next(b, &result, item).value;
        if (item->prim == PRIM_FIELD && item->as.field.kept)
            VEC_PUSH(b->arena, &kept, item->as.field.local);
        for (size_t j = 0; item->prim == PRIM_SPREAD && j < item->as.locals.len; j++) {
            b->locals[item->as.locals.items[j]->slot] = ceiling_part(value, j);
            VEC_PUSH(b->arena, &kept, item->as.locals.items[j]);
        }
        if (item->prim == PRIM_CHECK || item->prim == PRIM_CHECK_WHY)
            assume(b, item->children[0]);
        result.value = item->prim == PRIM_RESULT ? value : result.value;
    }
    if (block_result(block))
        return result;
    Ceiling *parts = NEW_ARRAY(b->arena, Ceiling, kept.len);
    VEC_EACH (i, kept)
        parts[i] = b->locals[kept.items[i]->slot];
    result.value.parts = kept.len == block->type->count ? parts : NULL;
    bound_allocation(b, &result, block, footprint_of_boxes(&b->sizes, block->type), NULL);
    return result;
}

/* One of the children from `first` on is run; or, if they `are_tried`, each in turn until one succeeds. */
static Estimate of_branches(Bounder *b, const Typed *node, size_t first, bool are_tried) {
    Estimate before = {.value = ANY_VALUE}, result = before;
    Ceiling subject = first ? bound_next(b, &before, node->children[0]).value : ANY_VALUE;
    bool has_value = false;
    for (size_t i = first; i < node->count; i++) {
        const Typed *branch = node->children[i];
        size_t assumptions = b->assumptions.len;
        if (node->prim == PRIM_IF && i == 1)
            assume(b, node->children[0]);
        if (branch->prim == PRIM_ARM)
            bind_names(b, &before, branch->children[0], subject);
        if (branch->prim == PRIM_ARM && branch->count == 3)
            bound_next(b, &before, branch->children[1]);
        Estimate taken = estimate(b, branch->prim == PRIM_ARM ? typed_last(branch) : branch);
        forget(b, assumptions);
        if (are_tried && i + 1 < node->count) {
            before.needs = needs_then(before.needs, needs_in_place(taken.needs));
            taken.needs = (Needs){.advance = taken.needs.advance};
        }
        result.needs = needs_either(result.needs, taken.needs);
        if (!branch->facts->never_succeeds)
            result.value =
                has_value ? ceiling_either(b->arena, node->type, result.value, taken.value, &b->steps) : taken.value;
        has_value |= !branch->facts->never_succeeds;
    }
    before.needs.warnings = plus(before.needs.warnings, node->prim == PRIM_RECOVER);
    result.needs = needs_then(before.needs, result.needs);
    return result;
}

static Estimate of_call(Bounder *b, const Typed *call, const Instance *callee) {
    Estimate result = {.value = ANY_VALUE};
    Ceiling *outer = b->locals, *locals = NEW_ARRAY(b->arena, Ceiling, callee->locals.len);
    b->steps -= least_of(b->steps, callee->locals.len);
    for (size_t i = 0; i < callee->locals.len; i++)
        locals[i] = call && i < call->count ? bound_next(b, &result, call->children[i]).value : ANY_VALUE;
    if (callee->is_recursive || b->depth == DEEPEST_CALL) {
        if (b->diags)
            diag_error(b->diags, DIAG_UNBOUNDED, callee->span, "`%s` may nest to any depth, so it has no bound",
                       callee->name);
        Needs arguments = result.needs;
        result.needs = ANYTHING;
        if (!callee->uses_input) {
            result.needs.advance = arguments.advance;
            result.needs.reach = arguments.reach;
            result.needs.seek = arguments.seek;
        }
    } else if (callee->body) {
        b->locals = locals;
        b->depth++;
        Needs arguments = result.needs;
        result = estimate(b, callee->body);
        b->depth--;
        b->locals = outer;
        result.needs.calls++;
        result.needs = callee->kind == INSTANCE_CONST ? (Needs){0} : needs_then(arguments, result.needs);
    }
    return result;
}

static Estimate of_loop(Bounder *b, const Typed *node) {
    const Loop *loop = &node->as.loop;
    const Typed *count = node->children[LOOP_COUNT], *turn = node->children[LOOP_STEP];
    Estimate result = {.value = ANY_VALUE};
    Ceiling turns = bound_next(b, &result, count).value, *outer_items = b->items, *items = NEW(b->arena, Ceiling);
    bound_next(b, &result, node->children[LOOP_START]);
    uint64_t least_bits = turn->facts->width.least;
    turns = type_is_unit(count->type) ? ANY_VALUE : turns;
    uint64_t room_for = turns.most;
    if (least_bits)
        turns.most = least_of(turns.most, plus(times(b->room, 8) / least_bits, b->room == NO_BOUND ? NO_BOUND : 1));
    turns.is_within_input |= least_bits >= 8 && !b->is_decoded;

    b->locals[loop->locals[LOOP_INDEX]->slot] = turns;
    b->locals[loop->locals[LOOP_STATE]->slot] = *items = ANY_VALUE;
    b->items = items;
    Needs test = estimate(b, node->children[LOOP_CONDITION]).needs, each = needs_then(test, estimate(b, turn).needs);
    b->items = outer_items;
    Needs all = needs_then(needs_repeated(each, turns, least_bits), test);
    all.advance = least_of(all.advance, times(b->room, 8));
    if (!is_bounded(all.reach / 8) && is_bounded(each.reach / 8))
        explain(b, FOR_INPUT, node, turns.field);
    if (!is_bounded(memory_of(all)) && is_bounded(memory_of(each)))
        explain(b, FOR_MEMORY, node, turns.field);
    result.needs = needs_then(result.needs, all);
    if (loop->result == YIELDS_STATE)
        return result;

    result.value = turns;
    result.value.parts = items;
    uint64_t size = footprint(&b->sizes, type_item(node->type));
    if (loop->result == YIELDS_SIZED)
        bound_allocation(b, &result, node, times(room_for, size), turns.field);
    if (loop->result == YIELDS_ITEMS)
        bound_allocation(b, &result, node, footprint_grown(turns.most, size), turns.field);
    return result;
}

/* ---- Formats that say where their body is read ---- */

static Estimate of_place(Bounder *b, const Typed *node) {
    Estimate result = {.value = ANY_VALUE};
    Ceiling first = bound_next(b, &result, node->children[0]).value;
    Bounder outer = *b;
    bool is_sized = node->prim == PRIM_SLICE || node->prim == PRIM_STREAM,
         is_stream = !is_sized ? node->prim == PRIM_DECODE : node->prim == PRIM_STREAM;
    Needs own = is_sized ? bound_read(b, node, times(first.most, 8), first.field) : (Needs){0};
    b->room = is_sized ? least_of(b->room, first.most) : is_stream ? first.most : b->stream;
    b->stream = is_stream ? b->room : b->stream;
    b->room_field = first.field;
    b->is_in_stream |= is_stream;
    b->is_confined = is_sized || b->is_in_stream;
    b->is_decoded |= node->prim == PRIM_DECODE && !first.is_within_input;
    Estimate body = estimate(b, typed_last(node));
    if (node->prim == PRIM_AT && !is_bounded(first.most))
        explain(b, FOR_INPUT, node, first.field);
    b->room = outer.room;
    b->stream = outer.stream;
    b->room_field = outer.room_field;
    b->is_in_stream = outer.is_in_stream;
    b->is_confined = outer.is_confined;
    b->is_decoded = outer.is_decoded;

    if (node->prim == PRIM_AT)
        body.needs.seek = most_of(body.needs.seek, plus(times(first.most, 8), body.needs.reach));
    if (node->prim == PRIM_DECODE && !first.is_within_input) {
        body.needs.work.fixed = plus(body.needs.work.fixed, times(body.needs.work.per_byte_read, first.most));
        body.needs.work.per_byte_read = 0;
    }
    body.needs = is_sized ? body.needs : needs_in_place(body.needs);
    body.needs.seek = is_stream ? 0 : body.needs.seek;
    body.needs.advance = body.needs.reach = own.advance;
    return (Estimate){body.value, needs_then(result.needs, body.needs)};
}

/* ---- Any node ---- */

static Estimate of_let(Bounder *b, const Typed *node) {
    Estimate result = {.value = ANY_VALUE};
    bind_names(b, &result, node->children[0], bound_next(b, &result, node->children[1]).value);
    result.value = bound_next(b, &result, node->children[2]).value;
    return result;
}

static Estimate of_form(Bounder *b, const Typed *node) {
    switch (node->prim) {
    case PRIM_BLOCK: return of_block(b, node);
    case PRIM_LET: return of_let(b, node);
    case PRIM_CALL: return of_call(b, node, node->as.instance);
    case PRIM_ITERATE: return of_loop(b, node);
    case PRIM_IF:
    case PRIM_MATCH: return of_branches(b, node, 1, false);
    case PRIM_CHOICE: return of_branches(b, node, 0, false);
    case PRIM_FIRST:
    case PRIM_RECOVER: return of_branches(b, node, 0, true);
    case PRIM_SLICE:
    case PRIM_STREAM:
    case PRIM_DECODE:
    case PRIM_AT: return of_place(b, node);
    default: return bound_row(b, node);
    }
}

static Estimate estimate(Bounder *b, const Typed *node) {
    if (!b->steps)
        return (Estimate){ANY_VALUE, ANYTHING};
    b->steps--;
    size_t assumptions = b->assumptions.len;
    Estimate result = of_form(b, node);
    forget(b, assumptions);
    Ceiling *count = node->prim == PRIM_NEED_ITEMS ? ceiling_named(b, node->children[0]) : NULL;
    if (count && b->room != NO_BOUND)
        lower_ceiling(b, count, times(b->room, 8) / most_of(node->children[1]->as.literal.integer, 1));
    if (is_integral(node->type)) {
        Range range = range_of(&b->ranges, node);
        result.value.most = least_of(result.value.most, range.is_signed && range.high > INT64_MAX ? 0 : range.high);
    }
    return result;
}

Bounder *bounder_new(Arena *arena, const Program *program) {
    Bounder *bounder = NEW(arena, Bounder);
    *bounder = (Bounder){.ranges = ranges_find(arena, program), .sizes.storage.arena = arena};
    return bounder;
}

static Needs run_round(Bounder *b, const Instance *entry, Round round, uint64_t input) {
    Arena scratch = {0};
    *b = (Bounder){&scratch, b->ranges,  b->sizes,      b->inlined,     b->diags,
                   round,    MOST_STEPS, .room = input, .stream = input};
    Needs needs = of_call(b, NULL, entry).needs;
    arena_free(&scratch);
    return needs;
}

static uint64_t inlined_size(Bounder *b, const Instance *instance, size_t depth);

static uint64_t tree_size(Bounder *b, const Typed *node, size_t depth) {
    uint64_t size = node->prim == PRIM_CALL ? inlined_size(b, node->as.instance, depth + 1) : 0;
    for (size_t i = 0; i < node->count; i++)
        size = plus(size, tree_size(b, node->children[i], depth));
    return plus(size, 1);
}

/* The nodes of an instance, with every call followed as far as of_call follows it. */
static uint64_t inlined_size(Bounder *b, const Instance *instance, size_t depth) {
    if (!instance->body || instance->is_recursive || depth == DEEPEST_CALL)
        return 0;
    uint64_t *size = map_get(&b->inlined, instance);
    if (!size) {
        size = NEW(b->sizes.storage.arena, uint64_t);
        *size = tree_size(b, instance->body, depth);
        map_put(b->sizes.storage.arena, &b->inlined, instance, size);
    }
    return *size;
}

static bool is_linear(Work work) {
    return work.fixed <= MOST_FIXED_WORK && plus(work.per_byte_read, work.per_byte_of_input) <= MOST_WORK_A_BYTE;
}

Bounds bounds_of(Bounder *b, const Instance *entry, Diags *diags) {
    size_t reports = diags ? diags->reports : 0;
    b->diags = diags;
    const Bounds none = {NO_BOUND, NO_BOUND, NO_BOUND, 0, false};
    bool is_too_large = inlined_size(b, entry, 0) > MOST_STEPS;
    if (is_too_large && !diags)
        return none;
    Needs needs = run_round(b, entry, FOR_INPUT, NO_BOUND);
    uint64_t bits = most_of(needs.reach, needs.seek), input = plus(bits, 7) / 8;
    Work work = needs.work;
    needs = run_round(b, entry, FOR_MEMORY, is_bounded(input) ? input : NO_BOUND);
    /* The caller's memory may start at any address. */
    Bounds bounds = {input, plus(memory_of(needs), 8), needs.warnings, needs.calls,
                     is_linear(work) || (is_bounded(input) && is_linear(needs.work))};
    bounds = is_too_large ? none : bounds;
    if (diags && diags->reports == reports && !(is_bounded(bounds.input) && is_bounded(bounds.memory)))
        diag_error(diags, DIAG_UNBOUNDED, entry->span, "`%s` is too large for a bound to be found", entry->name);
    return bounds;
}

Bounds bounds_either(Bounds a, Bounds b) {
    return (Bounds){most_of(a.input, b.input), most_of(a.memory, b.memory), most_of(a.warnings, b.warnings),
                    most_of(a.calls, b.calls), a.is_linear && b.is_linear};
}
