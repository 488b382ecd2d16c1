/* Reads and writes `file:` URIs, and resolves a path as far as it exists. */
#include "src/lsp/uri.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "elab/base/text.h"

static bool skip(const char **text, const char *prefix) {
    bool has_it = strncasecmp(*text, prefix, strlen(prefix)) == 0;
    *text += has_it ? strlen(prefix) : 0;
    return has_it;
}

const char *uri_to_path(Arena *arena, const char *uri) {
    if (!skip(&uri, "file:"))
        return NULL;
    if (skip(&uri, "//"))
        skip(&uri, "localhost");
    Text path = {.arena = arena};
    for (const char *at = uri; *at; at++) {
        char c = *at;
        if (c == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            c = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        }
        text_append(&path, &c, 1);
    }
    return *uri == '/' && strlen(text_string(&path)) == path.len ? text_string(&path) : NULL;
}

const char *uri_of_path(Arena *arena, const char *path) {
    Text uri = {.arena = arena};
    text_add(&uri, "file://");
    for (const unsigned char *at = (const unsigned char *)path; *at; at++)
        text_printf(&uri, (*at < 0x80 && isalnum(*at)) || strchr("/-._~", *at) ? "%c" : "%%%02X", *at);
    return text_string(&uri);
}

const char *path_identity(Arena *arena, const char *path) {
    Text whole = {.arena = arena};
    size_t known = strlen(path);
    char *real = realpath(path, NULL);
    while (!real && known > 0) {
        while (--known > 0 && path[known] != '/')
            continue;
        real = known ? realpath(arena_copy(arena, path, known), NULL) : NULL;
    }
    text_add(&whole, real && strcmp(real, "/") != 0 ? real : "");
    free(real);
    /* What does not exist has no links, so its dots can be read from the text. */
    for (const char *at = path + known; *at;) {
        size_t size = 1 + strcspn(at + 1, "/");
        if (size == 3 && strncmp(at, "/..", size) == 0)
            while (whole.len > 0 && whole.data[--whole.len] != '/')
                continue;
        else if (size > 2 || strncmp(at, "/.", size) != 0)
            text_append(&whole, at, size);
        at += size;
    }
    return whole.len ? arena_copy(arena, whole.data, whole.len) : "/";
}
