"""What users do. Screens and commands both call these, and only these join engine and storage."""
