"""What a report says, in any format: figures, tables, facts and the words of each language."""
