# Its functions are for the other compiled modules alone.
