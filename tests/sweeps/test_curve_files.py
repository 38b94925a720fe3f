import json
import random

import pytest
from sage.rings.rational_field import QQ

from sage_dl.curves.model import is_squarefree_sextic
from sage_dl.sweeps.curve_files import read_curves
from sage_dl.sweeps.curve_lines import LONGEST_LINE, entries_of_line

x = QQ["x"].gen()
FIRST, SECOND = (x**2 + x, x**3 + 1), (x**5 - x, 0)
A, B = "[[0, 1, 1], [1, 0, 0, 1]]", "[[0, -1, 0, 0, 0, 1], []]"
H = "[1, 0, 0, 1]"


@pytest.fixture
def read(tmp_path):
    def entries(text, encoding="utf-8"):
        path = tmp_path / "curves"
        path.write_bytes(text.encode(encoding))
        return list(read_curves(path))

    return entries


def contents(entries):
    return [(entry.label, entry.model.polynomials() if entry.model else entry.cause) for entry in entries]


@pytest.mark.parametrize(
    ("line", "label"),
    [
        (A, None),
        ("[[0,1,1],[1,0,0,1]],", None),
        ('[["0", "2/2", "1"], [1, 0, 0, 1]]', None),
        ("[x^2 + x, x^3 + 1]", None),
        (f"249.a.249.1 {A}", "249.a.249.1"),
        (f"249.a.249.1:{A}", "249.a.249.1"),
        (f'7,"{A}",249.a.249.1', "249.a.249.1"),
        (f"{A}\tmy curve", "my curve"),
        (f'["curve #1", {A}]  # a comment', "curve #1"),
        (f'{{"rank": 0, "eqn": "{A}", "label": "C1"}}', "C1"),
        ("y^2 + (x^3+1)*y = x^2 + x", None),
        ("y**2 + x**3*y + y == x*(x + 1);", None),
        ("$y^{2} + (x^{3} + 1)y = x^{2} + x$", None),
        ("y² + (x³ + 1)·y − x = x²", None),
        ("-2Y^2 - 2(X^3 + 1)Y + 2X^2 + 2X = 0 // scaled", None),
        ("249.a.249.1 y^2 + (x^3 + 1)y = x^2 + x", "249.a.249.1"),
        ("C1   y^2 + (x^3 + 1)y = x^2 + x", "C1"),
        ("2: y^2 + (x^3 + 1)y = x^2 + x", "2"),
        ("y^2 + (x^3 + 1)y = x^2\n  + x", None),
        ("y^2 + (x^3 + 1)y = x^2 +\nx", None),
        ("Hyperelliptic Curve over Rational Field defined by y^2 + (x^3 + 1)*y = x^2 + x", None),
        ("Hyperelliptic Curve defined by y^2 + (x^3 + 1)*y = x^2 + x over Rational Field", None),
        ("Hyperelliptic Curve defined by y^2 + (x^3 + 1)*y = x^2\n+ x over\nRational Field", None),
        ("Hyperelliptic Curve defined by y^2 + (x^3 + 1)*y = x^2 + x over Rational\nField", None),
        ("R<x> := PolynomialRing(Rationals()); C := HyperellipticCurve(R![0, 1, 1], R![1, 0, 0, 1]);", None),
        ("R.<x> = PolynomialRing(QQ); C = HyperellipticCurve(R([0, 1, 1]), R([1, 0, 0, 1]));", None),
        ("R.<x> = QQ[]\nC = HyperellipticCurve(x^2 + x, x^3 + 1)\nC.genus()", None),
        (f"HyperellipticCurve({A})", None),
        ('<P![0, 1, 1], P![1, 0, 0, 1], "first">', "first"),
        (f"('mine', {A}),", "mine"),
        ("[[0, 1, 1], [1, 0, 0, 1\\\n0/10]]", None),
        ("[x^2 + x,x^3+1]\t-3", "-3"),
        ("f,h,name\nx^2 + x,x^3 + 1,P", "P"),
        ('{"f": [0, 1, 1], "h": [1, 0, 0, 1], "name": "P"}', "P"),
        (f"point;equation\n[x, x^3 + 2];{A}", None),
        (f"curve #1;{A}", "curve #1"),
        (f"#1;{A}", "#1"),
        (f"{A};curve #1", "curve #1"),
        (f"{A} #1", None),
        ('"Smith, J.; 2: it\'s ""his""",y^2 + (x^3 + 1)y = x^2 + x', 'Smith, J.; 2: it\'s "his"'),
        (f"15.20.2.a.1|{A}|covers 15.a1", "15.20.2.a.1"),
        ("P $y^2 + (x^3 + 1)y = x^2 + x$", "P"),
        ('["P", "$y^2 + (x^3 + 1)y = x^2 + x$"]', "P"),
        (f"P\tx^2-2\t-249\t{A}", "P"),
        (f"X0(23),{A}", "X0(23)"),
        (f"smile :);{A}", "smile :)"),
        (f"C := HyperellipticCurve([Polynomial([RationalField() | 0, 1, 1]), Polynomial({H})]);", None),
        (f"s`Model := HyperellipticCurve([Polynomial([Rationals() | 0,\n1, 1]),\nPolynomial(\\{H})\n]);", None),
        (f"HyperellipticCurve(PolynomialRing(Rationals())![0, 1, 1], QQ['x']({H}))", None),
        ("P<x> := PolynomialRing(Rationals());\nf := x^2 + x;\nh :=\nx^3\n+ 1;\nX := HyperellipticCurve(f, h);", None),
        ("P<t> := PolynomialRing(QQ); f := -t^2 - t; f := -f; J := Jacobian(HyperellipticCurve(f, t^3 + 1));", None),
        (f"a = 1\nf = x^2 + a*x\nh = R({H})\nJ = HyperellipticCurve(f, h).jacobian()\nprint(J)", None),
        (f"C := HyperellipticCurve({A}); Append(~found, C); print C; C;", None),
        (f"SetSeed(1); Append(~found, HyperellipticCurve({A}));", None),
        (f"c := {A}; Append(~found, c);", None),
        (f"X0(23); C := HyperellipticCurve({A});", "X0(23)"),
        (f"code;name\nC := HyperellipticCurve({A});Jac(C)", "Jac(C)"),
        (f'<"P", HyperellipticCurve({A})>,', "P"),
        (f'"two\n\n# lines";{A}', "two\n\n# lines"),
        (f'"the\nname",note,eqn\n"say ""a""\nb","like\ny^2 = x^5 + 1","{A}"', 'say "a"\nb'),
        ('P,"y^2 + (x^3 + 1)*y =\nx^2 + x"', "P"),
        (f"name,f,h\nP,[0, 1, 1],{H}", "P"),
        ("name,F(x),h(x)\nP,x^2 + x,x^3 + 1", "P"),
    ],
)
def test_one_curve_in_many_spellings(read, line, label):
    assert contents(read(line)) == [(label, FIRST)]


