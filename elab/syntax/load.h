/* load.h: reads a spec, the prelude and all that they import, and resolves each into a Module. */
#ifndef FORMIC_SYNTAX_LOAD_H
#define FORMIC_SYNTAX_LOAD_H

#include "elab/syntax/rule.h"

typedef struct LoadedFile LoadedFile;

typedef struct Loader Loader;

/* Gives the definitions of a file, in whatever language it is written. */
typedef Decls FrontEnd(Loader *loader, const Source *source);

/* Start one with loader_init. It must not move. */
struct Loader {
    Context context;
    Rules rules;
    VEC(const char *) include_dirs;
    Module *prelude;
    VEC(Module *) modules;   /* each after those that it imports */
    VEC(const char *) paths; /* of the files that were read from disk */
    Map files;               /* from an interned real path to its LoadedFile */
    size_t depth;
    bool has_holes;
    Reader reader;      /* the caller may set it */
    FrontEnd *read_ksy; /* for the files that path_is_ksy picks; the caller sets it */
    const char *query;  /* for that front end: an expression to add to the spec itself, or NULL */
};

void loader_init(Loader *loader, Context context);

/* Frees the scratch arena of the context, once all is resolved. Each Decl loses its body. A spec with a draft or a `??`
 * keeps it, for the names in scope there. */
void loader_free_scratch(Loader *loader);

/* Whether its extension says that a path names a Kaitai Struct spec; or a spec in either language. */
bool path_is_ksy(const char *path);
bool path_is_spec(const char *path);
/* Whether it is that of a source which is embedded in the program. */
bool path_is_bundled(const char *path);
/* One name for a file, however it was reached. */
Name loader_identity(Loader *loader, const char *path);

/* The source of a bundled format, or NULL if there is none of that name. */
const Source *bundled_source(Arena *arena, const char *name);
/* The bundled format that a misspelt name most likely means, or NULL. */
const char *bundled_suggestion(Arena *arena, const char *name);

/* Errors go to the Diags; the module is returned all the same. Imports are sought beside `source`, unless it is
 * bundled. */
Module *load_module(Loader *loader, const Source *source);
/* The module that an `import` in `from` names, or NULL after an error. */
Module *load_import(Loader *loader, const Module *from, const Decl *import);

#endif
