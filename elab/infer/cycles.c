/* Types that contain themselves: the occurs check, and the names of those that pass it.
 *
 * A cycle is allowed if it goes through a union, or through both a named record (a recursive format's result, or an
 * alias) and a sequence, an option or a lazy value. So the graph must have no cycle when it is cut at unions and
 * containers, and none when it is cut at unions and results. Each is one depth-first search for a whole definition,
 * which keeps the check linear.
 *
 * A variable that is known only by its projections counts as a result, since it may stand for one: that lets a function
 * walk a recursive format's value. The type that it becomes is checked in its turn. */
#include "elab/base/components.h"
#include "elab/infer/solver.h"

typedef struct {
    Infer *in;
    Level level;
    bool cuts_containers;
    uint32_t entered, left; /* marks */
} CycleSearch;

static bool is_cut(const CycleSearch *search, const UType *type) {
    bool is_container = type->kind == UTYPE_SEQ || type->kind == UTYPE_OPTION || type->kind == UTYPE_LAZY;
    bool may_recur = type->may_recur || type->kind == UTYPE_VAR;
    return type->kind == UTYPE_UNION || (search->cuts_containers ? is_container : may_recur);
}

static void report_cycle(Infer *in, UType *type, const UType *var) {
    Diag *diag = diag_error(in->diags, DIAG_INFINITE_TYPE, var->cause, "the type of this would contain itself: `%s`",
                            utype_text(in, type));
    if (type->kind == UTYPE_FUNCTION)
        diag_help(diag, "a function cannot take or give itself");
    else
        diag_help(diag, "a type may contain itself only through a variant, as in `Leaf | Node(...)`, or where a format "
                        "reads itself inside an option or a sequence");
    mark_broken(var->def ? var->def : in->def);
    type->link = in->hole;
}

/* `var` is the latest variable on the way here, which is where the cycle was closed. */
static void visit(const CycleSearch *search, UType *edge, const UType *var) {
    UType *type = utype_find(edge);
    if (edge->kind == UTYPE_VAR && !edge->is_node && edge->link)
        var = edge;
    if (type->level < search->level || type->mark == search->left || is_cut(search, type))
        return;
    if (type->mark == search->entered) {
        report_cycle(search->in, type, var);
        return;
    }
    type->mark = search->entered;
    VEC_EACH (i, type->parts)
        if (!key_is_wide(type->parts.items[i].key)) /* A number may be its own 64-bit type. */
            visit(search, utype_at(type, i), var);
    type->mark = search->left;
}

void check_cycles(Infer *in, size_t mark, Level level) {
    for (int pass = 0; pass < 2; pass++) {
        CycleSearch search = {in, level, pass == 0, in->mark + 1, in->mark + 2};
        in->mark += 2;
        for (size_t i = mark; i < in->bound.len; i++)
            visit(&search, in->bound.items[i], in->bound.items[i]);
    }
}

typedef struct {
    Arena *arena;
    Level level;
    Map cycle_of; /* from a type on a cycle to the first member of its component */
} CycleNaming;

static bool next_part(void *context, void *from, size_t index, void **to) {
    const CycleNaming *naming = context;
    const UType *type = from;
    if (index == type->parts.len)
        return false;
    UType *part = utype_at(type, index) ? utype_find(utype_at(type, index)) : NULL;
    *to = part && part->parts.len > 0 && part->level >= naming->level ? part : NULL;
    return true;
}

static void note_cycle(void *context, void *const *members, size_t count, bool is_cyclic) {
    CycleNaming *naming = context;
    for (size_t i = 0; is_cyclic && i < count; i++)
        map_put(naming->arena, &naming->cycle_of, members[i], members[0]);
}

void name_cycles(Group *const *groups, size_t count, Level level) {
    Arena scratch = {0};
    CycleNaming naming = {.arena = &scratch, .level = level};
    Components graph = {.arena = &scratch, .context = &naming, .edge = next_part, .found = note_cycle};
    for (size_t i = 0; i < count; i++)
        VEC_EACH (j, groups[i]->defs) {
            const Def *def = groups[i]->defs.items[j];
            if (!def->type)
                continue;
            UType *result = utype_find(def_result_type(def));
            if (result->parts.len == 0 || result->kind == UTYPE_VAR)
                continue;
            components_from(&graph, result);
            if (!result->name && map_get(&naming.cycle_of, result)) {
                result->name = def->name;
                result->is_copy = false;
            }
        }
    arena_free(&scratch);
}
