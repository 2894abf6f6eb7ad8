"""Workbook readers, imported only when a workbook is opened."""
