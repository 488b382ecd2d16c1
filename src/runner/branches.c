/* Lists the branches and arms of a spec's formats, and whether the cases of one job reached each. */
#include "src/runner/job.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A walk over each format, and all that it may run. */
typedef struct {
    Session *session;
    const bool *reached;
    FILE *journal;
    bool *seen; /* by instance id */
    VEC(const Instance *) instances;
    Map paths; /* by Source */
} BranchWalk;

static bool is_on_disk(const Session *session, const Source *source) {
    VEC_EACH (i, session->files)
        if (source && strcmp(session->files.items[i], source->path) == 0)
            return true;
    return false;
}

/* One name for a file however it was reached: its real path, from the working folder if it lies under that. */
static const char *plain_path(BranchWalk *walk, const Source *source) {
    Arena *arena = &walk->session->arena;
    char *known = map_get(&walk->paths, source), real[PATH_MAX], folder[PATH_MAX];
    if (known)
        return known;
    if (!realpath(source->path, real) || !getcwd(folder, sizeof folder))
        return source->path;
    size_t size = strlen(folder);
    const char *path = strncmp(real, folder, size) == 0 && real[size] == '/' ? real + size + 1 : real;
    known = arena_copy(arena, path, strlen(path));
    map_put(arena, &walk->paths, source, known);
    return known;
}

/* A branch that is a parameter stands where that is named, whatever is passed for it, and whatever wraps that. */
static Span span_of(const Typed *branch) {
    while (!branch->use && branch->count == 1 && span_equal(branch->children[0]->span, branch->span))
        branch = branch->children[0];
    return branch->use ? *branch->use : branch->span;
}

static void write_branches(BranchWalk *walk, const Typed *node) {
    Arena *arena = &walk->session->arena;
    size_t first = typed_first_branch(node);
    /* The branches inside a function of the prelude all have the span of its call. */
    if (first == node->count || span_equal(span_of(node->children[first]), node->span) ||
        !is_on_disk(walk->session, node->span.source))
        return;
    for (size_t i = first; i < node->count; i++) {
        const Typed *branch = node->children[i];
        Span span = span_of(branch);
        Text text = {.arena = arena};
        text_printf(&text, "%s%c%s%s", plain_path(walk, span.source), '\0',
                    span_equal(span, node->span) ? "the missing `else` of " : "", span_excerpt(arena, span));
        JournalEntry entry = {.kind = JOURNAL_BRANCH,
                              .position = source_position(span.source, span.start),
                              .reached = walk->reached[(branch->prim == PRIM_ARM ? typed_last(branch) : branch)->id],
                              .size = text.len};
        journal_write(walk->journal, entry, text.data);
    }
}

static void enqueue(BranchWalk *walk, const Instance *instance) {
    if (instance->body && instance->kind != INSTANCE_CONST && !walk->seen[instance->id])
        VEC_PUSH(&walk->session->arena, &walk->instances, instance);
    walk->seen[instance->id] = true;
}

static void visit(BranchWalk *walk, const Typed *node) {
    write_branches(walk, node);
    if (node->prim == PRIM_CALL)
        enqueue(walk, node->as.instance);
    for (size_t i = 0; i < node->count; i++)
        visit(walk, node->children[i]);
}

static void find_written(const Typed *node, bool is_written, bool *found) {
    const Instance *callee = node->prim == PRIM_CALL ? node->as.instance : NULL;
    if (is_written && callee && callee->body && !found[callee->id]) {
        found[callee->id] = true;
        find_written(callee->body, true, found);
    }
    for (size_t i = 0; i < node->count; i++)
        find_written(node->children[i], is_written, found);
    if (node->writes)
        find_written(node->writes, true, found);
}

/* What an annotation calls, in any of its instances, counts only if reading can reach it too, and a writer that was
 * added does not count. */
void journal_write_branches(Session *session, const bool *reached, FILE *journal) {
    BranchWalk walk = {.session = session, .reached = reached, .journal = journal};
    walk.seen = NEW_ARRAY(&session->arena, bool, session->program->instances.len);
    const Program *program = session->program;
    bool *is_written = NEW_ARRAY(&session->arena, bool, program->instances.len);
    VEC_EACH (i, program->instances)
        if (program->instances.items[i]->body)
            find_written(program->instances.items[i]->body, false, is_written);
    Map written = {0}; /* by Def */
    VEC_EACH (i, program->instances)
        if (is_written[i] && program->instances.items[i]->def)
            map_put(&session->arena, &written, program->instances.items[i]->def, is_written);
    VEC_EACH (i, program->instances) {
        const Instance *instance = program->instances.items[i];
        bool is_read = !is_written[i] && !(instance->def && map_get(&written, instance->def));
        if (instance->kind == INSTANCE_FORMAT && !instance->is_writer && (is_read || instance == program->start))
            enqueue(&walk, instance);
    }
    VEC_EACH (i, walk.instances)
        visit(&walk, walk.instances.items[i]->body);
}
