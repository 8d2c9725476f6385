"""Hull forms: offsets, meshes, generated forms and their hydrostatics."""
