import pytest

import tas
from cases import save, terminal, tiny_values


@pytest.fixture
def yard(tmp_path):
    """A synthetic site whose own date is 2026-03-02."""
    gates = [terminal("Quay", 360, 1320), terminal("Pier", 360, 1320)]
    return save(tmp_path / "site.json", tiny_values(date="2026-03-02", terminals=gates, orders=[]))


@pytest.fixture
def load(yard, recwarn):
    """Read tables, given as paths or as CSV text. Returns the problem and its warnings."""

    def load(site=yard, **keywords):
        if isinstance(site, dict):
            site = save(yard.with_name("other.json"), site)
        for name in ("orders", "periods", "trucks", "sites", "distances"):
            if isinstance(text := keywords.get(name), str):
                keywords[name] = yard.with_name(f"{name}.csv")
                keywords[name].write_text(text, encoding="utf-8")
        recwarn.clear()
        problem = tas.read(site, **keywords)
        return problem, "\n".join(str(w.message) for w in recwarn if w.category is tas.InputWarning)

    return load
