/* complete.c: `formic complete`. */
#include <stdlib.h>

#include "elab/syntax/load.h"
#include "src/cli/command.h"
#include "src/driver/completion.h"

/* Finds LINE:COLUMN, both counted as in messages. */
static bool find_offset(const Source *source, const char *place, uint32_t *offset) {
    char *end;
    unsigned long line = strtoul(place, &end, 10), column = *end == ':' ? strtoul(end + 1, &end, 10) : 0;
    if (*end || line == 0 || line > source->lines.len || column == 0)
        return false;
    Span span = source_line(source, (uint32_t)line);
    for (*offset = span.start; column > 1 && *offset < span.end; column--)
        do
            ++*offset;
        while (utf8_continues(source->text[*offset]));
    return column == 1;
}

static Status run_complete(const Args *args) {
    Request request = args_request(args, args->operands.items[0]);
    const char *problem, *at = args_string(args, "at");
    const Source *source = request_read(args->arena, &request, &problem);
    if (!source)
        return usage_error("%s", problem);
    if (path_is_ksy(source->path))
        return usage_error("%s is a Kaitai Struct spec, and only Formic's own language is completed", source->path);
    uint32_t cursor = source->size;
    if (at && !find_offset(source, at, &cursor))
        return usage_error("--at takes the LINE:COLUMN of a place in %s, and `%s` is not one", source->path, at);

    Session session;
    Offers offers = completion_find(&session, &request, source, cursor);
    VEC_EACH (i, offers)
        if (offers.items[i].kind != OFFER_KEYWORD)
            puts(offers.items[i].name);
    session_close(&session);
    return STATUS_OK;
}

const Command complete_command = {
    .name = "complete",
    .operands = "SPEC",
    .summary = "list the names that can come next in an unfinished spec",
    .description = "Prints the names that can come next and are well typed there, one a line, the best first. If the "
                   "text stops inside a word, they are those that start with it.",
    .options = {OPTION_INCLUDE,
                {"at", 0, OPTION_STRING, "LINE:COLUMN", "complete at this place, and not at the end of the text"}},
    .examples = {{"complete image.fmc", "see what can come next"},
                 {"complete --at 12:18 image.fmc", "the same, in the middle of the file"}},
    .run = run_complete,
};
