/* Gives each node its Facts, and runs the passes that fill them in. */
#include "elab/analysis/analysis.h"

#include "elab/analysis/passes.h"

static void attach_facts(Facts *all, Typed *node, bool in_cycle) {
    node->facts = &all[node->id];
    node->facts->in_cycle = in_cycle;
    for (size_t i = 0; i < node->count; i++)
        attach_facts(all, node->children[i], in_cycle);
    known_fold(node);
}

static void prepare(const Analysis *analysis, Facts *all, const Instance *instance) {
    const size_t *group = analysis->groups.group;
    Calls calls = analysis->calls[instance->id];
    bool in_cycle = false;
    VEC_EACH (i, calls) {
        Facts *facts = &all[calls.items[i]->id];
        facts->recurs = group[calls.items[i]->as.instance->id] == group[instance->id];
        in_cycle |= facts->recurs;
    }
    if (instance->body)
        attach_facts(all, instance->body, in_cycle);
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
    sharing_find(&analysis);
    tolls_find(&analysis);
    arena_free(&scratch);
}
