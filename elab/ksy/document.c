/* Builds the tree from libyaml's events, which unlike its documents let us bound what aliases expand to. */
#include "elab/ksy/document.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { MOST_ALIASED_NODES = 200000 };

/* libyaml ends a line at these characters too, as YAML 1.1 did. It is given a noncharacter in the place of each. */
static const char *const FALSE_BREAKS[][2] = {
    {"\xc2\x85", "\xef\xb7\x90"}, {"\xe2\x80\xa8", "\xef\xb7\x91"}, {"\xe2\x80\xa9", "\xef\xb7\x92"}};
enum { BREAK_WRITTEN, BREAK_HIDDEN };

typedef struct {
    const Context *context;
    const Source *source;
    yaml_parser_t parser;
    yaml_event_t event;
    Map anchors;
    size_t aliased;
    bool hides_breaks;
    struct {
        size_t line, column;
        uint32_t offset;
    } last; /* the place that was last looked up, so that a long line is walked once */
} YamlLoader;

/* libyaml counts characters, and spans count bytes. */
static uint32_t offset_of(YamlLoader *b, yaml_mark_t mark) {
    const Source *source = b->source;
    if (mark.line >= source->lines.len)
        return source->size;
    if (mark.line != b->last.line || mark.column < b->last.column) {
        b->last.line = mark.line;
        b->last.column = 0;
        b->last.offset = source->lines.items[mark.line];
    }
    for (; b->last.column < mark.column && b->last.offset < source->size; b->last.column++)
        while (++b->last.offset < source->size && utf8_continues(source->text[b->last.offset]))
            continue;
    return b->last.offset;
}

static Span event_span(YamlLoader *b) {
    uint32_t start = offset_of(b, b->event.start_mark), end = offset_of(b, b->event.end_mark);
    while (end > start && isspace((unsigned char)b->source->text[end - 1]))
        end--;
    return (Span){b->source, start, end < start ? start : end};
}

static bool advance(YamlLoader *b) {
    yaml_event_delete(&b->event);
    if (yaml_parser_parse(&b->parser, &b->event))
        return true;
    const yaml_parser_t *parser = &b->parser;
    uint32_t at =
        parser->error == YAML_READER_ERROR ? (uint32_t)parser->problem_offset : offset_of(b, parser->problem_mark);
    at = at < b->source->size ? at : b->source->size;
    Diag *diag = diag_error(b->context->diags, DIAG_SYNTAX, (Span){b->source, at, at + (at < b->source->size)},
                            "this is not YAML: %s", parser->problem ? parser->problem : "it is too large");
    if (parser->context) {
        uint32_t start = offset_of(b, parser->context_mark);
        diag_note(diag, (Span){start == at ? NULL : b->source, start, start}, "%s", parser->context);
    }
    if (b->source->text[at] == ':')
        diag_help(diag, "an expression with `: ` in it needs quotes around it");
    return false;
}

/* Changes each of FALSE_BREAKS to the form `to`. */
static Text with_breaks(Arena *arena, const char *text, size_t size, size_t to) {
    Text changed = {.arena = arena};
    for (const char *end = text + size; text < end;) {
        size_t i = 0;
        while (i < COUNT_OF(FALSE_BREAKS) && !string_starts_with(text, FALSE_BREAKS[i][!to]))
            i++;
        if (i < COUNT_OF(FALSE_BREAKS)) {
            text_add(&changed, FALSE_BREAKS[i][to]);
            text += strlen(FALSE_BREAKS[i][!to]);
        } else {
            text_append(&changed, text++, 1);
        }
    }
    return changed;
}

static void fill_scalar(YamlLoader *b, Yaml *node) {
    Text text = {.data = (char *)b->event.data.scalar.value, .len = b->event.data.scalar.length};
    if (b->hides_breaks && text.len)
        text = with_breaks(b->context->arena, text.data, text.len, BREAK_WRITTEN);
    node->size = text.len;
    node->text = name_intern(b->context->names, text.data, text.len);
    node->is_plain = b->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    node->kind = NODE_SCALAR;
    static const char *const nulls[] = {"", "~", "null", "Null", "NULL"};
    for (size_t i = 0; node->is_plain && i < COUNT_OF(nulls); i++)
        if (strcmp(node->text, nulls[i]) == 0)
            node->kind = NODE_NULL;
}

static void add_entry(YamlLoader *b, Yaml *node, const Yaml *key, const Yaml *value) {
    if (key)
        VEC_PUSH(b->context->arena, &node->keys, key);
    VEC_PUSH(b->context->arena, &node->items, value);
    node->weight += value->weight;
    node->height = value->height >= node->height ? value->height + 1 : node->height;
    if (value->span.end > node->span.end)
        node->span.end = value->span.end;
}

