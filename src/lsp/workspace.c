/* A check notes every path that it sought, found or not, and is dropped when any of them changes. */
#include "src/lsp/workspace.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "elab/syntax/draft.h"
#include "src/lsp/uri.h"

/* This bounds the search for specs, since the editor may have been started in a very large folder. */
enum { MOST_ENTRIES = 50000 };

static void *allocate(void *old, size_t size) {
    void *memory = realloc(old, size);
    if (!memory) {
        fputs("formic: out of memory\n", stderr);
        exit(STATUS_USAGE);
    }
    return memory;
}

/* ---- Documents ---- */

Document *workspace_find_file(const Workspace *workspace, const char *identity) {
    Document *document = workspace->documents;
    while (document && strcmp(document->identity, identity) != 0)
        document = document->next;
    return document;
}

Document *workspace_find(const Workspace *workspace, const char *uri) {
    for (Document *document = workspace->documents; document; document = document->next)
        if (strcmp(document->uri, uri) == 0)
            return document;
    Arena scratch = {0};
    const char *path = uri_to_path(&scratch, uri);
    Document *document = workspace->documents;
    while (document && !(path && strcmp(document->path, path) == 0))
        document = document->next;
    arena_free(&scratch);
    return document;
}

static void drop_check(Document *document) {
    check_close(document->check);
    document->check = NULL;
    document->is_published = false;
}

void workspace_touch(Workspace *workspace, const char *identity) {
    for (Document *document = workspace->documents; document; document = document->next)
        for (size_t i = 0; document->check && i < document->check->sought.len; i++)
            if (strcmp(document->check->sought.items[i], identity) == 0)
                drop_check(document);
}

void workspace_close(Workspace *workspace, Document *document) {
    Document **link = &workspace->documents;
    while (*link != document)
        link = &(*link)->next;
    *link = document->next;
    workspace_touch(workspace, document->identity);
    drop_check(document);
    arena_free(&document->arena);
    free(document->text);
    free(document);
}

Document *workspace_open(Workspace *workspace, const char *uri) {
    Document *document = workspace_find(workspace, uri);
    if (document)
        workspace_close(workspace, document);
    document = allocate(NULL, sizeof *document);
    *document = (Document){.text = allocate(NULL, 1), .next = workspace->documents};
    Arena *arena = &document->arena;
    const char *path = uri_to_path(arena, uri);
    document->uri = arena_copy(arena, uri, strlen(uri));
    /* A document with no file, such as `untitled:1`, is put in a folder that cannot exist. */
    document->path = path ? path : arena_printf(arena, "/dev/null/%s", uri);
    document->identity = path_identity(arena, document->path);
    return workspace->documents = document;
}

void workspace_edit(Workspace *workspace, Document *document, size_t start, size_t end, const char *text, size_t size) {
    size_t total = document->size - (end - start) + size;
    if (total > document->size)
        document->text = allocate(document->text, total);
    memmove(document->text + start + size, document->text + end, document->size - end);
    memcpy(document->text + start, text, size);
    document->size = total;
    drop_check(document);
    workspace_touch(workspace, document->identity);
}

void workspace_free(Workspace *workspace) {
    while (workspace->documents)
        workspace_close(workspace, workspace->documents);
    arena_free(&workspace->arena);
}

/* ---- Reading ---- */

static const Source *read_identified(Workspace *workspace, Arena *arena, const char *path, const char *identity) {
    VEC_EACH (i, workspace->trials) {
        const Trial *trial = &workspace->trials.items[i];
        if (strcmp(trial->identity, identity) == 0)
            return source_new(arena, path, trial->source->text, trial->source->size);
    }
    const Document *document = workspace_find_file(workspace, identity);
    if (document)
        return source_new(arena, path, document->text, document->size);
    /* Reading a pipe or a device could take the editor's own messages, or never end. */
    struct stat info;
    if (stat(path, &info) != 0)
        return NULL;
    errno = S_ISDIR(info.st_mode) ? EISDIR : EINVAL;
    return S_ISREG(info.st_mode) ? source_read(arena, path) : NULL;
}

const Source *workspace_read(Workspace *workspace, Arena *arena, const char *path) {
    return read_identified(workspace, arena, path, path_identity(arena, path));
}

static const Source *read_for_workspace(void *workspace, Arena *arena, const char *path) {
    return workspace_read(workspace, arena, path);
}

Request workspace_request(Workspace *workspace) {
    return (Request){.reader = {read_for_workspace, workspace},
                     .include_dirs = {workspace->include_dirs.items, workspace->include_dirs.len}};
}

Words workspace_specs(const Workspace *workspace, Arena *arena, const char *also) {
    SpecSearch search = {arena, .budget = MOST_ENTRIES, .is_shallow = true};
    for (const Document *document = workspace->documents; document; document = document->next)
        VEC_PUSH(arena, &search.specs, document->path);
    if (also)
        spec_search_add(&search, also);
    search.is_shallow = false;
    VEC_EACH (i, workspace->folders)
        spec_search_add(&search, workspace->folders.items[i]);
    Names identities = {.arena = arena};
    Words found = {0};
    VEC_EACH (i, search.specs) {
        name_of(&identities, path_identity(arena, search.specs.items[i]));
        if (identities.table.len > found.len)
            VEC_PUSH(arena, &found, search.specs.items[i]);
    }
    return found;
}

/* ---- Checks ---- */

static const Source *read_for_check(void *context, Arena *arena, const char *path) {
    Check *check = context;
    const char *identity = path_identity(&check->arena, path);
    VEC_PUSH(&check->arena, &check->sought, identity);
    return read_identified(check->workspace, arena, path, identity);
}

static Check *check_new(Workspace *workspace) {
    Check *check = allocate(NULL, sizeof *check);
    *check = (Check){.workspace = workspace};
    return check;
}

static Check *check_run(Check *check, const Source *source) {
    Request request = workspace_request(check->workspace);
    request.source = source;
    request.draft = &(Draft){.kind = DRAFT_EDITED};
    request.reader = (Reader){read_for_check, check};
    session_open(&check->session, &request);
    return check;
}

Check *check_open(Workspace *workspace, const char *path) {
    Check *check = check_new(workspace);
    const Source *source = workspace_read(workspace, &check->arena, path);
    if (source)
        return check_run(check, source);
    check_close(check);
    return NULL;
}

void check_close(Check *check) {
    if (!check)
        return;
    session_close(&check->session);
    arena_free(&check->arena);
    free(check);
}

Check *document_check(Workspace *workspace, Document *document) {
    if (!document->check) {
        Check *check = check_new(workspace);
        document->check = check_run(check, source_new(&check->arena, document->path, document->text, document->size));
    }
    return document->check;
}

const Mentions *check_mentions(Check *check, const Module *module) {
    Mentions *mentions = map_get(&check->mentions, module);
    if (!mentions) {
        mentions = NEW(&check->arena, Mentions);
        *mentions = mentions_of(&check->session, module);
        map_put(&check->arena, &check->mentions, module, mentions);
    }
    return mentions;
}
