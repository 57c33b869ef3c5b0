from tas_core.routes import Routes

class Insertion:
    def __init__(self, routes: Routes) -> None: ...
