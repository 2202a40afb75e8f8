"""Examples as tables: CSV, TSV and data frames."""
