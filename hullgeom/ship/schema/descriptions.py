"""The description of each key in the JSON Schema, which is the text that stands under the key in its class.

Pydantic can read these texts too, but it does so when the classes are imported, and every command on a ship would wait.
"""

import ast
import inspect
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from pydantic import BaseModel


def add_descriptions(schema: dict[str, Any], table: type[BaseModel]) -> None:
    """Describe the keys in a table's schema, with those that it inherits."""
    for base in reversed(table.__mro__):
        if issubclass(base, BaseModel):
            for key, text in _texts_under_the_keys(base):
                if key in schema["properties"]:
                    schema["properties"][key]["description"] = text


def _texts_under_the_keys(table: type[BaseModel]) -> Iterator[tuple[str, str]]:
    try:
        source = inspect.getsource(table)
    except OSError:  # It was made by `create_model`, and its keys were described there.
        return
    [definition] = ast.parse(source).body
    assert isinstance(definition, ast.ClassDef)
    for pair in pairwise(definition.body):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=key)), ast.Expr(value=ast.Constant(value=str(text))):
                yield key, inspect.cleandoc(text)
