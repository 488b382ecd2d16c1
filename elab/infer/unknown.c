/* Gives types to the gaps of a draft, and marks what they meet as undecided. */
#include "elab/infer/unknown.h"

#include "elab/infer/walk.h"
#include "elab/syntax/draft.h"

/* A string literal is bytes where bytes are known to be wanted. */
static const BaseSet SET_TEXT = BASE_BIT(BASE_STR) | SET_SEQUENCE;

bool utype_is_unknown(UType *type) {
    type = utype_find(type);
    return type->is_undecided && (type->kind == UTYPE_HOLE || type->kind == UTYPE_VAR);
}

void note_undecided(Infer *in) {
    for (Def *def = in->def; def; def = def->owner)
        def->is_undecided = true;
}

static BaseSet with_every_integer(BaseSet set) {
    return set & SET_INTEGER ? set | SET_INTEGER : set;
}

void leave_undecided(Infer *in, UType *type) {
    type = utype_find(type);
    bool is_fixed = type->kind == UTYPE_VAR ? type->name != NULL : type->parts.len == 0;
    if (type->is_undecided || is_fixed)
        return;
    type->is_undecided = true;
    if (type->elem) {
        Elem *elem = NEW(in->arena, Elem);
        *elem = *type->elem;
        elem->demanded = with_every_integer(elem->demanded);
        elem->holding = with_every_integer(elem->holding);
        type->elem = elem;
    }
    VEC_EACH (i, type->parts)
        if (utype_at(type, i))
            leave_undecided(in, utype_at(type, i));
}

static UType *undecided_var(Infer *in, BaseSet set, Span cause) {
    UType *var = new_var(in, cause);
    var->is_undecided = true;
    if (set != SET_ANY) {
        var->elem = NEW(in->arena, Elem);
        *var->elem = (Elem){set, SET_ANY, .demand = cause};
    }
    return var;
}

void leave_group_undecided(Infer *in, const Group *group) {
    bool is_undecided = false;
    VEC_EACH (i, group->defs)
        is_undecided |= group->defs.items[i]->is_undecided;
    for (size_t i = 0; is_undecided && i < group->defs.len; i++) {
        group->defs.items[i]->is_undecided = true;
        if (group->defs.items[i]->type)
            leave_undecided(in, group->defs.items[i]->type);
    }
}

void leave_module_undecided(Infer *in, const Module *module) {
    VEC_EACH (i, module->defs) {
        const Def *def = module->defs.items[i];
        if (def->type)
            leave_undecided(in, def->type);
    }
}

UType *unknown_type(Infer *in) {
    UType *unknown = new_type(in, UTYPE_HOLE, (Span){0});
    unknown->level = LEVEL_FILE;
    unknown->is_undecided = unknown->written = true;
    return unknown;
}

UType *unknown_for(Infer *in, const UType *var) {
    UType *unknown = unknown_type(in);
    unknown->elem = var->elem;
    return unknown;
}

/* The family that a type shares with those that may stand in for it, or SET_ANY if only an equal one may. */
static BaseSet family_of(UType *type) {
    return utype_in(type, SET_INTEGER) ? SET_INTEGER : utype_in(type, SET_TEXT) ? SET_TEXT : SET_ANY;
}

static bool has_subtypes(const UType *type) {
    return type->kind == UTYPE_EMPTY || (type->kind == UTYPE_UNION && type->is_closed) || type->has_forall ||
           (type->kind == UTYPE_FUNCTION && type->written);
}

Answer meet_undecided(Infer *in, UType *found, UType *wanted) {
    note_undecided(in);
    leave_undecided(in, found);
    leave_undecided(in, wanted);
    if (found->kind == UTYPE_HOLE || wanted->kind == UTYPE_HOLE)
        return ANSWER_NOT_YET;
    if (utype_is_unknown(found) == utype_is_unknown(wanted))
        return ANSWER_YES;
    UType *var = utype_is_unknown(found) ? found : wanted, *other = var == found ? wanted : found;
    if (has_subtypes(other))
        return ANSWER_NOT_YET;
    if (family_of(other) == SET_ANY)
        return ANSWER_YES;
    if (!(utype_set(var) & family_of(other))) {
        conflict(in, CONFLICT_SHAPE, found, wanted);
        return ANSWER_NO;
    }
    UType *family = undecided_var(in, family_of(other), other->cause);
    return (var == found ? unify(in, var, family) : unify(in, family, var)) ? ANSWER_NOT_YET : ANSWER_NO;
}

UType *join_undecided(Infer *in, const Node *const *nodes, size_t count, const Node *lead) {
    UType *type = typing_of(in, lead)->type;
    bool may_change = utype_in(type, SET_INTEGER) || node_is_string(lead);
    for (size_t i = 0; may_change && i < count; i++)
        if (utype_is_unknown(typing_of(in, nodes[i])->type))
            return undecided_var(in, family_of(type), lead->span);
    return utype_find(type) == in->hole && in->hole->is_undecided ? undecided_var(in, SET_ANY, lead->span) : type;
}

