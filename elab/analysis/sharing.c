/* Finds where a sequence may come to be held twice, so that everywhere else `set` can change it in place.
 *
 * Only the types that `set` is applied to are tracked. A local's tracked sequences, through tuples, records, options
 * and unions, are the bits of a mask. Each body is walked backwards, keeping the bits that are still to be used. Using
 * one for the last time moves it; looking at an element borrows it; any other use shares it, as does any primitive not
 * known here. Nothing is shared inside an Expr that changes no sequence and lets no pointer out. */
#include "elab/analysis/sharing.h"

/* A union with many sequences is data, and seldom state. To track it would leave no bits for what is beside it. */
enum { MOST_TRACKED = 64, MOST_TRACKED_IN_A_UNION = 8 };

typedef enum {
    ACCESS_MOVE,
    ACCESS_BORROW,
    ACCESS_SHARE,
} Access;

typedef unsigned Origins;
enum { MADE_HERE = 1, FROM_A_LOCAL = 2 };

/* The tracked sequences of the local in `slot`, from bit `first` on. */
typedef struct {
    size_t slot;
    unsigned first;
} Holder;

typedef struct {
    Holder holder;  /* its own, unless a `let` makes it another name for part of a local */
    unsigned depth; /* how many repetitions are around its binding */
    uint64_t live;
    bool owns_nothing; /* it names a value that holds no sequence which `set` could change in place */
} LocalState;

typedef struct {
    size_t slot;
    uint64_t bits;
} SlotChange;

typedef VEC(SlotChange) SlotChanges;

typedef struct {
    Arena *arena;
    Storage *storage;
    unsigned *tracked;      /* by type id: one more than the number of sequences it holds, or 0 if not yet counted */
    bool *sets;             /* by instance id: it may run a `set` */
    bool *makes;            /* by instance id: its value may hold a sequence that it has made by `set` or `++` */
    bool *may_own;          /* by node id: its value may hold a sequence that `set` could change in place */
    bool *shares, *borrows; /* by node id */
    bool *meddles;          /* by node id: it may run a `set`, or keep a pointer other than by yielding it */
    LocalState *variables;  /* by slot */
    SlotChanges changes;    /* the bits that became live, in order */
    unsigned depth;
    bool only_looks; /* whatever comes to hold a sequence here is gone before that can change */
} Liveness;

static unsigned count_tracked(const Liveness *lv, const Type *type) {
    if (!type)
        return 0;
    unsigned *count = &lv->tracked[type->id];
    if (*count)
        return *count - 1;
    *count = 1;
    bool is_sum = type->kind == TYPE_OPTION || type->kind == TYPE_UNION;
    if (type_is_aggregate(type) && !storage_has_boxes(lv->storage, type))
        for (size_t i = 0; i < type->count && *count <= MOST_TRACKED + 1; i++)
            *count += count_tracked(lv, type->parts[i].type);
    if (is_sum && *count - 1 > MOST_TRACKED_IN_A_UNION)
        *count = 1;
    return *count - 1;
}

static bool is_tracked(const Liveness *lv, const Type *type) {
    unsigned count = count_tracked(lv, type);
    return count && count <= MOST_TRACKED;
}

static Holder holder_of_part(const Liveness *lv, Holder whole, const Type *type, size_t index) {
    for (size_t i = 0; i < index; i++)
        whole.first += count_tracked(lv, type->parts[i].type);
    return whole;
}

static bool find_holder(const Liveness *lv, const Typed *node, Holder *holder) {
    if (!is_tracked(lv, node->type))
        return false;
    if (node->prim == PRIM_LOCAL)
        *holder = lv->variables[node->as.local->slot].holder;
    else if (node->prim == PRIM_PROJECT && find_holder(lv, node->children[0], holder))
        *holder = holder_of_part(lv, *holder, node->children[0]->type, node->as.index);
    else
        return false;
    return true;
}

static void make_live(Liveness *lv, size_t slot, uint64_t bits) {
    bits &= ~lv->variables[slot].live;
    lv->variables[slot].live |= bits;
    if (bits)
        VEC_PUSH(lv->arena, &lv->changes, (SlotChange){slot, bits});
}

static void bind(Liveness *lv, const Local *local) {
    lv->variables[local->slot].depth = lv->depth;
}

