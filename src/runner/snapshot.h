/* snapshot.h: the file that records what a spec makes of a sample.
 *
 * It is FILE.json. Where several specs name the sample, each may have a snapshot of its own, FILE@SPEC.json, which it
 * then uses instead. A snapshot holds the value. If the sample warns or leaves bytes over, it is an object with the
 * members "$warnings", "$left_over" and "$value". */
#ifndef FORMIC_RUNNER_SNAPSHOT_H
#define FORMIC_RUNNER_SNAPSHOT_H

#include "src/runner/outcome.h"
#include "src/runner/plan.h"

/* The sample that a file of this name would be the snapshot of, or NULL. */
const char *snapshot_sample(Arena *arena, const char *path);
/* The path that `spec`'s own snapshot of a sample has. */
const char *snapshot_own_path(Arena *arena, const char *spec, const char *sample);
/* Returns NULL if the snapshot of a CASE_SAMPLE records this outcome, and otherwise why not. With `update`, it writes
 * one that does, and sets `*written` to its path. */
const char *snapshot_check(Arena *arena, const char *spec, const Case *c, const Outcome *outcome, bool update,
                           const char **written);

#endif
