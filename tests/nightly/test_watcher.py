"""When waiting changes become events."""

from routing_core.nightly.watcher import LONGEST_WAIT_SECONDS, QUIET_SECONDS, REMINDER_SECONDS, Debouncer


def events(mark_at, seconds):
    """The seconds at which an event is fired, when the outbox is looked at in each."""
    debouncer = Debouncer()
    return [second for second in range(seconds) if debouncer.fires(mark_at(second), second)]


def test_an_empty_outbox_never_fires():
    assert events(lambda second: None, 1000) == []


def test_a_burst_fires_once_when_it_is_over():
    assert events(lambda second: min(second, 10) if second < 20 else None, 1000) == [10 + QUIET_SECONDS]


def test_edits_that_never_pause_still_fire():
    assert events(lambda second: second, 45) == [LONGEST_WAIT_SECONDS]


def test_changes_that_nobody_claims_fire_again():
    first, *later = events(lambda second: "same", 200)
    assert later[:2] == [first + REMINDER_SECONDS, first + 2 * REMINDER_SECONDS]
