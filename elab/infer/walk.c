/* The heart of the walk: checking, synthesis, and subtyping as the bridge between them. */
#include "elab/infer/walk.h"
#include "elab/infer/unknown.h"

#include <math.h>

/* Anything larger rounds to infinity. */
static const double LARGEST_F32 = 3.4028235677973362e38;

Typing *typing_of(Infer *in, const Node *node) {
    return &in->typings.items[node->uvar];
}

static bool has_var(const Typing *typing) {
    return typing->type->is_node && typing->type->id == typing->node->uvar;
}

void assign_var(Infer *in, const Node *node, UType *type) {
    Typing *typing = typing_of(in, node);
    if (!has_var(typing)) {
        typing->type = NEW(in->arena, UType);
        *typing->type = (UType){.kind = UTYPE_VAR, .id = node->uvar, .is_node = true, .cause = node->span};
    }
    typing->type->link = type;
}

/* A variable hides that a type is written down, and lets widen_to change an integer's. */
UType *assign(Infer *in, const Node *node, UType *type) {
    Typing *typing = typing_of(in, node);
    bool may_widen = node->count > 0 && node->prim != PRIM_FIELD && (utype_set(type) & SET_INTEGER);
    typing->is_inferred = true;
    if (has_var(typing) || type->written || may_widen)
        assign_var(in, node, type);
    else
        typing->type = type;
    trace(in, (SolverEvent){EVENT_EQUIV, .a = typing->type, .b = type});
    return typing->type;
}

Expect expect_part(Expect whole, UType *part) {
    whole.type = part;
    return whole;
}

bool flows_to(Infer *in, const Node *node, size_t index) {
    const Rule *rule = rule_of(in->rules, node->prim);
    if (rule) {
        const Written *result = rule->result, *param = rule_param(rule, index)->type;
        Name variable = result->parts.len ? result->parts.items[0].type->name : result->name;
        return (rule->row->flags & RULE_FLOWS) &&
               variable == (param->kind == WRITTEN_SEQ ? param->parts.items[0].type->name : param->name);
    }
    switch (node->prim) {
    case PRIM_BLOCK: return node_last(node)->prim != PRIM_RESULT || index + 1 == node->count;
    case PRIM_TUPLE:
    case PRIM_LIST:
    case PRIM_VARIANT:
    case PRIM_RESULT: return true;
    case PRIM_FIELD: return index == 0;
    case PRIM_IF:
    case PRIM_MATCH: return index > 0;
    case PRIM_ARM:
    case PRIM_LAMBDA:
    case PRIM_LET:
    case PRIM_FOR: return index + 1 == node->count;
    case PRIM_HOLE: return node->as.gap == GAP_GROWING || node->as.gap == GAP_OPEN;
    default: return false;
    }
}

void require_equal(Infer *in, const Node *node, UType *found, Expect expect) {
    in->at = node->span;
    if (!constrain_equiv(in, found, expect.type))
        report_conflict(in, found, expect);
}

void require_in(Infer *in, const Node *node, UType *found, Elem elem, Expect why) {
    in->at = node->span;
    if (!constrain_elem(in, found, elem))
        report_conflict(in, found, expect_part(why, in->conflict.wanted));
}

static UType *number_literal(Infer *in, const Node *node, UType *hint) {
    const Literal *literal = node->as.literal;
    BaseSet holding = base_holding(literal->magnitude, literal->negative);
    if (literal->kind == LITERAL_FLOAT)
        holding = fabs(literal->real) > LARGEST_F32 ? BASE_BIT(BASE_F64) : SET_FLOAT;
    if (!literal->suffixed && hint && utype_in(hint, holding))
        return new_base(in, utype_find(hint)->base, node->span);
    UType *var = new_var(in, node->span);
    var->elem = NEW(in->arena, Elem);
    *var->elem = (Elem){SET_ANY, holding, .literal = node->span};
    trace(in, (SolverEvent){EVENT_ELEM, .a = var, .set = holding});
    if (!literal->suffixed)
        return var;
    UType *stated = new_base(in, literal->suffix, node->span);
    require_equal(in, node, var, (Expect){.type = stated});
    return stated;
}

static UType *member_literal(Infer *in, const Node *node) {
    UType *type = new_type(in, UTYPE_NAMED, node->span);
    type->def = node->as.literal->of_enum;
    return type;
}

/* After an error, so does a sequence whose items are not known. */
static bool takes_bytes(const Infer *in, UType *type) {
    type = utype_find(type);
    return utype_is_bytes(type) ||
           (in->def->broken && type->kind == UTYPE_SEQ && utype_set(utype_at(type, 0)) == SET_ANY);
}

UType *infer_literal(Infer *in, const Node *node, UType *hint) {
    LiteralKind kind = node->as.literal->kind;
    if (kind == LITERAL_INTEGER || kind == LITERAL_FLOAT)
        return number_literal(in, node, hint);
    if (kind == LITERAL_MEMBER)
        return member_literal(in, node);
    if (kind == LITERAL_BYTES || (kind == LITERAL_STRING && hint && takes_bytes(in, hint)))
        return new_wrapper(in, UTYPE_SEQ, new_base(in, BASE_U8, node->span), node->span);
    return new_base(in, kind == LITERAL_STRING ? BASE_STR : kind == LITERAL_CHAR ? BASE_CHAR : BASE_BOOL, node->span);
}

/* The term must check with the variables of the `forall` held rigid. They are one level deeper than all that is known
 * outside, so one that escapes is caught when its level would be lowered. */
static void check_polymorphic(Infer *in, const Node *node, UType *forall, Expect expect) {
    in->level++;
    infer(in, node, expect_part(expect, open_forall(in, forall, skolems_for(in, forall))));
    in->level--;
    typing_of(in, node)->is_polymorphic = true;
}

static UType *check_or_synthesise(Infer *in, const Node *node, Expect expect) {
    UType *goal = expect.type ? utype_unwrap(expect.type) : NULL;
    if (goal && goal->kind == UTYPE_FORALL) {
        check_polymorphic(in, node, goal, expect);
        return expect.type;
    }
    bool passes_on = node->prim == PRIM_IF || node->prim == PRIM_MATCH || node->prim == PRIM_LET;
    if (goal && goal->is_count && is_written(expect.type) && node->sort == SORT_EXPR && !passes_on) {
        check_count(in, node);
        return expect.type;
    }
    if (!typing_of(in, node)->is_inferred) {
        in->at = node->span;
        if (in->hole->is_undecided && goal == in->hole)
            loosen(in, node);
        UType *own = prim_row(node->prim)->signature ? infer_by_rule(in, node, expect) : infer_form(in, node, expect);
        assign(in, node, typing_of(in, node)->is_loose ? loose_type(in, node, own) : own);
    }
    Typing *typing = typing_of(in, node);
    if (!expect.type)
        return typing->type;
    in->at = node->span;
    if (!constrain_subtype(in, typing->type, expect.type))
        report_conflict(in, typing->type, expect);
    typing->wanted = expect.type;
    return expect.type;
}

UType *infer(Infer *in, const Node *node, Expect expect) {
    size_t reports = in->diags->reports;
    UType *type = check_or_synthesise(in, node, expect);
    typing_of(in, node)->has_error |= in->diags->reports > reports;
    return type;
}
