"""The archive holds every file that came in, its receipt, and the journal. It needs no database."""

from warehouse.archive.originals import Receipt, keep, read, receipts, record_refusal

__all__ = ["Receipt", "judge", "keep", "read", "receipts", "record_refusal"]

judge = record_refusal  # its name in version 0.1
