"""The JSON Schemas of the newest file formats, derived from the records that validate them."""

import copy
import json
import sys
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from tas.model import limits, plan, problem
from tas.model.core_schema import core_schema

_FORMATS = {
    "problem": (problem.FORMATS[-1], problem.ProblemFields),
    "plan": (plan.FORMATS[-1], plan.PlanFields),
}


class _Generator(GenerateJsonSchema):
    ignored_warning_kinds = {"non-serializable-default"}  # noqa: RUF012 (an empty mapping)

    def function_before_schema(self, schema: Any) -> dict[str, Any]:
        published = schema.get("metadata", {}).get("published_as")
        return copy.deepcopy(published) or super().function_before_schema(schema)

    def dataclass_schema(self, schema: Any) -> dict[str, Any]:
        closed = schema["config"]["extra_fields_behavior"] == "forbid"
        more = {"additionalProperties": False} if closed else {}
        return super().dataclass_schema(schema) | more


def json_schema(kind: str) -> dict[str, Any]:
    title, record_type = _FORMATS[kind]
    schema = _Generator().generate(core_schema(record_type))
    if stop := schema["$defs"].get("Stop"):
        del stop["properties"]["enter"]["default"]
        stop["required"] = ["enter"]
    for name in ("distance_km", "travel_min") if kind == "problem" else ():  # gaps are estimated
        number = {"type": ["number", "null"], "minimum": 0, "maximum": limits.MAX_NUMBER}
        rows = {"type": ["array", "null"], "items": {"type": "array", "items": number}}
        schema["properties"][name] = rows
        schema["required"] = [key for key in schema["required"] if key != name]
    schema["properties"]["format"] = {"const": title}
    schema["required"].insert(0, "format")
    schema["properties"]["$schema"] = {"type": "string"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": title}


if __name__ == "__main__":
    print(json.dumps(json_schema(sys.argv[1]), indent=1))
