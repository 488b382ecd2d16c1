/* Works out guards, turns those of a choice's branches into its selector, and reports branches that overlap.
 *
 * The guard of a sequence is what each part requires, moved along by the fixed widths before it. A guard looks through
 * definitions, each time with less of its reach left, and past the first byte it enters a recursive call only once. */
#include "elab/analysis/analyses.h"
#include "elab/analysis/diagram.h"

enum { STEPS_A_NODE = 256, STEPS_AT_LEAST = 1 << 20 };

typedef struct {
    size_t reach;  /* how many more bytes the guard may look at */
    bool advanced; /* some bytes lie before it */
    bool unrolled; /* a recursive call was entered after them */
} GuardView;

typedef struct {
    const Typed *node;
    GuardView view;
    const Guard *guard;
} Memo;

typedef struct {
    Analysis *analysis;
    Diagrams diagrams;
    Table memos;
    bool quiet; /* the instance is left-recursive, which has been reported */
} Guards;

static const GuardView WHOLE = {.reach = GUARD_REACH};

static const Guard *guard_of(Guards *guards, const Typed *node, GuardView view);

static const Guard *guard_of_magic(Diagrams *diagrams, Constant magic, size_t reach) {
    const Guard *guard = diagrams->all;
    for (size_t i = magic.size < reach ? magic.size : reach; i-- > 0;)
        guard = diagram_byte(diagrams, magic.data[i], magic.data[i], guard);
    return guard;
}

/* The first `count` of `parts`, each `times` times. */
static const Guard *guard_of_sequence(Guards *guards, Typed *const *parts, size_t count, uint64_t times,
                                      GuardView view) {
    Diagrams *diagrams = &guards->diagrams;
    const Guard *guard = diagrams->all;
    size_t offset = 0;
    for (size_t i = 0; i < count; i++) {
        Width width = parts[i]->facts->width;
        for (uint64_t time = 0; time < times && (width.least || !time); time++) {
            GuardView rest = {view.reach - offset, view.advanced || offset, view.unrolled};
            guard = diagram_both(diagrams, guard, diagram_after(diagrams, offset, guard_of(guards, parts[i], rest)));
            if (!width_is_fixed(width) || width.least % 8 || width.least / 8 > view.reach - offset)
                return guard;
            offset += (size_t)(width.least / 8);
        }
    }
    return guard;
}

static const Guard *guard_of_slice(Guards *guards, const Typed *node, GuardView view) {
    const Facts *size = node->children[0]->facts;
    if (size->known && size->value < view.reach)
        view.reach = (size_t)size->value;
    return diagram_confined(&guards->diagrams, guard_of(guards, typed_last(node), view));
}

/* Halving keeps a choice of many branches from costing their square. */
static const Guard *join(Diagrams *diagrams, const Guard *const *branches, size_t count) {
    if (count < 2)
        return count ? branches[0] : diagrams->none;
    const Guard *first = join(diagrams, branches, count / 2);
    return diagram_either(diagrams, first, join(diagrams, branches + count / 2, count - count / 2));
}

static const Guard *guard_of_choice(Guards *guards, const Typed *node, GuardView view) {
    const Guard **branches = NEW_ARRAY(guards->analysis->scratch, const Guard *, node->count);
    for (size_t i = 0; i < node->count; i++)
        branches[i] = guard_of(guards, node->children[i], view);
    return join(&guards->diagrams, branches, node->count);
}

static bool same_memo(const void *item, const void *key) {
    const Memo *a = item, *b = key;
    return a->node == b->node && a->view.reach == b->view.reach && a->view.advanced == b->view.advanced &&
           a->view.unrolled == b->view.unrolled;
}

