# The moves on strings of loads that follow one another, such as the two halves of a dual.

from tas_core.change cimport Change
from tas_core.picker cimport Picker
from tas_core.routes cimport Routes

cdef struct String:
    int first
    int last
    int count


cdef String string_at(Routes routes, int node, int most) noexcept nogil
cdef bint draw_strings(Routes routes, Picker picker, String* given, String* taken) noexcept nogil
cdef bint exchange(Routes routes, Picker picker, Change* change) noexcept nogil
cdef bint rebook_string(Routes routes, Picker picker, Change* change) noexcept nogil
