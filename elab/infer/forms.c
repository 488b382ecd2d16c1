/* The forms of the grammar, which bind names or build structures, and so have no signature. A type that is written down
 * flows through them to their parts. */
#include <stdlib.h>

#include "elab/infer/unknown.h"
#include "elab/infer/walk.h"

Expect flowing(Expect expect) {
    return expect.type && is_written(expect.type) ? expect : SYNTHESISE;
}

void check_condition(Infer *in, const Node *node) {
    infer(in, node, (Expect){new_base(in, BASE_BOOL, node->span), .reason = REASON_CONDITION});
}

static UType *infer_name(Infer *in, const Node *node) {
    if (node->prim == PRIM_LOCAL)
        return node->as.binding->type ? instantiate(in, node->as.binding->type) : in->hole;
    const Def *def = node->as.def;
    in->def->broken |= def->broken;
    if (def->is_undecided)
        note_undecided(in);
    return def->type ? instantiate(in, def->type) : in->hole;
}

static UType *infer_hole(Infer *in, const Node *node, Expect expect) {
    if (node->as.gap == GAP_HOLE || !(node->as.gap || node->as.is_error))
        VEC_PUSH(in->arena, &in->holes, (Hole){node, in->def});
    if (node->as.gap)
        return infer_gap(in, node, expect);
    if (node->as.is_error) {
        in->def->broken = true;
        return in->hole;
    }
    return expect.type ? expect.type : new_var(in, node->span);
}

static UType *infer_tuple(Infer *in, const Node *node, Expect expect) {
    UType *stated = as_written(expect.type, UTYPE_TUPLE), *type = new_type(in, UTYPE_TUPLE, node->span);
    bool flows = stated && stated->parts.len == node->count;
    for (size_t i = 0; i < node->count; i++)
        add_position(in, type,
                     infer(in, node->children[i], flows ? expect_part(expect, utype_at(stated, i)) : SYNTHESISE));
    return type;
}

static UType *infer_list(Infer *in, const Node *node, Expect expect) {
    UType *stated = as_written(expect.type, UTYPE_SEQ);
    Expect each = stated ? expect_part(expect, utype_at(stated, 0)) : SYNTHESISE;
    for (size_t i = 0; i < node->count; i++) {
        UType *type = infer(in, node->children[i], each);
        if (!each.type)
            each = (Expect){type, REASON_ELEMENT, .origin = node->children[i]->span};
    }
    return new_wrapper(in, UTYPE_SEQ, each.type ? each.type : new_var(in, node->span), node->span);
}

static UType *infer_variant(Infer *in, const Node *node, Expect expect) {
    UType *stated = as_written(expect.type, UTYPE_UNION), *payload = NULL;
    const UPart *variant = stated ? utype_part(in->arena, stated, (Key){.label = node->as.key.label}) : NULL;
    if (node->count > 0)
        payload =
            infer(in, node->children[0], variant && variant->type ? expect_part(expect, variant->type) : SYNTHESISE);
    return union_of(in, node->as.key.label, payload, node->as.key.span, true);
}

static UType *infer_if(Infer *in, const Node *node, Expect expect) {
    check_condition(in, node->children[0]);
    if (node->count == 2) {
        UType *stated = as_written(expect.type, UTYPE_OPTION);
        UType *item = infer(in, node->children[1], stated ? expect_part(expect, utype_at(stated, 0)) : SYNTHESISE);
        return new_wrapper(in, UTYPE_OPTION, item, node->span);
    }
    expect = flowing(expect);
    infer(in, node->children[1], expect);
    infer(in, node->children[2], expect);
    return expect.type ? expect.type
                       : join(in, (const Node *const *)node->children + 1, 2, (Expect){.reason = REASON_BRANCH});
}

