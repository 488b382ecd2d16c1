/* Blocks, and the records that they build.
 *
 * In `{ ..r, n = 1 }` the fields of `r` come from its type. Where that is still a variable, as for the parameter of a
 * generic function, the result has the same type, and each field that is given must be one that `r` has. */
#include "elab/infer/unknown.h"
#include "elab/infer/walk.h"

/* The record that a block is building. */
typedef struct {
    UType *type;   /* a record; or the type of the value that it updates, if its fields are not known */
    UType *stated; /* or NULL */
    Expect expect;
    bool has_unknown_fields;
} Record;

UType *project(Infer *in, const Node *node, UType *from, Key key, Span cause) {
    UType *result = new_var(in, node->span);
    in->at = node->span;
    if (constrain_proj(in, from, (Proj){.key = key, .type = result, .cause = cause}))
        return result;
    report_conflict(in, from, (Expect){.type = in->conflict.wanted});
    return in->hole;
}

static void put_field(Infer *in, Record *record, UPart field) {
    UPart *earlier = record->has_unknown_fields ? NULL : utype_part(in->arena, record->type, field.key);
    if (earlier)
        earlier->type = field.type;
    else if (!record->has_unknown_fields)
        utype_add_part(in->arena, record->type, field);
}

/* A new value keeps the type of the field that it replaces, if it can. */
static UType *infer_replacement(Infer *in, const Node *value, UType *old, bool must_keep) {
    if (node_is_string(value) && utype_is_bytes(old))
        return infer(in, value, (Expect){.type = old});
    UType *type = infer(in, value, SYNTHESISE);
    if (utype_in(old, SET_INTEGER) && utype_in(type, base_narrower(utype_find(old)->base)))
        widen_to(in, value, old);
    else if (must_keep || utype_would_fit(type, old, false) != ANSWER_NO)
        require_equal(in, value, type, (Expect){.type = old});
    else
        return type;
    return old;
}

static void infer_field(Infer *in, const Node *field, Record *record) {
    Binding *binding = field->as.binding;
    const Node *value = field->children[0];
    Key key = {.label = binding->name};
    const UPart *part = record->stated ? utype_part(in->arena, record->stated, key) : NULL;
    binding->is_listed = part != NULL;
    const UPart *earlier = field->sort == SORT_EXPR ? utype_part(in->arena, record->type, key) : NULL;
    UType *type;
    if (record->has_unknown_fields && binding_is_kept(binding))
        type = infer_replacement(in, value, project(in, field, record->type, key, binding->span), true);
    else if (earlier && !part && binding_is_kept(binding))
        type = infer_replacement(in, value, earlier->type, false);
    else
        type = infer(in, value, part ? expect_part(record->expect, part->type) : SYNTHESISE);
    binding->type = assign(in, field, type);
    if (field->count > 1)
        check_condition(in, field->children[1]);
    if (binding_is_kept(binding))
        put_field(in, record, (UPart){key, binding->type, binding->span, NULL});
}

static void infer_spread(Infer *in, const Node *spread, Record *record) {
    UType *type = assign(in, spread, infer(in, spread->children[0], SYNTHESISE));
    VEC_EACH (i, spread->as.bindings) {
        Binding *binding = spread->as.bindings.items[i];
        Key key = {.label = binding->name};
        binding->type = project(in, spread, type, key, spread->span);
        put_field(in, record, (UPart){key, binding->type, binding->span, NULL});
    }
}

static void report_spread(Infer *in, const Node *value, UType *type, bool may_be_record) {
    if (!may_be_record) {
        diag_help(diag_error(in->diags, DIAG_MISMATCH, value->span, "this is %s, but `..` takes the fields of a record",
                             describe_type(in, type)),
                  "give it a field of its own, as in `name = %s`", span_excerpt(in->arena, value->span));
        return;
    }
    diag_help(diag_error(in->diags, DIAG_AMBIGUOUS_TYPE, value->span, "the fields of this record are not all known"),
              "a record of any type can be updated if its `..` comes first and is the only one; or state its type");
}

static void infer_spread_value(Infer *in, const Node *spread, Record *record) {
    UType *own = assign(in, spread, infer(in, spread->children[0], SYNTHESISE)), *type = utype_find(own);
    bool is_open = type->kind == UTYPE_VAR && !type->elem;
    bool is_record = type->kind == UTYPE_RECORD || (type->kind == UTYPE_TUPLE && type->parts.len == 0);
    if (is_record && !record->has_unknown_fields) {
        VEC_EACH (i, type->parts)
            put_field(in, record, type->parts.items[i]);
        return;
    }
    bool is_spoilt = type->kind == UTYPE_HOLE || utype_is_unknown(type) || record->type == in->hole;
    bool is_first = is_open && !record->has_unknown_fields && record->type->parts.len == 0;
    if (!is_spoilt && !is_first)
        report_spread(in, spread->children[0], type, is_open || is_record);
    record->type = is_first && !is_spoilt ? own : in->hole;
    record->has_unknown_fields = true;
}

UType *infer_block(Infer *in, const Node *node, Expect expect) {
    bool has_result = node->count > 0 && node_last(node)->prim == PRIM_RESULT, is_whole = true;
    Record record = {new_type(in, UTYPE_RECORD, node->span), has_result ? NULL : as_written(expect.type, UTYPE_RECORD),
                     .expect = expect};
    for (size_t i = 0; i < node->count; i++) {
        const Node *item = node->children[i];
        is_whole &= item->prim != PRIM_HOLE || !item->as.is_error;
        if (item->prim == PRIM_FIELD)
            infer_field(in, item, &record);
        else if (item->prim == PRIM_SPREAD)
            (item->sort == SORT_EXPR ? infer_spread_value : infer_spread)(in, item, &record);
        else if (item->prim == PRIM_RESULT)
            return assign(in, item, infer(in, item->children[0], flowing(expect)));
        else if (item->prim == PRIM_WRITES)
            assign(in, item, infer(in, item->children[0], (Expect){.type = item->as.binding->type}));
        else
            infer(in, item, SYNTHESISE);
    }
    if (!record.has_unknown_fields && record.type->parts.len == 0)
        record.type->kind = UTYPE_TUPLE;
    if (!is_whole && in->hole->is_undecided)
        leave_undecided(in, record.type);
    return is_whole ? record.type : in->hole;
}
