/* Writes an error as JSON. Whatever could steer a terminal is escaped, and what is not UTF-8 is replaced. */
#include "elab/base/diag_json.h"

#include <string.h>

static void write_string(Text *out, const char *key, const char *string) {
    text_printf(out, "\"%s\":\"", key);
    for (size_t size = strlen(string), i = 0; i < size;) {
        uint32_t code;
        size_t length = utf8_decode(string + i, size - i, &code);
        if (!length || steers_terminal(code))
            text_printf(out, "\\u%04x", length ? code : 0xfffd);
        else if (code == '"' || code == '\\')
            text_printf(out, "\\%c", (int)code);
        else
            text_add_char(out, code);
        i += length ? length : 1;
    }
    text_add(out, "\"");
}

static void write_place(Text *out, Span span) {
    if (!span.source)
        return;
    Position start = source_position(span.source, span.start), end = source_position(span.source, span.end);
    write_string(out, "file", span.source->path);
    text_printf(out, ",\"line\":%u,\"column\":%u,\"end_line\":%u,\"end_column\":%u,", start.line, start.column,
                end.line, end.column);
}

void diag_write_json(Text *out, const Diag *diag) {
    text_add(out, "{");
    write_place(out, diag->span);
    text_printf(out, "\"code\":\"%s\",", diag_code_name(diag->code));
    if (diag_is_warning(diag->code))
        text_add(out, "\"severity\":\"warning\",");
    write_string(out, "message", diag->message);
    text_add(out, ",\"notes\":[");
    VEC_EACH (i, diag->notes) {
        text_add(out, i ? ",{" : "{");
        write_place(out, diag->notes.items[i].span);
        write_string(out, "message", diag->notes.items[i].message);
        text_add(out, "}");
    }
    text_add(out, "]");
    if (diag->help) {
        text_add(out, ",");
        write_string(out, "help", diag->help);
    }
    if (diag->fix.len) {
        Edit fix = edits_join(diag->arena, diag->fix.items, diag->fix.len);
        text_add(out, ",\"fix\":{");
        write_place(out, fix.span);
        write_string(out, "replacement", fix.replacement);
        text_add(out, "}");
    }
    text_add(out, "}");
}
