"""Rotors described by their blades: files, control, rooftop inflow, siting and CFD export."""

from .resolve import ResolvedRotor, resolve_rotor

__all__ = ["ResolvedRotor", "resolve_rotor"]
