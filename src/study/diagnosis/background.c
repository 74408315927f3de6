#include "study/diagnosis/background.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>

#include "base/system.h"

enum { MOMENT_MS = 2, SHARE_STEPS = 1000 };

struct background_diagnosis {
    const run_input *input;
    run_recipe recipe;
    pthread_t thread;
    diagnosis_job *stepwise; /* where there are no threads */
    atomic_bool cancelled, ended;
    const char *_Atomic doing;
    atomic_int steps;
    diagnosis *result;
    retecs_error error;
};

static void note_progress(void *context, const char *doing, double share) {
    background_diagnosis *const self = context;
    self->doing = doing;
    self->steps = (int)(share * SHARE_STEPS);
}

static void *work(void *context) {
    background_diagnosis *const self = context;
    const diagnosis_options options = {DIAGNOSIS_SEEDS, usable_cores(), &self->cancelled,
                                       note_progress,   self,           false};
    self->result = diagnose(self->input, &self->recipe, &options, &self->error);
    self->ended = true;
    return NULL;
}

background_diagnosis *background_diagnosis_start(const run_input *input, const run_recipe *recipe,
                                                 retecs_error *error) {
    background_diagnosis *self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->input = input;
    self->recipe = *recipe;
    self->doing = "starting";
    /* Signals are for the thread that has the terminal. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const bool started = thread_start(&self->thread, work, self);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    const diagnosis_options options = {DIAGNOSIS_SEEDS, 0, NULL, note_progress, self, false};
    if (!started)
        self->stepwise = diagnosis_start(input, &self->recipe, &options, error);
    if (started || self->stepwise)
        return self;
    free(self);
    return NULL;
}

bool background_diagnosis_has_ended(background_diagnosis *self) {
    if (self->ended)
        return true;
    if (self->stepwise) {
        self->ended =
            !diagnosis_advance(self->stepwise, &self->error) || diagnosis_is_done(self->stepwise);
    } else {
        poll(NULL, 0, MOMENT_MS);
    }
    return self->ended;
}

const char *background_diagnosis_progress(const background_diagnosis *self, double *share) {
    *share = (double)self->steps / SHARE_STEPS;
    return self->doing;
}

diagnosis *background_diagnosis_finish(background_diagnosis *self, retecs_error *error) {
    if (!self)
        return NULL;
    self->cancelled = true;
    if (self->stepwise) {
        self->result = diagnosis_finish(self->stepwise);
    } else {
        pthread_join(self->thread, NULL);
    }
    diagnosis *const result = self->result;
    if (!result && error)
        *error = self->error;
    free(self);
    return result;
}
