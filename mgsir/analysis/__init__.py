"""Answers that take many solves or simulations."""
