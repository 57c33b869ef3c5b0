# The move that times whole days anew.
#
# Any other move must fit between the bookings around it, which leave a truck a few minutes of
# play. This one rearranges the loads first, and then books again all that have slipped.

from tas_core.change cimport Change
from tas_core.picker cimport Picker
from tas_core.routes cimport Routes


cdef bint reflow(Routes routes, Picker picker, Change* change) noexcept nogil
