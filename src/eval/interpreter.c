/* Makes an interpreter, lowers its goals, and keeps a routine for each instance that they call. */
#include "src/eval/prepare.h"

const Routine *interpreter_routine(Interpreter *interpreter, const Instance *instance, bool traced) {
    Routine *routine = map_get(&interpreter->routines[traced], instance);
    if (routine)
        return routine;
    map_put(&interpreter->arena, &interpreter->routines[traced], instance, routine = NEW(&interpreter->arena, Routine));
    *routine = (Routine){
        .instance = instance,
        .entry = NEW(&interpreter->arena, Op),
        .result = interpreter_layout(interpreter, instance->type),
        .parameters = NEW_ARRAY(&interpreter->arena, const formic_layout *, instance->param_count),
        .frame_size = UNPREPARED,
        .traced = traced,
        .recursive = instance->is_recursive,
        .cost = instance->cost,
    };
    routine->entry->span = instance->span;
    for (size_t i = 0; i < instance->param_count; i++)
        routine->parameters[i] = interpreter_layout(interpreter, instance->locals.items[i]->type);
    return routine;
}

static void note_changes(Interpreter *interpreter, const Typed *node) {
    if ((node->prim == PRIM_SET || node->prim == PRIM_SUBSEQUENCE) && node->facts->is_in_place)
        map_put(&interpreter->arena, &interpreter->changed, node->type, (void *)node);
    for (size_t i = 0; i < node->count; i++)
        note_changes(interpreter, node->children[i]);
}

/* Coverage needs each branch as it was written, and a trace shows what no value holds. */
const Routine *interpreter_entry(Interpreter *interpreter, Goal *goal) {
    InterpreterOptions options = interpreter->options;
    PassSet skipped = options.reached  ? 1u << PASS_CHECKS | 1u << PASS_UNUSED | 1u << PASS_MERGE
                      : options.traced ? 1u << PASS_UNUSED | 1u << PASS_WINDOWS
                                       : 0;
    const Program *lowered = lower(&interpreter->arena, interpreter->program, (Goals){goal, 1, 1}, skipped);
    VEC_EACH (i, lowered->instances)
        if (lowered->instances.items[i]->body)
            note_changes(interpreter, lowered->instances.items[i]->body);
        else if (!interpreter->external)
            interpreter->external = lowered->instances.items[i];
    return interpreter_routine(interpreter, goal->lowered, options.traced);
}

Interpreter *interpreter_open(const Program *program, bool has_extents) {
    Arena arena = {0};
    Interpreter *interpreter = NEW(&arena, Interpreter);
    *interpreter = (Interpreter){.arena = arena, .program = program};
    interpreter->layouts = (Layouts){.storage.arena = &interpreter->arena, .traced = has_extents};
    pthread_mutex_init(&interpreter->lock, NULL);
    return interpreter;
}

static void find_branches(Interpreter *interpreter, const Typed *node) {
    for (size_t i = 0; i < node->count; i++)
        find_branches(interpreter, node->children[i]);
    for (size_t i = typed_first_branch(node); i < node->count; i++) {
        const Typed *branch = node->children[i];
        map_put(&interpreter->arena, &interpreter->branches, branch->prim == PRIM_ARM ? typed_last(branch) : branch,
                node);
    }
}

Interpreter *interpreter_new(const Program *program, const Constants *constants, InterpreterOptions options) {
    Interpreter *interpreter = interpreter_open(program, options.traced);
    interpreter->options = options;
    for (size_t i = 0; options.reached && options.only_branches && i < program->instances.len; i++)
        if (program->instances.items[i]->body)
            find_branches(interpreter, program->instances.items[i]->body);
    interpreter->own_constants = options.traced ? constants_with_extents(&interpreter->arena, program) : NULL;
    interpreter->constants = options.traced ? interpreter->own_constants : constants;
    if (program->start)
        interpreter->start =
            interpreter_entry(interpreter, options.goal ? options.goal : &(Goal){.checked = program->start});
    return interpreter;
}

const formic_layout *interpreter_layout(Interpreter *interpreter, const Type *type) {
    return layouts_get(&interpreter->layouts, type);
}

const Instance *interpreter_extern(const Interpreter *interpreter) {
    return interpreter->external;
}

void interpreter_free(Interpreter *interpreter) {
    constants_free(interpreter->own_constants);
    pthread_mutex_destroy(&interpreter->lock);
    Arena arena = interpreter->arena;
    arena_free(&arena);
}
