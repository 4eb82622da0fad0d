"""Formulas on one line, as a textbook sets them: β·S·I/N − (γ + μ)·I."""

from typing import TYPE_CHECKING

from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model

if TYPE_CHECKING:
    from epitui.present.wording import Wording

MAX_SIZE = 5000
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")

# How tightly each form binds; an operand that binds less than its place needs gets brackets.
SUM, SIGNED, QUOTIENT, PRODUCT, POWER, ATOM = range(6)
_BINDING = {"add": SUM, "neg": SIGNED, "div": QUOTIENT, "mul": PRODUCT, "pow": POWER}


def binding(expr: Expr) -> int:
    return _BINDING.get(expr.op, ATOM)


def raised(exponent: Expr) -> str | None:
    """A whole exponent in superscript digits."""
    value = ex.constant_of(exponent)
    if value is None or not value.is_integer() or abs(value) > 999:
        return None
    return str(int(value)).translate(_RAISED)


def inline(expr: Expr, wording: "Wording", model: Model | None = None) -> str:
    if expr.size > MAX_SIZE:
        return wording.say("common.formula_too_long")

    def written(node: Expr, args: list[str]) -> str:
        def operand(index: int, needs: int) -> str:
            return args[index] if binding(node.args[index]) >= needs else f"({args[index]})"

        match node.op:
            case "number":
                return wording.exact(float(f"{node.value:.12g}")).replace("-", "−")
            case "name":
                return wording.symbol(node.name, model)
            case "time" | "pi":
                return "t" if node.op == "time" else "π"
            case "add":
                return args[0] + "".join(
                    f" − {text[1:]}" if text.startswith("−") else f" + {text}" for text in args[1:]
                )
            case "neg":
                return "−" + operand(0, QUOTIENT)
            case "mul":
                last = len(args) - 1
                return "·".join(
                    operand(i, QUOTIENT if i == last else PRODUCT) for i in range(len(args))
                )
            case "div":
                return f"{operand(0, PRODUCT)}/{operand(1, POWER)}"
            case "pow":
                return operand(0, ATOM) + (raised(node.args[1]) or "^" + operand(1, ATOM))
        if node.name == "abs":
            return f"|{args[0]}|"
        has_numbers = node.name in ("min", "max") or any("," in arg for arg in args)
        separator = "; " if wording.lang == "id" and has_numbers else ", "
        return f"{'√' if node.name == 'sqrt' else node.name}({separator.join(args)})"

    return wording.plain(ex.fold([expr], written)[0])
