/* Writes --help, for the program and for one command. */
#include "src/cli/usage.h"

#include <string.h>

enum { PAGE_WIDTH = 80, HELP_COLUMN = 26 };

/* Prints words from `column` on, with later lines indented to it. */
static void print_wrapped(FILE *out, const char *text, int column) {
    int at = column;
    while (*text) {
        int size = (int)strcspn(text, " \n");
        if (at > column && at + 1 + size > PAGE_WIDTH)
            at = fprintf(out, "\n%*s", column, "") - 1;
        at += fprintf(out, "%s%.*s", at > column ? " " : "", size, text);
        text += size;
        if (*text == '\n')
            at = fprintf(out, "\n\n%*s", column, "") - 2;
        text += strspn(text, " \n");
    }
    fputc('\n', out);
}

static void print_row(FILE *out, const char *left, const char *right) {
    if (fprintf(out, "  %-*s  ", HELP_COLUMN - 4, left) > HELP_COLUMN)
        fprintf(out, "\n%*s", HELP_COLUMN, "");
    print_wrapped(out, right, HELP_COLUMN);
}

void usage_print_program(FILE *out) {
    fputs("Formic turns a description of a binary format into a typed decoder.\n"
          "\n"
          "usage: formic COMMAND [OPTIONS] ...\n"
          "\n"
          "commands:\n",
          out);
    for (const Command *const *command = commands; *command; command++)
        fprintf(out, "  %-10s %s\n", (*command)->name, (*command)->summary);
    fputs("\n"
          "A SPEC is the path of a description, or the name of a bundled format. To start:\n"
          "\n"
          "  formic decode png picture.png      look inside a file\n"
          "  echo 'format main = { size: u8, name: utf8(bytes(size)) }' > note.fmc\n"
          "  formic types note.fmc              see the types that it infers\n"
          "  formic compile note.fmc -o gen     write gen/note.h and gen/note.c\n"
          "\n"
          "exit status: 0 success, 1 data rejected or a test failed, 2 usage or I/O,\n"
          "             3 an error in the spec\n"
          "\n"
          "See `formic COMMAND --help` for options and examples, and `formic --version`.\n",
          out);
}

const char *usage_option(Arena *arena, const Option *option) {
    Text text = {.arena = arena};
    if (option->letter)
        text_printf(&text, "-%c, ", option->letter);
    text_printf(&text, "--%s", option->name);
    if (option->kind != OPTION_FLAG)
        text_printf(&text, " %s", option->value);
    return text_string(&text);
}

void usage_print_command(Arena *arena, const Command *command, FILE *out) {
    fprintf(out, "usage: formic %s [OPTIONS]%s%s\n\n", command->name, *command->operands ? " " : "", command->operands);
    print_wrapped(out, command->description, 0);
    fputs("\noptions:\n", out);
    for (size_t i = 0; i < command_option_count(command); i++)
        print_row(out, usage_option(arena, &command->options[i]), command->options[i].help);
    print_row(out, "-h, --help", "print this help");
    for (size_t i = 0; i < command_example_count(command); i++) {
        fprintf(out, "%s  formic %s\n      ", i ? "" : "\nexamples:\n", command->examples[i].line);
        print_wrapped(out, command->examples[i].help, 6);
    }
}
