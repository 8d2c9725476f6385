"""From an RAO table and a sea to motions at points, event rates and effects on people."""
