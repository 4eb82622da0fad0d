"""Results as text, formulas, tables and charts, in either language."""
