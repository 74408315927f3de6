#include "tui/session_events.h"

#include "tui/actions.h"
#include "tui/capture.h"
#include "tui/recorder.h"
#include "tui/session_documents.h"

/* Returns false if the request is one that is left to the caller of session_deliver. */
static bool carry_out_request(session *self) {
    app *const shown = self->shown;
    const char *const path = shown->request.path;
    switch (shown->request.kind) {
    case REQUEST_NONE:
        break;
    case REQUEST_SCREENSHOT:
        capture_screen(shown, path);
        break;
    case REQUEST_FIGURE:
        capture_figure(shown, path);
        break;
    case REQUEST_OPEN:
        session_open_file(self, path, false);
        break;
    case REQUEST_OPEN_TRUSTED:
        session_open_file(self, path, true);
        break;
    case REQUEST_CELL:
        session_open_cell(self);
        break;
    case REQUEST_EARLIER:
        session_switch_to(self, shown->earlier, "Back in");
        break;
    case REQUEST_LATER:
        session_switch_to(self, shown->later, "Again in");
        break;
    case REQUEST_STEP:
    case REQUEST_LESSON:
        return false;
    }
    return true;
}

void session_deliver(session *self, event happened) {
    app *const receiver = self->shown;
    if (happened.key != PRESS_RESIZE)
        receiver->model->welcoming = false;
    if (receiver->recorder)
        recorder_note(receiver->recorder, receiver, happened);
    handle_event(receiver, happened);

    if (app_is_over(receiver))
        receiver->request.kind = REQUEST_NONE;
    if (!carry_out_request(self))
        return;
    receiver->request.kind = REQUEST_NONE;

    /* The request may have put another app in the receiver's place. */
    app_ask_for_work(self->shown);
}
