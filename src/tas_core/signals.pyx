"""One thread's word to another."""

cimport cython
from cpython.pythread cimport (
    NOWAIT_LOCK, WAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock, PyThread_free_lock,
    PyThread_release_lock, PyThread_type_lock
)

from tas_core cimport tuning


@cython.final
cdef class Signal:
    """A taker that `spins` keeps asking for a while, since a core that sleeps wakes late."""

    cdef PyThread_type_lock lock
    cdef int spins

    def __cinit__(self, bint spins):
        self.lock, self.spins = PyThread_allocate_lock(), tuning.SPINS * spins
        if self.lock == NULL:
            raise MemoryError
        PyThread_acquire_lock(self.lock, WAIT_LOCK)

    def __dealloc__(self):
        if self.lock != NULL:
            PyThread_free_lock(self.lock)

    def give(self):
        """Only one thread gives. A word that is not yet taken stays one word."""
        PyThread_acquire_lock(self.lock, NOWAIT_LOCK)
        PyThread_release_lock(self.lock)

    def take(self):
        cdef int _
        with nogil:
            for _ in range(self.spins):
                if PyThread_acquire_lock(self.lock, NOWAIT_LOCK):
                    break
            else:
                PyThread_acquire_lock(self.lock, WAIT_LOCK)
