/* Gives each node its Facts, and runs the analyses that fill them in. */
#include "elab/analysis/analysis.h"

#include "elab/analysis/analyses.h"

static void attach_facts(Facts *all, Typed *node) {
    node->facts = &all[node->id];
    for (size_t i = 0; i < node->count; i++)
        attach_facts(all, node->children[i]);
    known_fold(node);
}

static void prepare(const Analysis *analysis, Facts *all, Instance *instance) {
    const size_t *group = analysis->groups.group;
    Calls calls = analysis->calls[instance->id];
    VEC_EACH (i, calls) {
        Facts *facts = &all[calls.items[i]->id];
        facts->recurs = group[calls.items[i]->as.instance->id] == group[instance->id];
        instance->is_recursive |= facts->recurs;
    }
    if (instance->body)
        attach_facts(all, instance->body);
}

void analyse(Program *program, Diags *diags) {
    Arena scratch = {0};
    Analysis analysis = {
        .program = program,
        .diags = diags,
        .scratch = &scratch,
        .calls = NEW_ARRAY(&scratch, Calls, program->instances.len),
        .left_recursive = NEW_ARRAY(&scratch, bool, program->instances.len),
    };
    VEC_EACH (id, program->instances)
        calls_collect(&scratch, &analysis.calls[id], program->instances.items[id]->body);
    analysis.groups = groups_find(&scratch, program, analysis.calls);

    Facts *facts = NEW_ARRAY(program->arena, Facts, program->node_count);
    VEC_EACH (i, program->instances)
        prepare(&analysis, facts, analysis.groups.order[i]);

    widths_find(&analysis);
    progress_check(&analysis);
    guards_find(&analysis);
    matches_check(&analysis);
    costs_find(&analysis);
    arena_free(&scratch);
}
