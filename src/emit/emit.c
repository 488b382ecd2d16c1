/* Decides what is public, has it written, and puts the sections of the two files in order. */
#include "src/emit/emit.h"

#include <string.h>

#include "elab/analysis/graph.h"
#include "src/emit/emitter.h"

/* A format that is read in both byte orders is a little quicker with a function for each, so a small one gets
 * that, as do the spec's own. */
enum { MOST_NODES_WRITTEN_TWICE = 400 };

static const char *prefix_of(Arena *arena, const char *stem) {
    const char *name = c_identifier(arena, stem);
    bool is_ours = string_starts_with(c_lower(arena, arena_printf(arena, "%s_", name)), "formic_");
    return arena_printf(arena, "%s%s_", *name == '_' ? "spec" : is_ours ? "spec_" : "", name);
}

const Instance *lowered_for(const Unit *unit, const Instance *checked, GoalKind kind) {
    const Goal *goal = map_get(&unit->written, checked);
    while (goal->kind != kind)
        goal++;
    return goal->lowered;
}

/* An instance's goals stand together. */
static Goals goals_of(Arena *arena, Instances roots) {
    Goals goals = {0};
    VEC_EACH (i, roots) {
        VEC_PUSH(arena, &goals, (Goal){roots.items[i], .kind = GOAL_VALUE});
        VEC_PUSH(arena, &goals, (Goal){roots.items[i], .kind = GOAL_VERDICT});
    }
    return goals;
}

/* Encoders name no type, so that a header keeps its names when they are added. */
static Instances named_instances(const Program *program, Instances roots) {
    Instances readers = {0};
    VEC_EACH (i, roots)
        if (!roots.items[i]->is_writer)
            VEC_PUSH(program->arena, &readers, roots.items[i]);
    return instances_reached(program->arena, program, readers);
}

static Unit *unit_new(Program *program, const Constants *constants, Instances roots, const EmitOptions *options) {
    Arena *arena = program->arena;
    Goals goals = goals_of(arena, roots);
    size_t plain_goals = goals.len;
    if (options->each)
        VEC_PUSH(arena, &goals, *options->each);
    if (options->sink)
        VEC_PUSH(arena, &goals, *options->sink);
    const Program *lowered = lower(arena, program, goals, 0);
    if (options->each)
        *options->each = goals.items[plain_goals];
    if (options->sink)
        *options->sink = goals.items[goals.len - 1];
    Unit *unit = NEW(arena, Unit);
    *unit = (Unit){
        .arena = arena,
        .program = program,
        .constants = constants,
        .named = named_instances(program, roots),
        .lowered = lowered,
        .goals = goals,
        .traits = traits_find(lowered),
        .mirrors = mirrors_find(arena, lowered, MOST_NODES_WRITTEN_TWICE),
        .prefix = prefix_of(arena, program->stem),
        .names = {.arena = arena},
        .storage = {.arena = arena},
        .types = NEW_ARRAY(arena, CType, program->types->all.len),
        .functions = NEW_ARRAY(arena, Function *, VARIANTS_OF_A_FUNCTION * lowered->instances.len),
    };
    unit->public_types = unit->bounds_text = unit->prototypes = unit->private_types = unit->tables = unit->forwards =
        unit->definitions = unit->entry_points = (Text){.arena = arena};
    unit->type_section = &unit->public_types;
    for (size_t i = plain_goals; i-- > 0;)
        map_put(arena, &unit->written, goals.items[i].checked, &goals.items[i]);
    bounds_find(unit);
    return unit;
}

static void declare_interface(Unit *unit, const Instance *instance) {
    for (size_t i = 0; i < instance->param_count; i++)
        ctype(unit, instance->locals.items[i]->type);
    ctype(unit, instance->type);
}

/* Returns one of them, or NULL. */
static const Instance *write_externs(Unit *unit) {
    const Instance *external = NULL;
    VEC_EACH (i, unit->lowered->instances) {
        const Instance *instance = unit->lowered->instances.items[i];
        if (instance->body)
            continue;
        text_add(&unit->prototypes, "/* The host program defines this. Returning false fails the decode. */\n");
        declare_interface(unit, instance);
        function_of(unit, instance);
        external = instance;
    }
    return external;
}

static void add_section(Text *file, const char *title, const Text *section) {
    if (!section->len)
        return;
    if (title)
        text_printf(file, "/* ---- %s ---- */\n\n", title);
    text_append(file, section->data, section->len);
    text_add(file, section->data[section->len - 2] == '\n' ? "" : "\n");
}

static Text open_file(Unit *unit, const char *name, const char *what) {
    const char *spec = path_file_name(unit->program->source->path);
    Text file = {.arena = unit->arena};
    print_comment(&file, 0, TEXT(unit, "%s: %s %s. Formic wrote this file: do not edit it.", name, what, spec));
    return file;
}

static Text assemble_header(Unit *unit, const char *guard, EmitOptions options) {
    Text file = open_file(unit, TEXT(unit, "%s.h", options.file_stem), "the types and decoders of");
    text_printf(&file, "#ifndef %s\n#define %s\n\n#include \"formic.h\"\n\n", guard, guard);
    text_add(&file, "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n");
    add_section(&file, "Types", &unit->public_types);
    add_section(&file, "Bounds, which can size static buffers", &unit->bounds_text);
    add_section(&file, "Functions. formic.h says how to call them.", &unit->prototypes);
    text_add(&file, "#ifdef __cplusplus\n}\n#endif\n\n#endif\n");
    return file;
}

