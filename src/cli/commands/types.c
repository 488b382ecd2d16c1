/* types.c: `formic types`. */
#include "elab/infer/infer.h"
#include "src/cli/command.h"
#include "src/driver/terminal.h"

static Status run_types(const Args *args) {
    Request request = args_request(args, args->operands.items[0]);
    Session session;
    Status status = session_open(&session, &request);
    session_report(&session);
    for (size_t i = 0; status == STATUS_OK && i < session.module->defs.len; i++) {
        const Def *def = session.module->defs.items[i];
        if (!def_is_term(def) || def->decl->is_internal)
            continue;
        const char *line = arena_printf(&session.arena, "%s : %s", def->name, infer_def_text(session.infer, def));
        if (args_flag(args, "effects"))
            line = arena_printf(&session.arena, "%s ! {%s}", line, session_def_effects(&session, def));
        puts(terminal_line(&session.arena, line));
    }
    session_close(&session);
    return status;
}

const Command types_command = {
    .name = "types",
    .operands = "SPEC",
    .summary = "print the inferred type of each definition",
    .description = "Prints `name : type` for each format, function and constant, in the order of the file. A format's "
                   "type is that of the value it yields.",
    .options = {OPTION_INCLUDE,
                {"effects", 0, OPTION_FLAG, NULL, "add each definition's effects, as `! {fail, read}`"}},
    .examples = {{"types png", "see what a bundled format yields"},
                 {"types --effects image.fmc", "see which formats seek"}},
    .run = run_types,
};
