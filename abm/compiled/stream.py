"""A replicate's random bits: xoshiro256++ (Blackman and Vigna 2021).

NumPy's generators cost a call through a pointer for each draw, and tens of microseconds to make
and pass in, which is as long as a small replicate takes.
"""

import math
from typing import Any

import numpy as np
from numba.extending import intrinsic

from abm.compiled.jit import inlined

Stream = Any
"""A record of `STATE`, which compiled code changes in place."""
Word = np.uint64
Words = tuple[Word, Word, Word, Word]

STATE = np.dtype([(name, np.uint64) for name in "abcd"], align=True)


@inlined
def words_of(stream: Stream) -> Words:
    """For a tight loop, which keeps these in registers and calls `put_back` after it."""
    return stream.a, stream.b, stream.c, stream.d


@inlined
def put_back(stream: Stream, words: Words) -> None:
    stream.a, stream.b, stream.c, stream.d = words


@inlined
def _rotate(word: Word, places: int) -> Word:
    return (word << Word(places)) | (word >> Word(64 - places))


@inlined
def next_word(words: Words) -> tuple[Word, Words]:
    a, b, c, d = words
    mixed_c, mixed_d = c ^ a, d ^ b
    following = a ^ mixed_d, b ^ mixed_c, mixed_c ^ (b << Word(17)), _rotate(mixed_d, 45)
    return _rotate(a + d, 23) + a, following


@inlined
def as_uniform(word: Word) -> float:
    return float(np.int64(word >> Word(11))) * 2.0**-53


@inlined
def as_index(word: Word, length: int) -> Word:
    """From 0 to `length` - 1."""
    return Word(np.int64(as_uniform(word) * length))


@inlined
def uniform(stream: Stream) -> float:
    """From 0 up to, but not including, 1."""
    word, words = next_word(words_of(stream))
    put_back(stream, words)
    return as_uniform(word)


@inlined
def exponential(stream: Stream) -> float:
    return -math.log(1 - uniform(stream))


@intrinsic
def count_ones(_: Any, word: Any) -> Any:
    from numba import types

    return types.int64(word), lambda _context, builder, _types, values: builder.ctpop(values[0])
