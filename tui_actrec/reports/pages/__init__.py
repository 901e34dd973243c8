"""The study report and the weekly sheet. Their texts stand in these modules, and their layout in templates/."""
