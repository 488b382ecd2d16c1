/* Counts the results of cases, and writes them for a terminal or as JUnit XML. */
#include "src/runner/report.h"

#include <string.h>

#include "src/driver/terminal.h"

static bool counts(const Case *c) {
    return c->kind != CASE_CHECKS || result_is_failure(c->result);
}

Tally report_tally(const Suite *suites, size_t count) {
    Tally tally = {0};
    for (const Suite *suite = suites; suite < suites + count; suite++)
        VEC_EACH (i, suite->cases) {
            const Case *c = &suite->cases.items[i];
            tally.without_cases += !counts(c);
            if (!counts(c))
                continue;
            tally.passed += c->result == RESULT_PASSED || c->result == RESULT_UPDATED;
            tally.pending += c->result == RESULT_PENDING;
            tally.failed += result_is_failure(c->result);
        }
    return tally;
}

/* Takes the first line off `*text`, and makes it harmless. */
static const char *take_line(Arena *arena, const char **text) {
    size_t size = strcspn(*text, "\n");
    const char *line = terminal_line(arena, arena_copy(arena, *text, size));
    *text += size + ((*text)[size] == '\n');
    return line;
}

void report_suite(const Suite *suite, FILE *out) {
    Arena arena = {0};
    const char *path = terminal_line(&arena, suite->path);
    const char *label = terminal_has_colour(out) ? "\033[1;31mFAIL\033[0m" : "FAIL";
    size_t blocked = 0;
    VEC_EACH (i, suite->cases) {
        const Case *c = &suite->cases.items[i];
        blocked += c->result == RESULT_BLOCKED;
        if (c->result == RESULT_UPDATED)
            fprintf(out, "wrote %s\n", terminal_line(&arena, c->message));
        if (!counts(c))
            fprintf(stderr, "formic: note: %s has no cases\n", path);
        if (c->result != RESULT_FAILED)
            continue;
        fprintf(out, "%s %s:%u: %s\n", label, path, c->line, terminal_line(&arena, c->name));
        for (const char *rest = c->message; *rest;)
            fprintf(out, "  %s\n", take_line(&arena, &rest));
    }
    if (blocked)
        fprintf(out, "%s %s: %zu more, for the same reason\n", label, path, blocked);
    arena_free(&arena);
}

void report_names(const Plan *plan, FILE *out) {
    VEC_EACH (i, plan->suites) {
        const Suite *suite = &plan->suites.items[i];
        VEC_EACH (j, suite->cases) {
            const Case *c = &suite->cases.items[j];
            if (counts(c))
                fprintf(out, "%s:%u: %s\n", terminal_line(plan->arena, suite->path), c->line,
                        terminal_line(plan->arena, c->name));
        }
    }
}

/* `line` is from terminal_line, so only two characters that XML lacks can be left in it. */
static void add_escaped(Text *xml, const char *line) {
    for (; *line; line++)
        if (strchr("<>&\"'", *line)) {
            text_printf(xml, "&#%d;", *line);
        } else if (strncmp(line, "\xef\xbf\xbe", 3) == 0 || strncmp(line, "\xef\xbf\xbf", 3) == 0) {
            text_add_char(xml, 0xfffd);
            line += 2;
        } else {
            text_append(xml, line, 1);
        }
}

static void add_attribute(Text *xml, const char *name, const char *value) {
    text_printf(xml, " %s=\"", name);
    add_escaped(xml, terminal_line(xml->arena, value));
    text_add(xml, "\"");
}

static void add_case(Text *xml, const Suite *suite, const Case *c) {
    text_add(xml, "    <testcase");
    add_attribute(xml, "classname", suite->path);
    add_attribute(xml, "name", c->name);
    add_attribute(xml, "file", suite->path);
    text_printf(xml, " line=\"%u\" time=\"%.3f\"", c->line, c->seconds);
    if (!result_is_failure(c->result)) {
        text_add(xml, counts(c) ? "/>\n" : "><skipped message=\"the spec has no cases\"/></testcase>\n");
        return;
    }
    text_add(xml, ">\n      <failure");
    add_attribute(xml, "message", arena_copy(xml->arena, c->message, strcspn(c->message, "\n")));
    text_add(xml, ">");
    for (const char *rest = c->message; *rest;) {
        add_escaped(xml, take_line(xml->arena, &rest));
        text_add(xml, "\n");
    }
    text_add(xml, "</failure>\n    </testcase>\n");
}

static void add_counts(Text *xml, Tally tally) {
    text_printf(xml, " tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\">\n",
                tally.passed + tally.failed + tally.without_cases, tally.failed, tally.without_cases);
}

Text report_junit(Arena *arena, const Plan *plan) {
    Text xml = {.arena = arena};
    text_add(&xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"formic\"");
    add_counts(&xml, report_tally(plan->suites.items, plan->suites.len));
    VEC_EACH (i, plan->suites) {
        const Suite *suite = &plan->suites.items[i];
        text_add(&xml, "  <testsuite");
        add_attribute(&xml, "name", suite->path);
        add_counts(&xml, report_tally(suite, 1));
        VEC_EACH (j, suite->cases)
            add_case(&xml, suite, &suite->cases.items[j]);
        text_add(&xml, "  </testsuite>\n");
    }
    text_add(&xml, "</testsuites>\n");
    return xml;
}
