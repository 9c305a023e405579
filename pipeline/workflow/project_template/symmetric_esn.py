"""An echo state network whose connections are partly returned."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from pipeline.built_in import EchoStateNetwork, with_spectral_radius
from pipeline.extending import Streams


@dataclass(frozen=True, kw_only=True)
class SymmetricEsn(EchoStateNetwork):
    symmetry: float = 1.0  # 0 leaves the weights as they are drawn, and 1 makes them symmetric

    def draw_wiring(self, n_inputs: int, streams: Streams) -> tuple[np.ndarray, csr_array]:
        input_weights, recurrent = super().draw_wiring(n_inputs, streams)
        returned = csr_array(recurrent + self.symmetry * recurrent.T)
        return input_weights, with_spectral_radius(returned, self.spectral_radius)
