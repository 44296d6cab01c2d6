"""The sizes past which a case is refused. docs/case-files.md lists them."""

FILE_BYTES = 1_000_000
NAME_LENGTH = 200
STATIONS = 2001
PANELS = 200  # Also spans.
GIRDERS = 20
TERMS = 2000
TERMS_UNDER_TRAFFIC = 200  # Of a grillage, whose influence lines ripple with each term.
LOADS = 1000
LOADINGS = 100  # Load cases, vehicles and combinations together.
AXLES = 50
INFLUENCES = 40  # Lines and surfaces.
DIAGRAMS = 150  # In one picture.

# Sizes that are each allowed can still multiply up to hours of work.
RESULTS = 2_000_000
STEPS = 500_000_000  # A minute or two.
