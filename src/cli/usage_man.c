/* Writes the manual page, in roff. */
#include <string.h>

#include "src/cli/usage.h"

/* Prints one line of text, with what stands in backquotes in bold. A newline starts a paragraph. */
static void print_text(FILE *out, const char *text) {
    bool bold = false;
    fputs("\\&", out);
    for (; *text; text++)
        switch (*text) {
        case '`':
            bold = !bold;
            fputs(bold ? "\\fB" : "\\fR", out);
            break;
        case '\n': fputs("\n.PP\n\\&", out); break;
        case '\\': fputs("\\e", out); break;
        case '-': fputs("\\-", out); break;
        case '\'': fputs("\\(aq", out); break;
        default: fputc(*text, out);
        }
    fputc('\n', out);
}

static void print_item(Arena *arena, FILE *out, const char *term, const char *meaning) {
    fputs(".TP\n", out);
    print_text(out, arena_printf(arena, "`%s`", term));
    print_text(out, meaning);
}

static void print_command(Arena *arena, const Command *command, FILE *out) {
    fprintf(out, ".SS formic %s%s%s\n", command->name, *command->operands ? " " : "", command->operands);
    print_text(out, command->description);
    for (size_t i = 0; i < command_option_count(command); i++)
        print_item(arena, out, usage_option(arena, &command->options[i]), command->options[i].help);
    for (size_t i = 0; i < command_example_count(command); i++)
        print_item(arena, out, arena_printf(arena, "formic %s", command->examples[i].line), command->examples[i].help);
}

void usage_print_man_page(Arena *arena, FILE *out) {
    fputs(".TH FORMIC 1 \"\" \"formic " FORMIC_VERSION "\" \"User Commands\"\n"
          ".SH NAME\n"
          "formic \\- turn a description of a binary format into a typed decoder\n"
          ".SH SYNOPSIS\n"
          ".B formic\n"
          ".I COMMAND\n"
          ".RI [ OPTIONS ]\\ ...\n"
          ".SH DESCRIPTION\n",
          out);
    print_text(out, "Formic infers the types of a description of a binary format, decodes files with it, and compiles "
                    "it to C. A SPEC is the path of a description, or a name that `formic list` prints. `-` stands for "
                    "standard input. Options may stand anywhere before `--`.");
    fputs(".SH COMMANDS\n", out);
    for (const Command *const *command = commands; *command; command++)
        print_command(arena, *command, out);
    fputs(".SH EXIT STATUS\n", out);
    print_item(arena, out, "0", "success");
    print_item(arena, out, "1", "data was rejected, or a test failed");
    print_item(arena, out, "2", "a wrong command line, or a file that could not be read or written");
    print_item(arena, out, "3", "an error in the spec");
    fputs(".SH ENVIRONMENT\n", out);
    print_item(arena, out, "CC, CFLAGS", "the C compiler and the flags with which `--native` builds");
    print_item(arena, out, "XDG_CACHE_HOME", "where what it builds is kept, under formic/; by default ~/.cache");
    print_item(arena, out, "NO_COLOR", "turns colour off on a terminal");
    fputs(".SH SEE ALSO\n", out);
    print_text(out, "The manual of the language is installed in share/doc/formic.");
}
