"""Figures of measured and predicted cross sections: tables in, Figure out."""
