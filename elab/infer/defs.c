/* Infers definitions, a group at a time, in order of dependency. Inside its own group a definition has one type. */
#include "elab/infer/unknown.h"
#include "elab/infer/walk.h"

/* Gives each node its UVar: its own first, then its children's in order. Ancillary variables are numbered apart, so
 * they cannot shift a node's index. */
static void number_nodes(Infer *in, Node *node) {
    node->uvar = (UVar)in->typings.len;
    VEC_RESERVE(in->arena, &in->typings, 1);
    VEC_PUSH(in->arena, &in->typings, (Typing){.node = node, .type = in->hole});
    if (in->traces || in->module->is_draft)
        assign_var(in, node, in->hole);
    for (size_t i = 0; i < node->count; i++)
        number_nodes(in, node->children[i]);
    typing_of(in, node)->extent = (uint32_t)in->typings.len - node->uvar;
}

static UType *stated_or_fresh(Infer *in, const Written *annotation, Span span) {
    return annotation ? type_of_written(in, annotation, in->labels, (Span){0}) : new_var(in, span);
}

/* The name of a format stands for the type that it yields, even in a signature that is declared before its own. */
static void foresee(Infer *in, Def *def) {
    if (def->kind == DEF_FORMAT && !def_is_called(def) && def->group->is_recursive)
        def->type = new_var(in, def->span);
}

/* Whether nothing can ask for the type of a format before its body gives one. */
static bool needs_no_declaration(const Infer *in, const Def *def) {
    return def->kind == DEF_FORMAT && !def_is_called(def) && !def->annotation && !def->group->is_recursive &&
           def->locals.len == 0 && !in->traces && !in->module->is_draft;
}

static void declare(Infer *in, Def *def) {
    if (needs_no_declaration(in, def))
        return;
    UType *function = def_is_called(def) ? new_type(in, UTYPE_FUNCTION, def->span) : NULL;
    VEC_EACH (i, def->params) {
        Binding *param = def->params.items[i];
        param->type = stated_or_fresh(in, param->annotation, param->span);
        add_position(in, function, param->type);
        if (def->decl->is_extern && !param->annotation)
            diag_help(diag_error(in->diags, DIAG_AMBIGUOUS_TYPE, param->span, "nothing decides the type of `%s`",
                                 param->name),
                      "an `extern fn` has no body, so it states the type of each parameter");
    }
    UType *result = def->type && !def->annotation ? def->type : stated_or_fresh(in, def->annotation, def->span);
    if (def->type && def->annotation && def->body)
        require_equal(in, def->body, def->type, (Expect){result, .reason = REASON_ANNOTATION});
    if (function)
        add_position(in, function, result);
    def->type = function ? function : result;
}

static void infer_groups(Infer *in, Groups groups);

static void define(Infer *in, Def *def) {
    infer_groups(in, def->local_groups);
    if (!def->body)
        return;
    number_nodes(in, def->body);
    if (def->annotation) {
        infer(in, def->body, (Expect){def_result_type(def), .reason = REASON_ANNOTATION});
        return;
    }
    UType *type = infer(in, def->body, SYNTHESISE);
    if (!def->type)
        def->type = type->kind == UTYPE_RECORD ? type : new_var(in, def->span);
    UType *result = def_result_type(def);
    if (result == type)
        return;
    if (utype_find(type)->has_forall && !result->link && !result->elem && result->parts.len == 0)
        result->link = type;
    else
        require_equal(in, def->body, type, (Expect){result, REASON_RESULT, .name = def->name});
}

static bool has_type(const Def *def) {
    return !def->decl->broken && def_is_term(def);
}

/* Runs one step for each definition of a group, with its Labels in scope, and marks those that get an error. */
static void for_each_def(Infer *in, const Group *group, LabelMap *labels, void (*step)(Infer *, Def *)) {
    VEC_EACH (i, group->defs) {
        Def *def = in->def = group->defs.items[i];
        size_t reports = in->diags->reports, holes = in->holes.len;
        in->labels = &labels[i];
        if (has_type(def))
            step(in, def);
        else if (step == declare && def->annotation)
            check_alias(in, def);
        def->broken |= in->diags->reports > reports || (in->holes.len > holes && !in->module->is_draft);
    }
}

