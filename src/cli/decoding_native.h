/* decoding_native.h: what `formic decode --native` does with its files: it hands them to the spec's own program. */
#ifndef FORMIC_CLI_DECODING_NATIVE_H
#define FORMIC_CLI_DECODING_NATIVE_H

#include "src/cli/command.h"
#include "src/cli/decoding.h"

/* `args` are those of `decode`, and have been checked; `path` is what to select, or NULL. Up to `processes` run at
 * once, and the output is in order. */
Status decoding_native(const Args *args, Session *session, const Decoding *decoding, uint64_t processes);

#endif
