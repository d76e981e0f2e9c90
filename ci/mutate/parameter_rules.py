"""The rule that changes a model: each number among its parameters is doubled, or 0 becomes 1.

Parameters are the constants and tables of a module, and the defaults of a class's fields.
"""

import ast
from collections.abc import Iterator

from ci.mutate.mutant import Edit


def parameter_edits(source: str) -> Iterator[Edit]:
    lines = source.splitlines(keepends=True)
    for value in _parameter_values(ast.parse(source)):
        for node in ast.walk(value):
            if isinstance(node, ast.Constant) and type(node.value) in (int, float):
                assert isinstance(node.value, int | float) and node.end_col_offset is not None
                line = lines[node.lineno - 1].encode()  # Columns count bytes.
                start = sum(map(len, lines[: node.lineno - 1]))
                start += len(line[: node.col_offset].decode())
                stop = start + node.end_col_offset - node.col_offset
                yield Edit("parameter", start, stop, repr(2 * node.value or 1))


def _parameter_values(module: ast.Module) -> Iterator[ast.expr]:
    for statement in module.body:
        inner = statement.body if isinstance(statement, ast.ClassDef) else [statement]
        for assignment in inner:
            if isinstance(assignment, ast.Assign | ast.AnnAssign) and assignment.value is not None:
                yield assignment.value