@pytest.mark.parametrize(
    "text",
    [
        f'label,eqn\nP,"{A}"\n\n,\nlabel,eqn\nQ,"{B}"\n',
        f'My curves\n\n"Label";"Equation"\n"P";"y^2 + (x^3+1)*y = x^2 + x"\nQ;{B}',
        f'rank,eqn,name\n0,"{A}",P\n1,"{B}",Q\n',
        f"P;#N/A;{A}\nQ;1;{B};# a comment\n",
        "label,equation,rank\nP,y^2 + (x^3+1)*y = x^2 + x*1,0\nQ,y^2 = x^5 - x*1,0\n",
        f'# Each entry is [[f], [h]], as in y^2 = x^5 + 1\n"P"\t[2, 2]\t{A}\n"Q"\t[]\t{B}\n\n# Label --\n',
        f'/* two\n y^2 = x^5 + 1 */\ncolumns := ["label", "eqn"];\ndata := [\n[*"P", {A}*],\n[*"Q", {B}*]\n];\n'
        "function make(row)\n  return HyperellipticCurve(R!row[2][1], R!row[2][2]);\nend function;\n",
        f'\\\\ for GP\ncolumns = ["label", "eqn"];\ndata = {{[\n["P", {A}],\n["Q", {B}]\n]}};\n'
        "make(r) =\n{\n r[2];\n}",
        f'labels = [\\\n"P",\n"Q"]\n\ndata = [\\\n{A},\\\n{B}]\n\ndef make():\n\tR.<x> = QQ[]\n\treturn [r[0]]\n',
    ],
)
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")])
def test_tables_and_downloads(read, text, encoding, newline):
    assert contents(read(text.replace("\n", newline), encoding)) == [("P", FIRST), ("Q", SECOND)]


