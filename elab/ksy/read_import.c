/* Finds the files that a spec needs: those that it imports, and those that describe its opaque types. */
#include <errno.h>
#include <string.h>

#include "elab/ksy/reader.h"

/* Whether the search ends at `path`: it is a file, or something that cannot be read, which is reported. */
static bool import_from(Spec *spec, const char *path, Span span) {
    if (map_get(&spec->read, loader_identity(spec->loader, path)))
        return true;
    const Source *source = reader_read(spec->loader->reader, spec->arena, path);
    if (!source && (errno == ENOENT || errno == ENOTDIR))
        return false;
    if (source) {
        VEC_PUSH(spec->arena, &spec->loader->paths, source->path);
        read_file(spec, source);
    } else {
        diag_error(spec->diags, DIAG_IMPORT, span, "cannot read %s: %s", path, strerror(errno));
        spec->lacks_import = true;
    }
    return true;
}

static bool import_beside(Spec *spec, const char *name, Span span) {
    const char *from = span.source->path, *slash = strrchr(from, '/');
    return import_from(spec, arena_printf(spec->arena, "%.*s%s.ksy", slash ? (int)(slash + 1 - from) : 0, from, name),
                       span);
}

static bool import_included(Spec *spec, const char *name, Span span) {
    VEC_EACH (i, spec->loader->include_dirs)
        if (import_from(spec, arena_printf(spec->arena, "%s/%s.ksy", spec->loader->include_dirs.items[i], name), span))
            return true;
    return false;
}

static void read_import(Spec *spec, const Yaml *node) {
    Name name = read_string(spec, node);
    if (!name)
        return;
    bool is_absolute = name[0] == '/';
    if (is_absolute ? import_included(spec, name + 1, node->span) : import_beside(spec, name, node->span))
        return;
    spec->lacks_import = true;
    diag_help(diag_error(spec->diags, DIAG_IMPORT, node->span, "there is no %s.ksy to import", name), "%s",
              is_absolute ? "an import that starts with `/` is sought in each folder that `-I` names"
                          : "it was sought beside this file; one that starts with `/` is sought in each `-I` folder");
}

static void seek_opaque(Spec *spec, Class *from, const Formula *name) {
    if (!name || name->kind != FORMULA_TYPE || link_knows_type(spec, from, name))
        return;
    if (!import_beside(spec, name->path.items[0], name->span))
        import_included(spec, name->path.items[0], name->span);
}

static void seek_opaque_in(Spec *spec, Members members) {
    VEC_EACH (i, members) {
        const Member *member = members.items[i];
        seek_opaque(spec, member->owner, member->declared);
        VEC_EACH (j, member->cases)
            seek_opaque(spec, member->owner, member->cases.items[j].call);
    }
}

/* Each file that is read adds to both lists. */
void spec_read(Spec *spec, const Source *source) {
    read_file(spec, source);
    for (size_t imports = 0, classes = 0; imports < spec->imports.len || classes < spec->classes.len;) {
        if (imports < spec->imports.len) {
            read_import(spec, spec->imports.items[imports++]);
            continue;
        }
        const Class *class = spec->classes.items[classes++];
        if (class->allows_opaque) {
            seek_opaque_in(spec, class->params);
            seek_opaque_in(spec, class->fields);
            seek_opaque_in(spec, class->instances);
        }
    }
}