static UType *infer_match(Infer *in, const Node *node, Expect expect) {
    UType *subject = infer(in, node->children[0], SYNTHESISE);
    const Node **bodies = NEW_ARRAY(in->arena, const Node *, node->count);
    expect = flowing(expect);
    for (size_t i = 1; i < node->count; i++) {
        const Node *arm = node->children[i];
        infer_pattern(in, arm->children[0], subject);
        if (arm->count == 3)
            check_condition(in, arm->children[1]);
        bodies[i - 1] = node_last(arm);
        infer(in, bodies[i - 1], expect);
    }
    UType *type = expect.type ? expect.type : join(in, bodies, node->count - 1, (Expect){.reason = REASON_BRANCH});
    for (size_t i = 1; i < node->count; i++)
        assign(in, node->children[i], type);
    return type;
}

static UType *infer_let(Infer *in, const Node *node, Expect expect) {
    const Node *value = node->children[1];
    bool may_generalise = node->children[0]->prim == PRIM_IS_BOUND && node_is_value(value);
    size_t pool = in->pool.len, bound = in->bound.len;
    in->level += may_generalise;
    UType *type = infer(in, value, SYNTHESISE);
    if (may_generalise) {
        check_cycles(in, bound, in->level);
        in->level--;
        typing_of(in, value)->is_polymorphic = generalise(in, &(Scheme){type, GENERALISE_ALL}, 1, pool);
    }
    infer_pattern(in, node->children[0], type);
    return infer(in, node->children[2], flowing(expect));
}

static UType *infer_for(Infer *in, const Node *node, Expect expect) {
    const Node *items = node->children[1];
    UType *item = new_var(in, items->span), *stated = as_written(expect.type, UTYPE_SEQ);
    infer(in, items, (Expect){new_wrapper(in, UTYPE_SEQ, item, items->span), .reason = REASON_SEQUENCE});
    infer_pattern(in, node->children[0], item);
    UType *result = infer(in, node->children[2], stated ? expect_part(expect, utype_at(stated, 0)) : SYNTHESISE);
    return new_wrapper(in, UTYPE_SEQ, result, node->span);
}

static UType *infer_annotation(Infer *in, const Node *node) {
    UType *type = type_of_written(in, node->as.type, in->labels, (Span){0});
    infer(in, node->children[0], (Expect){type, .reason = REASON_ANNOTATION});
    in->at = node->span;
    return instantiate(in, type);
}

UType *infer_form(Infer *in, const Node *node, Expect expect) {
    switch (node->prim) {
    case PRIM_LITERAL:
    case PRIM_MAGIC: return infer_literal(in, node, expect.type);
    case PRIM_BYTE_SET: return new_base(in, BASE_U8, node->span);
    case PRIM_LOCAL:
    case PRIM_DEF: return infer_name(in, node);
    case PRIM_HOLE: return infer_hole(in, node, expect);
    case PRIM_CALL: return infer_call(in, node);
    case PRIM_LAMBDA: return infer_lambda(in, node, expect);
    case PRIM_BLOCK: return infer_block(in, node, expect);
    case PRIM_TUPLE: return infer_tuple(in, node, expect);
    case PRIM_LIST: return infer_list(in, node, expect);
    case PRIM_VARIANT: return infer_variant(in, node, expect);
    case PRIM_IF: return infer_if(in, node, expect);
    case PRIM_MATCH: return infer_match(in, node, expect);
    case PRIM_LET: return infer_let(in, node, expect);
    case PRIM_FOR: return infer_for(in, node, expect);
    case PRIM_CONVERT: return infer_conversion(in, node);
    case PRIM_ANNOTATE: return infer_annotation(in, node);
    case PRIM_PROJECT:
        return project(in, node, infer(in, node->children[0], SYNTHESISE), (Key){node->as.key.label, node->position},
                       node->as.key.span);
    default: break;
    }
    /* A production with one child and no rule passes its child's type up. */
    if (node->count != 1)
        abort();
    return infer(in, node->children[0], flowing(expect));
}