@pytest.mark.parametrize(
    "text",
    [
        f"curves = [{A}, {B}]",
        f"[{A},\n {B}]",
        f"{A} {B}",
        "[[x^2 + x, x^3 + 1], [x^5 - x, 0]]",
        "y^2 + (x^3 + 1)*y = x^2 + x; y^2 = x^5 - x",
    ],
)
def test_a_list_of_curves(read, text):
    assert contents(read(text)) == [(None, FIRST), (None, SECOND)]


@pytest.mark.parametrize("indent", [None, 2])
def test_a_json_array(read, indent):
    rows = [{"label": label, "eqn": json.loads(curve)} for label, curve in (("P", A), ("Q", B))]
    assert contents(read(json.dumps(rows, indent=indent))) == [("P", FIRST), ("Q", SECOND)]
    assert contents(read(json.dumps([row["eqn"] for row in rows], indent=indent))) == [(None, FIRST), (None, SECOND)]
    assert read(json.dumps(json.loads(A), indent=indent))


def test_a_row_that_lists_curves_gives_each_its_label_and_record(read):
    found = contents(read(f"class;[{A}, [[1.5], []], {B}]"))
    assert [found[0], found[2]] == [("class", FIRST), ("class", SECOND)] and "not exact" in found[1][1]


@pytest.mark.parametrize("text", ["f\n{}\n{}", "[{}, {}]", "fs := [\n{},\n{}\n];", "sextic,rank\n{},0\n{},1"])
def test_bare_sextics(read, text):
    sextics = [x**5 - x, -(x**6) + x + 1]
    assert [entry.model.polynomials() for entry in read(text.format(*sextics))] == [(f, 0) for f in sextics]


@pytest.mark.parametrize("text", ["y^2 = x^5 + 1\n-x^6 + x", "x^5 + 1\n- x^6 + x", "C = [\nx^5 + 1,\nx^3\n]"])
def test_two_lines_that_may_be_one_curve_are_not_guessed(read, text):
    [entry] = read(text)
    assert entry.model is None


@pytest.mark.parametrize(
    "text",
    [
        "label,f,height\nP,x^5 - x,3",
        "label;f(x);torsion;N\nP;x^5 - x;[2, 2];256",
        "name\tpolynomial\trank\nP\tx^5 - x\t0",
        'label,f,height\nP,"[0, -1, 0, 0, 0, 1]",3',
    ],
)
def test_a_header_says_that_a_column_is_no_h(read, text):
    assert contents(read(text)) == [("P", SECOND)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("f,g\nx^5 - x,1", "may be h"),
        ("h_coeffs;rank;f\n[1];0;x^5 - x", "may be h"),
        ("f,other\nx^5 - x,x + 1", "may be h"),
        ("My curves, 2024\nx^5 - x, 1", "may be h"),
        ("rank=0;x^5 - x;1", "may be h"),
        ("f,h\nx^5 - x,", "h is empty"),
        ('P,"x^5 + 2\nx^6 + 1"', "two columns"),
    ],
)
def test_a_header_or_quotes_may_leave_a_doubt(read, text, cause):
    [entry] = read(text)
    assert cause in entry.cause


E1, E2 = "[0, 0, 1, -1, 0]", "[-1, 1/2]"


@pytest.mark.parametrize(
    "text",
    [
        f'label,E1,E2\nP,"{E1}","{E2}"',
        f"E1,E2,name\n{E1},{E2},P",
        f"Congruent curves\n\nname;ell;E_2;E_1\nP;7;{E2};{E1}",
        f"name E1  E2\nP {E1}  {E2}",
        f"name:E1:E2\nP:EllipticCurve({E1}):{E2}",
        f'{{"E1": {E1}, "E2": {E2}, "label": "P"}}',
    ],
)
def test_a_product(read, text):
    [entry] = read(text)
    assert entry.label == "P"
    assert [E.a_invariants() for E in entry.model.factors] == [(0, 0, 1, -1, 0), (0, 0, 0, -1, QQ(1) / 2)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("E1,E2\n11a1,37a1", "E1 must be a-invariants"),
        (f"E1;E2\n{E1};", "E2 must be a-invariants"),
        (f"E1;E2\n{E1};[1, 2, 3]", "E2 must be a-invariants"),
        (f"E1;E2\n{E1};[0, 0]", "E2 is singular"),
        (f"E1;E2\n{E1};[1.5, 0]", "not exact"),
        (f"[{E1}, [1, 0, 0, 1, 0]]", "headed E1 and E2"),
    ],
)
def test_a_bad_product_is_reported(read, text, cause):
    [entry] = read(text)
    assert cause in entry.cause


