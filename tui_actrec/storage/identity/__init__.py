"""Everything that knows a subject by name, and changing or removing that name as one step."""
