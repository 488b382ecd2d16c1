/* Finds where a sequence may come to be held twice, so that everywhere else `set` can change it in place.
 *
 * Only the types that `set` is applied to are tracked. A local's tracked sequences, through tuples and records, are the
 * bits of a mask. Each body is walked backwards, keeping the bits that are still to be used. Using one for the last
 * time moves it; looking at an element borrows it; any other use shares it, as does any primitive not known here. */
#include "elab/analysis/passes.h"

enum { MOST_TRACKED = 64 };

typedef enum {
    USE_MOVE,
    USE_BORROW,
    USE_SHARE,
    USE_SHARE_ITEM, /* of the pair (state, item), the state moves and the item is shared */
} Use;

/* The tracked sequences of the local in `slot`, from bit `first` on. */
typedef struct {
    size_t slot;
    unsigned first;
} Place;

typedef struct {
    Place place;    /* its own, unless a `let` makes it another name for part of a local */
    unsigned depth; /* how many repetitions are around its binding */
    uint64_t live;
} Variable;

typedef struct {
    size_t slot;
    uint64_t bits;
} Change;

typedef VEC(Change) Changes;

typedef struct {
    Arena *arena;
    unsigned *tracked; /* by type id: one more than the number of sequences it holds, or 0 if not yet counted */
    bool *sets;        /* by group: it may run a `set` */
    const size_t *group;
    Variable *variables; /* by slot */
    Changes changes;     /* the bits that became live, in order */
    unsigned depth;
} Sharing;

static unsigned count_tracked(const Sharing *sharing, const Type *type) {
    unsigned *count = &sharing->tracked[type->id];
    if (*count)
        return *count - 1;
    *count = 1;
    if (type->kind == TYPE_TUPLE || type->kind == TYPE_RECORD)
        for (size_t i = 0; i < type->count && *count <= MOST_TRACKED + 1; i++)
            *count += count_tracked(sharing, type->parts[i].type);
    return *count - 1;
}

static bool is_tracked(const Sharing *sharing, const Type *type) {
    unsigned count = count_tracked(sharing, type);
    return count && count <= MOST_TRACKED;
}

static Place place_of_part(const Sharing *sharing, Place whole, const Type *type, size_t index) {
    for (size_t i = 0; i < index; i++)
        whole.first += count_tracked(sharing, type->parts[i].type);
    return whole;
}

static bool find_place(const Sharing *sharing, const Typed *node, Place *place) {
    if (!is_tracked(sharing, node->type))
        return false;
    if (node->prim == PRIM_LOCAL)
        *place = sharing->variables[node->as.local->slot].place;
    else if (node->prim == PRIM_PROJECT && find_place(sharing, node->children[0], place))
        *place = place_of_part(sharing, *place, node->children[0]->type, node->as.index);
    else
        return false;
    return true;
}

static void make_live(Sharing *sharing, size_t slot, uint64_t bits) {
    bits &= ~sharing->variables[slot].live;
    sharing->variables[slot].live |= bits;
    if (bits)
        VEC_PUSH(sharing->arena, &sharing->changes, (Change){slot, bits});
}

static void bind(Sharing *sharing, const Local *local) {
    sharing->variables[local->slot].depth = sharing->depth;
}

/* Whether the pattern only names parts. With a `place`, they become other names for the parts of that. */
static bool bind_pattern(Sharing *sharing, const TypedPattern *pattern, const Place *place) {
    if (pattern->prim == PRIM_IS_BOUND) {
        bind(sharing, pattern->as.local);
        if (place)
            sharing->variables[pattern->as.local->slot].place = *place;
        return true;
    }
    bool plain = pattern->prim == PRIM_IS_TUPLE || pattern->prim == PRIM_IS_ANY;
    Place part = place ? *place : (Place){0};
    for (size_t i = 0; i < pattern->count && plain; i++) {
        plain = bind_pattern(sharing, pattern->children[i], place ? &part : NULL);
        part.first += count_tracked(sharing, pattern->children[i]->type);
    }
    return plain;
}

