import pytest

from reserveflow.solver.highs import HighsModel


@pytest.fixture
def iterations(monkeypatch):
    """The size and the simplex iterations of each LP that keeps its basis."""
    counts, solve_with_basis = [], HighsModel.solve_with_basis

    def counted(self):
        outcome = solve_with_basis(self)
        counts.append((self._highs.getNumRow(), self._highs.getInfo().simplex_iteration_count))
        return outcome

    monkeypatch.setattr(HighsModel, "solve_with_basis", counted)
    return counts
