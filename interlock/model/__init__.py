"""The vocabulary of the rules: layouts, states, operations, and the forms a rule is written in."""
