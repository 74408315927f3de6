/* The checks that only measure: the run's score, and what it is set against. */
#ifndef RETECS_STUDY_DIAGNOSIS_BASELINES_H
#define RETECS_STUDY_DIAGNOSIS_BASELINES_H

#include "study/diagnosis/checks.h"

/* Scores the run, Random and Sorting. It adds the base experiment, so it must come first. */
diagnosis_check score_baselines;
/* Measures what the agent gains by learning. */
diagnosis_check score_learning;
/* Measures what the agent gains by knowing which files have changed. */
diagnosis_check score_changed_files;

#endif
