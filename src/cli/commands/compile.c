/* compile.c: `formic compile`. */
#include <assert.h>
#include <errno.h>
#include <string.h>

#include "elab/syntax/load.h"
#include "src/cli/writing.h"
#include "src/driver/file.h"
#include "src/driver/goal.h"
#include "src/emit/emit.h"
#include "src/emit/runtime.h"
#include "src/python/package.h"

typedef VEC(FileUpdate) Outputs;

static void add_output(Arena *arena, Outputs *outputs, const char *folder, const char *name, Text text) {
    const char *slash = !*folder || folder[strlen(folder) - 1] == '/' ? "" : "/";
    FileUpdate output = {arena_printf(arena, "%s%s%s", folder, slash, name), text.data, text.len};
    VEC_PUSH(arena, outputs, output);
}

/* What goes before a character for Make and Ninja to take it as part of a path. Make unquotes a `;` twice, and `|` is
 * special only among prerequisites. */
static const char *escape_of(char c, bool is_target) {
    if (c == '$')
        return "$";
    if (c == ';')
        return "\\\\\\";
    return c && strchr(is_target ? " #:*" : " #:*|", c) ? "\\" : "";
}

static void add_path(Text *rule, const char *path, bool is_target) {
    for (; *path; path++) {
        bool is_before_escape = *path == '\\' && *escape_of(path[strspn(path, "\\")], is_target) == '\\';
        text_add(rule, is_before_escape ? "\\" : escape_of(*path, is_target));
        text_append(rule, path, 1);
    }
}

/* Each import is a target too, so that a build goes on once it has been removed. */
static Text depfile_text(Arena *arena, const Session *session, const char *source, const char *header) {
    Text rule = {.arena = arena};
    add_path(&rule, source, true);
    text_add(&rule, " ");
    add_path(&rule, header, true);
    text_add(&rule, ":");
    VEC_EACH (i, session->files) {
        text_add(&rule, " ");
        add_path(&rule, session->files.items[i], false);
    }
    text_add(&rule, "\n");
    VEC_EACH (i, session->files)
        if (strcmp(session->files.items[i], session->source->path) != 0) {
            add_path(&rule, session->files.items[i], true);
            text_add(&rule, ":\n");
        }
    return rule;
}

/* A path that no escape lets a rule hold, or NULL. */
static const char *unfit_for_rule(const Session *session, const char *source) {
    VEC_EACH (i, session->files)
        if (strpbrk(session->files.items[i], "\t\r\n"))
            return session->files.items[i];
    return strpbrk(source, "\t\r\n") ? source : NULL;
}

/* The source and its header come first. */
static ShippedFiles decoder_files(Arena *arena, const Runtime *runtime, EmitOptions options, const Emitted *emitted) {
    ShippedFiles files = {0};
    VEC_PUSH(arena, &files, (ShippedFile){arena_printf(arena, "%s.c", options.file_stem), emitted->source});
    VEC_PUSH(arena, &files, (ShippedFile){arena_printf(arena, "%s.h", options.file_stem), emitted->header});
    for (size_t i = 0; i < (options.with_main && !options.exports_program ? RUNTIME_FILES : RUNTIME_MAIN); i++)
        VEC_PUSH(arena, &files, runtime->files[i]);
    for (size_t i = 0; i < LAYER_COUNT; i++)
        if (emitted->layers >> i & 1)
            VEC_PUSH(arena, &files, runtime->layers[i]);
    return files;
}

/* Returns NULL, or what is wrong with a path. */
static const char *add_goals(const Args *args, Session *session, EmitOptions *options, Goal *each, Goal *sink) {
    options->each_path = args_string(args, "each");
    if (!options->each_path && options->exports_program)
        options->each_path = python_each_path(session->program);
    options->sink_path = args_string(args, "sink");
    options->each = options->each_path ? each : NULL;
    options->sink = options->sink_path ? sink : NULL;
    const char *problem = options->each ? goal_of_each(session, options->each_path, each) : NULL;
    each->keeps_head = !options->start_only;
    return problem || !options->sink ? problem : goal_of_sink(session, options->sink_path, sink);
}

