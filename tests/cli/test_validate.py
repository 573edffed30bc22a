from critplane.criteria.sines import Sines


def test_every_published_number_is_reproduced(critplane):
    done = critplane("validate")
    assert done.status == 0, [line for line in done.out.splitlines() if "FAILS" in line]
    assert "as printed, 0.5: Eq. 2.4.4" in done.out
    assert "as printed, 4.46: " in done.out or "benedetti was not run" in done.out


def test_a_wrong_formula_fails(critplane, monkeypatch):
    monkeypatch.setattr(Sines, "index", lambda self, path: path.radius / self.limit)
    done = critplane("validate cengiz")
    assert done.status == 1
    assert all("sines" in line for line in done.out.splitlines() if "FAILS" in line)
