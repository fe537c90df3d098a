"""Local search on full assignments, guided by weighted violations. It only suggests solutions."""
