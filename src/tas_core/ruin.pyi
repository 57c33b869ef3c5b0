from tas_core.picker import Picker

class Ruin:
    def __init__(self, picker: Picker) -> None: ...