/* Adds the entries of a map, or of a list of maps, that `map` does not have yet. */
static void merge(YamlLoader *b, Yaml *map, Map *seen, const Yaml *from) {
    if (from->kind != NODE_MAP && from->kind != NODE_LIST)
        diag_error(b->context->diags, DIAG_SYNTAX, from->span, "`<<` takes a map, or a list of maps");
    VEC_EACH (i, from->items) {
        const Yaml *key = from->kind == NODE_MAP ? from->keys.items[i] : NULL;
        if (!key) {
            merge(b, map, seen, from->items.items[i]);
        } else if (!map_get(seen, key->text)) {
            map_put(b->context->arena, seen, key->text, key);
            add_entry(b, map, key, from->items.items[i]);
        }
    }
}

static const Yaml *build(YamlLoader *b, uint32_t depth);

static bool fill_map(YamlLoader *b, Yaml *map, uint32_t depth) {
    Map seen = {0};
    const Yaml *merged = NULL;
    map->kind = NODE_MAP;
    while (advance(b)) {
        if (b->event.type == YAML_MAPPING_END_EVENT) {
            if (merged)
                merge(b, map, &seen, merged);
            return true;
        }
        const Yaml *key = build(b, depth + 1), *value = key && advance(b) ? build(b, depth + 1) : NULL;
        if (!value)
            return false;
        const Yaml *first = key->text ? map_get(&seen, key->text) : NULL;
        if (!key->text) {
            diag_help(diag_error(b->context->diags, DIAG_SYNTAX, key->span, "a key must be a string or a number"),
                      "if this is an expression, put quotes around it");
        } else if (first) {
            diag_note(diag_error(b->context->diags, DIAG_DUPLICATE, key->span, "the key `%s` is here twice", key->text),
                      first->span, "this is the first");
        } else {
            map_put(b->context->arena, &seen, key->text, key);
            if (key->is_plain && strcmp(key->text, "<<") == 0)
                merged = value;
            else
                add_entry(b, map, key, value);
        }
    }
    return false;
}