def test_a_glued_curve_beside_its_factors_is_the_rows_curve(read):
    assert contents(read(f"name;E1;E2;glued\nP;{E1};{E2};{A}")) == [("P", FIRST)]


def test_a_stray_quote_joins_no_rows(read):
    assert [entry.position for entry in read(f'"P;{A}\n"Q;{B}\n"R;{A}')] == [1, 2, 3]


@pytest.mark.parametrize(
    "change",
    [
        "f *:= 2;",
        "f := Evaluate(f, x + 1);",
        "f = f(x + 1)",
        "f, h := Explode(L);",
        "Twist(~f);",
        "if a then f := -f; end if;",
        "for f in L do",
        "if a:\n    f = -f",
        "f := 2*f",
    ],
)
def test_a_name_that_code_may_have_changed_is_not_guessed(read, change):
    entries = read(f"f := x^5 - x;\nC := HyperellipticCurve(f);\n{change}\nD := HyperellipticCurve(f);")
    assert entries[0].model.polynomials() == SECOND
    assert entries[1:] and not any(entry.model for entry in entries[1:])


def test_a_named_sextic_that_no_curve_uses_is_reported(read):
    unused, built, last = read("f := x^5 + 1;\nf := x^5 - x;\nC := HyperellipticCurve(f);\ng := x^6 + 1;")
    assert built.model.polynomials() == SECOND
    assert (unused.position, last.position) == (1, 4) and "no curve is built from g" in last.cause


def test_a_line_past_the_limit_is_refused(read):
    line = "y^2 = x^5 + " + "1" * LONGEST_LINE
    with pytest.raises(ValueError, match=f"line 2 has more than {LONGEST_LINE} characters"):
        read(f"{A}\n{line}")
    [entry] = entries_of_line(1, line)
    assert f"more than {LONGEST_LINE} characters" in entry.cause


def test_a_long_number_is_read_whole(read):
    [entry] = read(f"[[{'7' * 50000},1,0,0,0,1],[]]")
    assert entry.model.polynomials() == (x**5 + x + 7 * (QQ(10) ** 50000 - 1) / 9, 0)