/* A file that any Python project has, and that the package would replace though it is the user's own; or NULL. */
static const char *users_own_file(Arena *arena, Outputs outputs) {
    VEC_EACH (i, outputs) {
        const char *path = outputs.items[i].path;
        const Source *old =
            find_word("pyproject.toml __init__.py", path_file_name(path)) < 0 ? NULL : source_read(arena, path);
        if (old && !strstr(old->text, "Formic wrote this file"))
            return path;
    }
    return NULL;
}

static Status write_decoder(const Args *args, Session *session) {
    Arena *arena = args->arena;
    const char *folder = args_string(args, "output"), *depfile = args_string(args, "depfile");
    bool is_python = args_flag(args, "python");
    Runtime runtime = runtime_amalgamate(arena);
    EmitOptions options = {.file_stem =
                               is_python ? "decoder" : runtime_free_stem(arena, &runtime, session->program->stem),
                           .with_main = is_python || args_flag(args, "main"),
                           .start_only = is_python,
                           .exports_program = is_python};
    const Writing *writing = is_python ? python_writing(session->program, &session_loader(session)->rules) : NULL;
    options.encoder = writing ? writing->writer : NULL;
    Goal each, sink;
    const char *problem = add_goals(args, session, &options, &each, &sink);
    if (problem)
        return usage_error("%s", problem);
    Emitted emitted = emit_decoder(session->program, session->constants, options);
    if (is_python && emitted.external)
        return usage_error("a Python package cannot supply the extern fn `%s`", emitted.external->name);
    ShippedFiles files = decoder_files(arena, &runtime, options, &emitted);
    if (is_python)
        files = python_package(&(PythonDecoder){session->program, &emitted, writing, options.each}, files);

    Outputs outputs = {0};
    VEC_EACH (i, files)
        add_output(arena, &outputs, folder, files.items[i].name, files.items[i].text);
    assert(outputs.len >= 2);
    const char *own = users_own_file(arena, outputs);
    if (own)
        return usage_error("Formic did not write %s, and will not replace it; give the package a folder of its own",
                           own);
    const char *unfit = depfile ? unfit_for_rule(session, outputs.items[0].path) : NULL;
    if (unfit)
        return usage_error("`--depfile` cannot name %s: a rule's paths can hold no tab or line break", unfit);
    if (depfile)
        add_output(arena, &outputs, "", depfile,
                   depfile_text(arena, session, outputs.items[0].path, outputs.items[1].path));

    VEC_EACH (i, files) {
        const char *path = outputs.items[i].path,
                   *inner = arena_copy(arena, path, (size_t)(path_file_name(path) - path));
        if (!file_make_folders(inner, 0777))
            return usage_error("cannot make the folder %s: %s", strchr(files.items[i].name, '/') ? inner : folder,
                               strerror(errno));
    }
    const FileUpdate *failed = file_replace_all(outputs.items, outputs.len);
    return failed ? usage_error("cannot write %s: %s", failed->path, strerror(errno)) : STATUS_OK;
}

/* Drops the entries that `--only` does not name. */
static Status keep_only(Program *program, Strings names) {
    for (size_t i = 0; i < names.len; i++) {
        bool is_entry = false;
        VEC_EACH (j, program->entries)
            is_entry |= strcmp(program->entries.items[j].name, names.items[i]) == 0;
        if (!is_entry)
            return usage_error("`--only %s` names no format of the spec that gets functions of its own",
                               names.items[i]);
    }
    size_t kept = 0;
    VEC_EACH (j, program->entries) {
        bool is_named = names.len == 0;
        for (size_t i = 0; i < names.len; i++)
            is_named |= strcmp(program->entries.items[j].name, names.items[i]) == 0;
        if (is_named)
            program->entries.items[kept++] = program->entries.items[j];
    }
    program->entries.len = kept;
    return STATUS_OK;
}

