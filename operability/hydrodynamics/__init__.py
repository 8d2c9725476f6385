"""RAOs from geometry: the section solver, strip theory and roll damping."""
