from hypothesis import given, settings
from hypothesis import strategies as st

from verif.proof.circuit import Circuit
from verif.proof.runs import simulate, value
from verif.proof.words import Word, exactly, total


@settings(max_examples=50)
@given(st.integers(0, 31), st.integers(0, 7), st.integers(0, 40))
def test_words_compute_as_integers_do(a, b, constant):
    circuit = Circuit()
    x, y = (Word(circuit, [circuit.new_input() for _ in range(bits)]) for bits in (5, 3))
    pairs = [
        (x + y + constant, a + b + constant),
        (constant + 31 - x, constant + 31 - a),
        (x * constant, a * constant),
        (x * y, a * b),
        ((x + y) - y, a),
        (x << b, a << b),
        (total([x, y, x[0], y]), a + 2 * b + a % 2),
        (exactly(x[0], [y[0], y[1], y[2]]), b.bit_count() == a % 2),
        (x == y, a == b),
        (x < constant, a < constant),
        (y <= x, b <= a),
        (y.then(x, constant), a if b else constant),
        (y.pick([x, constant, y]), [a, constant, b, 0][min(b, 3)]),
        (y.after(8, x[0]), (b + a % 2) % 8),
        (y.before(8, x[0]), (b - a % 2) % 8),
    ]
    inputs = {each: (a | b << 5) >> n & 1 for n, each in enumerate(circuit.inputs)}
    (values,) = simulate(circuit, {}, iter([inputs]))
    for word, expected in pairs:
        assert sum((value(values, bit) & 1) << n for n, bit in enumerate(word.bits)) == expected
