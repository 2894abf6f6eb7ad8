"""Workbook readers and writers, imported only when a workbook is opened or saved."""