/* ---- Terms whose expected type is not known ---- */

void loosen(Infer *in, const Node *node) {
    if (typing_of(in, node)->is_loose)
        return;
    typing_of(in, node)->is_loose = true;
    for (size_t i = 0; i < node->count; i++)
        if (flows_to(in, node, i))
            loosen(in, node->children[i]);
}

/* Such a field is kept if the written type of its block lists it. */
static bool has_hidden_field(const Node *block) {
    for (size_t i = 0; block->prim == PRIM_BLOCK && i < block->count && node_last(block)->prim != PRIM_RESULT; i++)
        if (block->children[i]->prim == PRIM_FIELD && !binding_is_kept(block->children[i]->as.binding))
            return true;
    return false;
}

UType *loose_type(Infer *in, const Node *node, UType *own) {
    UType *type = utype_find(own);
    note_undecided(in);
    if (utype_in(type, SET_INTEGER) || node_is_string(node))
        return undecided_var(in, family_of(type), node->span);
    bool may_change = (type->kind == UTYPE_UNION && type->is_closed) || has_hidden_field(node);
    if (may_change || type->kind == UTYPE_VAR)
        leave_undecided(in, type);
    return may_change ? in->hole : own;
}

/* ---- Gaps ---- */

/* What is still to be written sees these names. */
static void leave_scope_undecided(Infer *in, const Scoped *scope) {
    for (; scope && !map_get(&in->left_undecided, scope); scope = scope->outer) {
        UType *type = scope->binding ? scope->binding->type : scope->def->type;
        if (!type)
            continue;
        map_put(in->arena, &in->left_undecided, scope, scope);
        leave_undecided(in, type);
    }
}

/* Only a format with a guard can be followed by another branch. */
static bool may_have_guard(const Node *node) {
    Prim prim = node->prim;
    bool may = prim == PRIM_MAGIC || prim == PRIM_BYTE_SET || prim == PRIM_END || prim == PRIM_DEF ||
               prim == PRIM_LOCAL || prim == PRIM_HOLE;
    for (size_t i = 0; !may && i < node->count; i++)
        may = may_have_guard(node->children[i]);
    return may && node->sort == SORT_FORMAT;
}

/* An Expr can grow into one of any type. A whole Format can only gain `as` or more branches, so unless it is a scalar
 * it keeps its shape. */
static UType *infer_growing(Infer *in, const Node *node, Expect expect) {
    const Node *term = node->children[0];
    if (node->sort == SORT_EXPR || (expect.type && is_written(expect.type)))
        loosen(in, term);
    UType *type = infer(in, term, SYNTHESISE);
    bool is_scalar = (utype_set(type) & SET_SCALAR) != 0;
    bool keeps_shape = node->as.gap == GAP_GROWING && node->sort == SORT_FORMAT && !is_scalar &&
                       !node_is_string(term) && utype_find(type)->kind != UTYPE_EMPTY;
    if (keeps_shape && node == in->def->body && !in->def->is_undecided && !may_have_guard(term))
        return type;
    note_undecided(in);
    leave_undecided(in, type);
    return keeps_shape ? type : in->hole;
}

UType *infer_gap(Infer *in, const Node *node, Expect expect) {
    UType *type = in->hole;
    if (node->as.gap == GAP_GROWING || node->as.gap == GAP_OPEN) {
        type = infer_growing(in, node, expect);
    } else {
        note_undecided(in);
        for (size_t i = 0; i < node->count; i++)
            infer(in, node->children[i], (Expect){.type = in->hole});
        /* What belongs in its place shows in what the variable gathers. */
        if (node->as.gap != GAP_UNKNOWN)
            type = undecided_var(in, SET_ANY, node->span);
    }
    if (in->def->is_undecided)
        leave_scope_undecided(in, node->as.scope);
    return type;
}

void infer_gap_pattern(Infer *in, const Pattern *pattern, UType *subject) {
    UType *type = utype_find(subject);
    note_undecided(in);
    leave_undecided(in, type);
    /* An open parenthesis holds the parts of a tuple, or else one pattern. */
    bool has_parts = pattern->as.gap == GAP_OPEN && type->kind == UTYPE_TUPLE && pattern->count <= type->parts.len;
    bool is_whole =
        pattern->as.gap == GAP_OPEN && pattern->count == 1 && type->kind != UTYPE_TUPLE && type->kind != UTYPE_VAR;
    for (size_t i = 0; i < pattern->count; i++) {
        const Pattern *part = pattern->children[i];
        bool may_be_whole = i == 0 && pattern->count == 1 && part->prim != PRIM_HOLE;
        infer_pattern(in, part, has_parts && !may_be_whole ? utype_at(type, i) : is_whole ? subject : in->hole);
    }
}