static void walk(Sharing *sharing, const Typed *node, Use use);

static void walk_repeated(Sharing *sharing, const Typed *node, Use use) {
    sharing->depth++;
    walk(sharing, node, use);
    sharing->depth--;
}

/* The Exprs that a pattern is given. */
static void walk_pattern(Sharing *sharing, const TypedPattern *pattern) {
    for (size_t i = pattern->count; i-- > 0;)
        if (pattern->children[i]->sort == SORT_PATTERN)
            walk_pattern(sharing, pattern->children[i]);
        else
            walk_repeated(sharing, pattern->children[i], USE_SHARE);
}

/* Just one of the children from `first` on is run. */
static void walk_branches(Sharing *sharing, const Typed *node, size_t first, Use use) {
    Changes all = {0};
    size_t start = sharing->changes.len;
    for (size_t i = first; i < node->count; i++) {
        const Typed *branch = node->children[i];
        walk(sharing, branch->prim == PRIM_ARM ? typed_last(branch) : branch, use);
        while (sharing->changes.len > start) {
            Change change = sharing->changes.items[--sharing->changes.len];
            sharing->variables[change.slot].live &= ~change.bits;
            VEC_PUSH(sharing->arena, &all, change);
        }
    }
    VEC_EACH (i, all)
        make_live(sharing, all.items[i].slot, all.items[i].bits);
}

static void walk_match(Sharing *sharing, const Typed *node, Use use) {
    walk_branches(sharing, node, 1, use);
    for (size_t i = node->count; i-- > 1;) {
        if (node->children[i]->count == 3)
            walk(sharing, node->children[i]->children[1], USE_MOVE);
        walk_pattern(sharing, node->children[i]->children[0]);
    }
    walk(sharing, node->children[0], USE_SHARE);
}

static void walk_let(Sharing *sharing, const Typed *node, Use use) {
    const Typed *pattern = node->children[0], *value = node->children[1];
    Place place;
    bool plain = bind_pattern(sharing, pattern, NULL);
    bool renames = plain && find_place(sharing, value, &place) && bind_pattern(sharing, pattern, &place);
    walk(sharing, node->children[2], use);
    walk_pattern(sharing, pattern);
    if (!renames)
        walk(sharing, value, plain ? USE_MOVE : USE_SHARE);
}

static void walk_block(Sharing *sharing, const Typed *node, Use use) {
    bool has_result = block_result(node);
    for (size_t i = 0; i < node->count; i++) {
        const Typed *item = node->children[i];
        if (item->prim != PRIM_FIELD)
            continue;
        bind(sharing, item->as.field.local);
        if (item->as.field.kept && !has_result)
            make_live(sharing, item->as.field.local->slot, UINT64_MAX);
    }
    for (size_t i = node->count; i-- > 0;) {
        const Typed *item = node->children[i];
        if (item->prim == PRIM_FIELD && item->count == 2)
            walk(sharing, item->children[1], USE_MOVE);
        if (item->prim == PRIM_FIELD)
            walk(sharing, item->children[0],
                 has_result || !item->as.field.kept || is_tracked(sharing, node->type) ? USE_MOVE : USE_SHARE);
        else if (item->prim == PRIM_RESULT || item->prim == PRIM_SPREAD)
            walk(sharing, item->children[0], item->prim == PRIM_RESULT ? use : USE_SHARE);
        else
            walk(sharing, item, USE_MOVE);
    }
}

/* A child that is only looked at, or that `set` changes, is needed until the others have been worked out. */
static void walk_operands(Sharing *sharing, const Typed *node, Use first, Use others) {
    Place place;
    bool waits = find_place(sharing, node->children[0], &place);
    if (waits)
        walk(sharing, node->children[0], first);
    for (size_t i = node->count; i-- > 1;)
        walk(sharing, node->children[i], others);
    if (!waits)
        walk(sharing, node->children[0], first == USE_BORROW ? USE_MOVE : first);
}

