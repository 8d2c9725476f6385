"""Deciding when and where to work: forecasts, weather windows, maps, routes and assignments."""
