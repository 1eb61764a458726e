"""The LDPC codes of CCSDS: those for telecommands (TC), the AR4JA family, and C2."""

from dataclasses import replace

from spec.code import Circulants, Code
from spec.resources import data_file
from spec.standards.entry import Entry

_TC_COLUMNS = 8
_AR4JA_SIZES = (1024, 4096, 16384)
# In blocks of M bits. Three parity blocks follow, of which the last is punctured.
_AR4JA_INFORMATION = {"r12": 2, "r23": 4, "r45": 8}
_C2 = Entry(8176, 1022, 511, 7136, 8160, "CCSDS C2, rate 7/8, shortened", "layered")
_C2_SHORTENED, _C2_FILL = 18, 2


def names() -> list[str]:
    tc = [f"ccsds-tc-{n}" for n in (128, 256, 512)]
    ar4ja = [f"ccsds-ar4ja-{k}-{rate}" for k in _AR4JA_SIZES for rate in _AR4JA_INFORMATION]
    return [*tc, *ar4ja, "ccsds-c2"]


def entry(name: str) -> Entry:
    match name.split("-")[1:]:
        case ["tc", length]:
            n = int(length)
            description = "CCSDS telecommand, rate 1/2"
            return Entry(n, n // 2, n // _TC_COLUMNS, n // 2, n, description, "parallel")
        case ["ar4ja", size, rate]:
            k, m = int(size), int(size) // _AR4JA_INFORMATION[rate]
            description = f"CCSDS AR4JA, rate {rate[1]}/{rate[2]}, punctured"
            return Entry(k + 3 * m, 3 * m, m // 4, k, k + 2 * m, description, "layered")
    return _C2


def code(name: str) -> Code:
    size = entry(name)
    match name.split("-")[1:]:
        case ["tc", length]:
            return _from_shifts(data_file("ccsds")["tc"][length], size, name)
        case ["ar4ja", _, rate]:
            whole = Code.from_circulants(_ar4ja(rate, size), name)
            return replace(whole, punctured=tuple(range(size.sent, size.n)))
    return _c2(name)


def _from_shifts(table: str, size: Entry, name: str) -> Code:
    return Code.from_circulants(Circulants(size.z, size.n // size.z, _terms(table)), name)


def _ar4ja(rate: str, size: Entry) -> Circulants:
    """Each of the standard's M x M permutations is four circulants, one in each quarter's rows."""
    tables = data_file("ccsds")["ar4ja"]
    # Permutation 0, the identity, fits the same formula with zeros.
    theta = [0, *tables["theta"]]
    phi = [[0, *map(int, line.split())] for line in tables["phi"][str(4 * size.z)].splitlines()]
    rows = (
        tuple(sorted((4 * column + (theta[k] + j) % 4, phi[j][k]) for column, k in row))
        for row in _terms(tables["blocks"][rate])
        for j in range(4)
    )
    return Circulants(size.z, size.n // size.z, tuple(rows))


def _c2(name: str) -> Code:
    """Two checks are redundant, so H leaves the weight of each parity block free to be odd or even.

    The standard's generator settles that, and so do these two further checks for the encoder.
    """
    tables, z = data_file("ccsds")["c2"], _C2.z
    first_parity_block = (_C2.n - _C2.m) // z
    weights = (
        tuple(block * z + r for block in (*odd, parity_block) for r in range(z))
        for parity_block, odd in enumerate(tables["odd_blocks"], first_parity_block)
    )
    return replace(
        _from_shifts(tables["shifts"], _C2, name),
        shortened=tuple(range(_C2_SHORTENED)),
        fill=_C2_FILL,
        encoder_checks=tuple(weights),
    )


def _terms(table: str) -> tuple[tuple[tuple[int, int], ...], ...]:
    """For each row of a table of blocks, its terms as (block column, number)."""
    rows = (enumerate(line.split()) for line in table.splitlines())
    return tuple(
        tuple(sorted((j, int(term)) for j, cell in row if cell != "-" for term in cell.split("+")))
        for row in rows
    )
