/* Writes the script that completes commands and their options in bash. */
#include <string.h>

#include "src/cli/usage.h"

static void print_options(const Command *command, bool with_values_only, FILE *out) {
    for (size_t i = 0; i < command_option_count(command); i++) {
        const Option *option = &command->options[i];
        if (with_values_only && option->kind == OPTION_FLAG)
            continue;
        fprintf(out, " --%s", option->name);
        if (with_values_only && option->letter)
            fprintf(out, " -%c", option->letter);
    }
}

void usage_print_bash_completion(FILE *out) {
    fputs("# Completion of formic's command line in bash. `formic doc --bash` wrote this.\n"
          "_formic() {\n"
          "    local word=${COMP_WORDS[COMP_CWORD]} words='' options='' valued='' spec='' i\n"
          "    case ${COMP_WORDS[1]} in\n",
          out);
    for (const Command *const *command = commands; *command; command++) {
        fprintf(out, "    %s) options='--help", (*command)->name);
        print_options(*command, false, out);
        fputs("' valued='", out);
        print_options(*command, true, out);
        fprintf(out, " '%s ;;\n", strncmp((*command)->operands, "SPEC", 4) == 0 ? " spec=wanted" : "");
    }
    fputs("    esac\n"
          "    for ((i = 2; i < COMP_CWORD; i++)); do\n"
          "        [[ ${COMP_WORDS[i]} == -?* || $valued == *\" ${COMP_WORDS[i - 1]} \"* ]] || spec=''\n"
          "    done\n"
          "    if ((COMP_CWORD == 1)); then\n"
          "        words='--help --version",
          out);
    for (const Command *const *command = commands; *command; command++)
        fprintf(out, " %s", (*command)->name);
    fputs("'\n"
          "    elif [[ $valued == *\" ${COMP_WORDS[COMP_CWORD - 1]} \"* ]]; then\n"
          "        words=''\n"
          "    elif [[ $word == -* ]]; then\n"
          "        words=$options\n"
          "    elif [[ $spec ]]; then\n"
          "        words=$(formic list | cut -d ' ' -f 1)\n"
          "    fi\n"
          "    mapfile -t COMPREPLY < <(\n"
          "        compgen -W \"$words\" -- \"$word\"\n"
          "        [[ -z $spec || -z $words ]] || compgen -f -X '!*.fmc' -- \"$word\"\n"
          "        [[ -z $spec || -z $words ]] || compgen -f -X '!*.ksy' -- \"$word\"\n"
          "    )\n"
          "}\n"
          "complete -o default -o filenames -F _formic formic\n",
          out);
}