static Text assemble_source(Unit *unit, EmitOptions options) {
    Text file = open_file(unit, TEXT(unit, "%s.c", options.file_stem), "the decoders of");
    Text sites = {.arena = unit->arena};
    sites_write(unit, &sites);
    text_printf(&file, "#include \"%s.h\"\n\n#include \"formic_runtime.h\"\n", options.file_stem);
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        if (unit->layers >> layer & 1)
            text_printf(&file, "#include \"%s\"\n", layer_header(layer));
    text_add(&file, "\nFORMIC_ALLOW_FOREGONE_TESTS\n\n");
    add_section(&file, "Where a decode can fail", &sites);
    add_section(&file, "Types that only the decoders use", &unit->private_types);
    add_section(&file, "Constants and layouts", &unit->tables);
    add_section(&file, "Formats and functions", unit->forwards.len ? &unit->forwards : &unit->definitions);
    if (unit->forwards.len)
        add_section(&file, NULL, &unit->definitions);
    add_section(&file, "Entry points", &unit->entry_points);
    file.data[--file.len] = '\0';
    return file;
}

/* Its prototype is written even if nothing calls it, so that the host's definition still compiles. */
static bool is_own_extern(const Instance *instance) {
    return instance->kind == INSTANCE_EXTERN && !instance->module && !instance->speculative;
}

static const TypeNames *names_of_types(const Unit *unit) {
    TypeNames *all = NEW_ARRAY(unit->arena, TypeNames, unit->program->types->all.len);
    VEC_EACH (i, unit->program->types->all) {
        const CType *c = &unit->types[i];
        bool has_prefix = c->name && string_starts_with(c->name, unit->prefix);
        all[i] = (TypeNames){has_prefix ? c->name + strlen(unit->prefix) : c->name, c->doc, c->docs};
    }
    return all;
}

/* Returns what a formic_program is to say of them. */
static Code write_streams(Unit *unit, const EmitOptions *options, const char *reader) {
    Code each = options->each ? streams_write_steps(unit, options->each) : NULL;
    if (reader)
        streams_write_reader(unit, options->each, reader, each);
    Code fields = each ? BRACES(unit, DESIGNATED(unit, "each_path", static_text(unit, options->each_path)),
                                DESIGNATED(unit, "steps", each))
                       : BRACES(unit, NULL);
    if (!options->sink)
        return fields;
    fields = c_append(unit->arena, fields, DESIGNATED(unit, "sink_path", static_text(unit, options->sink_path)));
    return c_append(unit->arena, fields,
                    DESIGNATED(unit, "extract", streams_write_extract(unit, options->sink, !options->start_only)));
}

Emitted emit_decoder(Program *program, const Constants *constants, EmitOptions options) {
    Instances roots = {0};
    for (size_t i = 0; !options.start_only && i < program->entries.len; i++)
        VEC_PUSH(program->arena, &roots, program->entries.items[i].instance);
    for (size_t i = 0; !options.start_only && i < program->instances.len; i++)
        if (is_own_extern(program->instances.items[i]))
            VEC_PUSH(program->arena, &roots, program->instances.items[i]);
    if (options.with_main || options.each || options.sink)
        VEC_PUSH(program->arena, &roots, program->start);
    VEC_EACH (i, program->entries)
        if (program->entries.items[i].encoder)
            VEC_PUSH(program->arena, &roots, program->entries.items[i].encoder);
    if (options.encoder)
        VEC_PUSH(program->arena, &roots, options.encoder);
    Unit *unit = unit_new(program, constants, roots, &options);

    const EntryNames *names = options.start_only ? NULL : entries_name(unit);
    const char **types = names ? NEW_ARRAY(unit->arena, const char *, program->entries.len) : NULL;
    const char *guard = namespace_claim(&unit->names, c_upper(unit->arena, TEXT(unit, "%sformic_h", unit->prefix)));

    types_name(unit, types);
    const Instance *external = write_externs(unit);
    for (size_t i = 0; names && i < program->entries.len; i++)
        declare_interface(unit, program->entries.items[i].instance);
    const char *reader = options.each && names ? streams_declare_reader(unit, options.each) : NULL;

    unit->type_section = &unit->private_types;
    if (names)
        entries_write(unit, names, types);
    Code extras = write_streams(unit, &options, reader);
    if (options.encoder) {
        const char *name = namespace_claim_private(&unit->names, TEXT(unit, "%sprogram_encode", unit->prefix));
        entries_write_encoder(unit, options.encoder, name, C_VOID, "static ");
        extras = c_append(unit->arena, extras, DESIGNATED(unit, "encode", NAME(unit, name)));
    }
    if (options.with_main)
        entries_write_main(unit, options.exports_program, extras);
    functions_finish(unit);
    if (names)
        bounds_write(unit);
    return (Emitted){assemble_header(unit, guard, options), assemble_source(unit, options), unit->layers,
                     names_of_types(unit), external};
}
