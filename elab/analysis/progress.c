/* Finds the formats that would stand still for ever: a repetition of something that cannot advance, and left recursion.
 *
 * A format may come back to itself at the same place and still end, as `tree(depth - 1)` under `if depth > 0` does. So
 * a cycle of such calls is an error only if no condition stands in its way, or if nothing can differ the next time. */
#include "elab/analysis/analyses.h"

enum { LONGEST_CHAIN_SHOWN = 4 };

/* What lies between the start of an instance and a node that may run before anything has been read. */
typedef struct {
    bool conditional; /* a value decides whether it runs */
    bool varied;      /* the place, or how much input there is, may differ */
} Way;

typedef struct {
    Analysis *analysis;
    const Instance *instance;
    Calls *unconditional, *unvaried; /* by instance id */
} ProgressCheck;

static const Typed *repeated_item(const Typed *node) {
    switch (node->prim) {
    case PRIM_REPEAT:
    case PRIM_REPEAT1:
    case PRIM_REPEAT_BETWEEN:
    case PRIM_UNTIL: return typed_last(node);
    case PRIM_REPEAT_UNTIL: return node->children[0];
    default: return NULL;
    }
}

static void check_repeats(Diags *diags, const Typed *node) {
    const Typed *item = repeated_item(node);
    if (item && !item->facts->width.greatest) {
        Diag *diag = diag_error(diags, DIAG_NO_PROGRESS, item->span,
                                "this format never advances, so `%s` would read it at the same place for ever",
                                prim_row(node->prim)->name);
        if (item->prim == PRIM_CALL)
            diag_note(diag, item->as.instance->span, "`%s` is defined here", item->as.instance->name);
        if (item->prim == PRIM_PEEK || item->prim == PRIM_AT || item->prim == PRIM_LAZY)
            diag_help(diag, "`%s` stays where it is; follow it with a format that reads, such as `skip(n)`",
                      prim_row(item->prim)->name);
        else
            diag_help(diag, "make each item read something, or give a count, as in `[item; n]`");
    }
    for (size_t i = 0; i < node->count; i++)
        check_repeats(diags, node->children[i]);
}

static bool passes_new_values(const ProgressCheck *progress, const Typed *call) {
    for (size_t i = 0; i < call->count; i++) {
        const Typed *argument = call->children[i];
        if (argument->prim != PRIM_LOCAL || argument->as.local->slot >= progress->instance->param_count)
            return true;
    }
    return false;
}

/* Whether each format in it may be the first to read. Those of other rows may read elsewhere, or later. */
static bool starts_with_children(const Typed *node) {
    const PrimRow *row = prim_row(node->prim);
    if (!row->signature || repeated_item(node))
        return true;
    switch (node->prim) {
    case PRIM_CHOICE:
    case PRIM_FIRST:
    case PRIM_RECOVER:
    case PRIM_PEEK:
    case PRIM_NOT:
    case PRIM_SEARCH:
    case PRIM_SLICE:
    case PRIM_STREAM:
    case PRIM_MSB_FIRST:
    case PRIM_LSB_FIRST:
    case PRIM_ALIGNED:
    case PRIM_LOOP:
    case PRIM_UNFOLD:
    case PRIM_SCAN: return true;
    default: return row->reads == READS_BODY;
    }
}

static void find_opening_calls(ProgressCheck *progress, Typed *node, Way way) {
    if (node->sort != SORT_FORMAT)
        return;
    const PrimRow *row = prim_row(node->prim);
    bool in_sequence = false;
    switch (node->prim) {
    case PRIM_CALL:
        if (node->facts->recurs && !way.conditional)
            VEC_PUSH(progress->analysis->scratch, &progress->unconditional[progress->instance->id], node);
        if (node->facts->recurs && !way.varied && !passes_new_values(progress, node) &&
            !progress->instance->may_recur_in_place)
            VEC_PUSH(progress->analysis->scratch, &progress->unvaried[progress->instance->id], node);
        return;
    case PRIM_BLOCK:
    case PRIM_TUPLE:
    case PRIM_LIST: in_sequence = true; break;
    case PRIM_IF:
    case PRIM_MATCH:
    case PRIM_FOR:
    case PRIM_LAMBDA: way.conditional = true; break;
    case PRIM_HOLE: way.conditional |= !progress->analysis->program->is_draft; break;
    case PRIM_REPLICATE: way.conditional |= !node->children[1]->facts->value; break;
    default:
        if (!starts_with_children(node))
            return;
        way.varied |= row->reads == READS_COUNT && !node->children[0]->facts->known;
    }
    for (size_t i = 0; i < node->count; i++) {
        const Facts *facts = node->children[i]->facts;
        find_opening_calls(progress, node->children[i], way);
        if (in_sequence && (facts->width.least || facts->never_succeeds || facts->is_holed))
            return;
        way.varied |= in_sequence && facts->width.greatest;
    }
}

static const Typed *call_within_group(const Calls *calls, const CallGroups *groups, const Instance *caller) {
    VEC_EACH (i, calls[caller->id])
        if (groups->group[calls[caller->id].items[i]->as.instance->id] == groups->group[caller->id])
            return calls[caller->id].items[i];
    return NULL;
}

static void report_cycle(Diags *diags, const Calls *calls, const CallGroups *groups, const Instance *instance) {
    const Typed *call = call_within_group(calls, groups, instance);
    Diag *diag =
        diag_error(diags, DIAG_NO_PROGRESS, call->span,
                   "left recursion: `%s` comes back to itself here before it has read anything", instance->name);
    for (size_t shown = 0; shown < LONGEST_CHAIN_SHOWN && call->as.instance != instance; shown++) {
        const Instance *caller = call->as.instance;
        call = call_within_group(calls, groups, caller);
        diag_note(diag, call->span, "`%s` can start with `%s`", caller->name, call->as.instance->name);
    }
    diag_help(diag, "read something before the recursive use, or describe a list with `repeat`");
}

/* `reported` has a flag for each recursive group of the program, which gets one error at most. */
static void report_cycles(const Analysis *analysis, const Calls *calls, bool *reported) {
    CallGroups groups = groups_find(analysis->scratch, analysis->program, calls);
    VEC_EACH (id, analysis->program->instances) {
        const Instance *instance = analysis->program->instances.items[id];
        if (reported[analysis->groups.group[id]] || !call_within_group(calls, &groups, instance))
            continue;
        reported[analysis->groups.group[id]] = true;
        report_cycle(analysis->diags, calls, &groups, instance);
    }
}

void progress_check(Analysis *analysis) {
    size_t count = analysis->program->instances.len;
    ProgressCheck progress = {
        .analysis = analysis,
        .unconditional = NEW_ARRAY(analysis->scratch, Calls, count),
        .unvaried = NEW_ARRAY(analysis->scratch, Calls, count),
    };
    for (size_t id = 0; id < count; id++) {
        progress.instance = analysis->program->instances.items[id];
        if (!progress.instance->body)
            continue;
        check_repeats(analysis->diags, progress.instance->body);
        find_opening_calls(&progress, progress.instance->body, (Way){0});
    }
    bool *reported = NEW_ARRAY(analysis->scratch, bool, count);
    report_cycles(analysis, progress.unconditional, reported);
    report_cycles(analysis, progress.unvaried, reported);

    /* A format that is left-recursive looks as if it had no guard, which is not worth a second error. */
    for (size_t id = 0; id < count; id++)
        analysis->left_recursive[id] = reported[analysis->groups.group[id]];
}
