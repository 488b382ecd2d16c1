/* Gathers the template, the decoder and the generated module. */
#include "src/python/package.h"

#include <string.h>

#include "elab/base/embedded.h"
#include "src/python/classes.h"

#define TEMPLATE "src/python/template/"
#define MODULE "module/"

static void add_file(Arena *arena, ShippedFiles *files, const char *folder, const char *name, const char *contents) {
    ShippedFile file = {arena_printf(arena, "%s%s", folder, name), {.arena = arena}};
    text_add(&file.text, contents);
    VEC_PUSH(arena, files, file);
}

/* It lists the sources, so that a stray file in the folder is not built. */
static const char *build_settings(Arena *arena, const char *name, ShippedFiles files) {
    Text text = {.arena = arena};
    text_printf(&text, "NAME = \"%s\"\nSOURCES = [\n", name);
    VEC_EACH (i, files)
        if (string_ends_with(files.items[i].name, ".c"))
            text_printf(&text, "    \"%s\",\n", path_file_name(files.items[i].name));
    text_add(&text, "]\n");
    return text_string(&text);
}

const Writing *python_writing(Program *program, Rules *rules) {
    if (writing_analyse(program, rules, program->start)->obstacles.len)
        return NULL;
    const Writing *writing = writing_make(program, rules, program->start, WRITER_FUNCTION);
    return writing->obstacles.len ? NULL : writing;
}

const char *python_each_path(const Program *program) {
    TypePart last = {".", program->start->type};
    if (last.type->kind == TYPE_RECORD && last.type->shown)
        last = last.type->parts[last.type->shown - 1];
    bool is_word = last.name[0] == '.' ? !last.name[1] : !last.name[word_size(last.name)];
    return is_word && last.type->kind == TYPE_SEQ && !type_is_bytes(last.type) ? last.name : NULL;
}

ShippedFiles python_package(const PythonDecoder *decoder, ShippedFiles native) {
    const Program *program = decoder->program;
    Arena *arena = program->arena;
    const char *name = python_package_name(arena, program->stem), *module = arena_printf(arena, "%s/", name);
    ShippedFiles files = {0};
    VEC_EACH (i, native)
        add_file(arena, &files, "native/", native.items[i].name, text_string(&native.items[i].text));
    for (const EmbeddedFile *file = embedded_files; file->path; file++)
        if (string_starts_with(file->path, TEMPLATE MODULE))
            add_file(arena, &files, module, path_file_name(file->path), file->text);
        else if (string_starts_with(file->path, TEMPLATE))
            add_file(arena, &files, "", file->path + strlen(TEMPLATE), file->text);
    PythonModule generated = python_module(decoder);
    add_file(arena, &files, module, "__init__.py", text_string(&generated.module));
    add_file(arena, &files, module, "__init__.pyi", text_string(&generated.stubs));
    add_file(arena, &files, module, "py.typed", "");
    add_file(arena, &files, "", "build_settings.py", build_settings(arena, name, files));
    return files;
}
