"""Ground motions: readers, suites, processing, spectra and pulses."""
