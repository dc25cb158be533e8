"""What a material does at one place: its laws, its reactions, and the heat and conductivity that follow."""