/* Whether the pattern only tests and names parts. With a `holder`, they become other names for the parts of that. */
static bool bind_pattern(Liveness *lv, const TypedPattern *pattern, const Holder *holder) {
    if (pattern->prim == PRIM_IS_BOUND) {
        bind(lv, pattern->as.local);
        if (holder)
            lv->variables[pattern->as.local->slot].holder = *holder;
        return true;
    }
    if (pattern->prim == PRIM_IS_EQUAL || !count_tracked(lv, pattern->type))
        return true;
    Prim prim = pattern->prim;
    bool plain = prim == PRIM_IS_TUPLE || prim == PRIM_IS_ANY || prim == PRIM_IS_SOME || prim == PRIM_IS_NONE ||
                 prim == PRIM_IS_VARIANT;
    Holder part = holder ? holder_of_part(lv, *holder, pattern->type, prim == PRIM_IS_VARIANT ? pattern->as.index : 0)
                         : (Holder){0};
    for (size_t i = 0; i < pattern->count && plain; i++) {
        plain = bind_pattern(lv, pattern->children[i], holder ? &part : NULL);
        part.first += count_tracked(lv, pattern->children[i]->type);
    }
    return plain;
}

static void walk(Liveness *lv, const Typed *node, Access access);

static void walk_repeated(Liveness *lv, const Typed *node, Access access) {
    lv->depth++;
    walk(lv, node, access);
    lv->depth--;
}

/* The Exprs that a pattern is given, other than constants. */
static void walk_pattern(Liveness *lv, const TypedPattern *pattern) {
    for (size_t i = pattern->count; pattern->prim != PRIM_IS_EQUAL && i-- > 0;)
        if (pattern->children[i]->sort == SORT_PATTERN)
            walk_pattern(lv, pattern->children[i]);
        else
            walk_repeated(lv, pattern->children[i], ACCESS_SHARE);
}

/* Just one of the children from `first` on is run. */
static void walk_branches(Liveness *lv, const Typed *node, size_t first, Access access) {
    SlotChanges all = {0};
    size_t start = lv->changes.len;
    for (size_t i = first; i < node->count; i++) {
        const Typed *branch = node->children[i];
        walk(lv, branch->prim == PRIM_ARM ? typed_last(branch) : branch, access);
        while (lv->changes.len > start) {
            SlotChange change = lv->changes.items[--lv->changes.len];
            lv->variables[change.slot].live &= ~change.bits;
            VEC_PUSH(lv->arena, &all, change);
        }
    }
    VEC_EACH (i, all)
        make_live(lv, all.items[i].slot, all.items[i].bits);
}

/* A condition may not change what a later arm will be given. */
static void walk_match(Liveness *lv, const Typed *node, Access access) {
    Holder holder;
    bool plain = true;
    for (size_t i = 1; i < node->count; i++)
        plain &= bind_pattern(lv, node->children[i]->children[0], NULL);
    bool renames = plain && find_holder(lv, node->children[0], &holder);
    for (size_t i = 1; i < node->count && renames; i++)
        bind_pattern(lv, node->children[i]->children[0], &holder);
    walk_branches(lv, node, 1, access);
    for (size_t i = node->count; i-- > 1;) {
        if (node->children[i]->count == 3)
            walk_repeated(lv, node->children[i]->children[1], ACCESS_MOVE);
        walk_pattern(lv, node->children[i]->children[0]);
    }
    walk(lv, node->children[0], renames ? ACCESS_BORROW : plain ? ACCESS_MOVE : ACCESS_SHARE);
}

static void walk_let(Liveness *lv, const Typed *node, Access access) {
    const Typed *pattern = node->children[0], *value = node->children[1];
    Holder holder;
    bool plain = bind_pattern(lv, pattern, NULL);
    bool renames = plain && find_holder(lv, value, &holder) && bind_pattern(lv, pattern, &holder);
    walk(lv, node->children[2], access);
    if (!renames)
        walk(lv, value, plain ? ACCESS_MOVE : ACCESS_SHARE);
}

