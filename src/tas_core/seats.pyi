from tas_core.offers import Offers
from tas_core.pool import Pool

class Seats(Offers):
    def __init__(self, pool: Pool) -> None: ...
