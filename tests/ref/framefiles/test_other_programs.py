"""Frames as pandas, MATLAB and SigMF store them, and advice on those that are not read."""

import io
import json
import tarfile

import numpy as np
import pytest
from scipy.io import savemat

import ref
import spec
from ref.__main__ import main

NAME = "wifi-648-r12"
SENT, REAL, _ = ref.transmit(spec.load(NAME), 5, 3, seed=2)


def text(rows, between=","):
    return "".join(between.join(map(str, row)) + "\n" for row in rows).encode()


def mat(**variables):
    savemat(file := io.BytesIO(), variables, do_compression=True)
    return file.getvalue()


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Writes the files, and runs a command on the first. Gives the bits, or the message."""
    monkeypatch.chdir(tmp_path)

    def run_command(command, files):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        status = main([command, NAME, next(iter(files))])
        printed = capsys.readouterr()
        assert status in (0, 2)
        return printed.err if status else np.loadtxt(io.StringIO(printed.out)).tolist()

    return run_command


@pytest.mark.parametrize("between", [",", ";", "\t"])
@pytest.mark.parametrize(
    "header",
    [["", *range(648)], ["frame", *range(1, 649)], ['""', *(f'"V{k}"' for k in range(648))]],
)
def test_an_index_column_is_known_by_its_header(header, between, decode):
    rows = [header, *([i, *frame] for i, frame in enumerate(REAL))]
    assert (decode(NAME, text(rows, between))["bits"] == SENT).all()
    rows[2][5] = "x"
    assert "row 3, column 6: 'x'" in decode(NAME, text(rows, between))["error"]


@pytest.mark.parametrize(
    ("variables", "taken_for"),
    [
        ({"rx": REAL.T, "tx": SENT.T, "snr": 5.0}, "rx of a .mat file, a frame a column"),
        ({"run": {"y": REAL.astype("f4")}}, "run.y of a .mat file, a frame a row"),
        ({"y": REAL.ravel() + 0.3j}, "y of a .mat file, frame after frame, real parts"),
    ],
)
def test_the_variable_of_a_mat_file_is_known_by_its_shape(variables, taken_for, decode):
    result = decode(NAME, mat(**variables))
    assert result["taken_for"] == f"the variable {taken_for}"
    assert (result["bits"] == SENT).all()


def test_a_mat_file_gives_bits_to_the_encoder(run):
    assert run("encode", {"u.mat": mat(u=SENT[:, :324].T, y=REAL[:, :324].T)}) == SENT.tolist()


def test_a_mat_file_without_one_fitting_variable(decode):
    assert "a (3 x 648), b (648 x 3)" in decode(NAME, mat(a=REAL, b=REAL.T))["error"]
    assert "it holds a (3 x 600)" in decode(NAME, mat(a=REAL[:, :600]))["error"]


def metadata(datatype, **more):
    fields = {"core:datatype": datatype, "core:version": "1.2.0"}
    fields |= {f"core:{key}": value for key, value in more.items()}
    captures = [{"core:sample_start": 0}]
    return json.dumps({"global": fields, "captures": captures, "annotations": []}).encode()


IQ = np.stack([REAL, REAL[::-1] / 4], axis=-1)
RECORDED = {
    "ci16_le": (IQ * 2048).astype("<i2"),
    "ci16_be": (IQ * 100).astype(">i2"),
    "cu8": np.rint(IQ * 30 + 128).astype("u1"),
    "cf32_le": IQ.astype("<f4"),
    "rf64_le": REAL.astype("<f8"),
}


@pytest.mark.parametrize("datatype", RECORDED)
def test_a_sigmf_recording_by_either_of_its_files(datatype, run):
    files = {"a.sigmf-meta": metadata(datatype), "a.sigmf-data": RECORDED[datatype].tobytes()}
    assert run("decode", files) == run("decode", dict(reversed(files.items()))) == SENT.tolist()


def test_a_sigmf_archive(run):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        for suffix, data in (("meta", metadata("cf32_le")), ("data", IQ.astype("<f4").tobytes())):
            member = tarfile.TarInfo(f"a/a.sigmf-{suffix}")
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    assert run("decode", {"a.sigmf": packed.getvalue()}) == SENT.tolist()


@pytest.mark.parametrize(
    ("meta", "length", "message"),
    [
        (metadata("cf32_le"), None, "put a.sigmf-data beside it"),
        (metadata("cf32_le"), 8 * 700, "52 are left over"),
        (metadata("cf32_le", num_channels=2), 16 * 648, "2 channels"),
        (metadata("cf32_le", sha512="0" * 128), 8 * 648, "damaged"),
        (metadata("x7"), 8 * 648, "damaged"),
        (b"[1, 2", 8 * 648, "damaged"),
    ],
)
def test_a_recording_that_cannot_be_read(meta, length, message, run):
    data = {"a.sigmf-data": IQ.astype("<f4").tobytes()[:length]} if length else {}
    assert message in run("decode", {"a.sigmf-meta": meta, **data})


PACKED = np.packbits(SENT[:2, :324])


@pytest.mark.parametrize(
    ("command", "content", "message"),
    [
        ("decode", text([f"{y:.3f}+0.1i" for y in frame] for frame in REAL), "complex"),
        ("decode", text(REAL[:, :528]), "shortened or punctured"),
        ("encode", PACKED.tobytes(), "unpack"),
        ("encode", text([f"{byte:08b}"] for byte in PACKED), "unpack"),
    ],
)
def test_the_message_names_what_the_file_may_be(command, content, message, run):
    assert message in run(command, {"frames": content})


def test_frames_of_a_punctured_code_are_the_bits_sent(decode):
    name = "nr-bg2-7"
    design, information = spec.load(name), np.random.default_rng(1).integers(2, size=(4, 70))
    sent, whole = (1.0 - 2 * ref.encode(design, information, whole=w) for w in (False, True))
    result = decode(name, sent)
    assert (result["bits"][:, :70] == information).all() and not result["warnings"]
    assert "inverted" in decode(name, -sent)["warnings"][0]
    assert "leave out the bits not sent" in decode(name, text(whole))["error"]
