"""The largest inputs that are read. All lie far above real use."""

MAX_SAMPLES = 2_000_000  # a component: nearly three hours at 200 samples a second
MAX_LINES = MAX_SAMPLES + 10_000
MAX_COLUMNS = 1_000
MAX_FILE_BYTES = 100 * 2**20
MAX_UNZIPPED_BYTES = 2**30
MAX_FILES = 20_000  # in one folder, zip or manifest
MIN_DT, MAX_DT = 1e-5, 0.5  # s
MIN_PERIOD, MAX_PERIOD = 1e-3, 1e3  # s, of a yielding oscillator or a requested spectrum
