"""The statutory measures: tonnage, load line, equipment number and double hull."""