def test_the_reference_files(read, reference):
    for record in reference("curve_files.json"):
        expected = [tuple(x.parent()([QQ(c) for c in part]) for part in curve) for curve in record["curves"]]
        entries = read(record["text"])
        found = [entry.model.polynomials() for entry in entries if entry.model]
        assert len(entries) == len(expected) and all(curve in expected for curve in found), record["about"]
        assert found == expected or not record["must_read"], record["about"]
        labels = [entry.label for entry in entries]
        assert labels == record.get("labels", labels) and record.get("not_label", "") not in labels


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("y^2 = x^5", "singular"),
        ("y^2 = x^3 + 1", "not of genus 2"),
        ("y^3 = x^5 + 1", "not of the form"),
        ("x*y^2 = x^5 + 1", "not of the form"),
        ("y^2 = x^5 + 1.5", "not exact"),
        ("y^2 = x^5 + 1,500", "part of a number"),
        ("y^2 = x^5 + 1 500", "unexpected '500'"),
        ("[[1,000, 0, 0, 0, 1], []]", "leading zero"),
        *((f"{n}  y^2 = x^5 + 1", "label or a factor") for n in ("2", "-7", "+7", "-1/2", "(-7)", "3 -7", "C1 -7")),
        ("7 -x^6 + x", "label or a factor"),
        ("y^2 = x^5 + x    -7", "two columns"),
        ("y^2 = x^5 + 1 -7", "two columns"),
        ("x^5 + 1   x^3", "two columns"),
        ("C := QuadraticTwist(HyperellipticCurve(x^5 + 1), 5)", "QuadraticTwist may change"),
        ("C = HyperellipticCurve(x^5 + 1).change_ring(k)", "change_ring may change"),
        ("HyperellipticCurve(Polynomial([GF(7) | 1, 0, 0, 0, 0, 1]))", "unexpected"),
        ("HyperellipticCurveFromIgusaClebsch(I)", "unexpected"),
        ("HyperellipticCurve(g)", "unexpected 'g'"),
        ("y^2 = 1/2x^5 + 1", "two ways"),
        ("y^2 = x5 + 1", "unexpected '5'"),
        ("y^2 = x^5 + 1/0", "nonzero number"),
        ("y^2 = x^5 + 1/x", "nonzero number"),
        ("y^2 = x^5 + t", "unexpected 't'"),
        ("y^2 = x^5 + 1 (mod 7)", "unexpected 'm'"),
        ("Hyperelliptic Curve over Finite Field of size 7 defined by y^2 = x^5 + 1", "unexpected"),
        ("y^2 = (x + 1)^99999999999", "too large"),
        ("y^2 = x^5 + (9^9999)^9999", "bits"),
        ("y^2 = " + "(" * 999 + "x^5 + 1" + ")" * 999, "nested"),
        ("y^2 = x^5 + len(dir())", "unexpected 'l'"),
        ("[1, 0, 0, 0, 0, 1]", "no curve found"),
        ("[[1, 0, 0, 0, 0, 1], [", "no curve found"),
        ("249.a.249.1,", "no curve found"),
        (f"P {A} {B}", "several columns"),
        (f"{A};[x, x^3 + 2]", "several columns"),
        (f"P;{A};[{A}, {B}]", "several columns"),
        ("x^5 + 1;[x, 1]", "several columns"),
        ("x^5 + 1, x", "may be h"),
        ("HyperellipticCurve(L[1])", "unexpected"),
        ("P;x^5 + x;1", "may be h"),
        ("<P![1, 0, 0, 0, 0, 1], P![1.5]>", "may be h"),
        ("HyperellipticCurve(x^5 + 1, h)", "unexpected 'h'"),
        ("HyperellipticCurve(x^5 + 1, x, 2)", "f and h"),
        ("y^2 = x^5 + 1  (3)", "two ways"),
        ("(3) y^2 = x^5 + 1", "label or a factor"),
        ("- y^2 = x^5 + 1", "label or a factor"),
        ("y^2 = x^5 + 1\t- x", "a tab"),
        ("x^3*y +\ty^2 = x^5 + 1", "a tab"),
        ("P;y^2 = x^5 + 1,5", "part of a number"),
        ("y^2 = x^5 + 2 [x + 1]", "unexpected '['"),
        ("y^2 = t^5 + 1", "unexpected 't'"),
        ("y^2 = x^5 + 1, mod 7", "another base field"),
        ("Hyperelliptic Curve defined by y^2 = x^5 + 1 over GF(7)", "unexpected"),
        ("y^2 = x^5 + " + "9^99999*" * 9 + "1", "bits"),
    ],
)
def test_a_bad_line_is_reported_wherever_it_stands(read, line, cause):
    first, good, last = read(f"{line}\n{A}\n{line}\n")
    assert good.model.polynomials() == FIRST
    assert [(bad.position, bad.model, bad.text) for bad in (first, last)] == [(1, None, line), (3, None, line)]
    assert cause in first.cause


def test_words_are_a_header_only_before_the_first_curve(read):
    assert [(entry.position, entry.model is None) for entry in read(f"title\n{A}\nwords")] == [(2, False), (3, True)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("PK\3\4\0\0", "not a text file"),
        (f"{A}\n/* open\n{B}", "never closed"),
        ("R<x> := PolynomialRing(GF(7));\nx^5 + 1", "another base field"),
        ("p := 7; k := CyclotomicField(p);\nx^5 + 1", "another base field"),
    ],
)
def test_unreadable_files_are_refused(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_what_sage_prints_is_read_back(read):
    rng = random.Random(0)

    def polynomial(degree):
        return x.parent()([QQ(rng.randint(-(10**40), 10**40)) / rng.randint(1, 9) for _ in range(degree + 1)])

    curves = [(polynomial(rng.choice([5, 6])), polynomial(rng.randint(-1, 3))) for _ in range(50)]
    assert all(is_squarefree_sextic(4 * f + h * h) for f, h in curves)
    for spell in (lambda f, h: f"y^2 + ({h})*y = {f}", lambda f, h: str([f.list(), h.list()])):
        assert contents(read("\n".join(spell(*curve) for curve in curves))) == [(None, curve) for curve in curves]
