/* Stands in until the interpreter is linked. */
#include "elab/eval/constants.h"
__attribute__((weak)) Constants *constants_evaluate(Program *program, Diags *diags) {
    (void)program, (void)diags;
    return NULL;
}
__attribute__((weak)) void constants_free(Constants *constants) {
    (void)constants;
}
