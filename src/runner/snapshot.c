/* Names, compares and writes snapshots. */
#include "src/runner/snapshot.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "elab/syntax/load.h"
#include "src/driver/file.h"
#include "src/driver/terminal.h"
#include "src/json/json.h"
#include "src/runner/path.h"

const char *snapshot_sample(Arena *arena, const char *path) {
    if (!string_ends_with(path, ".json"))
        return NULL;
    const char *stem = arena_copy(arena, path, strlen(path) - strlen(".json"));
    const char *at = strrchr(path_file_name(stem), '@');
    return at && path_is_spec(stem) ? arena_copy(arena, stem, (size_t)(at - stem)) : stem;
}

/* SPEC is the way from the sample's folder to the spec, with `^` for `../` and `+` for `/`. */
const char *snapshot_own_path(Arena *arena, const char *spec, const char *sample) {
    const char *from = path_absolute(arena, sample), *to = path_absolute(arena, spec);
    size_t shared = path_shared_folders(from, to);
    Text path = {.arena = arena};
    text_printf(&path, "%s@", sample);
    for (const char *at = from + shared; *at; at++)
        text_add(&path, *at == '/' ? "^" : "");
    for (const char *at = to + shared; *at; at++)
        text_append(&path, strchr("/@", *at) ? "+" : at, 1);
    text_add(&path, ".json");
    return text_string(&path);
}

static const char *record_of(Arena *arena, const Outcome *outcome) {
    if (!outcome->warnings.len && !outcome->left_over)
        return outcome->json;
    Text text = {.arena = arena};
    text_add(&text, "{");
    VEC_EACH (i, outcome->warnings) {
        text_add(&text, i ? "," : "\"$warnings\":[");
        json_add_string(&text, terminal_line(arena, outcome->warnings.items[i]));
    }
    text_add(&text, outcome->warnings.len ? "]," : "");
    if (outcome->left_over)
        text_printf(&text, "\"$left_over\":%zu,", outcome->left_over);
    text_printf(&text, "\"$value\":%s}", outcome->json);
    return text_string(&text);
}

typedef struct {
    const Json *warnings, *left_over, *value;
} Parts;

static Parts parts_of(Arena *arena, const Json *record) {
    static const Json no_warnings = {JSON_KIND_ARRAY, .text = "[]", .size = 2};
    static const Json no_bytes = {JSON_KIND_NUMBER, .text = "0", .size = 1};
    Parts parts = {json_member(arena, record, "$warnings"), json_member(arena, record, "$left_over"),
                   json_member(arena, record, "$value")};
    if (!parts.value || (!parts.warnings && !parts.left_over))
        return (Parts){&no_warnings, &no_bytes, record};
    return (Parts){parts.warnings ? parts.warnings : &no_warnings, parts.left_over ? parts.left_over : &no_bytes,
                   parts.value};
}

static const char *compare(Arena *arena, const Source *snapshot, const char *record, const Outcome *outcome) {
    if (strlen(snapshot->text) < snapshot->size)
        return arena_printf(arena, "%s is not JSON, since it holds a NUL byte", snapshot->path);
    const char *why = NULL;
    const Json *stored = json_parse(arena, snapshot->path, snapshot->text, &why);
    const Json *fresh = stored ? json_parse(arena, "the output", record, &why) : NULL;
    if (!fresh)
        return why;
    Parts expected = parts_of(arena, stored), found = parts_of(arena, fresh);
    Text text = {.arena = arena};
    if (json_differences(&text, "the list of warnings", expected.warnings, found.warnings))
        text_add(&text, outcome->messages);
    json_differences(&text, "the number of bytes left over", expected.left_over, found.left_over);
    json_differences(&text, "the value", expected.value, found.value);
    return text.len ? text_string(&text) : NULL;
}

static const char *store(Arena *arena, const char *path, const char *record, const char **written) {
    const char *why = NULL;
    const Json *value = json_parse(arena, "the output", record, &why);
    if (!value)
        return why;
    Text text = {.arena = arena};
    json_lay_out(&text, value);
    if (!file_replace(path, text.data, text.len))
        return arena_printf(arena, "cannot write %s: %s", path, strerror(errno));
    *written = path;
    return NULL;
}

const char *snapshot_check(Arena *arena, const char *spec, const Case *c, const Outcome *outcome, bool update,
                           const char **written) {
    const char *own = snapshot_own_path(arena, spec, c->subject), *record = record_of(arena, outcome), *why = NULL;
    const char *path = access(own, F_OK) == 0 ? own : arena_printf(arena, "%s.json", c->subject);
    const Source *snapshot = source_read(arena, path);
    if (snapshot)
        why = compare(arena, snapshot, record, outcome);
    else if (errno == ENOENT)
        why = arena_printf(arena, "there is no snapshot %s; --update writes it", path);
    else
        return arena_printf(arena, "cannot read %s: %s", path, strerror(errno));
    return why && update ? store(arena, c->is_shared ? own : path, record, written) : why;
}
