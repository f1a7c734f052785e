"""Users' own files: populations, contact matrices, groups, scenarios and lockdowns."""
