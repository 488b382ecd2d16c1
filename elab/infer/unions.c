/* Partial unions. Unifying two open ones merges the smaller map into the larger, and both then have its VMId. */
#include "elab/infer/solver.h"

void union_register(Infer *in, UType *type) {
    type->id = in->union_count++;
    VEC_PUSH(in->arena, &in->unions, type);
    VEC_EACH (i, type->parts)
        trace(in, (SolverEvent){EVENT_UNION, .a = type, .b = utype_at(type, i), .key = type->parts.items[i].key});
}

UType *union_of(Infer *in, Name label, UType *payload, Span cause, bool is_built) {
    UType *type = new_type(in, UTYPE_UNION, cause);
    UPart variant = {.key.label = label, .type = payload, .cause = cause};
    if (!is_built) {
        variant.claim = NEW(in->arena, Claim);
        *variant.claim = (Claim){.label = label, .span = cause, .in_union = type, .def = in->def};
        VEC_PUSH(in->arena, &in->claims, variant.claim);
    }
    utype_add_part(in->arena, type, variant);
    union_register(in, type);
    return type;
}

static bool variant_conflict(Infer *in, ConflictKind kind, UType *small, UType *large, UPart part,
                             bool small_is_found) {
    conflict(in, kind, small_is_found ? small : large, small_is_found ? large : small);
    in->conflict.part = part;
    in->conflict.part_is_found = small_is_found;
    return false;
}

static bool labels_agree(Infer *in, UType *small, UType *large, bool small_is_found) {
    VEC_EACH (i, small->parts) {
        UPart variant = small->parts.items[i];
        const UPart *same = utype_part(in->arena, large, variant.key);
        if (!same && large->is_closed)
            return variant_conflict(in, CONFLICT_NO_PART, small, large, variant, small_is_found);
        if (same && !same->type != !variant.type)
            return variant_conflict(in, CONFLICT_PAYLOAD, small, large, variant, small_is_found);
    }
    return true;
}

/* Unifying payloads may merge `large` further, so it is sought anew for each. */
static bool payloads_agree(Infer *in, UType *small, UType *large, bool small_is_found) {
    VEC_EACH (i, small->parts) {
        UPart variant = small->parts.items[i];
        const UPart *same = utype_part(in->arena, utype_find(large), variant.key);
        UType *other = same ? same->type : NULL;
        if (variant.type && other &&
            !unify_part(in, variant, small_is_found ? variant.type : other, small_is_found ? other : variant.type))
            return false;
    }
    return true;
}

bool union_within(Infer *in, UType *small, UType *large, bool small_is_found) {
    return labels_agree(in, small, large, small_is_found) && payloads_agree(in, small, large, small_is_found);
}

bool unify_unions(Infer *in, UType *found, UType *wanted) {
    bool is_larger =
        found->parts.len == wanted->parts.len ? found->rank > wanted->rank : found->parts.len > wanted->parts.len;
    bool keeps_found = found->is_closed == wanted->is_closed ? is_larger : found->is_closed;
    UType *large = keeps_found ? found : wanted, *small = keeps_found ? wanted : found;
    if (!labels_agree(in, small, large, !keeps_found) ||
        (small->is_closed && !labels_agree(in, large, small, keeps_found)))
        return false;
    if (!lower_level(in, small, large->level) || !lower_level(in, large, small->level))
        return false;
    trace(in, (SolverEvent){EVENT_MERGE, .a = small, .b = large});
    utype_merge(large, small);
    if (small->is_closed)
        VEC_PUSH(in->arena, &in->merged, small);
    VEC_EACH (i, small->parts) {
        UPart variant = small->parts.items[i], *same = utype_part(in->arena, large, variant.key);
        if (!same)
            utype_add_part(in->arena, large, variant);
        else if (!variant.claim)
            same->claim = NULL;
    }
    return payloads_agree(in, small, large, !keeps_found);
}

static bool is_in_broken_def(const Def *def) {
    return def && (def->broken || is_in_broken_def(def->owner));
}

static void report_unknown_label(Infer *in, const Claim *claim) {
    UType *type = utype_find(claim->in_union);
    Suggestion suggestion = {.wanted = claim->label};
    const UPart *example = NULL;
    VEC_EACH (i, type->parts)
        if (!type->parts.items[i].claim) {
            example = &type->parts.items[i];
            suggestion_offer(&suggestion, example->key.label);
        }
    Diag *diag = diag_error(in->diags, DIAG_UNKNOWN_LABEL, claim->span,
                            "nothing builds a variant `%s` of the value that is matched", claim->label);
    if (!diag_suggest(diag, claim->span, suggestion.best) && example) {
        diag_note(diag, example->cause, "it has variants such as `%s`", example->key.label);
        diag_help(diag, "remove this pattern, or declare the union with all its variants in a type");
    }
    mark_broken(claim->def);
}

/* A generic definition's label is met if any copy has it: not every caller need build every variant. */
static void check_claims(Infer *in) {
    for (size_t i = in->claims.len; i-- > 0;) {
        Claim *claim = in->claims.items[i];
        UType *type = utype_find(claim->in_union);
        const UPart *variant =
            type->kind == UTYPE_UNION ? utype_part(in->arena, type, (Key){.label = claim->label}) : NULL;
        bool is_generic = type->level == LEVEL_GENERIC;
        claim->is_met |= !variant || !variant->claim || type->is_undecided || is_in_broken_def(claim->def) ||
                         (is_generic && (!claim->is_copied || variant->claim != claim));
        if (claim->original) {
            claim->original->is_met |= claim->is_met;
            claim->original->in_union = claim->in_union;
        }
    }
    bool all_is_known = true; /* A broken definition may be the one that builds the variant. */
    VEC_EACH (i, in->module->defs)
        all_is_known &= !in->module->defs.items[i]->decl->broken;
    VEC_EACH (i, in->claims)
        if (all_is_known && !in->claims.items[i]->is_met && !in->claims.items[i]->original)
            report_unknown_label(in, in->claims.items[i]);
    in->claims.len = 0;
}

void unions_finish(Infer *in) {
    check_claims(in);
    VEC_EACH (i, in->unions)
        in->unions.items[i]->is_closed |= in->unions.items[i]->level != LEVEL_GENERIC;
    in->unions.len = 0;
}
