"""Reading tables: logs, property tables and lists of members, as text or workbooks."""
