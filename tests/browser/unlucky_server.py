"""The dashboard, on which the sample's search ends just as a browser announces an upload.

Like a busy server, it then takes a while to send its answers.
"""

from streamlit.runtime.app_session import AppSession

from mbptm.cli import main
from mbptm.ui.schedule import job

REQUESTS_UNANSWERED = 3

announce, rerun, flush = (
    AppSession._handle_file_urls_request,
    AppSession.request_rerun,
    AppSession.flush_browser_queue,
)
behind = {}


def announced(session, request):
    search = job._sample_search("en")
    search.stop()
    search.result()
    behind[session] = REQUESTS_UNANSWERED
    announce(session, request)


def asked_to_rerun(session, state):
    behind[session] = max(behind.get(session, 0) - 1, 0)
    rerun(session, state)


if __name__ == "__main__":
    job._SAMPLE_EFFORT = "thorough"
    AppSession._handle_file_urls_request = announced
    AppSession.request_rerun = asked_to_rerun
    AppSession.flush_browser_queue = lambda session: [] if behind.get(session) else flush(session)
    main()
