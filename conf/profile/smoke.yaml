# Takes seconds, and proves the wiring.
name: smoke
judges_claims: false
