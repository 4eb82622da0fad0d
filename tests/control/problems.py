"""Control problems of many kinds, as model files."""


def problem(states, equations, running, controls="u = { min = 0, max = 1 }", t_end=1, **more):
    """Each part is the text of its section, with semicolons between the lines."""
    objective = f'running = "{running}"' + "".join(
        f';{key} = "{more[key]}"' for key in ("terminal", "cases") if key in more
    )
    equations = ";".join('{} = "{}"'.format(*line.split("=")) for line in equations.split(";"))
    sections = {"compartments": states, "controls": controls, "equations": equations}
    sections |= {"objective": objective, "parameters": more.get("parameters", "")}
    head = f"format = 1;t_end = {t_end};infected = {more.get('infected', [])};"
    text = head + "".join(f"[{name}];{lines};" for name, lines in sections.items())
    return text.replace(";", "\n")


def sir(running, controls="u = { min = 0, max = 0.9 }", t_end=100, beta="0.5", **more):
    """With vaccination u and, if it is declared, treatment v."""
    cure = "(0.1 + v)" if "v =" in controls else "0.1"
    force = f"{beta}*S*I/(S + I + R)"
    equations = f"S=10 - {force} - (0.01 + u)*S;I={force} - ({cure} + 0.01)*I;"
    equations += f"R={cure}*I + u*S - 0.01*R"
    return problem("S = 990;I = 10;R = 0", equations, running, controls, t_end, **more)


def distancing(running, t_end=200, **more):
    equations = "S=-0.3*(1 - u)*S*I;I=0.3*(1 - u)*S*I - 0.1*I"
    return problem("S = 0.999;I = 0.001", equations, running, "u = {max = 0.8}", t_end, **more)


TWO = "u = { min = 0, max = 0.9 };v = { min = 0, max = 0.5 }"
# x' = u, J = ∫ (x² + u²)/2: u = −sinh(1 − t)/cosh(1), and J = tanh(1)/2.
REGULATOR = problem("x = 1", "x=u", "(x^2 + u^2)/2", "u = { min = -5, max = 5 }")

PROBLEMS = {
    "quadratic": sir("I + 25*u^2"),
    "terminal": sir("25*u^2", terminal="10*I + S^2/100"),
    "raised floor": sir("I + 250*u^2", "u = { min = 0.05, max = 3 }"),
    "linear": sir("I + 50*u"),
    "linear doses": sir("I + 2*u*S"),
    "linear pair": sir("I + 100*u + 200*v", TWO),
    "mixed": sir("I + 100*u + 200*v^2", TWO),
    "quartic": sir("I + 500*u^4"),
    "three halves": sir("I + 50*u^1.5"),
    "exponential": sir("I + 20*exp(3*u)"),
    "cross terms": sir("I + 100*(u^2 + v^2 + 1.5*u*v)", TWO),
    "state weight": sir("I + (S + 1)*u^2 + 5*I*v^2", TWO),
    "seasonal": sir("exp(-0.01*t)*(I + 5000*u^2)", t_end=400, beta="0.3*(1 + 0.6*sin(t/8))"),
    "free control": sir("I + 0*u^2"),
    "long": sir("I + 25000*u^2", t_end=1000),
    "distancing": distancing("I + 0.05*u^2"),
    "distancing, linear": distancing("I^2 + 0.01*u"),
    "saturating": problem("x = 1", "x=0.2*x - x*u/(0.5 + u)", "x + 0.3*u", "u = {max = 4}", 10),
    "two barriers": problem(
        "S = 990;I = 10",
        "S=10 - (1 - u)*(1 - v)*S*I/2000 - 0.01*S;I=(1 - u)*(1 - v)*S*I/2000 - 0.11*I",
        "I + 10*u^2 + 10*v^2",
        "u = {max = 1};v = {max = 1}",
        100,
    ),
    "stiff": problem(
        "S = 98;I = 1",
        "S=5.3 - 0.008*S - 0.48*(1 - v)*S*I - u*S;I=0.48*(1 - v)*S*I - (0.018 + 0.1*u)*I",
        "I + 100*u^2 + 50*v^2",
        TWO,
        1000,
    ),
    "fast stage": problem(
        "S = 990;E = 0;I = 10",
        "S=-0.0005*S*I - u*S;E=0.0005*S*I - 1e4*E;I=1e4*E - 0.1*I",
        "I + 500*u^2",
        t_end=100,
    ),
}
