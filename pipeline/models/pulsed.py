"""What every rate network that a pulse sets going has in common."""

from dataclasses import dataclass

from pipeline.core.errors import require, require_non_negative, require_positive


@dataclass(frozen=True, kw_only=True)
class PulsedUnits:
    """A trial starts `lead_in_ms` before time 0, from x ~ U(−1, 1), and the pulse ends at time 0.

    Parameters
    ----------
    noise_std : float
        I₀, for each unit and step.
    rls_penalty : float
        α: recursive least squares starts from P = I / α.
    """

    n_units: int
    tau_ms: float
    noise_std: float
    lead_in_ms: int
    pulse_ms: int
    pulse_height: float
    rls_penalty: float
    rls_every_ms: int

    def __post_init__(self) -> None:
        require_positive(self, "n_units", "rls_penalty", "rls_every_ms")
        require_non_negative(self, "noise_std", "pulse_ms")
        require(self.tau_ms >= 1, self, "tau_ms", "must be at least the step of 1 ms")
        require(self.lead_in_ms >= self.pulse_ms, self, "lead_in_ms", "must be at least pulse_ms")
