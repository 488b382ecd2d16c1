/* eval.c: `formic eval`. */
#include "src/cli/command.h"
#include "src/driver/terminal.h"
#include "src/eval/interpreter.h"

static Status print_value(Session *session) {
    const Program *program = session->program;
    if (program->start->kind != INSTANCE_CONST)
        return usage_error("this is a function, `%s`, which has no JSON; call it, or pass `--type`",
                           session_expr_type(session));
    Interpreter *interpreter = interpreter_new(program, session->constants, (InterpreterOptions){0});
    formic_ctx ctx = {.limit_prefix = ""};
    Decoded decoded;
    bool ok = interpreter_run(interpreter, &ctx, NULL, 0, &decoded) && formic_prepare(&ctx, decoded.value);
    if (ok && formic_print_json(decoded.value, stdout))
        putchar('\n');
    formic_report(&ctx, NULL, stderr);
    formic_free(&ctx);
    interpreter_free(interpreter);
    return ok ? STATUS_OK : STATUS_REJECTED;
}

static Status run_eval(const Args *args) {
    Request request = args_request(args, args_string(args, "spec"));
    request.expr = args->operands.items[0];
    request.types_only = args_flag(args, "type");
    Session session;
    Status status = session_open(&session, &request);
    session_report(&session);
    if (status == STATUS_OK && request.types_only)
        puts(terminal_line(&session.arena, session_expr_type(&session)));
    else if (status == STATUS_OK)
        status = print_value(&session);
    session_close(&session);
    return status;
}

const Command eval_command = {
    .name = "eval",
    .operands = "EXPR",
    .summary = "work out an expression",
    .description = "Prints the value of EXPR as JSON.",
    .options = {{"type", 0, OPTION_FLAG, NULL, "print its type instead"},
                {"spec", 0, OPTION_STRING, "SPEC", "let it use the functions and constants of SPEC"},
                OPTION_INCLUDE},
    .examples = {{"eval 'crc32(\"IEND\")'", "try a built-in function"},
                 {"eval --type '|r| r.w * r.h'", "see what is inferred"},
                 {"eval --spec image.fmc 'row_size(640, 24)'", "try a function of your own"}},
    .run = run_eval,
};
