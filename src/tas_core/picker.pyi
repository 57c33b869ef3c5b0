from tas_core.routes import Routes

class Picker:
    def __init__(self, routes: Routes) -> None: ...
