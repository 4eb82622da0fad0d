from pytest import approx


def test_json_holds_the_results_and_the_working(cli):
    found = cli("analyze", "sir", "--json").json
    assert found["r0"] == approx(0.5 / 0.11)
    assert found["notes"] == []
    free, endemic = found["equilibria"]
    assert (free["kind"], free["stability"], free["shape"]) == (
        "disease-free",
        "unstable",
        "saddle",
    )
    assert free["state"] == {"S": 1, "I": 0, "R": 0}
    assert free["eigenvalues"][-1] == approx([0.39, 0])
    assert free["jacobian"][0] == approx([-0.01, -0.5, 0])
    assert free["polynomial"] == approx([1, -0.37, -0.0077, -0.000039])
    assert (free["routh"]["sign_changes"], endemic["routh"]["sign_changes"]) == (1, 0)
    generation = found["next_generation"]
    assert generation["new_infections"] == {"I": "beta*S*I"}
    assert [generation[name][0][0] for name in "FV"] == approx([0.5, 0.11])


def test_only_the_notes_change_with_the_language(cli):
    english, indonesian = (
        cli("analyze", "zika-per-capita", "--json", "--lang", lang).json for lang in ("en", "id")
    )
    assert "No non-negative equilibrium" in english.pop("notes")[-1]
    assert "Tidak ditemukan titik kesetimbangan" in indonesian.pop("notes")[-1]
    assert english == indonesian


def test_an_undefined_r0_is_null_with_a_note_and_no_failure(cli):
    outcome = cli("analyze", "sir", "--set", "mu=0", "--set", "gamma=0", "--json")
    assert (outcome.status, outcome.json["r0"]) == (0, None)
    assert "V is singular" in outcome.json["notes"][0]


def test_a_broken_assumption_is_among_the_notes(cli):
    assert (
        "V + S + I + R" in cli("analyze", "pertussis", "--set", "S=0.9", "--json").json["notes"][0]
    )


def test_json_gives_the_formula_on_request(cli):
    assert cli("analyze", "sir", "--json", "--formula").json["r0_formula"] == "beta/(gamma + mu)"


def test_people_get_words(cli):
    out = cli("analyze", "pertussis", "--no-formula", "--lang", "id").out
    assert "R₀ 4,81 > 1: penyakit menetap" in out
    assert "Tabel Routh-Hurwitz" in out