/* A node that is met again while its guard is being worked out has none. */
static const Guard *remembered(Guards *guards, const Typed *node, GuardView view,
                               const Guard *work_out(Guards *, const Typed *, GuardView)) {
    Memo key = {.node = node, .view = view, .guard = guards->diagrams.all};
    uint64_t hash = hash_mix(node->id, view.reach);
    Memo *memo = table_find(&guards->memos, hash, same_memo, &key);
    if (memo)
        return memo->guard;
    memo = NEW(guards->analysis->scratch, Memo);
    *memo = key;
    table_add(guards->analysis->scratch, &guards->memos, hash, memo);
    return memo->guard = work_out(guards, node, view);
}

static const Guard *guard_of_call(Guards *guards, const Typed *call, GuardView view) {
    const Typed *body = call->as.instance->body;
    bool unrolls = call->facts->recurs && view.advanced;
    if (!body || (unrolls && view.unrolled))
        return guards->diagrams.all;
    view =
        (GuardView){.reach = view.reach, .unrolled = view.unrolled || unrolls, .advanced = view.advanced && !unrolls};
    return body->prim == PRIM_CHOICE ? guard_of(guards, body, view) : remembered(guards, body, view, guard_of);
}

static const Guard *guard_of(Guards *guards, const Typed *node, GuardView view) {
    Diagrams *diagrams = &guards->diagrams;
    Typed *const *children = node->children;
    if (node->sort != SORT_FORMAT || !view.reach)
        return diagrams->all;
    switch (node->prim) {
    case PRIM_MAGIC: return guard_of_magic(diagrams, node->as.literal, view.reach);
    case PRIM_BYTE_SET: return diagram_byte(diagrams, node->as.range.low, node->as.range.high, diagrams->all);
    case PRIM_END: return diagrams->end;
    case PRIM_CALL: return guard_of_call(guards, node, view);
    case PRIM_CHOICE: return remembered(guards, node, view, guard_of_choice);
    case PRIM_BLOCK:
    case PRIM_TUPLE:
    case PRIM_LIST:
    case PRIM_VARIANT: return guard_of_sequence(guards, children, node->count, 1, view);
    case PRIM_REPLICATE: return guard_of_sequence(guards, children, 1, children[1]->facts->value, view);
    case PRIM_REPEAT_BETWEEN: return guard_of_sequence(guards, children + 2, 1, children[0]->facts->value, view);
    case PRIM_FIELD:
    case PRIM_SPREAD:
    case PRIM_RESULT:
    case PRIM_PEEK:
    case PRIM_REPEAT1:
    case PRIM_REPEAT_UNTIL: return guard_of(guards, children[0], view);
    case PRIM_LET: return guard_of(guards, typed_last(node), view);
    case PRIM_SLICE:
    case PRIM_STREAM: return guard_of_slice(guards, node, view);
    default:
        return prim_row(node->prim)->reads == READS_BODY ? guard_of(guards, typed_last(node), view) : diagrams->all;
    }
}

static const char *input_text(Arena *arena, const Overlap *input) {
    if (!input->size)
        return "the end of the input";
    Text text = {.arena = arena};
    text_add(&text, input->ends ? "input that is just `" : "input that starts with `");
    bool printable = true;
    for (size_t i = 0; i < input->size; i++) {
        text_printf(&text, i ? " %02x" : "%02x", input->bytes[i]);
        printable &= input->bytes[i] >= ' ' && input->bytes[i] <= '~';
    }
    text_add(&text, "`");
    if (printable)
        text_printf(&text, " (\"%.*s\")", (int)input->size, (const char *)input->bytes);
    return text_string(&text);
}

static void report_overlap(const Analysis *analysis, const Typed *choice, const Overlap *overlap) {
    Diag *diag = diag_error(analysis->diags, DIAG_OVERLAP, choice->children[overlap->second]->span,
                            "two branches of this choice admit %s", input_text(analysis->scratch, overlap));
    diag_note(diag, choice->children[overlap->first]->span, "this earlier branch admits it too");
    diag_help(diag, "`|` picks one branch by its opening bytes, and never backtracks; make the openings differ, or use "
                    "`first(a, b)` to try the branches in order");
}