static void walk_call(Sharing *sharing, const Typed *call) {
    const Instance *callee = call->as.instance;
    bool borrows = callee->body && !sharing->sets[sharing->group[callee->id]] && !count_tracked(sharing, call->type);
    Place place;
    for (size_t i = 0; i < call->count; i++)
        if (borrows && find_place(sharing, call->children[i], &place))
            walk(sharing, call->children[i], USE_BORROW);
    for (size_t i = call->count; i-- > 0;)
        if (!borrows || !find_place(sharing, call->children[i], &place))
            walk(sharing, call->children[i], USE_MOVE);
}

static void walk_lambda(Sharing *sharing, const Typed *lambda, Use use, bool keeps_arguments) {
    sharing->depth++;
    VEC_EACH (i, lambda->as.locals) {
        bind(sharing, lambda->as.locals.items[i]);
        if (keeps_arguments)
            make_live(sharing, lambda->as.locals.items[i]->slot, UINT64_MAX);
    }
    walk(sharing, lambda->children[0], use);
    sharing->depth--;
}

static void walk_loop(Sharing *sharing, const Typed *node) {
    bool yields_items = node->prim == PRIM_UNFOLD || node->prim == PRIM_SCAN;
    walk_lambda(sharing, node->children[2], yields_items ? USE_SHARE_ITEM : USE_MOVE, false);
    if (node->children[1]->prim == PRIM_LAMBDA) {
        walk_lambda(sharing, node->children[1], USE_MOVE, true);
        walk(sharing, node->children[0], USE_MOVE);
    } else {
        walk(sharing, node->children[1], USE_MOVE);
        walk(sharing, node->children[0], USE_SHARE);
    }
}

static void walk_unknown(Sharing *sharing, const Typed *node) {
    bool defers = prim_row(node->prim)->flags & RULE_DEFERS;
    for (size_t i = node->count; i-- > 0;) {
        const Typed *child = node->children[i];
        if (child->prim == PRIM_LAMBDA)
            walk_lambda(sharing, child, USE_SHARE, true);
        else if (child->sort == SORT_PATTERN)
            walk_pattern(sharing, child);
        else
            walk_repeated(sharing, child, USE_SHARE);
        for (size_t j = 0; defers && j < child->count; j++)
            walk(sharing, child->children[j], USE_SHARE);
    }
}

/* Whether the node's value is that of a child, or a tuple of them, so that the child can tell state from item. */
static bool passes_use_on(const Typed *node) {
    return node->prim == PRIM_IF || node->prim == PRIM_MATCH || node->prim == PRIM_LET || node->prim == PRIM_YIELD ||
           node->prim == PRIM_TUPLE || node->prim == PRIM_CHOICE || (node->prim == PRIM_BLOCK && block_result(node));
}

