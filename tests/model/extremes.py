"""Model files of the worst shapes that the limits allow, or only just refuse."""

ROOM = 256 * 1024 - 600


def model(rate="k*X", definitions=(), tail=""):
    return (
        'format = 1\nt_end = 10\ninfected = ["X"]\n[compartments]\nS = 1\nX = 0.5\n'
        f'[parameters]\nk = 0.5\n[equations]\nS = "1 - S - S*X"\nX = "S*X - {rate}"\n'
        + "[definitions]\n"
        + "".join(f'{name} = "{text}"\n' for name, text in definitions)
        + tail
    )


def chained(count, step, first="k*X"):
    links = [(f"d{i}", step.replace("@", f"d{i - 1}")) for i in range(1, count + 1)]
    return model(f"d{count}", [("d0", first), *links])


def filled(piece, before="", after=""):
    return model(tail=before + piece * (ROOM // len(piece.encode())) + after)


def numbered(line, before=""):
    return model(
        tail=before
        + "".join(
            line.replace("@", f"{i:05}") for i in range(ROOM // (len(line) + 4 * line.count("@")))
        )
    )


def staged(count):
    """S, a chain of infectious stages, and R. With unit births and deaths of 1/100, R0 is known."""
    stages = [f"I{i}" for i in range(1, count - 1)]
    inflows = [f"b*S*({' + '.join(stages)})", *(f"g*{stage}" for stage in stages)]
    return "\n".join(
        [
            f"format = 1\ninfected = {stages}\n[parameters]\nb = 0.1\ng = 2\nm = 0.01",
            "[compartments]\nS = 0.9",
            *(f"{name} = 0.002" for name in [*stages, "R"]),
            f'[equations]\nS = "m - {inflows[0]} - m*S"\nR = "{inflows[-1]} - m*R"',
            *(
                f'{s} = "{inflow} - (g + m)*{s}"'
                for s, inflow in zip(stages, inflows, strict=False)
            ),
        ]
    )


def dense(count):
    """Every compartment in every equation, each close to the longest allowed."""
    names = [f"X{i}" for i in range(count)]

    def equation(i, x):
        return "".join(f"+{x}*{y}/({j}+{y})-{y}*{x}/({i}+{x})" * 2 for j, y in enumerate(names, 1))

    return "\n".join(
        [
            'format = 1\nt_end = 1\ninfected = ["X0"]\n[compartments]',
            *(f"{name} = 0.1" for name in names),
            "[equations]",
            *(f'{x} = "{equation(i, x)}"' for i, x in enumerate(names, 1)),
        ]
    )


SOUND = {
    "tower": model("9^9^9^9*X"),
    "blow-up": model("(-X^3)"),
    "doubling sums": chained(2000, "(@ + @)/2"),
    "doubling products": chained(2000, "@*@"),
    "doubling fractions": chained(1000, "@/(1 + @) + @*@"),
    "multiplying out": chained(1000, "(@ + S)*(@ - k)"),
    "chained": chained(10_000, "@ + 0"),
    "chained deep": chained(10_000, "sin(@)"),
    "chained constants": chained(10_000, "sin(@)", first="k"),
    "long sum": model("+".join(["k*X"] * 990)),
    "long product": model("*".join(["(S+X+k)"] * 490)),
    "long quotient": model("/".join(["X"] * 1990)),
    "50 stages": staged(50),
    "50 dense": dense(50),
    "many presets": numbered("p@.k=1\n", "[presets]\n"),
    "many assumptions": numbered('a@.holds="S=@"\n', "[assumptions]\n"),
    "many groups": numbered('a@.members=["S"]\n', "[groups]\n"),
    "many unused": numbered("d@=1.000\n"),
    "blank lines": filled("\n"),
    "spaces": filled(" "),
    "long label": filled("β ", 'd = { value = "k", label = "', '" }'),
}
BROKEN = {
    "too large": model(tail="#" * 256 * 1024),
    "51 compartments": staged(51),
    "301 parameters": "format = 1\n[parameters]\n" + "".join(f"p{i} = 1\n" for i in range(301)),
    "long cycle": chained(10_000, "@", first="d10000"),
    "unknown among many": numbered('d@="1"\n', 'x = "d0000x"\n'),
    "dotted key": filled("a.", after="a = 1"),
    "dotted header": filled("a.", "[", "a]"),
    "dotted strings": filled('"a" . ', after="a = 1"),
    "nested lists": filled("[", "d = "),
    "nested tables": filled("{a=", "d = "),
    "digits": filled("9", "d = "),
    "quotes": filled('"'),
    "escaped quotes": filled('\\"""\n', 'd = """', "\\"),
    "apostrophes": filled("'' '"),
    "one Greek word": filled("β"),
    "Greek words": filled("β "),
    "carriage returns": filled("\r", after="x"),
    "equals signs": filled("=1."),
    "open lists": numbered("[[a@]]\n"),
}
