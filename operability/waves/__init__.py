"""Wave spectra and directional spreading."""
