/* Between the program's values and the protocol's. */
#include "src/lsp/call.h"

#include <string.h>

#include "src/driver/cache.h"
#include "src/driver/file.h"
#include "src/lsp/uri.h"

static const char BYTE_ORDER_MARK[] = "\xef\xbb\xbf";

json_t *call_fail(Call *call, ErrorCode code, const char *format, ...) {
    va_list values;
    va_start(values, format);
    call->message = arena_vprintf(call->arena, format, values);
    va_end(values);
    call->error = code;
    return NULL;
}

json_t *json_at(json_t *value, const char *path) {
    size_t size = strcspn(path, ".");
    json_t *member = json_object_getn(value, path, size);
    return path[size] ? json_at(member, path + size + 1) : member;
}

json_t *json_text(const char *text) {
    json_t *string = json_string(text);
    if (string || !text)
        return string;
    Arena scratch = {0};
    Text mended = {.arena = &scratch};
    for (size_t left = strlen(text), length; left > 0; text += length, left -= length) {
        uint32_t code;
        length = utf8_decode(text, left, &code);
        text_add_char(&mended, length ? code : 0xfffd);
        length += !length;
    }
    string = json_string(text_string(&mended));
    arena_free(&scratch);
    return string;
}

static bool json_to_count(json_t *value, uint32_t *count) {
    double number = json_number_value(value);
    *count = number > UINT32_MAX ? UINT32_MAX : number > 0 ? (uint32_t)number : 0;
    return json_is_number(value) && (number == *count || number > UINT32_MAX);
}

static bool json_to_offset(json_t *position, const Lines *lines, uint32_t *offset) {
    Point point;
    if (!json_to_count(json_at(position, "line"), &point.line) ||
        !json_to_count(json_at(position, "character"), &point.character))
        return false;
    *offset = lines_offset(lines, point);
    return true;
}

bool json_to_range(json_t *range, const Lines *lines, uint32_t *start, uint32_t *end) {
    return json_to_offset(json_at(range, "start"), lines, start) && json_to_offset(json_at(range, "end"), lines, end) &&
           *start <= *end;
}

/* A Source lacks the byte order mark that its document may start with. */
static uint32_t mark_size(const Document *document) {
    size_t size = sizeof BYTE_ORDER_MARK - 1;
    return document && document->size >= size && memcmp(document->text, BYTE_ORDER_MARK, size) == 0 ? (uint32_t)size
                                                                                                    : 0;
}

bool call_read_range(Call *call, const char *key) {
    Lines lines = lines_of(call->arena, call->document->text, call->document->size);
    uint32_t start = 0, end = lines.size, mark = mark_size(call->document);
    bool is_position = key && strcmp(key, "position") == 0;
    if (key && !(is_position ? json_to_offset(json_at(call->params, key), &lines, &start)
                             : json_to_range(json_at(call->params, key), &lines, &start, &end)))
        return false;
    call->start = start > mark ? start - mark : 0;
    call->end = is_position ? call->start : end > mark ? end - mark : 0;
    return true;
}

Check *call_check(Call *call) {
    return document_check(call->workspace, call->document);
}

const Mentions *call_mentions(Call *call) {
    return check_mentions(call_check(call), call_check(call)->session.module);
}

bool source_is_bundled(const Source *source) {
    return source->path[0] == '<';
}

/* A Source as the editor sees it. */
typedef struct {
    const Document *document; /* or NULL */
    Lines lines;
    const char *uri;
} OpenFile;

static OpenFile *view_of(Call *call, const Source *source) {
    OpenFile *view = map_get(&call->views, source);
    if (view)
        return view;
    view = NEW(call->arena, OpenFile);
    bool is_own = call->document && strcmp(call->document->path, source->path) == 0;
    const Document *document = view->document =
        is_own ? call->document : workspace_find_file(call->workspace, path_identity(call->arena, source->path));
    view->lines = document ? lines_of(call->arena, document->text, document->size)
                           : lines_of(call->arena, source->text, source->size);
    map_put(call->arena, &call->views, source, view);
    return view;
}

Point call_point(Call *call, const Source *source, uint32_t offset) {
    OpenFile *view = view_of(call, source);
    return lines_point(&view->lines, offset + mark_size(view->document));
}

json_t *call_position(Call *call, const Source *source, uint32_t offset) {
    Point point = call_point(call, source, offset);
    return json_pack("{sIsI}", "line", (json_int_t)point.line, "character", (json_int_t)point.character);
}

json_t *call_range(Call *call, Span span) {
    json_t *start = call_position(call, span.source, span.start);
    return json_pack("{soso}", "start", start, "end", call_position(call, span.source, span.end));
}

static const char *write_copy(const void *data, const char *folder) {
    const Source *source = data;
    Arena scratch = {0};
    bool wrote =
        file_replace(arena_printf(&scratch, "%s/%s", folder, path_file_name(source->path)), source->text, source->size);
    arena_free(&scratch);
    return wrote ? NULL : "cannot write a copy";
}

static const char *copy_of_bundled(Call *call, const Source *source) {
    const char *slash = strrchr(source->path, '/');
    Cache cache;
    if (!slash || !cache_open(&cache, call->arena))
        return NULL;
    Recipe recipe = {slash + 1, {.arena = call->arena}, write_copy, .data = source};
    text_printf(&recipe.key, "%s\n%s", source->path, source->text);
    return cache_get(&cache, &recipe);
}

const char *call_uri(Call *call, const Source *source) {
    OpenFile *view = view_of(call, source);
    if (view->document || view->uri)
        return view->document ? view->document->uri : view->uri;
    const char *path =
        source_is_bundled(source) ? copy_of_bundled(call, source) : path_identity(call->arena, source->path);
    return view->uri = path ? uri_of_path(call->arena, path) : NULL;
}

json_t *call_location(Call *call, Span span) {
    const char *uri = span.source ? call_uri(call, span.source) : NULL;
    return uri ? json_pack("{ssso}", "uri", uri, "range", call_range(call, span)) : NULL;
}

json_t *call_edit(Call *call, Span span, const char *text) {
    return json_pack("{soso}", "range", call_range(call, span), "newText", json_text(text));
}

json_t *json_documentation(bool is_markdown, const char *doc) {
    return doc && is_markdown ? json_pack("{ssso}", "kind", "markdown", "value", json_text(doc)) : json_text(doc);
}
