/* Only loops and recursion count toward the work limit, since all else takes a time that the spec bounds. But forty
 * definitions that each call the next twice make that bound 2^40. So an instance that sets off very many calls pays for
 * them as it starts, and to its own callers is then a single call. */
#include "elab/analysis/analyses.h"

enum { MOST_FREE_CALLS = 4096, CALLS_A_STEP = 4 };

/* Whether no other such child runs if this one does. An arm with a condition may be tried and passed over. */
static bool is_branch(const Typed *node, size_t i) {
    return node->prim == PRIM_CHOICE || (node->prim == PRIM_IF && i > 0) ||
           (node->prim == PRIM_MATCH && i > 0 && node->children[i]->count == 2);
}

/* `unpaid` is by instance id. */
static uint64_t most_calls(const uint64_t *unpaid, const Typed *node) {
    uint64_t always = node->prim == PRIM_CALL ? 1 + unpaid[node->as.instance->id] : 0, in_one_branch = 0;
    for (size_t i = 0; i < node->count; i++) {
        uint64_t calls = most_calls(unpaid, node->children[i]);
        if (!is_branch(node, i))
            always += calls;
        else if (calls > in_one_branch)
            in_one_branch = calls;
    }
    return always + in_one_branch;
}

void costs_find(Analysis *analysis) {
    uint64_t *unpaid = NEW_ARRAY(analysis->scratch, uint64_t, analysis->program->instances.len);
    VEC_EACH (i, analysis->program->instances) {
        Instance *instance = analysis->groups.order[i];
        uint64_t calls = instance->body ? most_calls(unpaid, instance->body) : 0;
        if (calls > MOST_FREE_CALLS)
            instance->cost = calls / CALLS_A_STEP;
        else
            unpaid[instance->id] = calls;
    }
}