/* A field that only names a part of a local takes it when the record is made. */
static void walk_block(Liveness *lv, const Typed *node, Access access) {
    bool has_result = block_result(node);
    Access to_keep = is_tracked(lv, node->type) ? ACCESS_MOVE : ACCESS_SHARE;
    Holder holder;
    for (size_t i = 0; i < node->count; i++) {
        const Typed *item = node->children[i];
        if (item->prim != PRIM_FIELD)
            continue;
        bind(lv, item->as.field.local);
        bool is_kept = item->as.field.kept && !has_result;
        if (find_holder(lv, item->children[0], &holder)) {
            lv->variables[item->as.field.local->slot].holder = holder;
            if (is_kept)
                walk(lv, item->children[0], to_keep);
        } else if (is_kept)
            make_live(lv, item->as.field.local->slot, UINT64_MAX);
    }
    for (size_t i = node->count; i-- > 0;) {
        const Typed *item = node->children[i];
        if (item->prim == PRIM_FIELD && item->count == 2)
            walk(lv, item->children[1], ACCESS_MOVE);
        if (item->prim == PRIM_FIELD) {
            if (!find_holder(lv, item->children[0], &holder))
                walk(lv, item->children[0], has_result || !item->as.field.kept ? ACCESS_MOVE : to_keep);
        } else if (item->prim == PRIM_RESULT || item->prim == PRIM_SPREAD)
            walk(lv, item->children[0], item->prim == PRIM_RESULT ? access : ACCESS_SHARE);
        else
            walk(lv, item, ACCESS_MOVE);
    }
}

/* A child that is only looked at, or that `set` changes, is needed until the others have been worked out. */
static void walk_operands(Liveness *lv, const Typed *node, Access first, Access others) {
    Holder holder;
    bool waits = find_holder(lv, node->children[0], &holder);
    if (waits)
        walk(lv, node->children[0], first);
    bool others_meddle = false;
    for (size_t i = node->count; i-- > 1;) {
        walk(lv, node->children[i], others);
        others_meddle |= lv->meddles[node->children[i]->id];
    }
    if (!waits)
        walk(lv, node->children[0], first == ACCESS_BORROW && others_meddle ? ACCESS_MOVE : first);
}

/* The children that are locals, or parts of them, are taken once the others have been worked out. */
static void walk_arguments(Liveness *lv, const Typed *node, Access locals, Access others) {
    Holder holder;
    for (size_t i = node->count; i-- > 0;)
        if (find_holder(lv, node->children[i], &holder))
            walk(lv, node->children[i], locals);
    for (size_t i = node->count; i-- > 0;)
        if (!find_holder(lv, node->children[i], &holder))
            walk(lv, node->children[i], others);
}

static void walk_call(Liveness *lv, const Typed *call) {
    const Instance *callee = call->as.instance;
    bool borrows = callee->body && !lv->sets[callee->id] && !count_tracked(lv, call->type);
    walk_arguments(lv, call, borrows ? ACCESS_BORROW : ACCESS_MOVE, ACCESS_MOVE);
}

/* The condition looks at the state before the step takes it. */
static void walk_loop(Liveness *lv, const Typed *node) {
    const Local *state = node->as.loop.locals[LOOP_STATE];
    lv->depth++;
    bind(lv, state);
    walk(lv, node->children[LOOP_STEP], ACCESS_MOVE);
    make_live(lv, state->slot, UINT64_MAX);
    walk(lv, node->children[LOOP_CONDITION], ACCESS_MOVE);
    lv->depth--;
    walk(lv, node->children[LOOP_START], ACCESS_MOVE);
    walk(lv, node->children[LOOP_COUNT], ACCESS_MOVE);
}

/* It may run each child any number of times, and keep what that yields. */
static void walk_unknown(Liveness *lv, const Typed *node) {
    for (size_t i = node->count; i-- > 0;)
        walk_repeated(lv, node->children[i], ACCESS_SHARE);
}

/* Whoever makes the LAZY shares its arguments, and a FORCE shares its value. */
static void walk_deferred(Liveness *lv, const Typed *call) {
    for (size_t i = 0; i < call->count; i++)
        walk(lv, call->children[i], ACCESS_BORROW);
}

