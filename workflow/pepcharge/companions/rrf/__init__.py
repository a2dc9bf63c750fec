"""Electrospray response factors from molecular dynamics (Abrahamsson et al., 2024)."""
