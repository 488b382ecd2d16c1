/* Settles the variables that nothing has decided, and reports those that have no default. */
#include "elab/infer/unknown.h"

enum { LONGEST_GUESSED_TUPLE = 1024 };

/* The record or tuple of just the projections. A position that none names is `()`. */
static UType *shape_of(Infer *in, UType *var) {
    bool is_record = var->parts.items[0].key.label != NULL;
    UType *shape = new_type(in, is_record ? UTYPE_RECORD : UTYPE_TUPLE, var->cause);
    size_t last = 0;
    VEC_EACH (i, var->parts) {
        if (is_record)
            utype_add_part(in->arena, shape, var->parts.items[i]);
        last = var->parts.items[i].key.index > last ? var->parts.items[i].key.index : last;
    }
    for (size_t i = 0; !is_record && i <= last && i < LONGEST_GUESSED_TUPLE; i++) {
        const Proj *proj = utype_part(in->arena, var, (Key){.index = i});
        add_position(in, shape, proj ? proj->type : new_type(in, UTYPE_TUPLE, var->cause));
    }
    shape->level = var->level;
    return shape;
}

static UType *default_of(Infer *in, UType *var) {
    BaseType base;
    if (var->elem && var->may_be_never && !elem_default(var->elem, &base))
        var->elem->preferred = SET_ANY;
    if (var->elem && elem_default(var->elem, &base))
        return new_base(in, base, var->cause);
    if (!var->elem && var->parts.len > 0)
        return shape_of(in, var);
    return !var->elem && var->may_be_never ? new_type(in, UTYPE_EMPTY, var->cause) : NULL;
}

static void report_ambiguous(Infer *in, UType *var) {
    const char *text = span_excerpt(in->arena, var->cause);
    Diag *diag = diag_error(in->diags, DIAG_AMBIGUOUS_TYPE, var->cause, "nothing decides the type %s `%s`%s",
                            var->is_copy ? "at which" : "of", text, var->is_copy ? " is used" : "");
    if (var->elem)
        diag_note(diag, (Span){0}, "all that is known is that it involves %s", set_phrase(in, utype_set(var)));
    const char *example = text[0] == '[' ? "[u8]" : text[0] == 'N' ? "u8?" : "u8";
    if (var->is_copy)
        diag_help(diag, "state the type of an argument or of the result, as in `(x : u8)`");
    else
        diag_help(diag, "state its type, as in `(%s : %s)`", text, example);
}

static bool is_open(const UType *var, Level level) {
    return !var->link && var->level >= level && var->level != LEVEL_GENERIC;
}

static bool is_excused(const Infer *in, const Def *def) {
    for (; def; def = def->owner)
        if (def->broken ||
            (in->holes.len > 0 && span_contains(def->decl->span, in->holes.items[in->holes.len - 1].node->span)))
            return true;
    return false;
}

static void settle(Infer *in, UType *var) {
    if (var->is_undecided) {
        var->link = unknown_for(in, var);
        return;
    }
    /* After an error, a shape that is made up could only bring more. */
    UType *type = !var->elem && var->parts.len > 0 && is_excused(in, var->def) ? NULL : default_of(in, var);
    if (!type)
        return;
    trace(in, (SolverEvent){EVENT_DEFAULT, .a = var, .b = type});
    var->name = NULL;
    in->at = var->cause;
    if (!unify(in, var, type)) {
        report_conflict(in, var, (Expect){.type = type});
        mark_broken(var->def);
        var->link = in->hole;
    }
    in->merged.len = 0;
}

void apply_defaults(Infer *in, size_t mark, Level level) {
    /* The items of a sum come first, since they decide its type. */
    for (size_t i = mark; i < in->pool.len; i++)
        if (is_open(in->pool.items[i], level) && in->pool.items[i]->elem && in->pool.items[i]->parts.len > 0)
            settle(in, in->pool.items[i]);
    for (size_t i = mark; i < in->pool.len; i++)
        if (is_open(in->pool.items[i], level))
            settle(in, in->pool.items[i]);

    for (size_t i = mark; i < in->pool.len; i++)
        if (is_open(in->pool.items[i], level) && !is_excused(in, in->pool.items[i]->def))
            report_ambiguous(in, in->pool.items[i]);
    size_t kept = mark;
    for (size_t i = mark; i < in->pool.len; i++) {
        UType *var = in->pool.items[i];
        if (is_open(var, level)) {
            mark_broken(var->def);
            var->link = in->hole;
        } else if (is_open(var, LEVEL_FILE)) {
            in->pool.items[kept++] = var;
        }
    }
    in->pool.len = kept;
}