static void walk_children(Liveness *lv, const Typed *node, Access access) {
    switch (node->prim) {
    case PRIM_IF:
        walk_branches(lv, node, 1, access);
        walk(lv, node->children[0], ACCESS_MOVE);
        break;
    case PRIM_CHOICE: walk_branches(lv, node, 0, access); break;
    case PRIM_MATCH: walk_match(lv, node, access); break;
    case PRIM_LET: walk_let(lv, node, access); break;
    case PRIM_BLOCK: walk_block(lv, node, access); break;
    case PRIM_CALL: walk_call(lv, node); break;
    case PRIM_ITERATE: walk_loop(lv, node); break;
    case PRIM_LAZY: walk_deferred(lv, node->children[0]); break;
    case PRIM_COLLECT: walk(lv, node->children[0], ACCESS_SHARE); break;
    case PRIM_SET: walk_operands(lv, node, ACCESS_MOVE, ACCESS_SHARE); break;
    case PRIM_APPEND: walk_operands(lv, node, ACCESS_MOVE, ACCESS_BORROW); break;
    case PRIM_PROJECT:
    case PRIM_INDEX:
    case PRIM_LEN:
    case PRIM_EQUAL:
    case PRIM_NOT_EQUAL:
    case PRIM_EMIT_BYTES: walk_operands(lv, node, ACCESS_BORROW, ACCESS_BORROW); break;
    case PRIM_SUBSEQUENCE:
        lv->borrows[node->id] = access == ACCESS_BORROW;
        walk_operands(lv, node, access == ACCESS_BORROW || node->facts->is_in_place ? access : ACCESS_SHARE,
                      ACCESS_MOVE);
        break;
    case PRIM_TUPLE:
    case PRIM_SOME:
    case PRIM_VARIANT:
        access = is_tracked(lv, node->type) ? ACCESS_MOVE : ACCESS_SHARE;
        walk_arguments(lv, node, access, access);
        break;
    case PRIM_HUFFMAN:
    case PRIM_HUFFMAN_WITH: walk_arguments(lv, node, ACCESS_BORROW, ACCESS_MOVE); break;
    case PRIM_YIELD: walk(lv, node->children[0], access); break;
    case PRIM_DECODE:
        walk(lv, node->children[1], ACCESS_MOVE);
        walk(lv, node->children[0], ACCESS_SHARE);
        break;
    case PRIM_STREAM:
    case PRIM_PEEK:
    case PRIM_FIRST:
    case PRIM_RECOVER:
    case PRIM_BIG_ENDIAN:
    case PRIM_LITTLE_ENDIAN:
    case PRIM_MSB_FIRST:
    case PRIM_LSB_FIRST:
    case PRIM_ALIGNED:
    case PRIM_SLICE:
    case PRIM_INDEXED:
    case PRIM_CONFINED:
    case PRIM_BACKDATED:
    case PRIM_LIMITED:
    case PRIM_ADVANCING:
    case PRIM_AT:
        for (size_t i = node->count; i-- > 0;)
            walk(lv, node->children[i], ACCESS_MOVE);
        break;
    default: walk_unknown(lv, node);
    }
}

static void walk(Liveness *lv, const Typed *node, Access access) {
    Holder holder;
    if (find_holder(lv, node, &holder)) {
        const LocalState *variable = &lv->variables[holder.slot];
        unsigned count = count_tracked(lv, node->type);
        uint64_t bits = (count < MOST_TRACKED ? (UINT64_C(1) << count) - 1 : UINT64_MAX) << holder.first;
        bool is_last = !(variable->live & bits) && variable->depth == lv->depth;
        bool matters = lv->may_own[node->id] && !lv->only_looks;
        lv->shares[node->id] |= matters && (access == ACCESS_SHARE || (access == ACCESS_MOVE && !is_last));
        make_live(lv, holder.slot, bits);
        return;
    }
    /* Neither a length nor another part of the same local looks at the items. */
    if ((node->prim == PRIM_LEN || node->prim == PRIM_PROJECT) && find_holder(lv, node->children[0], &holder))
        return;
    lv->shares[node->id] |= (access == ACCESS_SHARE || node->prim == PRIM_FORCE) && is_tracked(lv, node->type) &&
                            lv->may_own[node->id] && !node->facts->is_unused && !lv->only_looks;
    bool stays_borrowed = access == ACCESS_BORROW && (node->prim == PRIM_SUBSEQUENCE || node->prim == PRIM_LET);
    bool only_looked = lv->only_looks;
    lv->only_looks |= node->sort == SORT_EXPR && !lv->meddles[node->id] && node->type &&
                      !storage_holds_pointers(lv->storage, node->type);
    walk_children(lv, node, stays_borrowed ? access : ACCESS_MOVE);
    lv->only_looks = only_looked;
}

