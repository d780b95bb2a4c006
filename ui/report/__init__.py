"""PDF: single tables, and the report."""

from ui.report.report import SECTIONS, chosen_sections, write_report, write_table_pdf

__all__ = ["SECTIONS", "chosen_sections", "write_report", "write_table_pdf"]
