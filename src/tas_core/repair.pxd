# Large steps between searches.

from tas_core.change cimport Weights
from tas_core.picker cimport Picker
from tas_core.routes cimport Routes


# Force a missing box in if no truck is spare, or else empty one of the idlest trucks onto the
# others. Trucks may be left late. False if it fails.
cdef bint take_step(Routes routes, Picker picker, const Weights* weights) noexcept nogil
