#include "study/diagnosis/background.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>

#include "base/system.h"

enum { MOMENT_MS = 2, THOUSAND = 1000 };

struct background_diagnosis {
    const run_input *input;
    run_recipe recipe;
    pthread_t thread;
    diagnosis_job *stepwise; /* NULL unless the thread could not be started */
    atomic_bool cancelled, ended;
    const char *_Atomic doing;
    atomic_int thousandths_done;
    diagnosis *result;
    retecs_error error;
};

static void note_progress(void *context, const char *doing, double share) {
    background_diagnosis *const self = context;
    self->doing = doing;
    self->thousandths_done = (int)(share * THOUSAND);
}

static void *diagnose_on_thread(void *context) {
    background_diagnosis *const self = context;
    const diagnosis_options options = {
        .seeds = DIAGNOSIS_SEEDS,
        .threads = usable_cores(),
        .cancelled = &self->cancelled,
        .progress = note_progress,
        .context = self,
    };
    self->result = diagnose(self->input, &self->recipe, &options, &self->error);
    self->ended = true;
    return NULL;
}

/* The thread starts with every signal blocked, since those are for the one with the terminal. */
static bool start_thread(background_diagnosis *self) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const bool started = thread_start(&self->thread, diagnose_on_thread, self);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

background_diagnosis *background_diagnosis_start(const run_input *input, const run_recipe *recipe,
                                                 retecs_error *error) {
    background_diagnosis *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->input = input;
    self->recipe = *recipe;
    self->doing = "starting";
    if (start_thread(self))
        return self;

    const diagnosis_options options = {
        .seeds = DIAGNOSIS_SEEDS, .threads = 0, .progress = note_progress, .context = self};
    self->stepwise = diagnosis_start(input, &self->recipe, &options, error);
    if (!self->stepwise) {
        free(self);
        return NULL;
    }
    return self;
}

bool background_diagnosis_advance(background_diagnosis *self) {
    if (self->ended)
        return true;
    if (self->stepwise) {
        const bool advanced = diagnosis_advance(self->stepwise, &self->error);
        self->ended = !advanced || diagnosis_is_done(self->stepwise);
    } else {
        poll(NULL, 0, MOMENT_MS);
    }
    return self->ended;
}

const char *background_diagnosis_progress(const background_diagnosis *self, double *share) {
    *share = (double)self->thousandths_done / THOUSAND;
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
