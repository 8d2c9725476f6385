"""Wave statistics: scatter diagrams, directions and seasons."""
