/* Lays JSON out for review. Scalars keep their own spelling. */
#include "src/json/json.h"

#include <jansson.h>
#include <stdlib.h>

enum { LINE_WIDTH = 100 };

void json_add_string(Text *out, const char *string) {
    json_t *json = json_string(string);
    char *spelt = json_dumps(json, JSON_ENCODE_ANY);
    text_add(out, spelt ? spelt : "null");
    free(spelt);
    json_decref(json);
}

static void add_key(Text *out, const Json *member) {
    if (member->key)
        text_printf(out, "%.*s: ", (int)member->key->size, member->key->text);
}

void json_on_one_line(Text *out, const Json *json, size_t most) {
    if (json->kind != JSON_KIND_ARRAY && json->kind != JSON_KIND_OBJECT) {
        text_append(out, json->text, json->size);
        return;
    }
    text_append(out, json->text, 1);
    for (const Json *member = json->first; member && out->len <= most; member = member->next) {
        add_key(out, member);
        json_on_one_line(out, member, most);
        text_add(out, member->next ? ", " : "");
    }
    text_append(out, json->text + json->size - 1, 1);
}

static void lay_out(Text *out, const Json *json, int indent, size_t line_start) {
    size_t start = out->len;
    json_on_one_line(out, json, line_start + LINE_WIDTH);
    if (!json->first || out->len <= line_start + LINE_WIDTH)
        return;
    out->len = start + 1;
    bool after_number = false;
    for (const Json *member = json->first; member; member = member->next) {
        bool is_number = member->kind == JSON_KIND_NUMBER && !member->key;
        if (is_number && after_number && out->len + member->size < line_start + LINE_WIDTH) {
            text_add(out, " ");
        } else {
            line_start = out->len + 1;
            text_printf(out, "\n%*s", indent + 2, "");
        }
        add_key(out, member);
        lay_out(out, member, indent + 2, line_start);
        text_add(out, member->next ? "," : "");
        after_number = is_number;
    }
    text_printf(out, "\n%*s%c", indent, "", json->text[json->size - 1]);
}

void json_lay_out(Text *out, const Json *json) {
    lay_out(out, json, 0, out->len);
    text_add(out, "\n");
}
