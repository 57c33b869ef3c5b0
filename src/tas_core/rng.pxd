# A SplitMix64 stream. Each piece of work owns one, so threads cannot change a result.

from libc.stdint cimport uint64_t


cdef inline uint64_t bits(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t z = state[0]
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)


cdef inline int below(uint64_t* state, int limit) noexcept nogil:
    """A whole number from 0 to limit - 1."""
    return <int>(((bits(state) >> 32) * <uint64_t>limit) >> 32)


cdef inline double uniform(uint64_t* state) noexcept nogil:
    """A number in [0, 1)."""
    return <double><long long>(bits(state) >> 11) * (1.0 / 9007199254740992.0)


cdef inline int roll(uint64_t* dice, int sides) noexcept nogil:
    """As `below`, but taken from `bits` that were drawn already: one draw serves many rolls."""
    cdef int side = dice[0] % sides
    dice[0] //= sides
    return side


cdef inline bint falls_in(int* side, int share) noexcept nogil:
    """Whether a roll falls in the next share of its die. Each call moves on past that share."""
    side[0] -= share
    return side[0] < 0
