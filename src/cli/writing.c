/* The start and the end of a command that writes. */
#include "src/cli/writing.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "src/driver/file.h"
#include "src/driver/terminal.h"

Status writing_check(Session *session, const Writing *writing) {
    writing_report(writing, &session->diags);
    diags_sort(&session->diags);
    return session->diags.list.len ? STATUS_BAD_SPEC : STATUS_OK;
}

Status writing_run(const Args *args, CommandNeeds needs, WritingJob *job) {
    Request request = args_request(args, args->operands.items[0]);
    request.entry = request.entry ? request.entry : "main";
    Session session;
    Kit kit;
    Status status = session_open(&session, &request);
    bool has_kit = status == STATUS_OK;
    if (has_kit) {
        kit_open(&kit, &session, needs == NEEDS_COVERAGE);
        kit.is_native = args_flag(args, "native");
        status = needs == NEEDS_NOTHING ? STATUS_OK : writing_check(&session, kit.writing);
    }
    session_report(&session);
    if (status == STATUS_OK)
        status = kit_problem(&kit) ? usage_error("%s", kit_problem(&kit)) : job(args, &kit);
    if (has_kit)
        kit_close(&kit);
    session_close(&session);
    return status;
}

static bool is_standard_output(const char *path) {
    return !path || strcmp(path, "-") == 0;
}

Status writing_check_output(const char *path) {
    return is_standard_output(path) && isatty(STDOUT_FILENO)
               ? usage_error("bytes are not for a terminal; name a file with `-o FILE`, or use a pipe")
               : STATUS_OK;
}

static void print_line(const Args *args, const char *name, const char *kind, const char *text) {
    fprintf(stderr, "%s: %s: %s\n", terminal_line(args->arena, name), kind, terminal_line(args->arena, text));
}

Status writing_deliver(const Args *args, const Product *product, const char *name, const char *path) {
    if (product->status == STATUS_USAGE)
        fprintf(stderr, "formic: error: %s\n", terminal_text(args->arena, product->problem, strlen(product->problem)));
    else if (product->status != STATUS_OK)
        print_line(args, name, "error", product->problem);
    if (product->status != STATUS_OK)
        return product->status;
    VEC_EACH (i, product->notes)
        print_line(args, name, "note", product->notes.items[i]);
    VEC_EACH (i, product->warnings)
        print_line(args, name, "warning", product->warnings.items[i]);
    if (is_standard_output(path))
        fwrite(product->bytes.data, 1, product->bytes.len, stdout);
    else if (!file_replace_durably(path, product->bytes.data, product->bytes.len))
        return usage_error("cannot write %s: %s", path, strerror(errno));
    return STATUS_OK;
}
