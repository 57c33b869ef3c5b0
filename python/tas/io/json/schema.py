"""The JSON Schemas of the newest file formats, derived from the records that validate them."""

import json
import sys
from typing import Any

from tas.model import plan, problem
from tas.model.validation import adapter

_FORMATS = {
    "problem": (problem.FORMATS[-1], problem.ProblemFields),
    "plan": (plan.FORMATS[-1], plan.PlanFields),
}


def json_schema(kind: str) -> dict[str, Any]:
    title, record_type = _FORMATS[kind]
    schema = adapter(record_type).json_schema()
    if stop := schema["$defs"].get("Stop"):
        del stop["properties"]["enter"]["default"]
        stop["required"] = ["enter"]
    schema["properties"]["format"] = {"const": title}
    schema["required"].insert(0, "format")
    schema["properties"]["$schema"] = {"type": "string"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": title}


if __name__ == "__main__":
    print(json.dumps(json_schema(sys.argv[1]), indent=1))