static void mark_recursive_results(const Group *group) {
    VEC_EACH (i, group->defs) {
        const Def *def = group->defs.items[i];
        if (def->kind != DEF_FORMAT || !def->type || !(group->is_recursive || def->locals.len > 0))
            continue;
        UType *result = utype_find(def_result_type(def));
        result->may_recur = true;
        /* One that only ever gives what it gives itself has no value. */
        result->may_be_never |= group->is_recursive && result->kind == UTYPE_VAR && !result->elem;
    }
}

static Generality generality_of(const Def *def) {
    if (def->kind == DEF_CONST && !(def->body && node_is_value(def->body)))
        return GENERALISE_NONE;
    return def->kind == DEF_FORMAT || def->group->takes_defaults ? GENERALISE_PARAMS : GENERALISE_ALL;
}

static void generalise_group(Infer *in, const Group *group, size_t pool) {
    size_t count = 0;
    Scheme one, *schemes = group->defs.len == 1 ? &one : NEW_ARRAY(in->arena, Scheme, group->defs.len);
    VEC_EACH (i, group->defs) {
        const Def *def = group->defs.items[i];
        if (has_type(def))
            schemes[count++] = (Scheme){def->type, generality_of(def)};
    }
    generalise(in, schemes, count, pool);
}

/* What one member of a group is, all are: broken, or dependent on the order set around them. */
static void share_findings(const Group *group) {
    bool broken = false;
    Effects ambient = 0;
    VEC_EACH (i, group->defs) {
        const Def *def = group->defs.items[i];
        broken |= def->broken;
        ambient |= def->body ? ambient_effects(def->body) : 0;
    }
    VEC_EACH (i, group->defs) {
        Def *def = group->defs.items[i];
        def->broken = broken;
        def->ambient = ambient;
        if (def->owner)
            def->owner->broken |= broken;
        /* A local definition may call those around it, which were not finished when it was. */
        VEC_EACH (j, def->locals)
            def->locals.items[j]->ambient |= group->is_recursive ? ambient : 0;
    }
}

static void infer_group(Infer *in, Group *group) {
    Def *outer_def = in->def;
    LabelMap *outer = in->labels, one,
             *labels = group->defs.len == 1 ? &one : NEW_ARRAY(in->arena, LabelMap, group->defs.len);
    size_t pool = in->pool.len, bound = in->bound.len;
    in->level++;
    VEC_EACH (i, group->defs)
        labels[i] = (LabelMap){.outer = outer, .def = group->defs.items[i], .level = in->level};
    for_each_def(in, group, labels, foresee);
    for_each_def(in, group, labels, declare);
    for_each_def(in, group, labels, define);
    mark_recursive_results(group);
    if (!outer_def)
        check_cycles(in, bound, in->level);
    if (group->is_recursive)
        name_cycles(&group, 1, in->level);
    leave_group_undecided(in, group);
    in->level--;
    generalise_group(in, group, pool);
    share_findings(group);
    in->def = outer_def;
    in->labels = outer;
}

static void infer_groups(Infer *in, Groups groups) {
    VEC_EACH (i, groups)
        infer_group(in, groups.items[i]);
}

/* Errors that are found at the end of the file break their definition's users too. */
static void spread_breakage(const Module *module) {
    VEC_EACH (i, module->groups) {
        const Group *group = module->groups.items[i];
        bool broken = false;
        VEC_EACH (j, group->defs) {
            const Def *def = group->defs.items[j];
            broken |= def->broken;
            VEC_EACH (k, def->uses)
                broken |= def->uses.items[k]->broken;
        }
        VEC_EACH (j, group->defs)
            group->defs.items[j]->broken = broken;
    }
}

void infer_module(Infer *in, Module *module) {
    in->module = module;
    in->first_uvar = (UVar)in->typings.len;
    in->first_ancillary = in->ancillary_count;
    in->prelude = in->prelude ? in->prelude : module;
    if (module->is_draft)
        in->hole = unknown_type(in);
    infer_groups(in, module->groups);
    if (module->is_draft)
        leave_module_undecided(in, module);
    check_cycles(in, 0, LEVEL_FILE);
    in->bound.len = 0;
    name_cycles(module->groups.items, module->groups.len, LEVEL_FILE);
    report_holes(in);
    apply_defaults(in, 0, LEVEL_FILE);
    unions_finish(in);
    spread_breakage(module);
}
