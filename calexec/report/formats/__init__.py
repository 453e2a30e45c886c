"""Files: PDF, DCC, HTML, CSV, XLSX and JUnit."""