static bool fill_list(YamlLoader *b, Yaml *list, uint32_t depth) {
    list->kind = NODE_LIST;
    while (advance(b)) {
        if (b->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        const Yaml *item = build(b, depth + 1);
        if (!item)
            return false;
        add_entry(b, list, NULL, item);
    }
    return false;
}

static const Yaml *follow_alias(YamlLoader *b, uint32_t depth) {
    const char *anchor = (const char *)b->event.data.alias.anchor;
    const Yaml *node = map_get(&b->anchors, name_of(b->context->names, anchor));
    if (!node)
        diag_error(b->context->diags, DIAG_UNKNOWN_NAME, event_span(b), "no anchor `&%s` ends before this", anchor);
    else if ((b->aliased += node->weight) > MOST_ALIASED_NODES || depth + node->height > b->context->max_depth)
        diag_error(b->context->diags, DIAG_LIMIT, event_span(b), "the aliases of this file expand to too much");
    else
        return node;
    return NULL;
}

/* The node that starts at the current event, or NULL after an error. */
static const Yaml *build(YamlLoader *b, uint32_t depth) {
    yaml_event_type_t type = b->event.type;
    if (type == YAML_ALIAS_EVENT)
        return follow_alias(b, depth);
    Yaml *node = NEW(b->context->arena, Yaml);
    *node = (Yaml){.span = event_span(b), .weight = 1};
    if (depth > b->context->max_depth) {
        diag_error(b->context->diags, DIAG_LIMIT, node->span, "this is nested more than %u levels deep",
                   b->context->max_depth);
        return NULL;
    }
    const yaml_char_t *label = type == YAML_SCALAR_EVENT          ? b->event.data.scalar.anchor
                               : type == YAML_MAPPING_START_EVENT ? b->event.data.mapping_start.anchor
                                                                  : b->event.data.sequence_start.anchor;
    Name anchor = label ? name_of(b->context->names, (const char *)label) : NULL;
    if (type == YAML_SCALAR_EVENT) {
        fill_scalar(b, node);
    } else {
        if (!(type == YAML_MAPPING_START_EVENT ? fill_map : fill_list)(b, node, depth))
            return NULL;
        Span closer = event_span(b); /* It is empty, and may be far below, unless it is a bracket. */
        node->span.end = closer.end > closer.start ? closer.end : node->span.end;
    }
    if (anchor)
        map_put(b->context->arena, &b->anchors, anchor, node);
    return node;
}

static bool skip_events(YamlLoader *b, unsigned count) {
    while (count > 0 && advance(b))
        count--;
    return count == 0;
}

static const Yaml *build_document(YamlLoader *b) {
    if (!skip_events(b, 2))
        return NULL;
    if (b->event.type == YAML_STREAM_END_EVENT) {
        Yaml *nothing = NEW(b->context->arena, Yaml);
        *nothing = (Yaml){NODE_NULL, {b->source, 0, 0}, .text = ""};
        return nothing;
    }
    const Yaml *root = advance(b) ? build(b, 0) : NULL;
    if (!root || !skip_events(b, 2))
        return NULL;
    if (b->event.type != YAML_STREAM_END_EVENT)
        diag_error(b->context->diags, DIAG_SYNTAX, event_span(b), "a spec is one YAML document, and this is a second");
    return root;
}

/* YAML allows no tab before a line's text, and libyaml holds even a blank line to that. */
static const char *without_stray_tabs(Arena *arena, const Source *source) {
    char *text = arena_copy(arena, source->text, source->size);
    for (char *line = text; *line; line += strspn(line, "\r\n")) {
        size_t size = strcspn(line, "\r\n");
        if (strspn(line, " \t") == size)
            memset(line, ' ', size);
        line += size;
    }
    return text;
}

const Yaml *yaml_read(const Context *context, const Source *source) {
    YamlLoader b = {.context = context, .source = source};
    if (!parse_check_encoding(context, source))
        return NULL;
    if (!yaml_parser_initialize(&b.parser))
        abort();
    const char *written = without_stray_tabs(context->arena, source);
    Text text = with_breaks(context->arena, written, source->size, BREAK_HIDDEN);
    b.hides_breaks = memcmp(text_string(&text), written, source->size) != 0;
    yaml_parser_set_input_string(&b.parser, (const unsigned char *)text_string(&text), text.len);
    yaml_parser_set_encoding(&b.parser, YAML_UTF8_ENCODING);
    const Yaml *root = build_document(&b);
    yaml_event_delete(&b.event);
    yaml_parser_delete(&b.parser);
    return root;
}

static size_t index_of(const Yaml *map, const char *key) {
    size_t i = 0;
    while (i < map->keys.len && strcmp(map->keys.items[i]->text, key) != 0)
        i++;
    return i;
}

const Yaml *yaml_get(const Yaml *map, const char *key) {
    size_t i = index_of(map, key);
    return i < map->keys.len ? map->items.items[i] : NULL;
}

const Yaml *yaml_key(const Yaml *map, const char *key) {
    size_t i = index_of(map, key);
    return i < map->keys.len ? map->keys.items[i] : NULL;
}

bool yaml_is_bool(const Yaml *node, bool *value) {
    static const char *const words[] = {"false", "true", "False", "True", "FALSE", "TRUE", "no", "yes", "No",
                                        "Yes",   "NO",   "YES",   "off",  "on",    "Off",  "On", "OFF", "ON"};
    for (size_t i = 0; node->is_plain && i < COUNT_OF(words); i++)
        if (strcmp(node->text, words[i]) == 0) {
            *value = i % 2;
            return true;
        }
    return false;
}

/* Quoting and folding only add to the source, so each byte of the text is the next like it there. Blanks, and a byte
 * that an escape stands for, stay where they are. */
const uint32_t *yaml_offsets(Arena *arena, const Yaml *scalar) {
    enum { LONGEST_ESCAPE = 10 };
    const char *source = scalar->span.source->text;
    uint32_t *offsets = NEW_ARRAY(arena, uint32_t, scalar->size + 1), at = scalar->span.start, end = scalar->span.end;
    if (!scalar->is_plain && at < end)
        at += source[at] == '|' || source[at] == '>' ? (uint32_t)strcspn(source + at, "\n") : 1;
    at = at < end ? at : end;
    for (size_t i = 0; i < scalar->size; i++) {
        offsets[i] = at;
        if (isspace((unsigned char)scalar->text[i]))
            continue;
        while (at < end && isspace((unsigned char)source[at]))
            at++;
        const char *found = memchr(source + at, scalar->text[i], end - at < LONGEST_ESCAPE ? end - at : LONGEST_ESCAPE);
        offsets[i] = found ? (uint32_t)(found - source) : at;
        at = offsets[i] + (found != NULL);
    }
    offsets[scalar->size] = at;
    return offsets;
}
