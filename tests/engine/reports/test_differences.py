from itertools import combinations, permutations

from fsiw_engine.reports.changes import moved_jobs


def test_one_move_marks_one_job_and_not_all_that_it_passed():
    assert moved_jobs("ABCDE", "BCDAE") == {"A"}


def test_added_and_removed_jobs_count_as_moved():
    assert moved_jobs("ABC", "AXC") == {"B", "X"}
    assert moved_jobs("", "A") == {"A"}


def test_the_rest_keep_their_order_and_are_as_many_as_can():
    for after in permutations("ABCDE"):
        rest = [name for name in after if name not in moved_jobs("ABCDE", after)]
        most = max(size for size in range(6) for run in combinations(after, size) if list(run) == sorted(run))
        assert (rest, len(rest)) == (sorted(rest), most)
