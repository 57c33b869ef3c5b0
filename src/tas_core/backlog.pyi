from tas_core.routes import Routes

class Backlog:
    def __init__(self, routes: Routes) -> None: ...
