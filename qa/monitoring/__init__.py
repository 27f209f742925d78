"""Load monitoring: readings, alarms and curves."""
