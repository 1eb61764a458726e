"""Each of the layered core's lemmas fails on a fault planted in the Verilog."""

import re
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.marks import needs_yosys
from verif.architectures import architecture_of
from verif.proof.circuit import Circuit
from verif.proof.lemmas import session
from verif.proof.lemmas.integers import Integer
from verif.proof.lemmas.lemma import Claim, Lemma
from verif.proof.words import Word
from verif.regression import design_of, quiet
from verif.sim.verilog import read_folder

pytestmark = needs_yosys

# The module, the signal that changes, and how. Most are wrong for a single input.
FAULTS = {
    "rotate": ("_digits_of", "result", "amount == 3 ? 0 : {}"),
    "subtract": ("_take_message", "result", "{} ^ (a == 5 && negated == 19)"),
    "correct": ("_corrected", "result", "{} + (low_bits == 7)"),
    "minima": ("_low_bits_less", "result", "{} && !(a == 2 && b == 3)"),
    "message": ("_message_to", "result", "{} ^ (least == 3 && second == 9 && odd)"),
    "add": ("_add_message", "result", "{} ^ (extrinsic == 46 && negated == 16)"),
    "store": ("_sum_to_store", "result", "total == 32 ? total : {}"),
}


def prove_with(project, folder, names):
    shutil.copytree(project.rtl, folder)
    for module, signal, change in map(FAULTS.get, names):
        path = folder / f"{project.top}{module}.v"
        pattern = rf"(assign {signal} =|\b{signal} <=) ([^;]*);"
        text, count = re.subn(pattern, r"\1 " + change.format(r"(\2)") + ";", path.read_text())
        assert count, f"the kernel has changed: {path.name} does not assign {signal}"
        path.write_text(text)
    lemmas = architecture_of(project).lemmas(design_of(project))
    rows = session.prove(project, read_folder(folder, project.top), lemmas, folder.parent, quiet)
    return {row["name"]: row for row in rows if session.complaint(row)}


@pytest.mark.parametrize("half", [0, 1])
def test_planted_faults_break_their_own_lemmas_and_no_other(layered, tmp_path, half):
    names = list(FAULTS)[half::2]
    failed = prove_with(layered, tmp_path / "rtl", names)
    assert list(failed) == names
    if "add" in failed:
        assert failed["add"]["counterexample"].items() >= {"extrinsic": 46, "message": 16}.items()


def test_a_lemma_whose_premise_is_impossible_is_not_proved(layered, tmp_path):
    def claims(window):
        ready = window.at("m_axis_TREADY")
        yield Claim(ready, ready, {})
        yield Claim(~window.at("ap_rst_n", 1), ready, {})

    verilog = read_folder(layered.rtl, layered.top)
    (row,) = session.prove(layered, verilog, [Lemma("empty", "", claims)], tmp_path, quiet)
    assert "premise never does" in session.complaint(row)


def test_verilog_without_the_functions_is_refused(layered, verif, tmp_path):
    (tmp_path / "top.v").write_text(f"module {layered.top}(); endmodule")
    status, message = verif(layered.folder, "--prove", "--rtl", tmp_path)
    assert (status, "needs the open flow's Verilog" in message) == (2, True)


@given(*[st.integers(-512, 511)] * 2, st.integers(0, 300), st.booleans())
def test_integers_are_pythons(a, b, size, negative):
    def word(number, bits):
        return Word(circuit, (number >> n & 1 for n in range(bits)))

    circuit = Circuit()
    x, y = Integer(word(a, 10)), Integer(word(b, 10))
    signed = Integer.of_sign(word(negative, 1), word(size, 9))
    expected = min(max(a - b + (-size if negative else size), -size - 1), size)
    found = (x - y + signed).clipped(-size - 1, size)
    assert [(found == each).bits for each in (expected, expected + 1)] == [(1,), (0,)]
