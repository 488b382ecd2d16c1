/* check.c: `formic check`. */
#include "src/base/diag_json.h"
#include "src/cli/command.h"

static Status run_check(const Args *args) {
    Status worst = STATUS_OK;
    Text json = {.arena = args->arena};
    for (size_t i = 0; i < args->operands.len; i++) {
        Request request = args_request(args, args->operands.items[i]);
        Session session;
        Status status = session_open(&session, &request);
        if (args_flag(args, "json") && status != STATUS_USAGE) {
            VEC_EACH (j, session.diags.list) {
                text_add(&json, json.len ? "," : "");
                diag_write_json(&json, session.diags.list.items[j]);
            }
        } else {
            session_report(&session);
        }
        session_close(&session);
        worst = status > worst ? status : worst;
    }
    if (args_flag(args, "json"))
        printf("[%s]\n", text_string(&json));
    return worst;
}

const Command check_command = {
    .name = "check",
    .operands = "SPEC...",
    .summary = "report the errors in specs",
    .description =
        "Checks each spec and reports all its independent errors. It prints nothing if there are none. A spec "
        "need not have a `main`.",
    .options = {OPTION_INCLUDE,
                {"json", 0, OPTION_FLAG, NULL, "print the errors as one JSON array, to standard output"}},
    .examples = {{"check image.fmc", "look for errors"}, {"check --json *.fmc", "the same, for a tool to read"}},
    .run = run_check,
};
