"""The equations, their simulation and the result."""
