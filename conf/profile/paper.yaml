# The paper's sizes, durations and repeats.
name: paper
judges_claims: true