static void walk_children(Sharing *sharing, const Typed *node, Use use) {
    switch (node->prim) {
    case PRIM_IF:
        walk_branches(sharing, node, 1, use);
        walk(sharing, node->children[0], USE_MOVE);
        break;
    case PRIM_CHOICE: walk_branches(sharing, node, 0, use); break;
    case PRIM_MATCH: walk_match(sharing, node, use); break;
    case PRIM_LET: walk_let(sharing, node, use); break;
    case PRIM_BLOCK: walk_block(sharing, node, use); break;
    case PRIM_CALL: walk_call(sharing, node); break;
    case PRIM_LOOP:
    case PRIM_UNFOLD:
    case PRIM_SCAN:
    case PRIM_FOLD: walk_loop(sharing, node); break;
    case PRIM_SET: walk_operands(sharing, node, USE_MOVE, USE_SHARE); break;
    case PRIM_APPEND: walk_operands(sharing, node, USE_MOVE, USE_BORROW); break;
    case PRIM_PROJECT:
    case PRIM_INDEX:
    case PRIM_LEN:
    case PRIM_SUM:
    case PRIM_EQUAL:
    case PRIM_NOT_EQUAL:
    case PRIM_EMIT_BYTES: walk_operands(sharing, node, USE_BORROW, USE_BORROW); break;
    case PRIM_SUBSEQUENCE: walk_operands(sharing, node, use == USE_BORROW ? use : USE_SHARE, USE_MOVE); break;
    case PRIM_TUPLE:
        for (size_t i = node->count; i-- > 0;) {
            bool moves = is_tracked(sharing, node->type) && !(use == USE_SHARE_ITEM && i == 1);
            walk(sharing, node->children[i], moves ? USE_MOVE : USE_SHARE);
        }
        break;
    case PRIM_YIELD: walk(sharing, node->children[0], use); break;
    case PRIM_FIRST:
    case PRIM_RECOVER:
    case PRIM_BIG_ENDIAN:
    case PRIM_LITTLE_ENDIAN:
    case PRIM_MSB_FIRST:
    case PRIM_LSB_FIRST:
    case PRIM_ALIGNED:
    case PRIM_SLICE:
    case PRIM_AT:
        for (size_t i = node->count; i-- > 0;)
            walk(sharing, node->children[i], USE_MOVE);
        break;
    default: walk_unknown(sharing, node);
    }
}

static void walk(Sharing *sharing, const Typed *node, Use use) {
    Place place;
    if (use == USE_SHARE_ITEM && !passes_use_on(node))
        use = node->type->count == 2 && count_tracked(sharing, node->type->parts[1].type) ? USE_SHARE : USE_MOVE;
    if (find_place(sharing, node, &place)) {
        const Variable *variable = &sharing->variables[place.slot];
        uint64_t bits = UINT64_MAX >> (MOST_TRACKED - count_tracked(sharing, node->type)) << place.first;
        bool is_last = !(variable->live & bits) && variable->depth == sharing->depth;
        node->facts->shares |= use == USE_SHARE || (use == USE_MOVE && !is_last);
        make_live(sharing, place.slot, bits);
        return;
    }
    node->facts->shares |= use == USE_SHARE && is_tracked(sharing, node->type);
    bool stays_borrowed = use == USE_BORROW && node->prim == PRIM_SUBSEQUENCE;
    walk_children(sharing, node, use == USE_SHARE_ITEM || stays_borrowed ? use : USE_MOVE);
}

static bool find_sets(Sharing *sharing, const Typed *node) {
    bool sets = node->prim == PRIM_SET;
    if (sets)
        sharing->tracked[node->type->id] = 2;
    if (node->prim == PRIM_CALL)
        sets = sharing->sets[sharing->group[node->as.instance->id]];
    for (size_t i = 0; i < node->count; i++)
        sets |= find_sets(sharing, node->children[i]);
    return sets;
}

void sharing_find(Analysis *analysis) {
    const Program *program = analysis->program;
    Sharing sharing = {
        .arena = analysis->scratch,
        .tracked = NEW_ARRAY(analysis->scratch, unsigned, program->types->all.len),
        .sets = NEW_ARRAY(analysis->scratch, bool, program->instances.len),
        .group = analysis->groups.group,
    };
    bool any = false;
    VEC_EACH (i, program->instances) {
        const Instance *instance = analysis->groups.order[i];
        if (instance->body && find_sets(&sharing, instance->body))
            any = sharing.sets[sharing.group[instance->id]] = true;
    }
    for (size_t i = 0; any && i < program->instances.len; i++) {
        const Instance *instance = program->instances.items[i];
        sharing.variables = NEW_ARRAY(analysis->scratch, Variable, instance->locals.len);
        VEC_EACH (slot, instance->locals)
            sharing.variables[slot].place.slot = slot;
        if (instance->body)
            walk(&sharing, instance->body, instance->kind == INSTANCE_CONST ? USE_SHARE : USE_MOVE);
    }
}