/* Gives an encoder to each format that `--only` names, or else to `main`. */
static Status add_encoders(const Args *args, Session *session) {
    Program *program = session->program;
    Rules *rules = &session_loader(session)->rules;
    size_t count = 0;
    VEC_EACH (i, program->entries) {
        Entry *entry = &program->entries.items[i];
        if (!args_list(args, "only").len && strcmp(entry->name, "main") != 0)
            continue;
        if (entry->instance->param_count)
            return usage_error("`%s` takes parameters, so it gets no encoder; define a format that calls it",
                               entry->name);
        if (writing_check(session, writing_analyse(program, rules, entry->instance)) != STATUS_OK)
            return STATUS_BAD_SPEC;
        entry->encoder = writing_make(program, rules, entry->instance, WRITER_FUNCTION)->writer;
        count++;
    }
    return count ? STATUS_OK : usage_error("there is no `main` to encode; name the formats with `--only`");
}

static Status run_compile(const Args *args) {
    const char *folder = args_string(args, "output"), *name = args_string(args, "name");
    if (!folder || !*folder)
        return usage_error("`-o DIR` is missing; usage: formic compile SPEC -o DIR");
    if (args_flag(args, "python") && (args_flag(args, "main") || args_flag(args, "sink")))
        return usage_error("give `--%s` or `--python`, not both", args_flag(args, "main") ? "main" : "sink");
    bool has_start =
        args_flag(args, "main") || args_flag(args, "python") || args_flag(args, "each") || args_flag(args, "sink");
    if (!has_start && (args_flag(args, "entry") || args_flag(args, "arg")))
        fputs("formic: note: `--entry` and `--arg` change only the program that `--main` adds\n", stderr);
    Request request = args_request(args, args->operands.items[0]);
    if (!request.entry && has_start)
        request.entry = "main";
    Session session;
    Status status = session_open(&session, &request);
    if (status == STATUS_OK)
        status = keep_only(session.program, args_list(args, "only"));
    if (status == STATUS_OK && args_flag(args, "encode") && !args_flag(args, "python"))
        status = add_encoders(args, &session);
    session_report(&session);
    if (status == STATUS_OK) {
        if (name || strcmp(request.spec, "-") == 0)
            session.program->stem = name ? name : "spec";
        const char *package = python_package_name(args->arena, session.program->stem);
        if (args_flag(args, "python") && strcmp(package, session.program->stem) != 0)
            fprintf(stderr,
                    "formic: note: the package is `%s`, a name that Python can import; `--name` chooses another\n",
                    package);
        status = write_decoder(args, &session);
    }
    session_close(&session);
    return status;
}

const Command compile_command = {
    .name = "compile",
    .operands = "SPEC",
    .summary = "write a decoder in C",
    .description = "Writes STEM.h, STEM.c and the runtime into DIR, where STEM is the name of the spec's file without "
                   "its extension. `cc DIR/*.c -lm` needs nothing else. Several specs may share a DIR.\n"
                   "If the spec has errors, or a file cannot be written, DIR keeps the files that it had.",
    .options =
        {
            {"output", 'o', OPTION_STRING, "DIR", "write into DIR, which is made if it is missing"},
            {"main", 0, OPTION_FLAG, NULL, "add a program that prints files as JSON, as `formic decode --json` does"},
            {"python", 0, OPTION_FLAG, NULL, "write a Python package instead, for `pip install DIR`"},
            {"encode", 0, OPTION_FLAG, NULL, "add an encoder for `main`, or for each format that `--only` names"},
            {"only", 0, OPTION_LIST, "FORMAT", "write the functions of this format alone; may be repeated"},
            {"each", 0, OPTION_STRING, "PATH",
             "add a reader that is fed pieces, and gives each element of the sequence at PATH"},
            {"sink", 0, OPTION_STRING, "PATH", "add a function that passes on the bytes at PATH as they are made"},
            {"name", 0, OPTION_STRING, "STEM", "use this stem for the files and the C names"},
            {"depfile", 0, OPTION_STRING, "FILE", "write a rule for Make or Ninja that lists the specs that were read"},
            OPTION_ENTRY,
            OPTION_ARG,
            OPTION_INCLUDE,
            OPTION_WITHOUT,
        },
    .examples = {{"compile png -o gen", "write gen/png.h, gen/png.c and the runtime"},
                 {"compile image.fmc -o gen --main", "the same with a `main`, for `cc -O2 gen/*.c -lm`"},
                 {"compile image.fmc -o pkg --python", "a Python package, for `pip install ./pkg`"}},
    .run = run_compile,
};