static void report_unguarded(const Guards *guards, const Typed *choice, size_t index) {
    const Analysis *analysis = guards->analysis;
    const Typed *branch = choice->children[index], *other = choice->children[index + 1];
    Diag *diag = diag_error(analysis->diags, DIAG_OVERLAP, branch->span,
                            "this branch has no guard, so it admits any input, and only the last branch may do that");
    Overlap example = {0};
    if (other->facts->guard && other->facts->guard != guards->diagrams.none) {
        diagram_example(other->facts->guard, &example);
        diag_note(diag, other->span, "this branch also admits %s", input_text(analysis->scratch, &example));
    } else {
        diag_note(diag, other->span, "nothing tells it apart from this branch");
    }
    if (branch->bit_order != ORDER_NONE && branch->facts->width.least % 8)
        diag_help(diag, "bit mode has no guards; read the bits into a field and `match` on it, or use `first(a, b)`");
    else
        diag_help(diag, "a guard is made of the literals, byte sets and `end` that a branch opens with, and a `where` "
                        "adds nothing to it; open the branch with one, move it last, or use `first(a, b)`");
}

static void find_selector(Guards *guards, const Typed *choice) {
    Analysis *analysis = guards->analysis;
    Diagrams *diagrams = &guards->diagrams;
    const Guard **branches = NEW_ARRAY(analysis->scratch, const Guard *, choice->count);
    size_t count = 0;
    for (size_t i = 0; i < choice->count; i++) {
        const Typed *branch = choice->children[i];
        if (branch->facts->is_holed)
            continue;
        if (branch->facts->guard)
            branches[count++] = diagram_selecting(diagrams, branch->facts->guard, (uint32_t)i);
        else if (i + 1 < choice->count && !guards->quiet && diagrams->steps)
            report_unguarded(guards, choice, i);
    }
    diagrams->overlaps.len = 0;
    choice->facts->selector = join(diagrams, branches, count);
    VEC_EACH (i, diagrams->overlaps)
        if (!guards->quiet && diagrams->steps)
            report_overlap(analysis, choice, &diagrams->overlaps.items[i]);
}

static bool tests_its_children(Prim prim) {
    switch (prim) {
    case PRIM_CHOICE:
    case PRIM_REPEAT:
    case PRIM_REPEAT1:
    case PRIM_REPEAT_BETWEEN:
    case PRIM_UNTIL:
    case PRIM_FIRST:
    case PRIM_NOT:
    case PRIM_SEARCH:
    case PRIM_SEARCH_BACK: return true;
    default: return false;
    }
}

static void visit(Guards *guards, const Typed *node) {
    Diagrams *diagrams = &guards->diagrams;
    for (size_t i = 0; i < node->count; i++)
        visit(guards, node->children[i]);
    if (!tests_its_children(node->prim) || !diagrams->steps)
        return;
    for (size_t i = 0; i < node->count; i++) {
        const Guard *guard = guard_of(guards, node->children[i], WHOLE);
        node->children[i]->facts->guard = guard == diagrams->all ? NULL : guard;
    }
    if (node->prim == PRIM_CHOICE)
        find_selector(guards, node);
    if (!diagrams->steps)
        diag_help(diag_error(guards->analysis->diags, DIAG_LIMIT, node->span,
                             "the guards here have too many combinations to work out"),
                  "read the bytes that decide into fields, and `match` on those");
}

void guards_find(Analysis *analysis) {
    Guards guards = {.analysis = analysis};
    diagrams_init(&guards.diagrams, analysis->program->arena, analysis->scratch);
    guards.diagrams.steps = STEPS_AT_LEAST + STEPS_A_NODE * analysis->program->node_count;
    VEC_EACH (id, analysis->program->instances) {
        guards.quiet = analysis->left_recursive[id];
        if (analysis->program->instances.items[id]->body)
            visit(&guards, analysis->program->instances.items[id]->body);
    }
}
