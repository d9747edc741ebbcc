"""However a timetable is laid out, it gives the same trains or a message that names the cause."""

from random import Random

from blockbook.timetables.readers.parsed_trains import Problems
from tests.timetables.layouts import EXPECTED, Layout
from tests.timetables.sheets import imported, trains

SEEDS = range(200)
NOT_A_TIME = "“8:71” is not a time. Write it as 8:05."


def test_a_timetable_reads_the_same_in_any_layout():
    read = 0
    for seed in SEEDS:
        layout = Layout(Random(seed))
        try:
            found = imported(layout.saved(layout.rows()))
        except Problems as error:
            causes = error.causes
        else:
            assert (trains(found), found.unmatched) == (EXPECTED, ["Moulin"]), seed
            read, causes = read + 1, []
        assert all("Row " in str(cause) for cause in causes), seed
    assert read >= 0.98 * len(SEEDS)


def test_a_mistyped_time_is_named_in_any_layout():
    for seed in SEEDS[:60]:
        layout = Layout(Random(seed))
        rows, time = layout.rows(), layout.time((500, 500), 0)
        rows = [["8:71" if text.startswith(time) else text for text in row] for row in rows]
        try:
            causes = imported(layout.saved(rows)).warnings
        except Problems as error:
            causes = error.causes
        assert {str(cause).rpartition(": ")[2] for cause in causes} == {NOT_A_TIME}, seed
