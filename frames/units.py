"""Units as SI factors, and those of length and force that users' own models and curves come in."""

# As in scipy.constants, to the last bit. Importing that takes a tenth of a short command.
g = 9.80665
inch = 0.0254
foot = 12 * inch
pound = 7000 * 64.79891e-6  # grains
lbf = pound * g
psi = lbf / (inch * inch)

LENGTH_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": inch, "ft": foot}
FORCE_UNITS = {
    **{"n": 1.0, "kn": 1e3, "mn": 1e6, "dan": 10.0},
    **{"kgf": g, "tf": 1e3 * g, "tonf": 1e3 * g},
    **{"lb": lbf, "lbf": lbf, "kip": 1e3 * lbf, "kips": 1e3 * lbf},
}
