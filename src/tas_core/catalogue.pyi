from tas_core.offers import Offers
from tas_core.pool import Pool
from tas_core.routes import Routes

class Catalogue(Offers):
    def __init__(self, pool: Pool, routes: Routes) -> None: ...
