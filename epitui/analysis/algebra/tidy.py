"""Derived expressions made readable without any algebra system."""

from collections.abc import Mapping
from functools import lru_cache

from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model


@lru_cache(maxsize=32)
def definition_names(model: Model) -> Mapping[Expr, Expr]:
    """From what each definition stands for back to its name; mere aliases are left out."""
    names = [ex.name(name) for name in reversed(list(model.definitions))]
    return {meaning: name for name in names if (meaning := model.inline(name)).args}


def named(expr: Expr, names: Mapping[Expr, Expr]) -> Expr:
    """With the definitions' names put back."""
    return ex.fold([expr], lambda node, args: names.get(node) or ex.rebuild(node, args))[0]


def readable(expr: Expr, model: Model) -> Expr:
    """With definitions named, nested sums and products flattened, and opposite terms struck out."""
    return ex.fold([named(expr, _derived_names(model))], _flattened)[0]


@lru_cache(maxsize=32)
def _derived_names(model: Model) -> Mapping[Expr, Expr]:
    """Also for the quotient rule: where F = A/N, the A/N² in a derivative is F/N."""
    names = dict(definition_names(model))
    for meaning, name in definition_names(model).items():
        if meaning.op == "div":
            top, bottom = meaning.args
            names[ex.div(top, ex.power(bottom, ex.TWO))] = ex.div(name, names.get(bottom, bottom))
    return names


@lru_cache(maxsize=8)
def readable_jacobian(model: Model) -> list[list[Expr]]:
    return [[readable(entry, model) for entry in row] for row in model.jacobian]


def _flattened(node: Expr, args: list[Expr]) -> Expr:
    if node.op == "neg" and args[0].op == "add" and any(a.op == "neg" for a in args[0].args):
        return ex.add(*sorted(map(ex.neg, args[0].args), key=lambda term: term.op == "neg"))
    if node.size > 2000 or node.op not in ("add", "mul"):
        return ex.rebuild(node, args)
    parts = [part for arg in args for part in (arg.args if arg.op == node.op else [arg])]
    if node.op == "mul":
        return ex.mul(*parts)
    kept: list[Expr] = []
    for part in parts:
        if ex.neg(part) in kept:
            kept.remove(ex.neg(part))
        else:
            kept.append(part)
    return ex.add(*kept)
