/* Reports each `??`: the sort and the type that belong there, and the names in scope that fit. */
#include "elab/infer/offer.h"
#include "elab/infer/walk.h"

enum { MOST_NAMES_SHOWN = 16 };

static void note_names(Infer *in, Diag *diag, const Hole *hole) {
    Offers offers = offers_at(in, &(CompletionContext){COMPLETION_TERM, .node = hole->node, .def = hole->def});
    Text names = {.arena = in->arena};
    size_t count = 0;
    /* A built-in name that fits anywhere says nothing about this place. */
    VEC_EACH (i, offers) {
        const Offer *offer = &offers.items[i];
        bool is_built_in = offer->rule || (offer->def && offer->def->module->is_prelude);
        if ((offer->fit == FIT_EXACT || (offer->fit == FIT_GENERIC && !is_built_in)) && count++ < MOST_NAMES_SHOWN)
            text_printf(&names, "%s`%s`", names.len ? ", " : "", offer->name);
    }
    if (count > MOST_NAMES_SHOWN)
        text_printf(&names, " and %zu more", count - MOST_NAMES_SHOWN);
    if (count)
        diag_note(diag, (Span){0}, "%s: %s", count == 1 ? "this name fits" : "these names fit", text_string(&names));
}

static void report_hole(Infer *in, const Hole *hole) {
    const Typing *typing = typing_of(in, hole->node);
    bool is_format = hole->node->sort == SORT_FORMAT;
    UType *type = utype_find(typing->wanted && utype_set(typing->wanted) != SET_ANY ? typing->wanted : typing->type);
    bool is_known = utype_set(type) != SET_ANY || (type->kind == UTYPE_VAR && (type->name || type->parts.len));
    const char *wanted = typing->wanted && typing->wanted->is_count ? "an integer, as a count (`u64`)"
                         : is_known                                 ? describe_type(in, type)
                                                                    : "any type";
    Diag *diag = diag_error(in->diags, DIAG_HOLE, hole->node->span,
                            is_format ? "a format belongs here, which yields %s" : "a value belongs here: %s", wanted);
    if (diags_want_advice(in->diags))
        note_names(in, diag, hole);
}

void report_holes(Infer *in) {
    VEC_EACH (i, in->holes)
        report_hole(in, &in->holes.items[i]);
    in->holes.len = 0;
}
