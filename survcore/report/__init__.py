"""Sections as files to hand over: HTML, PDF, a workbook, text and a script."""
