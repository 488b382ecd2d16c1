/* workspace.h: the documents that the editor has open, which stand in for their files, and the files around them.
 *
 * Each document keeps only the session of its latest text, so memory does not grow with edits. */
#ifndef FORMIC_LSP_WORKSPACE_H
#define FORMIC_LSP_WORKSPACE_H

#include "src/driver/session.h"
#include "src/driver/spec_search.h"
#include "src/lsp/mention.h"

typedef struct Workspace Workspace;

/* One spec, checked as `formic check` would if every document were saved; and a definition that lacks a part is typed
 * too. It must not move. */
typedef struct {
    Workspace *workspace;
    Arena arena;
    Session session;
    Words sought; /* the identity of each file that an import looked for */
    Map mentions; /* from a Module to its Mentions */
} Check;

typedef struct Document Document;
struct Document {
    Arena arena; /* holds the three names */
    const char *uri, *path, *identity;
    long long version;
    char *text; /* from malloc */
    size_t size;
    Check *check;      /* or NULL, once the text or an import has changed */
    bool is_published; /* the editor has the diagnostics of that check */
    Document *next;
};

/* A text that stands in for a file or a document while a change is tried out. */
typedef struct {
    const char *identity;
    const Source *source;
} Trial;

/* A zeroed Workspace is empty. */
struct Workspace {
    Arena arena;
    Words include_dirs, folders;
    Document *documents;
    VEC(Trial) trials;
};

void workspace_free(Workspace *workspace);

/* These return NULL if it is not open. */
Document *workspace_find(const Workspace *workspace, const char *uri);
Document *workspace_find_file(const Workspace *workspace, const char *identity);
/* Returns an empty document, in place of any that has this URI. */
Document *workspace_open(Workspace *workspace, const char *uri);
void workspace_close(Workspace *workspace, Document *document);
/* Replaces the bytes from `start` up to `end`. */
void workspace_edit(Workspace *workspace, Document *document, size_t start, size_t end, const char *text, size_t size);
/* Drops the checks that depend on a file. */
void workspace_touch(Workspace *workspace, const char *identity);

/* The text of a document, or else of a file. Returns NULL with errno set if there is neither. */
const Source *workspace_read(Workspace *workspace, Arena *arena, const char *path);
/* A request whose imports are read in that way. */
Request workspace_request(Workspace *workspace);
/* The path of each open document, and of each spec in or under the folders and `also`, once. */
Words workspace_specs(const Workspace *workspace, Arena *arena, const char *also);

/* Returns NULL if the file cannot be read. */
Check *check_open(Workspace *workspace, const char *path);
void check_close(Check *check);
Check *document_check(Workspace *workspace, Document *document);
const Mentions *check_mentions(Check *check, const Module *module);

#endif
