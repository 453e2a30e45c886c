"""Cells, numbers and dates as spreadsheets and loggers write them, whatever the table is about."""
