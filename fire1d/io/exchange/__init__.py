"""Exchange with other programs: meshes in, fields and thermal loads out."""
