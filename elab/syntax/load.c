/* Finds the file that an import names, and loads each file once. */
#include "elab/syntax/load.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "elab/base/embedded.h"
#include "elab/syntax/resolve.h"

enum { DEEPEST_IMPORT = 200 };

static const char BUNDLED_FOLDER[] = "formats/", BUNDLED_PATH[] = "<bundled>/", EXTENSION[] = ".fmc";

struct LoadedFile {
    Module *module;
    bool in_progress;
};

static size_t stem_size(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot && dot > name ? (size_t)(dot - name) : strlen(name);
}

static const Source *bundled_file(Arena *arena, const char *name) {
    const EmbeddedFile *file = embedded_find(arena_printf(arena, "%s%s", BUNDLED_FOLDER, name));
    return file ? source_new(arena, arena_printf(arena, "%s%s", BUNDLED_PATH, name), file->text, file->size) : NULL;
}

const Source *bundled_source(Arena *arena, const char *name) {
    return bundled_file(arena, arena_printf(arena, "%s%s", name, EXTENSION));
}

const char *bundled_suggestion(Arena *arena, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (const EmbeddedFile *file = embedded_files; file->path; file++)
        if (string_starts_with(file->path, BUNDLED_FOLDER))
            suggestion_offer(&suggestion,
                             arena_copy(arena, path_file_name(file->path), stem_size(path_file_name(file->path))));
    return suggestion.best;
}

bool path_is_ksy(const char *path) {
    const char *name = path_file_name(path);
    return strcasecmp(name + stem_size(name), ".ksy") == 0;
}

bool path_is_spec(const char *path) {
    return string_ends_with(path, EXTENSION) || path_is_ksy(path);
}

bool path_is_bundled(const char *path) {
    return string_starts_with(path, BUNDLED_PATH);
}

Name loader_identity(Loader *loader, const char *path) {
    char *real = path_is_bundled(path) ? NULL : realpath(path, NULL);
    Name identity = name_of(loader->context.names, real ? real : path);
    free(real);
    return identity;
}

Module *load_module(Loader *loader, const Source *source) {
    Arena *arena = loader->context.arena;
    const char *name = path_file_name(source->path);
    Module *module = NEW(arena, Module);
    *module = (Module){.stem = name_intern(loader->context.names, name, stem_size(name)),
                       .source = source,
                       .is_prelude = !loader->prelude};
    LoadedFile *file = NEW(arena, LoadedFile);
    *file = (LoadedFile){module, true};
    map_put(arena, &loader->files, loader_identity(loader, source->path), file);

    loader->depth++;
    bool is_ksy = loader->read_ksy && path_is_ksy(source->path);
    resolve_module(loader, module, is_ksy ? loader->read_ksy(loader, source) : parse_file(&loader->context, source));
    loader->depth--;
    file->in_progress = false;
    VEC_PUSH(arena, &loader->modules, module);
    return module;
}

void loader_init(Loader *loader, Context context) {
    *loader = (Loader){.context = context, .rules = {.context = &loader->context}};
    loader->context.max_depth = DEFAULT_MAX_DEPTH;
    loader->prelude = load_module(loader, bundled_source(context.arena, "prelude"));
    loader->context.max_depth = context.max_depth;
}

static void keep_heads(Arena *arena, Defs defs) {
    VEC_EACH (i, defs) {
        defs.items[i]->decl = decl_copy_head(arena, defs.items[i]->decl);
        keep_heads(arena, defs.items[i]->locals);
    }
}

void loader_free_scratch(Loader *loader) {
    if (loader->has_holes || loader->context.draft)
        return;
    VEC_EACH (i, loader->modules)
        keep_heads(loader->context.arena, loader->modules.items[i]->defs);
    arena_free(loader->context.scratch);
    loader->context.scratch = NULL;
}

/* Whether the search ends at `path`: it is a file, or something that cannot be read, which is reported. */
static bool import_from(Loader *loader, const char *path, Span span, Module **module) {
    Arena *arena = loader->context.arena;
    Diags *diags = loader->context.diags;
    const LoadedFile *known = map_get(&loader->files, loader_identity(loader, path));
    if (known && known->in_progress) {
        Diag *diag = diag_error(diags, DIAG_IMPORT, span, "this imports %s, which imports this file in turn", path);
        diag_help(diag, "imports may not form a cycle: move what both need into a third file");
        return true;
    }
    if (known) {
        *module = known->module;
        return true;
    }
    bool is_bundled = path_is_bundled(path);
    const Source *source =
        is_bundled ? bundled_file(arena, path + strlen(BUNDLED_PATH)) : reader_read(loader->reader, arena, path);
    if (!source && (is_bundled || errno == ENOENT || errno == ENOTDIR))
        return false;
    if (!source) {
        diag_error(diags, DIAG_IMPORT, span, "cannot read %s: %s", path, strerror(errno));
        return true;
    }
    if (!is_bundled)
        VEC_PUSH(arena, &loader->paths, source->path);
    *module = load_module(loader, source);
    return true;
}

static void report_not_found(Loader *loader, const Decl *import, Span span, const char *file) {
    Arena *arena = loader->context.arena;
    Diag *diag = diag_error(loader->context.diags, DIAG_IMPORT, span, "there is no %s to import", file);
    if (import->body || !diag_suggest(diag, span, bundled_suggestion(arena, import->name)))
        diag_help(diag,
                  "it was sought beside this file, in each `-I` folder, and among those that `formic list` shows");
}

Module *load_import(Loader *loader, const Module *from, const Decl *import) {
    if (import->imported)
        return import->imported;
    Arena *arena = loader->context.arena;
    Span span = import->body ? import->body->span : import->name_span;
    const char *file =
        import->body ? import->body->literal->data : arena_printf(arena, "%s%s", import->name, EXTENSION);
    if (loader->depth > DEEPEST_IMPORT) {
        diag_error(loader->context.diags, DIAG_LIMIT, span, "imports are nested more than %d deep", DEEPEST_IMPORT);
        return NULL;
    }

    const char *path = from->source->path;
    int folder = file[0] == '/' ? 0 : (int)(path_file_name(path) - path);
    const char *here = !folder && path_is_bundled(file) ? "./" : "";
    const char *beside = arena_printf(arena, "%s%.*s%s", here, folder, path, file);
    /* A file may import the library's file of its own name, as when png.fmc builds on the bundled png. */
    bool is_itself = !import->body && loader_identity(loader, beside) == loader_identity(loader, path);
    Module *module = NULL;
    bool found = !is_itself && import_from(loader, beside, span, &module);
    for (size_t i = 0; !found && i < loader->include_dirs.len; i++)
        found = import_from(loader, arena_printf(arena, "%s/%s", loader->include_dirs.items[i], file), span, &module);
    found = found || import_from(loader, arena_printf(arena, "%s%s", BUNDLED_PATH, file), span, &module);
    if (!found && !(is_itself && import_from(loader, beside, span, &module)))
        report_not_found(loader, import, span, file);
    return module;
}
