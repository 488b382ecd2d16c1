/* path.c: parses the path of a selection. */
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>

#include "src/program/program.h"

/* Each returns where what it parses ends, or NULL if there is none. */
static const char *parse_position(const char *at, formic_position *position) {
    char *end;
    position->from_end = *at == '-';
    at += position->from_end;
    errno = 0;
    position->distance = strtoull(at, &end, 10);
    return isdigit((unsigned char)*at) && !errno && (position->distance || !position->from_end) ? end : NULL;
}

static const char *parse_brackets(const char *at, formic_step *step) {
    step->kind = *at == '*' ? FORMIC_STEP_EVERY : FORMIC_STEP_INDEX;
    if (strncmp(at, "..", 2) != 0)
        at = *at == '*' ? at + 1 : parse_position(at, &step->from);
    if (at && step->kind == FORMIC_STEP_INDEX && strncmp(at, "..", 2) == 0) {
        step->kind = FORMIC_STEP_RANGE;
        at = at[2] == ']' ? at + 2 : parse_position(at + 2, &step->to);
    }
    return at && *at == ']' ? at + 1 : NULL;
}

static const char *parse_name(const char *at, formic_step *step) {
    bool quoted = *at == '`';
    size_t len = strcspn(at + quoted, quoted ? "`" : ".[]`");
    step->kind = FORMIC_STEP_NAME;
    step->name = (formic_str){at + quoted, len};
    return len && (!quoted || at[len + 1]) ? at + len + (quoted ? 2 : 0) : NULL;
}

bool formic_selection_parse(formic_selection *selection, char reason[FORMIC_REASON_SIZE]) {
    const char *text = selection->text;
    selection->count = 0;
    for (const char *at = strcmp(text, ".") == 0 ? "" : text; *at;) {
        formic_step step = {.kind = FORMIC_STEP_INDEX, .to.from_end = true, .start = (size_t)(at - text)};
        bool may_name = *at == '.' || at == text;
        at += *at == '.';
        at = *at == '['                    ? parse_brackets(at + 1, &step)
             : !may_name                   ? NULL
             : isdigit((unsigned char)*at) ? parse_position(at, &step.from)
                                           : parse_name(at, &step);
        if (!at) {
            snprintf(
                reason, FORMIC_REASON_SIZE,
                "the path `%.200s` goes wrong at `%.100s`; paths look like `a.b[3].c`, `a[-1]`, `a[1..3]` or `a[*].b`",
                text, text + step.start);
            return false;
        }
        selection->steps[selection->count++] = step;
    }
    return true;
}

void formic_selection_explain(const formic_selection *selection, size_t next, char reason[FORMIC_REASON_SIZE],
                              const char *format, ...) {
    size_t end = next < selection->count ? selection->steps[next].start : strlen(selection->text);
    size_t most = FORMIC_REASON_SIZE / 4;
    int len = end ? snprintf(reason, most + 4, "`%.*s` ", (int)(end < most ? end : most), selection->text)
                  : snprintf(reason, most, "the decoded value ");
    va_list args;
    va_start(args, format);
    vsnprintf(reason + len, FORMIC_REASON_SIZE - (size_t)len, format, args);
    va_end(args);
}
