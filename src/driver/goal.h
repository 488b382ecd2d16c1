/* goal.h: makes goals for the passes out of the paths of the command line. */
#ifndef FORMIC_DRIVER_GOAL_H
#define FORMIC_DRIVER_GOAL_H

#include "elab/passes/lower.h"
#include "src/driver/session.h"
#include "src/program/program.h"

/* The selection must have been parsed. */
const ValuePath *value_path_of(Arena *arena, const formic_selection *selection);

/* Each of these is for the session's `start`, and returns NULL or else one line that says what is wrong. */

/* The elements of the sequence at a path, which is `.` for the value itself. */
const char *goal_of_each(Session *session, const char *path, Goal *goal);
/* The bytes at a path, which every value must have. */
const char *goal_of_sink(Session *session, const char *path, Goal *goal);

/* Fills in what the passes would find of a goal. */
void goal_try(const Session *session, Goal *goal);

#endif
