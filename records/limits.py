"""The largest inputs that are read. All lie far above real use."""

MAX_SAMPLES = 5_000_000  # a component: seven hours at 200 samples a second
MAX_FILE_BYTES = 200 * 2**20
MAX_UNZIPPED_BYTES = 2**30
MAX_FILES = 20_000  # in one folder, zip or manifest
MAX_COLUMNS = 1_000
MIN_DT, MAX_DT = 1e-5, 1.0  # s
MIN_PERIOD, MAX_PERIOD = 1e-3, 1e3  # s, of a yielding oscillator or a requested spectrum