static bool find_sets(Liveness *lv, const Typed *node) {
    bool sets = (node->prim == PRIM_SET || node->prim == PRIM_SUBSEQUENCE) && node->facts->is_in_place;
    if (sets)
        lv->tracked[node->type->id] = 2;
    if (node->prim == PRIM_CALL)
        sets = lv->sets[node->as.instance->id] || node->as.instance->is_recursive;
    bool keeps = node->prim == PRIM_SUPPLY || node->prim == PRIM_FORCE ||
                 (node->prim == PRIM_CALL && !node->as.instance->body) ||
                 (node->prim == PRIM_COLLECT && storage_holds_pointers(lv->storage, node->children[0]->type));
    for (size_t i = 0; i < node->count; i++) {
        sets |= find_sets(lv, node->children[i]);
        keeps |= lv->meddles[node->children[i]->id];
    }
    lv->meddles[node->id] = sets || keeps;
    return sets;
}

/* Only `set` and `++` make such a sequence. Bytes of the input, and all else that is made afresh, are never one.
 * Nor is an element of a sequence, which was shared when it was put there.
 * Returns where in the tree one may come from. */
static Origins find_owners(Liveness *lv, const Typed *node) {
    bool may_hold = node->type && node->type->holds & (HOLDS_ITEMS | HOLDS_LAZY | HOLDS_FUNCTION);
    bool makes =
        node->prim == PRIM_SET || node->prim == PRIM_APPEND || node->prim == PRIM_PUSH || node->prim == PRIM_FORCE;
    if (node->prim == PRIM_CALL) {
        const Instance *callee = node->as.instance;
        makes = may_hold && (!callee->body || callee->is_recursive || lv->makes[callee->id]);
    }
    bool names_one = node->prim == PRIM_LOCAL && may_hold && !lv->variables[node->as.local->slot].owns_nothing;
    Origins origins = makes ? MADE_HERE : names_one ? FROM_A_LOCAL : 0, last = 0;
    for (size_t i = 0; i < node->count; i++) {
        origins |= last = find_owners(lv, node->children[i]);
        if (node->prim == PRIM_LET && i == 1 && node->children[0]->prim == PRIM_IS_BOUND)
            lv->variables[node->children[0]->as.local->slot].owns_nothing = !last;
        if (node->prim == PRIM_FIELD && i == 0)
            lv->variables[node->as.field.local->slot].owns_nothing = !last;
    }
    if (node->prim == PRIM_OUTPUT || node->prim == PRIM_CONCAT || node->prim == PRIM_INDEX ||
        (node->prim == PRIM_LET && !last))
        origins = 0;
    lv->may_own[node->id] = origins && may_hold;
    return origins;
}

/* Callees come first, but for those that recur, which are taken to run a `set`. */
Sharing sharing_find(const Program *program, Storage *storage) {
    Arena *arena = program->arena;
    Liveness lv = {
        .arena = arena,
        .storage = storage,
        .tracked = NEW_ARRAY(arena, unsigned, program->types->all.len),
        .sets = NEW_ARRAY(arena, bool, program->instances.len),
        .makes = NEW_ARRAY(arena, bool, program->instances.len),
        .may_own = NEW_ARRAY(arena, bool, program->node_count),
        .meddles = NEW_ARRAY(arena, bool, program->node_count),
        .borrows = NEW_ARRAY(arena, bool, program->node_count),
        .shares = NEW_ARRAY(arena, bool, program->node_count),
    };
    VEC_EACH (i, program->instances)
        lv.sets[i] = program->instances.items[i]->body && find_sets(&lv, program->instances.items[i]->body);
    VEC_EACH (i, program->instances) {
        const Instance *instance = program->instances.items[i];
        lv.variables = NEW_ARRAY(arena, LocalState, instance->locals.len);
        VEC_EACH (slot, instance->locals)
            lv.variables[slot].holder.slot = slot;
        if (!instance->body)
            continue;
        lv.makes[instance->id] = find_owners(&lv, instance->body) & MADE_HERE;
        walk(&lv, instance->body, instance->kind == INSTANCE_CONST ? ACCESS_SHARE : ACCESS_MOVE);
    }
    return (Sharing){lv.shares, lv.borrows, lv.tracked, storage};
}

unsigned sharing_count(const Sharing *sharing, const Type *type) {
    const Liveness lv = {.storage = sharing->storage, .tracked = sharing->tracked};
    return is_tracked(&lv, type) ? count_tracked(&lv, type) : 0;
}
