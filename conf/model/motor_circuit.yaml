# The circuit for sensorimotor timing of Egger, Le and Jazayeri 2020.
_target_: pipeline.models.motor_circuit.MotorCircuit
tempo_gain: 4.0        # ours: the best on pilot seeds
phase_gain: 0.4        # ours: the best on pilot seeds
noise_std: 1.0e-3      # ours: the best on pilot seeds
initial_input: 0.771   # ours
tau_ms: 100.0          # their public code
