"""The public API as lines of text: what `hypodesk` exports, and whatever its results lead to."""

import ast
import dis
import inspect
import sys
import typing
from functools import cached_property

import hypodesk

REQUIRED = " required"


def public_api():
    lines, seen = set(), set()
    waiting = [getattr(hypodesk, name) for name in hypodesk.__all__]
    for name, exported in zip(hypodesk.__all__, waiting, strict=True):
        lines |= {name, *_parameters(name, exported)}
    while waiting:
        if (thing := waiting.pop()) in seen:
            continue
        seen.add(thing)
        hints = _hints(thing)
        if not inspect.isclass(thing):
            waiting += _our_classes(hints.get("return"))
            continue
        for name in {*dir(thing), *hints, *_assigned(thing)}:
            if name.startswith("_") or hasattr(Exception, name):
                continue
            lines.add(label := f"{thing.__name__}.{name}")
            waiting += _our_classes(hints.get(name))
            member = getattr(thing, name, None)
            if isinstance(member, property | cached_property):
                waiting.append(getattr(member, "fget", None) or member.func)
            elif inspect.isfunction(member) or inspect.ismethod(member):
                lines |= _parameters(label, member)
                waiting.append(member)
    table = hypodesk.locate_catalogue({}, [], hypodesk.half_space(6))
    return lines | {f"locate_catalogue[{column}]" for column in table.columns}


def _parameters(label, function):
    lines = set()
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.name == "self":
            continue
        gathers = each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        default = REQUIRED if each.default is each.empty else f" = {each.default!r}"
        lines.add(f"{label}({each.name}){'' if gathers else default}")
        if each.kind == each.POSITIONAL_OR_KEYWORD:
            lines.add(f"{label}({each.name}) at {place}")
    return lines


def _hints(thing):
    try:
        return typing.get_type_hints(thing)
    except NameError:  # Modules that must load quickly import some names for type checkers only.
        module = sys.modules[thing.__module__]
        names = dict(vars(module))
        for node in ast.parse(inspect.getsource(module)).body:
            if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
                exec(ast.unparse(node.body), names)
        return typing.get_type_hints(thing, localns=names)


def _assigned(kind):
    steps = dis.get_instructions(kind.__init__) if inspect.isfunction(kind.__init__) else ()
    return [step.argval for step in steps if step.opname == "STORE_ATTR"]


def _our_classes(hint):
    ours = inspect.isclass(hint) and hint.__module__.startswith("hypodesk")
    return [hint] * ours + [kind for part in typing.get_args(hint) for kind in _our_classes(part)]
