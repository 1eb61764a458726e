import pytest

from verif.sim.scoreboard import Beat, Mismatch, Scoreboard
from verif.sim.script import Frame, ResultLayout, Script

FIELDS = {
    "id": (0, 4),
    "iterations": (4, 3),
    "syndrome_weight": (7, 3),
    "parity_ok": (10, 1),
    "framing_error": (11, 1),
}
LAYOUT = ResultLayout(FIELDS, bits_per_beat=5)
TDATA = [0b10011, 0b00110]


def tuser(frame_id):
    return frame_id | 5 << 4 | 2 << 7


def answer(board, tdata, users, clock):
    for beat in zip(tdata, users, (0, 1), strict=True):
        board.take(Beat(*beat), clock)


@pytest.fixture
def board(request):
    """Frames 0 to 2, with ids 8 to 10, taken at clocks 100, 110 and 120."""
    in_order = getattr(request, "param", False)
    script = Script(steps=[], contexts=2, in_order=in_order, layout=LAYOUT, patience=0, seed=0)
    board = Scoreboard(script)
    for number in range(3):
        fields = dict(zip(FIELDS, (8 + number, 5, 2, 0, 0), strict=True))
        beats = {"tdata": [], "tuser": [], "tlast": True, "bit_count": 10, "answer_beats": 2}
        result = {"bits": 0b00110_10011, "fields": fields, "model": "spec.decode"}
        board.expect([Frame(number=number, marks={"ties": 3}, **beats, **result)])
        board.begin(100 + 10 * number)
    return board


def test_counts_what_was_answered(board):
    for frame_id, clock in ((9, 150), (8, 160), (10, 170)):
        answer(board, TDATA, [tuser(frame_id)] * 2, clock)
    tally = {"frames": 3, "iterations": 15, "ties": 9, "overtakes": 1, "reuses": 1}
    assert board.outcome.tally == tally | {"contended": 0}
    assert board.outcome.spans == [(110, 150, 1), (100, 160, 0), (120, 170, 2)]
    assert board.unanswered == 0


@pytest.mark.parametrize(
    ("tdata", "users", "field", "detail"),
    [
        ([TDATA[0], TDATA[1] ^ 16], [tuser(9)] * 2, "bits", "1 differ from spec.decode, at 9"),
        (TDATA, [tuser(9) ^ 1 << 4] * 2, "iterations", "got 4, spec.decode has 5"),
        (TDATA, [tuser(9) ^ 1 << 9] * 2, "syndrome_weight", "got 6"),
        (TDATA, [tuser(9) ^ 1 << 10] * 2, "parity_ok", "got 1"),
        (TDATA, [tuser(9) ^ 1 << 11] * 2, "framing_error", "got 1"),
        (TDATA, [tuser(9) ^ 1 << 12] * 2, "padding", "TUSER"),
        ([TDATA[0] | 32, TDATA[1]], [tuser(9)] * 2, "padding", "beat 0"),
        (TDATA, [tuser(9), tuser(8)], "TUSER", "beat 1"),
    ],
)
def test_names_the_wrong_field(board, tdata, users, field, detail):
    with pytest.raises(Mismatch, match=detail) as caught:
        answer(board, tdata, users, 150)
    failure = caught.value.failure
    assert (failure.frame, failure.field, failure.since) == (1, field, 110)
    assert not board.outcome.tally


def test_a_frame_is_answered_once_and_never_after_a_reset(board):
    answer(board, TDATA, [tuser(8)] * 2, 150)
    with pytest.raises(Mismatch, match="id: got 0x8"):
        answer(board, TDATA, [tuser(8)] * 2, 160)
    board.reset(165)
    with pytest.raises(Mismatch, match="id: got 0x9"):
        answer(board, TDATA, [tuser(9)] * 2, 170)


@pytest.mark.parametrize("board", [True], indirect=True)
def test_a_core_that_promises_order_is_held_to_it(board):
    with pytest.raises(Mismatch, match="order: it overtook"):
        answer(board, TDATA, [tuser(9)] * 2, 150)


@pytest.mark.parametrize(("flags", "detail"), [([1], "is 1 on beat 1"), ([0, 0], "is 0 on beat 2")])
def test_tlast_must_be_where_that_frames_result_ends(board, flags, detail):
    with pytest.raises(Mismatch, match=f"TLAST: {detail} of 2"):
        [board.take(Beat(0, tuser(8), flag), 150) for flag in flags]


def transfer_with_an_empty_end(late):
    """One record of one beat, whose id is 8."""
    layout = ResultLayout({"id": (0, 4)}, bits_per_beat=8, record_header_bits=4)
    board = Scoreboard(
        Script(steps=[], contexts=1, in_order=True, layout=layout, patience=0, seed=0)
    )
    alike = {"tdata": [], "tuser": [], "bits": 0, "bit_count": 0, "model": ""}
    frame = Frame(number=0, tlast=False, answer_beats=1, fields={"id": 8}, marks={}, **alike)
    end = Frame(number=1, tlast=True, late=late, answer_beats=0, fields={}, marks={"x": 1}, **alike)
    board.expect([frame, end])
    board.begin(0)
    board.begin(1)
    return board


def test_an_empty_beat_may_end_an_answer_only_if_its_result_left_too_soon():
    result, empty = Beat(8, 0, tlast=0), Beat(0, 1, tlast=1)
    with pytest.raises(Mismatch, match="TLAST: is 0"):
        transfer_with_an_empty_end(late=False).take(result, 5)

    board = transfer_with_an_empty_end(late=True)
    assert (board.take(result, 5), board.owes_empty_beat) == (True, True)
    board.take(empty, 6)
    assert (board.owes_empty_beat, board.outcome.tally["x"]) == (False, 1)
    with pytest.raises(Mismatch, match="TKEEP: is 0 on a beat that ends no transfer"):
        board.take(empty, 7)
