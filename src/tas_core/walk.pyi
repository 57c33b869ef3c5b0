from tas_core.day import Day

class Walk:
    def __init__(self, day: Day, boxes: int) -> None: ...
