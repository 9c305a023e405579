# The circuit for sensorimotor timing of Egger, Le and Jazayeri 2020.
_target_: pipeline.models.motor_circuit.MotorCircuit
tempo_gain: 2.0
phase_gain: 0.1
initial_input: 0.771
noise_std: 0.01
tau_ms: 100.0
