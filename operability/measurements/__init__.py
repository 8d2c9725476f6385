"""What was measured: on models in the towing tank, and on ships in service."""
