/* bounded.h: `formic check --bounded`. */
#ifndef FORMIC_CLI_BOUNDED_H
#define FORMIC_CLI_BOUNDED_H

#include "src/driver/session.h"

/* Finds the bounds of `entry`; or if that is NULL, of `main`, or of every entry in a spec that has none. What has no
 * bound becomes an error of the session. Unless `is_quiet`, it prints a line for each. */
Status bounded_check(Session *session, const char *entry, bool is_quiet);

#endif
